"""Pairs the words of a query with those of one form of a record."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from rapidfuzz.distance import Indel

from analyzers.grammar.terms import TermSpan
from analyzers.names import roles as names
from analyzers.names.roles import Role
from analyzers.spelling.initials import begins
from analyzers.spelling.likeness import INFLECTED, OTHER_FORM, UNLIKE, Likeness, compare
from analyzers.spelling.sounds import sound
from analyzers.text import Token
from api.matching.kinds.place.reading import Reading
from api.matching.lexicon import HABITS, Similar
from indexer.entry import Form
from indexer.records.model import EntityType

INITIAL = Likeness(1.5, "initial")
CUT_SHORT = Likeness(1.5, "abbreviation")
_ACRONYM = Likeness(3.0, "abbreviation")
_RUN_TOGETHER = 2.0
_DEAREST_PAIR = 10.0
"""Among several words, one this far from the record's is another word, not a misspelling."""
_DEAREST_TERM = 2.6
_WORTH_COMPARING = 0.55


class FormWords(NamedTuple):
    words: tuple[str, ...]
    """The name's words, and then, for a body, those that say what kind it is."""
    roles: tuple[Role, ...]
    terms: tuple[TermSpan, ...]
    length: int
    """Of the name alone."""
    joinings: list[tuple[str, int, int]]


class Pair(NamedTuple):
    likeness: Likeness
    asked: int
    """The place of the word in the query's name."""
    start: int
    end: int
    """The record's words that it stands for: several for an acronym, or for words run together."""


@lru_cache(maxsize=4096)
def form_words(name: str, term: str, head: int, kind: EntityType) -> FormWords:
    found = name.split()
    length, joinings = len(found), names.joinings(found, kind, head)
    if kind != "place":
        found += term.split()
    roles, spans = names.parts_of(found, kind)
    if kind == "person":
        # `Д.` is an initial here, whatever it is before `Артаньян`.
        roles = tuple(["core" if len(word) == 1 and at >= head > 0 else roles[at] for at, word in enumerate(found)])
    return FormWords(tuple(found), roles, spans, length, joinings)


def align(reading: Reading, similar: Sequence[Similar], form: Form, own: FormWords, kind: EntityType) -> list[Pair]:
    """Cheapest pairs first, each word used once."""
    options = []
    for asked, one in enumerate(similar):
        matches = one.matches
        dearest = _DEAREST_TERM if reading.roles[asked] == "term" and "core" in reading.roles else UNLIKE.cost
        for at, word in enumerate(own.words):
            if word in matches and matches[word].cost < dearest:
                # `on Amur` is `на Амуре`: after a preposition another case is no change at all.
                governed = matches[word] == OTHER_FORM and at > 0 and own.roles[at - 1] == "minor"
                options.append(Pair(INFLECTED if governed else matches[word], asked, at, at + 1))
        for word, start, end in own.joinings:
            if word in matches:
                cost, way = matches[word]
                options.append(Pair(Likeness(cost + _RUN_TOGETHER, way if cost else "spelling"), asked, start, end))
    if len(similar) == 1 and len(options) == 1:
        return options
    # A word that explains the whole name must not lose to one that explains half of it.
    bonus = _DEAREST_PAIR if reading.roles.count("core") < own.roles.count("core") else 0.0
    options.sort(key=lambda pair: (pair.likeness.cost - bonus * (pair.end - pair.start > 1), pair[1:]))
    pairs: list[Pair] = []
    free_asked, free = set(range(len(similar))), set(range(len(own.words)))
    _take(options, pairs, free_asked, free)
    if free_asked and free:
        _take(sorted(_further_pairs(reading, form, own, kind, free_asked, free, bool(pairs))), pairs, free_asked, free)
    return pairs


def _take(options: Sequence[Pair], pairs: list[Pair], free_asked: set[int], free: set[int]) -> None:
    for pair in options:
        if pair.asked in free_asked and free.issuperset(span := range(pair.start, pair.end)):
            pairs.append(pair)
            free_asked.remove(pair.asked)
            free.difference_update(span)


def _further_pairs(
    reading: Reading, form: Form, own: FormWords, kind: EntityType, free_asked: set[int], free: set[int], begun: bool
) -> list[Pair]:
    """What no look-up finds: initials, words cut short, acronyms, and misspellings beside words that do match."""
    options = []
    for asked in free_asked:
        token, role = reading.name[asked], reading.roles[asked]
        for at in free:
            word = own.words[at]
            if role == "minor" or own.roles[at] == "minor":
                if sound(token.word) == sound(word):
                    options.append(Pair(Likeness(0.0, "exact"), asked, at, at + 1))
            elif reading.shortened[asked] and begins(word, token.word):
                if _may_be_shortened(at, form, own, kind) and (role == "core" or token.written[0].isupper()):
                    options.append(Pair(INITIAL if len(token.word) == 1 else CUT_SHORT, asked, at, at + 1))
            elif role == "term":
                continue
            elif len(word) < len(token.word) and _is_shortened(word, form, kind) and begins(token.word, word):
                options.append(Pair(INITIAL if len(word) == 1 else CUT_SHORT, asked, at, at + 1))
            elif begun and (likeness := loosely(token, word, kind)).cost < _DEAREST_PAIR:
                options.append(Pair(likeness, asked, at, at + 1))
        if kind != "person" and role == "core" and (token.written.isupper() or len(reading.name) == 1):
            options += _acronym_pairs(token.word, asked, own)
    return options


def loosely(token: Token, word: str, kind: EntityType) -> Likeness:
    """Compare two words that no look-up brought together, if they look at all alike."""
    if Indel.normalized_similarity(sound(token.word), sound(word)) < _WORTH_COMPARING:
        return UNLIKE
    return compare(token.spelt, word, HABITS[kind])


def _may_be_shortened(at: int, form: Form, own: FormWords, kind: EntityType) -> bool:
    return kind != "person" or (at >= form.head if form.head else at < own.length - 1)


def _is_shortened(word: str, form: Form, kind: EntityType) -> bool:
    return (kind == "person" and len(word) == 1) or f"{word}." in form.text.lower()


def _acronym_pairs(letters: str, asked: int, own: FormWords) -> list[Pair]:
    if not 2 <= len(letters) <= 7:
        return []
    counted = [at for at, role in enumerate(own.roles) if role != "minor"]
    initials = [names.initial(own.words[at]) for at in counted]
    return [
        Pair(_ACRONYM, asked, counted[start], counted[start + len(letters) - 1] + 1)
        for start in range(len(counted) - len(letters) + 1)
        if sound("".join(initials[start : start + len(letters)])) == sound(letters)
    ]
