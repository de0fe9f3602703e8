"""Text in, match keys and readings out."""
