"""Inflection, generic terms, synonyms, numbers and dates."""
