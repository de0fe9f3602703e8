"""Words and phrases that name the same thing: abbreviations, translations, numbers, other names of places."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from analyzers.clock import read_once
from analyzers.data import items, rows
from analyzers.grammar.inflection import bases
from analyzers.spelling.scripts import is_cyrillic
from analyzers.spelling.sounds import sound
from analyzers.text import words

Phrase = tuple[str, ...]
Relation = Literal["abbreviation", "translation", "adjective", "number"]

_OTHER_GENDER = re.compile("(?<=..)(ая|яя|ое|ее|ые|ие)$")
_SHORTEST_INFLECTED = 4
_PLAIN = re.compile("[A-Za-z -]+|[А-Яа-щы-я -]+")


class Equivalent(NamedTuple):
    phrase: Phrase
    relation: Relation


class KnownPlace(NamedTuple):
    kind: str
    names: list[Phrase]
    """The usual Russian one first."""
    abbreviations: list[Phrase]
    adjectives: list[Phrase]
    people: list[Phrase]
    former: list[Phrase]


@lru_cache(maxsize=2048)
def headwords(word: str) -> frozenset[str]:
    """The word, and whatever it may be a case or a gender of."""
    if len(word) < _SHORTEST_INFLECTED or not is_cyrillic(word):
        return frozenset([word])
    found = {word, *bases(word)}
    stems = [_OTHER_GENDER.sub("", base) for base in found if _OTHER_GENDER.search(base)]
    return frozenset(found.union([stem + ending for stem in stems for ending in ("ый", "ий", "ой")]))


class Equivalents:
    def __init__(self) -> None:
        self._by_first_word: dict[str, dict[Phrase, list[Equivalent]]] = {}
        self._by_sound: dict[str, str] = {}

    def relate(self, ones: Iterable[Phrase], others: Sequence[Phrase], relation: Relation) -> None:
        for one in ones:
            for other in others:
                if one != other:
                    self._add(one, Equivalent(other, relation))
                    self._add(other, Equivalent(one, relation))

    def _add(self, phrase: Phrase, equivalent: Equivalent) -> None:
        known = self._by_first_word.setdefault(phrase[0], {}).setdefault(phrase, [])
        if equivalent not in known:
            known.append(equivalent)

    def pairs(self) -> Iterator[tuple[Phrase, Equivalent]]:
        for known in self._by_first_word.values():
            yield from ((phrase, one) for phrase, equivalents in known.items() for one in equivalents)

    def _spellings(self, word: str) -> Iterable[str]:
        if is_cyrillic(word) or word in self._by_first_word:
            return headwords(word)
        if not self._by_sound:
            self._by_sound = {sound(first): first for first in self._by_first_word if is_cyrillic(first)}
        return (self._by_sound.get(sound(word), word),)

    def of_word(self, word: str) -> list[Equivalent]:
        """The single words that can stand for this one."""
        return [
            equivalent
            for spelling in sorted(self._spellings(word))
            if spelling in self._by_first_word
            for equivalent in self._by_first_word[spelling].get((spelling,), ())
            if len(equivalent.phrase) == 1 and not _is_no_abbreviation(word, spelling, equivalent.phrase[0])
        ]

    def rewritings(self, name: Sequence[str]) -> list[tuple[int, int, Equivalent]]:
        """Where a phrase can replace words, or a word a phrase: start, end and the replacement."""
        found = []
        for start, word in enumerate(name):
            for first in sorted(self._by_first_word.keys() & self._spellings(word)):
                for phrase, equivalents in self._by_first_word[first].items():
                    rest = name[start + 1 : start + len(phrase)]
                    if len(rest) == len(phrase) - 1 and all(map(_is_form_of, rest, phrase[1:])):
                        found += [
                            (start, start + len(phrase), equivalent)
                            for equivalent in equivalents
                            if len(phrase) > 1 or len(equivalent.phrase) > 1
                        ]
        return found


def _is_no_abbreviation(word: str, supposed: str, full: str) -> bool:
    """`нижнем` only looks like a case of `нижн.`."""
    return is_cyrillic(word) and word != supposed and full.startswith(supposed)


def _is_form_of(word: str, headword: str) -> bool:
    return headword in headwords(word) or sound(word) == sound(headword)


def phrases(cell: str) -> list[Phrase]:
    return [phrase for item in items(cell) if (phrase := _phrase(item))]


def _phrase(text: str) -> Phrase:
    return tuple(text.lower().replace("-", " ").split() if _PLAIN.fullmatch(text) else words(text))


@read_once
def known_places() -> list[KnownPlace]:
    found = []
    for kind, name, abbreviations, others, former in rows("comparing/places.txt"):
        place = KnownPlace(kind, phrases(name), phrases(abbreviations), [], [], phrases(former))
        for text in items(others):
            # The first half of a compound, such as `англо`, counts as an adjective.
            derived = place.adjectives if text.endswith(("й", "о")) else place.people
            (derived if text.islower() else place.names).append(_phrase(text))
        found.append(place)
    return found


def general_equivalents(own: Iterable[tuple[str, str]] = ()) -> Equivalents:
    """The built-in tables, with a library's own pairs of abbreviation and full form."""
    table = Equivalents()
    for name, abbreviations, others in (*rows("comparing/words.txt"), *rows("comparing/shortenings.txt")):
        table.relate(phrases(name), phrases(abbreviations), "abbreviation")
        table.relate(phrases(name), phrases(others), "translation")
    for place in known_places():
        table.relate(place.abbreviations, place.names + place.adjectives, "abbreviation")
        for at, one in enumerate(place.names):
            table.relate([one], place.names[at + 1 :], "translation")
        table.relate(place.names, place.adjectives, "adjective")
    for number, spelt in rows("numbers.txt"):
        table.relate([(number,)], phrases(spelt), "number")
    for short, long in own:
        table.relate([tuple(words(short))], [tuple(words(long))], "abbreviation")
    return table


@read_once
def _numbers() -> dict[str, str]:
    return {word: number for number, spelt in rows("numbers.txt") for word in items(spelt)}


@lru_cache(maxsize=2048)
def number_of(word: str) -> str:
    """The digits of a number, however it is written; empty for any other word."""
    if word.isdigit():
        return word
    known = _numbers()
    return next((known[headword] for headword in headwords(word) if headword in known), "")
