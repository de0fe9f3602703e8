"""Finds the stems of the file that each word or phrase of a query may stand for."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from rapidfuzz.distance import OSA

from analyzers.grammar.equivalents import Equivalents, Relation
from analyzers.grammar.inflection import is_real_word, lemmas
from analyzers.names.body_words import LONGEST_ACRONYM, Word
from analyzers.names.glossary import class_of, glossary, halves, key_of
from analyzers.names.roles import FUNCTION_WORDS
from analyzers.spelling.scripts import has_national_letters, is_cyrillic
from analyzers.spelling.sounds import blurred, skeleton
from analyzers.spelling.stems import cognate_stem, stem, stem_key, stem_keys
from api.matching.kinds.base import Inquiry
from api.matching.rounds import Task, gather
from indexer.engines.base import Near
from indexer.keys import SCOPE_LETTERS
from indexer.records.model import EntityType

Way = Literal["own", "translation", "loose", "abbreviation", "number", "joined", "spelling", "typo", "another_word"]
"""`another_word` is a supposed slip that is a word in its own right."""

UNTELLING = ("minor", "initial")
_COSTS: dict[Way, float] = {"own": 0, "number": 0.1, "translation": 0.2, "abbreviation": 0.3, "joined": 0.5, "loose": 1}
_WAYS: dict[Relation, Way] = {"abbreviation": "abbreviation", "number": "number"}
"""Any other relation is as good as a translation."""
_MOST_ALIKE = 4
_LETTERS_A_SLIP = 4


class Meaning(NamedTuple):
    cost: float
    way: Way
    asked: tuple[int, ...]
    """The query's words."""
    stems: tuple[str, ...]
    """What a record must hold, in any order."""


class Meanings(NamedTuple):
    by_stem: dict[str, list[Meaning]]
    """Each under its rarest stem."""
    records: dict[str, int]
    """How many hold each stem."""
    shortened: bool
    """One of the query's telling words is closed with a full stop."""


def find_meanings(words: Sequence[Word], inquiry: Inquiry, type: EntityType) -> Task[Meanings]:
    supposed = set(_supposed(words, inquiry.lexicon.equivalents))
    records = yield from count_records({one for meaning in supposed for one in meaning.stems}, inquiry, type)
    held = {one for one, count in records.items() if count}
    found = [meaning for meaning in supposed if held.issuperset(meaning.stems)]
    known = {at for meaning in found if meaning.way != "loose" for at in meaning.asked}
    unknown = [at for at, word in enumerate(words) if at not in known and _may_be_misspelt(word)]
    likes = yield from gather([_alike(words[at].text, words[at].is_cut_short, inquiry, type) for at in unknown])
    for at, alike in zip(unknown, likes, strict=True):
        for cost, way, text, count in alike:
            records[text] = count
            found.append(Meaning(cost, way, (at,), (text,)))
    by_stem: dict[str, list[Meaning]] = {}
    for meaning in sorted(found):
        rarest = meaning.stems[0] if len(meaning.stems) == 1 else min(meaning.stems, key=records.__getitem__)
        by_stem.setdefault(rarest, []).append(meaning)
    return Meanings(by_stem, records, any(word.token.dotted and word.role not in UNTELLING for word in words))


def count_records(stems: set[str], inquiry: Inquiry, type: EntityType) -> Task[dict[str, int]]:
    memory = inquiry.lexicon.memory
    counts: dict[str, int] = {one: count for one in stems if (count := memory.get((type, one))) is not None}
    if new := stems - counts.keys():
        (found,) = yield [Near(sorted({stem_key(one, SCOPE_LETTERS[type]) for one in new}))]
        held = {word.text: word.records for word in found}
        for one in new:
            counts[one] = held.get(one, 0)
            memory.put((type, one), counts[one])
    return counts


def _supposed(words: Sequence[Word], equivalents: Equivalents) -> Iterator[Meaning]:
    table = glossary()
    said = [at for at, word in enumerate(words) if word.role != "minor" and word.part != "form"]
    keys = [_key(words[at]) for at in said]
    for number, at in enumerate(said):
        word = words[at]
        if word.role == "initial":
            continue
        for way, stems in _of_word(word.text, equivalents):
            yield Meaning(_COSTS[way], way, (at,), stems)
        yield Meaning(0, "own", (at,), (word.stem,))
        for length in range(1, min(table.longest.get(keys[number], 0), len(said) - number) + 1):
            for stems, link in table.senses.get(tuple(keys[number : number + length]), ()):
                yield Meaning(_COSTS[link], link, tuple(said[number : number + length]), stems)
        if number and said[number - 1] == at - 1 and (word.token.hyphenated or word.follows or len(words) == 2):
            yield Meaning(_COSTS["joined"], "joined", (at - 1, at), (stem(words[at - 1].text + word.text),))
    for at, word in enumerate(words):
        if word.part == "form" and word.role != "minor":
            yield Meaning(0, "own", (at,), (word.stem,))
    named = [at for at, word in enumerate(words) if word.part != "form"]
    for start, end, (phrase, relation) in equivalents.rewritings([words[at].text for at in named]):
        if stems := _stems(phrase):
            way = _WAYS.get(relation, "translation")
            yield Meaning(_COSTS[way], way, tuple(named[start:end]), stems)


