"""CSV, TSV and XLSX, read and written a row at a time."""
