"""Names inside a title, a reader's query or any other text."""
