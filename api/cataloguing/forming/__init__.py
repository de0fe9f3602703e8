"""Forming a heading by the rules from a name as a source writes it."""
