"""Cheap questions to the index, which spare the matcher the words that no record has."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, Literal, NamedTuple

from analyzers.grammar.equivalents import headwords, number_of
from analyzers.names.body import is_essential, read_heading
from analyzers.names.body_words import stems_of
from analyzers.names.declension import nominatives
from analyzers.names.glossary import halves
from analyzers.spelling import word_keys
from analyzers.spelling.scripts import is_cyrillic
from analyzers.spelling.sounds import sound
from analyzers.spelling.stems import stem
from api.finding.dictionary import sense_of
from api.matching.recent import Recent
from api.matching.rounds import Task
from indexer import keys
from indexer.engines.base import Find, Near, Request
from indexer.entry import Entry, Form

Type = Literal["place", "person", "organisation"]
TYPES: tuple[Type, ...] = ("place", "person", "organisation")

_NAMES_OF_A_PAIR = 40
_REMEMBERED = 8192


class Name(NamedTuple):
    """One form of a record, in the words or stems under which it is filed."""

    words: frozenset[str]
    needed: frozenset[str]
    """Those that a text would not leave out."""


@lru_cache(maxsize=16384)
def filed_as(word: str, type: Type) -> frozenset[str]:
    """What the index may hold a word of a text as."""
    if type == "organisation":
        sense = sense_of(word)
        spelt_out = stems_of(word) if len(word) < 4 or (len(word) == 4 and not sense.common) else ()
        irregular = [lemma for lemma in sense.lemmas if not word.startswith(lemma[: -2 if sense.adjective else -1])]
        number = number_of(word) if sense.adjective or not sense.noun else ""
        return frozenset(filter(None, [number, *spelt_out, *map(stem, [word, *halves(word), *irregular])]))
    forms = headwords(word) if type == "place" else (word, *nominatives(word))
    found = sense_of(word).lemmas.union(forms)
    if type == "place" and sense_of(word).adjective:
        found = found.union([one[:-2] + end for one in sense_of(word).lemmas for end in ("ая", "ое", "ые", "ие")])
    return found


def _keys(word: str, type: Type) -> list[str]:
    return [keys.word_key(type, one) for one in sorted(filed_as(word, type))]


def _probe(word: str, type: Type) -> Request:
    if type == "organisation":
        return Find([[keys.name_key(type, [one]) for one in sorted(filed_as(word, type))]], 1)
    spoken, letter = sound(word), keys.SCOPE_LETTERS[type]
    return Near([word_keys.sound_key(spoken, letter), *word_keys.root_keys(spoken, letter)])


def _is_held(word: str, type: Type, found: list[Any]) -> bool:
    """A word that sounds alike may be another spelling, unless the dictionary has this one as it is."""
    if not found or type == "organisation" or sense_of(word).unknown or not is_cyrillic(word):
        return bool(found)
    spoken = sound(word) if sense_of(word).surname and type == "person" else None
    return any(not is_cyrillic(one.text) or one.text in filed_as(word, type) or one.sound == spoken for one in found)


class Holdings:
    """Belongs to one snapshot."""

    def __init__(self, records: dict[str, int]) -> None:
        self.types = [type for type in TYPES if records.get(type)]
        self._has: Recent[tuple[str, Type], bool] = Recent(2 * _REMEMBERED)
        self._names: Recent[tuple[Type, str, str], list[Name]] = Recent(_REMEMBERED // 4)

    def holding(self, words: Sequence[tuple[str, Type]]) -> Task[set[tuple[str, Type]]]:
        """Those of the words that records of the type have in a name; bodies only as their whole name."""
        found = {word: self._has.get(word) for word in words if word[1] in self.types}
        if new := [word for word, known in found.items() if known is None]:
            for word, answer in zip(new, (yield [_probe(*word) for word in new]), strict=True):
                found[word] = known = _is_held(*word, answer)
                self._has.put(word, known)
        return {word for word, known in found.items() if known}

    def names_with(self, pairs: Sequence[tuple[Type, str, str]]) -> Task[list[list[Name]]]:
        """For each two words, the names that have both."""
        found = {pair: known for pair in pairs if (known := self._names.get(pair)) is not None}
        if new := [pair for pair in dict.fromkeys(pairs) if pair not in found]:
            finds = [Find([_keys(one, type), _keys(other, type)], _NAMES_OF_A_PAIR) for type, one, other in new]
            for pair, entries in zip(new, (yield list(finds)), strict=True):
                found[pair] = list(dict.fromkeys([name for entry in entries for name in _names(entry)]))
                self._names.put(pair, found[pair])
        return [found[pair] for pair in pairs]


def _names(entry: Entry) -> list[Name]:
    around = " ".join([label.partition("|")[0] for label in entry.context])
    if entry.type == "place":
        return [Name(frozenset(form.words.split()), frozenset()) for form in entry.forms]
    return [_body_name(form, around) for form in entry.forms]


@lru_cache(maxsize=4096)
def _body_name(form: Form, around: str) -> Name:
    read = read_heading(form.text, form.term, form.words, form.head, True)
    stems = [word.stem for word in read] + [one for word in around.split() for one in stems_of(word)]
    needed = [word.stem for word in read if is_essential(word) and word.role not in ("place", "scope")]
    return Name(frozenset(stems), frozenset(needed))
