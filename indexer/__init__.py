"""Authority files in, a searchable database out."""
