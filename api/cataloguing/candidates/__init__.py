"""Candidate records and proposed edits, on their way from a cataloguer to the library's own system."""
