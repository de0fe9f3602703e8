"""The HTTP service: one module for each group of routes."""
