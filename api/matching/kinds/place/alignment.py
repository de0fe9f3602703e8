"""Pairs the words of a query with those of one form of a record."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from rapidfuzz.distance import Indel

from analyzers.grammar.terms import TermSpan
from analyzers.names.place import PlaceName, roles_in_heading
from analyzers.names.roles import Role, initial, joinings
from analyzers.spelling.initials import begins
from analyzers.spelling.likeness import INFLECTED, OTHER_FORM, UNLIKE, Likeness, compare
from analyzers.spelling.sounds import sound
from analyzers.text import Token
from api.matching.lexicon import Similar
from indexer.entry import Form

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
    roles: tuple[Role, ...]
    terms: Sequence[TermSpan]
    joinings: list[tuple[str, int, int]]


class Pair(NamedTuple):
    likeness: Likeness
    asked: int
    """The place of the word in the query's name."""
    start: int
    end: int
    """The record's words that it stands for: several for an acronym, or for words run together."""


@lru_cache(maxsize=4096)
def form_words(name: str) -> FormWords:
    found = name.split()
    return FormWords(tuple(found), *roles_in_heading(found), joinings(found, "place", 0))


def align(place: PlaceName, similar: Sequence[Similar], form: Form, own: FormWords) -> list[Pair]:
    """Cheapest pairs first, each word used once."""
    options = []
    for asked, one in enumerate(similar):
        matches = one.matches
        dearest = _DEAREST_TERM if place.roles[asked] == "term" and "core" in place.roles else UNLIKE.cost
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
    bonus = _DEAREST_PAIR if place.roles.count("core") < own.roles.count("core") else 0.0
    options.sort(key=lambda pair: (pair.likeness.cost - bonus * (pair.end - pair.start > 1), pair[1:]))
    pairs: list[Pair] = []
    free_asked, free = set(range(len(similar))), set(range(len(own.words)))
    _take(options, pairs, free_asked, free)
    if free_asked and free:
        _take(sorted(_further_pairs(place, form, own, free_asked, free, bool(pairs))), pairs, free_asked, free)
    return pairs


def _take(options: Sequence[Pair], pairs: list[Pair], free_asked: set[int], free: set[int]) -> None:
    for pair in options:
        if pair.asked in free_asked and free.issuperset(span := range(pair.start, pair.end)):
            pairs.append(pair)
            free_asked.remove(pair.asked)
            free.difference_update(span)


def _further_pairs(
    place: PlaceName, form: Form, own: FormWords, free_asked: set[int], free: set[int], begun: bool
) -> list[Pair]:
    """What no look-up finds: initials, words cut short, acronyms, and misspellings beside words that do match."""
    options = []
    for asked in free_asked:
        token, role = place.words[asked], place.roles[asked]
        for at in free:
            word = own.words[at]
            if role == "minor" or own.roles[at] == "minor":
                if sound(token.word) == sound(word):
                    options.append(Pair(Likeness(0.0, "exact"), asked, at, at + 1))
            elif place.shortened[asked] and begins(word, token.word):
                if role == "core" or token.written[0].isupper():
                    options.append(Pair(INITIAL if len(token.word) == 1 else CUT_SHORT, asked, at, at + 1))
            elif role == "term":
                continue
            elif len(word) < len(token.word) and f"{word}." in form.text.lower() and begins(token.word, word):
                options.append(Pair(INITIAL if len(word) == 1 else CUT_SHORT, asked, at, at + 1))
            elif begun and (likeness := loosely(token, word)).cost < _DEAREST_PAIR:
                options.append(Pair(likeness, asked, at, at + 1))
        if role == "core" and (token.written.isupper() or len(place.words) == 1):
            options += _acronym_pairs(token.word, asked, own)
    return options


def loosely(token: Token, word: str) -> Likeness:
    """Compare two words that no look-up brought together, if they look at all alike."""
    if Indel.normalized_similarity(sound(token.word), sound(word)) < _WORTH_COMPARING:
        return UNLIKE
    return compare(token.spelt, word, "romanised")


def _acronym_pairs(letters: str, asked: int, own: FormWords) -> list[Pair]:
    if not 2 <= len(letters) <= 7:
        return []
    counted = [at for at, role in enumerate(own.roles) if role != "minor"]
    initials = [initial(own.words[at]) for at in counted]
    return [
        Pair(_ACRONYM, asked, counted[start], counted[start + len(letters) - 1] + 1)
        for start in range(len(counted) - len(letters) + 1)
        if sound("".join(initials[start : start + len(letters)])) == sound(letters)
    ]
