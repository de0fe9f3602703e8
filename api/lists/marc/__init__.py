"""MARC files to reconcile: bibliographic records, or another library's authority records."""
