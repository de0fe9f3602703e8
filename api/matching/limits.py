"""Bounds on the work that one query can cause."""

MAX_QUERY_LENGTH = 1000
"""Characters, of the query and of each `within`."""
MAX_WITHIN = 20
MAX_IDENTIFIERS = 50
MAX_RESULTS = 200
MAX_NAME_WORDS = 32
"""Later words of a name are ignored, and the result is then never a match."""
MAX_CONTEXT_PARTS = 8
DEADLINE = 1.0
"""Seconds of computing, after which a query answers with what it has, and never with a match."""
