"""Type-ahead: the records that a half-typed name may be leading to."""

from api.suggest.completion import DEFAULT_LIMIT, MOST_SUGGESTIONS, suggest
from api.suggest.rows import Suggestion

__all__ = ["DEFAULT_LIMIT", "MOST_SUGGESTIONS", "Suggestion", "suggest"]
