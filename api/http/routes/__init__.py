"""Sverka's own routes, a module for each group. A `_shapes` module holds the JSON of its group."""
