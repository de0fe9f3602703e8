"""How a word of a query could have come from a word of a record, and at what cost in nats."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from rapidfuzz.distance import OSA, Levenshtein

from analyzers.clock import read_once
from analyzers.data import rows
from analyzers.grammar.equivalents import headwords
from analyzers.grammar.inflection import bases, case_forms
from analyzers.spelling.channel import UNREACHABLE, Habit, channel
from analyzers.spelling.scripts import (
    has_national_letters,
    in_ascii,
    in_latin_letters,
    in_russian_letters,
    is_cyrillic,
    without_marks,
)
from analyzers.spelling.sounds import blurred, is_adjective, roots, sound, sounds, stem
from analyzers.spelling.typos import typo_cost

Way = Literal[
    "exact",
    "romanised",
    "spelling",
    "typo",
    "inflection",
    "ending",
    "adjective",
    "abbreviation",
    "initial",
    "translation",
    "number",
]


class Likeness(NamedTuple):
    cost: float
    way: Way


EXACT = Likeness(0.0, "exact")
UNLIKE = Likeness(UNREACHABLE, "typo")
WORST = 14.0
"""Two words further apart than this have nothing to do with each other."""

SAME_LETTERS = Likeness(0.7, "spelling")
INFLECTED = Likeness(1.5, "inflection")
OTHER_FORM = Likeness(3.2, "ending")
"""Another gender, number or case of one word, where the record's is not the nominative of the query's."""
ADJECTIVE_FOR_NOUN = Likeness(2.7, "adjective")
NOUN_FOR_ADJECTIVE = Likeness(5.5, "adjective")
OTHER_ENDING = Likeness(5.5, "ending")
_STEM_CHANGE = 0.8
_LOCATIVE = re.compile("[^аеиоуыяь][еу]$")
"""As in `на Амуре`, which other languages write `on Amur`."""
_SAME_SOUND = Likeness(2.0, "spelling")
_THROUGH_A_THIRD_SPELLING = 2.5
_OTHER_LANGUAGE = 1.0
_MARKS_IGNORED = 2.0
_UNLEARNT = 7.0
"""Of a spelling that sounds right by rule, though the model has not seen its like."""
_OTHER_HABIT = 1.5
_GARBLED = 6.0
_EACH_CHANGE = 3.0
_ROMANISED_FORM = 1.0
_UKRAINIAN_OR_BELARUSIAN = re.compile("[іїєґў]")


@lru_cache(maxsize=16384)
def compare(spelt: str, word: str, habit: Habit) -> Likeness:
    """`spelt` is the query's word with its apostrophes. The habit says which spelling model fits the record."""
    typed = spelt.replace("'", "")
    if typed == word:
        return EXACT
    if typed.isdigit() or word.isdigit() or (min(len(typed), len(word)) == 1 and sound(typed) != sound(word)):
        return UNLIKE
    if is_cyrillic(typed):
        found = _cyrillic_pair(typed, word) if is_cyrillic(word) else _to_latin(typed, in_latin_letters(word))
    elif is_cyrillic(word):
        found = _from_latin(spelt if typed == in_latin_letters(typed) else in_latin_letters(typed), word, habit)
    else:
        found = _latin_pair(in_latin_letters(typed), in_latin_letters(word), habit)
    return found if found.cost <= WORST else UNLIKE


def compare_loosely(latin: str, word: str) -> Likeness:
    """A last resort for well-known places, whose names get adapted and garbled in ways that follow no rule."""
    cost = min(compare(latin, word, "romanised").cost, compare(latin, word, "transcribed").cost + _OTHER_HABIT)
    one, other = sound(latin.replace("'", "")), sound(word)
    changes = (OSA.distance(one, other) + OSA.distance(blurred(one), blurred(other))) / 2
    if changes <= max(len(one), len(other)) / 3:
        cost = min(cost, _GARBLED + _EACH_CHANGE * changes)
    return Likeness(cost, "romanised") if cost < UNREACHABLE else UNLIKE


def romanisation_cost(latin: str, cyrillic: str, habit: Habit) -> float:
    """About 0 for an ordinary true pair, whatever its length."""
    model = channel(habit, "latin")
    cost = UNREACHABLE
    if model.knows(latin):
        typical = model.typical(latin)
        cost = model.cost(cyrillic, latin, typical + WORST) - typical
    if cost > _MARKS_IGNORED and not latin.isascii():
        return min(cost, romanisation_cost(in_ascii(latin), cyrillic, habit) + _MARKS_IGNORED)
    if cost > _MARKS_IGNORED and "'" in latin:
        return min(cost, romanisation_cost(latin.replace("'", ""), cyrillic, habit) + _MARKS_IGNORED)
    if habit == "transcribed" and cost < WORST:
        # Foreign spellings vary so much that it pays to ask in both directions.
        back = channel(habit, "cyrillic")
        typical = back.typical(cyrillic)
        return (cost + min(back.cost(latin, cyrillic, typical + WORST) - typical, WORST)) / 2
    return cost


def _same_root(typed: str, word: str) -> Likeness:
    """For sounds that share a root and nothing closer."""
    changes = Levenshtein.distance(stem(typed), stem(word))
    if is_adjective(typed) == is_adjective(word):
        cost, way = OTHER_ENDING
    else:
        cost, way = ADJECTIVE_FOR_NOUN if is_adjective(typed) else NOUN_FOR_ADJECTIVE
    return Likeness(cost + _STEM_CHANGE * changes, way)


