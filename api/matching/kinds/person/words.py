"""How one word of a query could have come from one word of a person's name. The cheap ways are tried first."""

import re
from functools import cached_property, lru_cache
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from analyzers.names.declension import feminine, masculines, nominatives
from analyzers.names.forenames import Forename, forenames_of
from analyzers.spelling.channel import channel
from analyzers.spelling.likeness import WORST, Way, compare, romanisation_cost
from analyzers.spelling.scripts import has_national_letters, in_latin_letters, in_russian_letters, is_cyrillic
from analyzers.spelling.sounds import blurred, sound
from analyzers.spelling.typos import typo_cost
from api.matching.kinds.person.spellings import Alphabet, folded, plain, spellings


class Fit(NamedTuple):
    cost: float
    """In nats; about 0 for an ordinary way to write the word."""
    way: Way
    piece: str = ""
    """Evidence that the way alone does not tell."""


EXACT = Fit(0.0, "exact")
INFLECTED = Fit(0.0, "inflection")
OTHER_SEX = Fit(0.0, "ending", "other_sex")
UNLIKE = Fit(WORST, "typo")

_BONDS = [
    (set(), Fit(0.0, "translation", "national_forename")),
    ({"national"}, Fit(0.0, "translation", "national_forename")),
    ({"short"}, Fit(0.0, "abbreviation", "short_forename")),
    ({"translated"}, Fit(0.0, "translation", "translated_forename")),
]
_CLIPPED = Fit(2.0, "abbreviation", "clipped_forename")
_RUSSIAN_ENDING = re.compile("(?:[оеё]ва?|[иы]на?|[сц]к(?:ий|ая|ой)|[нй]ко|[ую]к|ич|вна|[иы]х|дзе|швили|ян)$")
_THROUGH_AN_ALPHABET = 0.5
_OTHER_HABIT = 1.0
READINGS = 4
_WORTH_COMPARING = 0.55
"""The share of its sounds that a word must have in common with the query's, or with a likely reading of that."""
_NOT_WORTH_READING = 0.2
_SHORTEST_PET_NAME = 3
_REMEMBERED = 64


def looks_russian(word: str) -> bool:
    return _RUSSIAN_ENDING.search(word) is not None


