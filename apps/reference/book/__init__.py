"""The reference tables as readable pages."""
