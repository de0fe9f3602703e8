"""Faults across a whole file."""
