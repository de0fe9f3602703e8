"""What the tables that search reads make of a typed word, though it be unfinished."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from typing import Generic, TypeVar

from analyzers.data import items, rows
from analyzers.grammar.equivalents import Equivalents, Phrase
from analyzers.names.glossary import glossary
from analyzers.spelling.scripts import in_ascii, is_cyrillic
from analyzers.text import words

T = TypeVar("T")

SHORTEST_BEGINNING = 3
_MOST_LOOKED_AT = 40
_MOST_MEANINGS = 10


class Dictionary(Generic[T]):
    """Looks phrases up by their beginnings, with or without their accents."""

    def __init__(self, entries: Iterable[tuple[Sequence[str], T]]) -> None:
        self._meanings: dict[str, list[T]] = defaultdict(list)
        for phrase, meaning in entries:
            self._meanings[_key(phrase)].append(meaning)
        self._keys = sorted(self._meanings)

    def look_up(self, phrase: Sequence[str], unfinished: bool, shortest: int = SHORTEST_BEGINNING) -> list[T]:
        """The meanings of the shortest phrases first."""
        key = _key(phrase)
        found = [key]
        if unfinished and len(key) >= shortest:
            start = bisect_left(self._keys, key)
            found = sorted([one for one in self._keys[start : start + _MOST_LOOKED_AT] if one.startswith(key)], key=len)
        return list(dict.fromkeys([one for key in found for one in self._meanings.get(key, ())]))[:_MOST_MEANINGS]


def _key(phrase: Sequence[str]) -> str:
    return " ".join([word if is_cyrillic(word) else in_ascii(word) for word in phrase])


@lru_cache(maxsize=4)
def other_words(equivalents: Equivalents) -> Dictionary[str]:
    """`Moscow`, `St`, `Upper`. A word cut short already begins its full form."""
    return Dictionary(
        (one, other[0])
        for one, (other, relation) in equivalents.pairs()
        if len(one) == len(other) == 1 and relation != "adjective"
        if (is_cyrillic(other[0]) or other[0].isdigit()) and not other[0].startswith(one[0])
        if relation != "abbreviation" or len(one[0]) < len(other[0])
    )


@lru_cache(maxsize=4)
def other_names(equivalents: Equivalents) -> Dictionary[Phrase]:
    """Those that do not go word for word: `Soviet Union`, `ХМАО`, `Соединенные Штаты`."""
    return Dictionary(
        (one, other)
        for one, (other, relation) in equivalents.pairs()
        if len(one) + len(other) > 2 and relation != "adjective" and is_cyrillic(other[0])
    )


@cache
def forenames() -> Dictionary[str]:
    """Each form of a forename leads to the Russian one, and that to the forms that romanised headings have."""
    entries = []
    for name, _, national, *others in rows("forenames.txt"):
        russian = words(name)
        entries += [(words(form)[:1], russian[0]) for cell in (national, *others) for form in items(cell)]
        entries += [(russian, words(form)[0]) for form in items(national) if form.isascii()][:2]
    return Dictionary(entries)


@cache
def institution_stems() -> Dictionary[str]:
    """The Russian stems of the glossary's foreign words, which it files without their endings."""
    return Dictionary(
        ([key.strip("'") for key in keys], stem)
        for keys, senses in glossary().senses.items()
        if len(keys) == 1 and keys[0].startswith("'")
        for stems, _ in senses
        for stem in stems[-1:]
    )
