"""Bytes in and out. `reader` reads records from a file of any form."""