class AskedWord:
    """A word of a query, with the other ways to spell it."""

    def __init__(self, word: str, spelt: str, alphabet: Alphabet) -> None:
        self.word, self.spelt = word, spelt
        self.is_russian = is_cyrillic(word) and not has_national_letters(word)
        self.spellings = spellings(word, spelt)
        self.nominatives = nominatives(word) if is_cyrillic(word) else ()
        self._alphabet = alphabet
        self._way: Way = "spelling" if is_cyrillic(word) else "romanised"
        self.texts = [one.text.replace("'", "") for one in self.spellings]
        self._plain: dict[str, Fit] = {}
        for text, spelling in zip(self.texts, self.spellings, strict=True):
            self._plain.setdefault(plain(text), Fit(0.0, self._way, spelling.change))
        self._declined = set(map(plain, self.nominatives))
        self.masculines = [name for text in (*self.texts[:2], *self.nominatives) for name in masculines(text)]
        self._masculine = set(map(plain, self.masculines))
        self.sounds = list(dict.fromkeys(map(sound, self.texts)))
        self._blurred = [blurred(sound(text)) for text in self.texts]
        self._readings: dict[int, list[tuple[str, float]]] = {}
        self._forenames: list[Forename] | None = None
        self._compared: dict[str, Fit] = {}

    @property
    def forenames(self) -> list[Forename]:
        """The known names that the word is a form of. As written, it is not read as anything else."""
        if self._forenames is None:
            others = (*self.texts[1:], *self.nominatives)
            as_written = forenames_of(self.texts[0])
            self._forenames = as_written or [name for text in others for name in forenames_of(text)]
        return self._forenames

    def readings(self, count: int = READINGS) -> list[str]:
        """The likeliest Russian spellings."""
        return [text for text, _ in self.costed_readings(count)]

    def costed_readings(self, count: int) -> list[tuple[str, float]]:
        """Each with how much less likely it is than the first."""
        if self.is_russian:
            return [(self.word, 0.0)]
        if count not in self._readings:
            latin = [in_latin_letters(text) if is_cyrillic(text) else text for text, _ in self.spellings]
            found = channel("transcribed", "cyrillic").likeliest(latin[0], count)
            other = channel("romanised", "cyrillic").likeliest(latin[-1] if latin[0].endswith("s") else latin[0], 1)
            self._readings[count] = [(text, cost - found[0][1]) for text, cost in found]
            self._readings[count] += [(text, _OTHER_HABIT) for text, _ in other]
        return self._readings[count]

    @cached_property
    def _heard(self) -> set[str]:
        return {blurred(sound(text)) for text in (*self.readings(), *self.nominatives)}

    def plainly(self, word: str, surname: bool) -> Fit | None:
        """What needs no spelling model."""
        if word == self.word:
            return EXACT
        if word in self.nominatives:
            return INFLECTED
        key = plain(word)
        fit = self._plain.get(key)
        if fit and not fit.piece:
            return (
                fit if is_cyrillic(word) == is_cyrillic(self.word) or fit.way != "spelling" else Fit(0.0, "romanised")
            )
        if surname:
            if key in self._masculine and feminine(word):
                return OTHER_SEX
            if any(plain(name) in self._plain for name in masculines(word)) and not fit:
                return OTHER_SEX
        elif not is_cyrillic(self.word) and self._is_other_forename(word):
            return None
        if key in self._declined:
            return INFLECTED if not is_cyrillic(word) else Fit(1.0, "inflection")
        return fit

    def as_forename(self, word: str) -> Fit | None:
        """Another language's form of a forename, or a short one."""
        bonds = [
            {one.bond, other.bond} - {"own"}
            for other in forenames_of(word)
            for one in self.forenames
            if one.russian == other.russian
        ]
        # Two short forms or translations of one name, such as `Саша` and `Шура`, say too little.
        return next((fit for bond, fit in _BONDS if bond in bonds), None)

    def _is_other_forename(self, word: str) -> bool:
        """Two names that are both known are never slips for each other, and nor are a man's and a woman's."""
        held = _russian_forenames(word)
        if word in held and any(one.bond == "own" for one in self.forenames):
            return held.isdisjoint([one.russian for one in self.forenames])
        return False

    def sounds_like(self, word: str) -> bool:
        spoken = blurred(sound(word))
        return spoken in self._blurred or spoken in self._heard

    def loosely(self, word: str, surname: bool) -> Fit:
        if not surname and (self._is_other_forename(word) or _differ_in_sex(plain(self.texts[0]), plain(word))):
            return UNLIKE
        if (fit := self._compared.get(word)) is None:
            if len(self._compared) > _REMEMBERED:
                self._compared.clear()
            fit = self._compared[word] = min(self._compare(word), UNLIKE)
        if not surname and fit.cost > _CLIPPED.cost and _is_clipped(*sorted((plain(self.texts[0]), plain(word)))):
            return _CLIPPED
        return fit

    def _compare(self, word: str) -> Fit:
        if self._alphabet and any(folded(text, self._alphabet) == folded(word, self._alphabet) for text in self.texts):
            return Fit(_THROUGH_AN_ALPHABET, self._way)
        spoken = blurred(sound(word))
        likenesses = [Levenshtein.normalized_similarity(one, spoken) for one in self._blurred]
        if (best := max(likenesses)) < _WORTH_COMPARING:
            heard = self._heard if best >= _NOT_WORTH_READING else ()
            if all(Levenshtein.normalized_similarity(one, spoken) < _WORTH_COMPARING for one in heard):
                return UNLIKE
        if not is_cyrillic(word):
            cost, way = min(compare(text, word, "transcribed") for text in (self.spelt, *self.nominatives[:2]))
            return Fit(cost, way if way in ("romanised", "spelling", "exact") else "typo")
        word = in_russian_letters(word)
        if self.is_russian:
            return Fit(min(typo_cost(text, word) for text in (self.word, *self.nominatives)), "typo")
        closest = likenesses.index(best)
        fits = []
        for text, change in dict.fromkeys([self.spellings[closest], self.spellings[0]]):
            cost = _spelling_cost(in_latin_letters(text) if is_cyrillic(text) else text, word)
            fits.append(Fit(cost + bool(change), self._way, change))
            if cost < _OTHER_HABIT:
                break
        if is_cyrillic(self.word):
            fits.append(Fit(typo_cost(in_russian_letters(self.word), word), "typo"))
        return min(fits)


@lru_cache(maxsize=4096)
def _russian_forenames(word: str) -> frozenset[str]:
    return frozenset([one.russian for one in forenames_of(word)])


def _spelling_cost(latin: str, word: str) -> float:
    """A Russian name is romanised and a foreign one transcribed, and the ending says which to try first."""
    first, second = ("romanised", "transcribed") if looks_russian(word) else ("transcribed", "romanised")
    cost = romanisation_cost(latin, word, first)  # type: ignore[arg-type]
    if cost > 2 * _OTHER_HABIT:
        cost = min(cost, max(romanisation_cost(latin, word, second), 0.0) + _OTHER_HABIT)  # type: ignore[arg-type]
    return cost


def _is_clipped(short: str, full: str) -> bool:
    return _SHORTEST_PET_NAME <= len(short) < len(full) - 1 and full.startswith(short)


def _differ_in_sex(one: str, other: str) -> bool:
    return one + "а" == other or other + "а" == one


@lru_cache(maxsize=4096)
def asked_word(word: str, spelt: str, alphabet: Alphabet) -> AskedWord:
    return AskedWord(word, spelt, alphabet)
