"""A design as files for other programs."""
