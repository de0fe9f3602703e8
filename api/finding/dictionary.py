"""What a word is, whatever the file holds: a common word, or the name of a place, a person or a body."""

import gzip
import re
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from analyzers.clock import read_once
from analyzers.data import items, rows
from analyzers.grammar.derivation import is_place_adjective
from analyzers.grammar.inflection import parses
from analyzers.grammar.known_places import mentions
from analyzers.names.forenames import forenames_of
from analyzers.names.roles import FUNCTION_WORDS
from analyzers.spelling.scripts import is_cyrillic

FOREIGN_WORDS = Path(__file__).with_name("common-words.txt.gz")
_CLASSES = list(rows(str(Path(__file__).with_name("words.txt"))))
LOCATIVES, DEDICATIONS, QUALIFIERS, ABBREVIATIONS, CENTURIES, _TITLE_WORDS, _MINOR = (
    frozenset(word for kind, listed in _CLASSES if kind == wanted for word in items(listed))
    for wanted in ("locative", "dedication", "qualifier", "abbreviation", "century", "common", "minor")
)
MINOR = _MINOR | FUNCTION_WORDS - {"часть", "части", "частью", "part", "имени", "номер"}
_PROPER = frozenset(["Geox", "Name", "Surn", "Patr", "Orgn", "Trad"])
_CASES = frozenset(["nomn", "gent", "datv", "accs", "ablt", "loct", "gen2", "loc2"])
_GENDERS = frozenset(["masc", "femn", "neut"])
_OLD_I = re.compile("і(?=[аеиоуэюяй])")
_OLD_ENDINGS = (("аго", "ого"), ("аго", "его"), ("яго", "его"), ("ыя", "ые"), ("ия", "ие"))

Agreement = frozenset[tuple[str, str]]
"""Cases, each with a gender or the plural."""


class Sense(NamedTuple):
    """Every way in which a word can be read. With none, it is unknown, and so may be any name."""

    common: bool = False
    place: bool = False
    forename: bool = False
    surname: bool = False
    body: bool = False
    of_place: bool = False
    """An adjective such as `тверской`."""
    animate: bool = False
    acronym: bool = False
    adjective: Agreement = frozenset()
    noun: Agreement = frozenset()
    lemmas: frozenset[str] = frozenset()
    oblique: bool = False
    """As a common word it is only an oblique plural, with which a title seldom opens: `киев`, `львов`."""

    @property
    def proper(self) -> bool:
        return self.place or self.forename or self.surname or self.body

    @property
    def nominal(self) -> bool:
        return bool(self.noun or self.adjective) or not self.common

    @property
    def unknown(self) -> bool:
        return not (self.common or self.proper)


@lru_cache(maxsize=16384)
def sense_of(word: str) -> Sense:
    if word.isdigit():
        return Sense(common=True)
    return russian_sense(word) if is_cyrillic(word) else _foreign_sense(word)


def russian_sense(word: str) -> Sense:
    readings = parses(word)
    tags = frozenset().union(*[grammemes for _, grammemes in readings])
    # Nobody means the command `сочи!` or the metal `германия`.
    common = any(_PROPER.isdisjoint(one) and not ("impr" in one and tags & _PROPER) for _, one in readings)
    if common and "Geox" in tags:
        common = not any(place.kind == "country" and sense == "name" for place, sense in mentions((word,)))
    of_place = is_place_adjective(word) and (not readings or "ADJF" in tags)
    as_common = [one for _, one in readings if _PROPER.isdisjoint(one)]
    named = frozenset().union(*[one for _, one in readings if "ADJF" not in one])
    return Sense(
        common or bool(tags and not named & _PROPER),
        "Geox" in named,
        bool(named & {"Name", "Patr"}),
        "Surn" in named,
        bool(named & {"Orgn", "Trad"}),
        of_place,
        "anim" in named,
        not common and "Abbr" in named,
        frozenset([pair for _, one in readings if "ADJF" in one for pair in _agreement(one)]),
        frozenset([pair for _, one in readings if "NOUN" in one for pair in _agreement(one)]),
        frozenset([lemma for lemma, _ in readings]),
        "Geox" in named and all("plur" in one and one.isdisjoint(["nomn", "ADJF", "VERB"]) for one in as_common),
    )


@lru_cache(maxsize=2048)
def _agreement(grammemes: frozenset[str]) -> list[tuple[str, str]]:
    genders = ["plur"] if "plur" in grammemes else grammemes & _GENDERS or _GENDERS
    return [({"gen2": "gent", "loc2": "loct"}.get(case, case), one) for case in grammemes & _CASES for one in genders]


@read_once
def _foreign_words() -> frozenset[str]:
    return _TITLE_WORDS.union(gzip.decompress(FOREIGN_WORDS.read_bytes()).decode().split())


def _foreign_sense(word: str) -> Sense:
    minor = word in MINOR
    place = not minor and any(
        sense in ("name", "former") for _, sense in mentions((word,)) or mentions((word.removesuffix("s"),))
    )
    forename = not minor and bool(forenames_of(word))
    common = minor or word in _TITLE_WORDS or (word in _foreign_words() and not (place or forename))
    return Sense(common, place, forename)


@lru_cache(maxsize=4096)
def modernised(word: str) -> str:
    """A normalised word without the letters and endings that the reform of 1918 did away with."""
    if "і" not in word and not word.endswith(("аго", "яго", "ыя", "кия")):
        return word
    plain = _OLD_I.sub("и", word)
    for spelling in (plain, *[plain.removesuffix(old) + new for old, new in _OLD_ENDINGS if plain.endswith(old)]):
        if parses(spelling):
            return spelling
    return re.sub("(?<=[сц]к)аго$", "ого", plain)
