"""The side of a place or the reach of a river: `юг`, `северо-западная часть`, `сев.`, `верховья`."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from analyzers.data import items, rows
from analyzers.grammar.inflection import case_forms
from analyzers.text import words

_REACHES = ("верхний", "средний", "нижний")
_FIRST_HALVES = {"северный": "северо", "южный": "юго"}
_SECOND_HALVES = ("западный", "восточный")
_REACH = "течение"
_PARTS = ("части", "частей", "частях", "районы", "районов", "районах", "part", "parts", *case_forms("часть"))
_WHOLES = {**dict.fromkeys(_PARTS, ""), **dict.fromkeys(case_forms(_REACH), _REACH)}

_ABBREVIATED: dict[str, str] = {"северо": "сев.-", "юго": "юго-", _REACH: _REACH}
_SHORT: dict[str, str] = {}
_ADJECTIVES: dict[str, str] = {}
_NOUNS: dict[str, str] = {}
for _full, _short, _others, _nouns in rows("directions.txt"):
    _ABBREVIATED[_full] = _short
    _SHORT.update(dict.fromkeys([_short.rstrip("."), *items(_others)], _full))
    for _ending in ("ий", "яя", "ее", "ие") if _full in _REACHES else ("ый", "ая", "ое", "ые"):
        _ADJECTIVES.update(dict.fromkeys(case_forms(_full[:-2] + _ending), _full))
    for _noun in items(_nouns):
        _NOUNS.update(dict.fromkeys([_noun, *(_noun.rstrip("ея") + ending for ending in ("а", "е", "у", "ом"))], _full))


class Direction(NamedTuple):
    words: tuple[str, ...]
    """As the index writes it: `юго восточный`, `верхний течение`."""
    length: int
    """How many words of the text it took."""

    @property
    def qualifier(self) -> str:
        """As a heading writes it."""
        return " ".join(_ABBREVIATED[word] for word in self.words).replace("- ", "-")


def leading_direction(name: Sequence[str]) -> Direction | None:
    """What normalised words start with. A bare adjective does not count, as `Северная Осетия` is a name."""
    if not name:
        return None
    first = _SHORT.get(name[0]) or (_NOUNS.get(name[0]) if name[0].isascii() else None)
    start = int(first in _FIRST_HALVES and len(name) > 1 and _any_form(name[1]) in _SECOND_HALVES)
    full = _any_form(name[start])
    if not full:
        return None
    said = (_FIRST_HALVES[first], full) if start and first else (full,)
    whole = _WHOLES.get(name[start + 1]) if start + 1 < len(name) else None
    if whole is not None:
        return Direction((*said, whole) if whole else said, start + 2)
    # `South Africa` is a name, and `south of Africa` a side.
    if name[start] in _NOUNS and (not name[start].isascii() or list(name[start + 1 : start + 2]) in ([], ["of"])):
        return Direction((*said, _REACH) if full in _REACHES else said, start + 1)
    return Direction(said, start + 1) if start + 1 == len(name) and name[start] in _SHORT else None


def is_a_side(word: str) -> bool:
    return word in _ADJECTIVES and _ADJECTIVES[word] not in _REACHES


def reach_of(word: str) -> tuple[str, ...]:
    """The direction that an adjective such as `верхняя` gives a river; empty for any other word."""
    return (_ADJECTIVES[word], _REACH) if _ADJECTIVES.get(word) in _REACHES else ()


def _any_form(word: str) -> str:
    return _NOUNS.get(word) or _SHORT.get(word) or _ADJECTIVES.get(word, "")


@lru_cache(maxsize=8192)
def direction(qualifier: str) -> Direction | None:
    """For a text that is nothing but a direction."""
    name = words(qualifier)
    found = leading_direction(name)
    return found if found and found.length == len(name) else None
