"""A query in, ranked and explained records out."""
