"""SRU 1.1 and 1.2, by which library systems search."""