def _key(word: Word) -> str:
    shortened = word.text + "."
    is_short = word.token.dotted or len(word.text) < 3 or word.role in ("acronym", "subject")
    return shortened if is_short and shortened in glossary().longest and not class_of(word.text) else key_of(word.text)


@lru_cache(maxsize=8192)
def _of_word(word: str, equivalents: Equivalents) -> list[tuple[Way, tuple[str, ...]]]:
    """Other names of places, a library's own abbreviations, and the Russian twins of learned words."""
    found: list[tuple[Way, tuple[str, ...]]] = [
        (_WAYS.get(relation, "translation"), stems)
        for phrase, relation in equivalents.of_word(word)
        # A record's foreign word is found under its Russian sense.
        if (stems := _stems(phrase)) and (is_cyrillic(phrase[0]) or not class_of(word))
    ]
    found += [(link, stems) for stems, link in glossary().senses.get((word + ".",), ())]
    if not is_cyrillic(word) and len(word) > 4:
        found.append(("translation", (cognate_stem(word),)))
    return [(way, stems) for way, stems in dict.fromkeys(found) if stems != (stem(word),)]


def _stems(phrase: Sequence[str]) -> tuple[str, ...]:
    return tuple([stem(half) for word in phrase if word not in FUNCTION_WORDS for half in halves(word)])


def _may_be_misspelt(word: Word) -> bool:
    shortest = LONGEST_ACRONYM if word.role == "acronym" else 3
    return word.role not in (*UNTELLING, "number", "date") and word.part != "form" and len(word.text) > shortest


def _alike(word: str, is_short: bool, inquiry: Inquiry, type: EntityType) -> Task[list[tuple[float, Way, str, int]]]:
    """For a word that the file lacks: the nearest stems, each with its cost, its way and how many records hold it."""
    key = ("alike", type, word, is_short)
    if (known := inquiry.lexicon.memory.get(key)) is not None:
        return list(known)
    russian = is_cyrillic(word) and not has_national_letters(word)
    headed = sorted(map(stem, lemmas(word))) if russian else []
    own = list(dict.fromkeys([stem(word), *headed] if is_cyrillic(word) else [stem(word), cognate_stem(word)]))
    (found,) = yield [Near(sorted({key for one in own for key in stem_keys(one, SCOPE_LETTERS[type])}))]
    real = bool(class_of(word)) or (russian and is_real_word(word))
    alike: list[tuple[float, Way, str, int]] = []
    for other in found:
        cost, way = min(_likeness(one, other.text, russian) for one in own)
        if is_short and other.text.startswith(own[0]):
            cost, way = _COSTS["abbreviation"], "abbreviation"
        if cost < _UNLIKE:
            alike.append((cost, "another_word" if real and way == "typo" else way, other.text, other.records))
    alike = sorted(alike)[:_MOST_ALIKE]
    inquiry.lexicon.memory.put(key, alike)
    return alike


_UNLIKE = 9.0


def _likeness(own: str, other: str, russian: bool) -> tuple[float, Way]:
    if own == other:
        return 0.0, "own"
    slips, shorter = OSA.distance(own, other), min(len(own), len(other))
    if not russian and shorter > 3:
        # Other languages change vowels and sibilants, and end a word in their own way.
        if blurred(own) == blurred(other):
            return 0.5 * slips, "spelling"
        if shorter > 5 and slips < 4 and (own.startswith(other) or other.startswith(own)):
            return 0.5 + 0.3 * slips, "spelling"
        if skeleton(own) == skeleton(other) and slips * 2 < shorter:
            return 0.7 * slips, "spelling"
    if slips * _LETTERS_A_SLIP <= max(len(own), len(other)) and slips < 3:
        return slips * (1 + _LETTERS_A_SLIP / shorter), "typo"
    return _UNLIKE, "typo"
