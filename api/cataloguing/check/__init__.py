"""Whether a heading has a record; the fields that cite it if so, and a draft record if not."""
