"""Persons: a surname, forenames, a patronymic, a generation and dates. `parts.py` holds the rules."""
