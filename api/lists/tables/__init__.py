"""Lists in CSV, TSV, XLSX or plain text: which column holds what, and what each row asks."""
