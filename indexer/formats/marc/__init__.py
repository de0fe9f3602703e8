"""MARC in each of its forms: reading it, writing it, and editing it in place."""
