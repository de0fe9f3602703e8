"""When two queries are the same name in the same context.

Decisions are stored under these keys, so the rules may never change, and owe nothing to the analyzers. They are
narrow on purpose: `Мещёрский` is `мещерский`, but `Meshchersky` is another question.
"""

import re
import unicodedata
from collections.abc import Iterable
from hashlib import blake2b

import orjson

from api.matching.types import Query

_WORD = re.compile(r'[^\s.,;:"«»“”„()\[\]]+')
_PART = re.compile("[^,;]+")


def plain_name(text: str) -> str:
    """Without what case, blanks, ё and separating punctuation add."""
    folded = unicodedata.normalize("NFKC", text).casefold().replace("ё", "е")
    return " ".join(_WORD.findall(folded))


def _plain_parts(texts: Iterable[str]) -> list[str]:
    return sorted({plain_name(part) for text in texts for part in _PART.findall(text)} - {""})


def context_of(query: Query) -> tuple[object, ...]:
    """All that the query says of the thing but its name and its type."""
    point = query.coordinates and tuple(f"{degrees:.5f}" for degrees in query.coordinates)
    return (_plain_parts(query.within), query.year, query.born, query.died, point, _plain_parts(query.identifiers))


def digest(*parts: object) -> str:
    return blake2b(orjson.dumps(parts), digest_size=8).hexdigest()
