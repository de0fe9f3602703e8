"""What any reader knows of places, whatever the file holds: the tables of well-known places, and the dictionary."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from analyzers.clock import read_once
from analyzers.data import items, rows
from analyzers.grammar.equivalents import KnownPlace, Phrase, headwords, known_places, phrases
from analyzers.grammar.inflection import dictionary_tags
from analyzers.spelling.sounds import roots, sound
from analyzers.text import words

Sense = Literal["name", "adjective", "people", "former"]
Renown = Literal["", "famous", "place", "word"]
"""Famous: a well-known place, or a person. Place: some place that the dictionary has. Word: a common word."""


class Mention(NamedTuple):
    place: KnownPlace
    sense: Sense


@read_once
def _by_first_word() -> dict[str, list[tuple[Phrase, Mention]]]:
    found: dict[str, list[tuple[Phrase, Mention]]] = {}
    for place in known_places():
        senses: dict[Sense, list[Phrase]] = {
            "name": place.names + place.abbreviations,
            "adjective": place.adjectives,
            "people": place.people,
            "former": place.former,
        }
        for sense, some in senses.items():
            mention = Mention(place, sense)
            for phrase in some:
                found.setdefault(phrase[0], []).append((phrase, mention))
    return found


@lru_cache(maxsize=4096)
def mentions(name: Phrase) -> list[Mention]:
    """The well-known places that normalised words name as a whole, in any case."""
    table = _by_first_word()
    found = [
        (phrase, mention)
        for first in sorted(table.keys() & headwords(name[0]) if name else ())
        for phrase, mention in table[first]
        if len(phrase) == len(name) and all(one in headwords(word) for word, one in zip(name, phrase, strict=True))
    ]
    return [mention for phrase, mention in found if phrase == name] or [mention for _, mention in found]


@lru_cache(maxsize=8192)
def country_of(name: str) -> str:
    """The country that normalised words name; empty for anything else."""
    found = mentions(tuple(name.split()))
    return next((" ".join(place.names[0]) for place, sense in found if place.kind == "country" and sense == "name"), "")


@read_once
def centres(kind: Literal["region", "country"]) -> dict[str, str]:
    """Capitals or Russia's regional centres, normalised, each with the names of its land, separated by slashes."""
    pairs = [item.split("=") for of, some in rows("comparing/centres.txt") if of == kind for item in items(some)]
    return {" ".join(words(town)): land for town, land in pairs}


@read_once
def _regions() -> frozenset[str]:
    names = [name for names in centres("region").values() for name in names.split("/")]
    return frozenset(root for name in names for root in roots(sound(words(name)[-1])))


@lru_cache(maxsize=1024)
def is_russian_region(name: str) -> bool:
    """For a name without its term, in any case or script."""
    return any(not _regions().isdisjoint(roots(sound(word))) for word in words(name)[-1:])


@read_once
def _famous() -> frozenset[Phrase]:
    listed = [phrase for _, names in rows("comparing/renowned.txt") for phrase in phrases(names)]
    return frozenset([*listed, *(phrase for place in known_places() for phrase in place.names + place.former)])


@lru_cache(maxsize=4096)
def renown(name: str) -> Renown:
    """What a name, normalised and in the nominative, means to someone who has not heard of a village that bears it."""
    found = name.split()
    if tuple(found) in _famous():
        return "famous"
    if len(found) > 1:
        return "famous" if _is_a_person(found) else ""
    tags = {tag for lemma, tag in dictionary_tags(name) if lemma == name}
    if tags & {"Surn", "Name"}:
        return "famous"
    return "place" if "Geox" in tags else "word" if dictionary_tags(name) else ""


def _is_a_person(name: Sequence[str]) -> bool:
    """`Лев Толстой` and `Роза Люксембург`, but not `Марьина Роща` or `Лев Бор`."""
    first, last = ({tag for lemma, tag in dictionary_tags(word) if lemma == word} for word in (name[0], name[-1]))
    return "Name" in first and (not last or bool(last & {"Surn", "Name", "Geox", "ADJF"}))
