"""What goes into the finder and what comes out."""

from dataclasses import dataclass
from typing import Any

from api.matching.types import Result

MAX_TEXT_LENGTH = 20_000
"""Characters."""
DEFAULT_LIMIT = 5
"""Results for each name."""


@dataclass(frozen=True, slots=True)
class Mention:
    start: int
    end: int
    """In code points of the text as it was sent."""
    text: str
    results: list[Result]
    """Never empty."""

    def as_json(self) -> dict[str, Any]:
        results = [result.as_json() for result in self.results]
        return {"start": self.start, "end": self.end, "text": self.text, "results": results}
