"""Bytes to text: character sets, and telling which one a file is in."""
