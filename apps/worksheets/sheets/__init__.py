"""The cells that people type into: how each shows a stored value, and how it reads one back."""
