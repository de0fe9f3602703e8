"""Matching, the cataloguer's tools, and the ways to reach them."""
