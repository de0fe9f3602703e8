"""Organisations and events, and the titles and topics that are likewise found by their words."""
