"""Rebuilds the learnt tables."""