def _share_root(one: str, other: str) -> bool:
    return not roots(sound(one)).isdisjoint(roots(sound(other)))


def _cyrillic_pair(typed: str, word: str) -> Likeness:
    if word in bases(typed):
        return INFLECTED
    if has_national_letters(typed) or has_national_letters(word):
        return _national_pair(typed, word)
    found = Likeness(typo_cost(typed, word), "typo")
    if _share_root(typed, word):
        one_word = not headwords(typed).isdisjoint(headwords(word))
        related = _same_root(sound(typed), sound(word))
        return min(found, related, OTHER_FORM if one_word else related)
    return found


def _national_pair(typed: str, word: str) -> Likeness:
    russian, russian_word = in_russian_letters(typed), in_russian_letters(word)
    if russian == russian_word:
        return SAME_LETTERS
    national, other = (typed, russian_word) if has_national_letters(typed) else (word, russian)
    spellings = {national, *(base for base in bases(national) if _share_root(base, other))}
    costs = [romanisation_cost(_in_own_romanisation(spelling), other, "romanised") for spelling in spellings]
    is_folded = russian and russian_word and not has_national_letters(russian + russian_word)
    folded = _cyrillic_pair(russian, russian_word) if is_folded else UNLIKE
    return min(Likeness(max(min(costs), 0) + _OTHER_LANGUAGE, "spelling"), folded)


def _in_own_romanisation(word: str) -> str:
    if _UKRAINIAN_OR_BELARUSIAN.search(word):
        word = word.replace("и", "ы").replace("ый", "ыи")
    return in_latin_letters(word)


def _from_latin(latin: str, word: str, habit: Habit) -> Likeness:
    russian = in_russian_letters(word)
    cost = romanisation_cost(latin, russian, habit)
    if habit == "transcribed" and cost > _OTHER_HABIT:
        cost = min(cost, max(romanisation_cost(latin, russian, "romanised"), 0) + _OTHER_HABIT)
    found = Likeness(cost, "romanised")
    typed = sound(latin.replace("'", ""))
    if found.cost <= INFLECTED.cost + _ROMANISED_FORM:
        return found
    if has_national_letters(word) and typed == sound(in_latin_letters(word)):
        return Likeness(_OTHER_LANGUAGE, "romanised")
    if roots(typed).isdisjoint(roots(sound(word))):
        return found
    if typed == sound(word):
        return min(found, Likeness(_UNLEARNT, "romanised"))
    if habit == "romanised" and _LOCATIVE.search(word) and typed in sounds(" ".join(bases(word))).split():
        return min(found, OTHER_FORM)
    related = INFLECTED if typed in sounds(" ".join(case_forms(word))).split() else _same_root(typed, sound(word))
    if habit == "transcribed":
        # A foreign name that merely looks declined is far commoner than a Russian one declined in Latin letters.
        related = OTHER_ENDING if related is INFLECTED else UNLIKE
    return min(found, Likeness(related.cost + _ROMANISED_FORM, related.way))


def _to_latin(typed: str, latin: str) -> Likeness:
    def cost(cyrillic: str) -> float:
        russian = in_russian_letters(cyrillic)
        return min(romanisation_cost(latin, russian, "romanised"), romanisation_cost(latin, russian, "transcribed"))

    found = Likeness(cost(typed), "romanised")
    if found.cost <= INFLECTED.cost:
        return found
    spoken = sound(latin)
    if has_national_letters(typed) and spoken == sound(_in_own_romanisation(typed)):
        return Likeness(_OTHER_LANGUAGE, "romanised")
    for base in sorted(bases(typed), key=lambda base: (Levenshtein.distance(sound(base), spoken), base))[:2]:
        found = min(found, Likeness(max(cost(base), 0) + INFLECTED.cost, "inflection"))
    if spoken != sound(typed) and _share_root(typed, latin):
        related = _same_root(sound(typed), spoken)
        found = min(found, Likeness(related.cost + _ROMANISED_FORM, related.way))
    return found


def _latin_pair(typed: str, word: str, habit: Habit) -> Likeness:
    if without_marks(typed) == without_marks(word) or in_ascii(typed) == in_ascii(word):
        return SAME_LETTERS
    found = Likeness(typo_cost(in_ascii(typed), in_ascii(word)), "typo")
    if sound(typed) == sound(word):
        return min(found, _SAME_SOUND)
    # Two romanisations of one Russian name meet in its Cyrillic.
    for cyrillic, _ in channel("romanised", "cyrillic").likeliest(word, 2):
        cost = max(romanisation_cost(typed, cyrillic, "romanised"), 0)
        cost += max(romanisation_cost(word, cyrillic, "romanised"), 0)
        found = min(found, Likeness(cost + _THROUGH_A_THIRD_SPELLING * (1 + (habit == "transcribed") / 2), "spelling"))
    if _share_root(typed, word):
        related = _same_root(sound(typed), sound(word))
        found = min(found, Likeness(related.cost + _ROMANISED_FORM, related.way))
    return found


@read_once
def _signs() -> list[tuple[str, re.Pattern[str], re.Pattern[str]]]:
    return [
        (name, re.compile(latin), re.compile(cyrillic)) for name, latin, cyrillic in rows("comparing/signs.txt", ";")
    ]


@lru_cache(maxsize=2048)
def spelling_habit(latin: str, cyrillic: str) -> str:
    """The language or standard that the Latin word's letters give away; empty if they give away none."""
    return next((name for name, sign, letters in _signs() if sign.search(latin) and letters.search(cyrillic)), "")
