"""Reconciling whole files: lists, bibliographic records and other authority files."""
