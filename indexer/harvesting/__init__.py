"""Keeping a source current from an OAI-PMH repository."""
