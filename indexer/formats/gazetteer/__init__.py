"""A table of places, read as authority records."""
