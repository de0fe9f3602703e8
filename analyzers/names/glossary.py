"""The words that name institutions: the part that each plays, and what it is called in other languages."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Literal, NamedTuple, cast

from analyzers.clock import read_once
from analyzers.data import items, rows
from analyzers.spelling.scripts import in_ascii, is_cyrillic
from analyzers.spelling.sounds import sound
from analyzers.spelling.stems import stem, uninflected

WordClass = Literal["kind", "unit", "branch", "status", "scope", "place", "subject"]
Link = Literal["translation", "loose", "abbreviation"]

KINDS = ("kind", "unit", "branch")
_FOREIGN_ENDING = re.compile("(?<=....)(?:ies|e[rsnm]?|y|(?<!s)s)$")
_LINKING_VOWELS = "оеаoea"
_NO_WORD = re.compile("l[oe]g|gra[fp]|metr|nom")
_FLEETING_VOWEL = re.compile("(?<=[^аеиоуя])[ое](?=(?:к|ц|ль)$)")
_SHORTEST_HALF = 3


class Sense(NamedTuple):
    stems: tuple[str, ...]
    """Of the Russian word or phrase."""
    link: Link


class Glossary:
    def __init__(self) -> None:
        self.classes: dict[str, WordClass] = {}
        """By Russian stem, and by the key of any other word."""
        self.headwords: dict[str, WordClass] = {}
        """The Russian words themselves."""
        self.lexemes: dict[str, WordClass] = {}
        """The same by their sounds, without endings."""
        self.pairs: dict[tuple[str, str], WordClass] = {}
        """The class of a phrase, by the keys of any two neighbours in it."""
        self.senses: dict[tuple[str, ...], list[Sense]] = {}
        self.longest: dict[str, int] = {}
        """For the key of a phrase's first word, the most words that such a phrase has."""

    def add(self, word_class: WordClass, russian: Sequence[str], others: Sequence[str]) -> None:
        russian = [*russian, *(_FLEETING_VOWEL.sub("", word) + "а" for word in russian if _FLEETING_VOWEL.search(word))]
        phrases = list(dict.fromkeys(tuple(map(stem, phrase.split())) for phrase in russian))
        for word in russian:
            self.headwords.setdefault(word, word_class)
            self.lexemes.setdefault(uninflected(sound(word)), word_class)
        for stems in phrases:
            if len(stems) == 1:
                self.classes.setdefault(stems[0], word_class)
            else:
                self.pairs.update(dict.fromkeys(pairwise(stems), word_class))
            self._link(stems, [other for other in phrases if other != stems], "translation")
        for other in others:
            link: Link = "loose" if other[0] == "~" else "abbreviation" if other[-1] == "." else "translation"
            words = other.strip("~.").replace("'", "").split()
            keys = tuple([word + "." for word in words] if link == "abbreviation" else map(key_of, words))
            self._link(keys, phrases, link)
            if len(keys) == 1 and link != "loose":
                self.classes.setdefault(keys[0], word_class)
            self.pairs.update(dict.fromkeys(pairwise(keys), word_class))

    def _link(self, keys: tuple[str, ...], phrases: Sequence[tuple[str, ...]], link: Link) -> None:
        if phrases:
            self.senses.setdefault(keys, []).extend(Sense(stems, link) for stems in phrases)
            self.longest[keys[0]] = max(len(keys), self.longest.get(keys[0], 0))


@read_once
def glossary() -> Glossary:
    table, word_class = Glossary(), "subject"
    for russian, *others in rows("glossary.txt", "="):
        if others:
            table.add(cast(WordClass, word_class), items(russian), items(others[0]))
        else:
            word_class = russian.strip("[]")
    return table


@lru_cache(maxsize=8192)
def key_of(word: str) -> str:
    """The same for a word's plurals and genders. A foreign word's key never equals a stem."""
    return stem(word) if is_cyrillic(word) else "'" + _FOREIGN_ENDING.sub("", in_ascii(word))


@lru_cache(maxsize=8192)
def is_translated(word: str) -> bool:
    return not is_cyrillic(word) and key_of(word) in glossary().classes


@lru_cache(maxsize=16384)
def class_of(word: str) -> WordClass | None:
    table = glossary()
    foreign = None if is_cyrillic(word) else table.classes.get(key_of(word))
    if known := foreign or table.headwords.get(word) or table.lexemes.get(uninflected(sound(word))):
        return known
    # `музейный` tells a subject; only `музей` is a kind of body.
    return "subject" if (known := table.classes.get(stem(word))) in KINDS else known


@lru_cache(maxsize=16384)
def halves(word: str) -> tuple[str, ...]:
    """A compound as the words that other languages and acronyms make of it: `радио`, `электроника`."""
    if len(word) < 8 or key_of(word) in glossary().classes or stem(word) in glossary().classes:
        return (word,)
    if german := _german_halves(word):
        return german
    unknown: tuple[str, ...] = (word,)
    for cut in range(len(word) - 4, _SHORTEST_HALF - 1, -1):
        if word[cut - 1] in _LINKING_VOWELS and (first := class_of(word[:cut])) in ("subject", "place", "scope"):
            rest = halves(word[cut:])
            second = stem(rest[0])
            if class_of(rest[0]) == ("place" if first == "place" else "subject") and not _NO_WORD.fullmatch(second):
                return (word[:cut], *rest)
            if first == "place" and len(second) > _SHORTEST_HALF:
                unknown = (word[:cut], *rest)
    return unknown


def _german_halves(word: str) -> tuple[str, ...]:
    """`Staatsbibliothek`, `Kunstmuseum`: known words, the last of which is a kind of body."""
    for cut in range(4, len(word) - 4) if not is_cyrillic(word) else ():
        if glossary().classes.get(key_of(word[cut:])) in KINDS and is_translated(word[:cut]):
            return word[:cut], word[cut:]
    return ()
