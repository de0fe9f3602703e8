"""Finds the words of a database that a word of a query may stand for."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, Literal

from rapidfuzz import process
from rapidfuzz.distance import OSA, Indel

from analyzers.grammar.equivalents import Equivalents, headwords
from analyzers.grammar.inflection import lemmas
from analyzers.spelling import word_keys
from analyzers.spelling.channel import channel
from analyzers.spelling.likeness import INFLECTED, UNLIKE, Likeness, compare, compare_loosely
from analyzers.spelling.scripts import has_national_letters, in_latin_letters, is_cyrillic
from analyzers.spelling.sounds import blurred, roots, sound
from analyzers.text import Token
from api.matching.recent import Recent
from api.matching.rounds import Task
from indexer.engines.base import Near, Word
from indexer.keys import SCOPE_LETTERS

PlaceScope = Literal["place", "context"]
_EQUIVALENT_COSTS = {"abbreviation": 1.5, "number": 1.0, "translation": 3.0, "adjective": 3.0}
_PLAIN = 0.0
_ONE_SOUND_OFF = Likeness(8.0, "romanised")
"""A slip in a town's romanised name, which the spelling model knows nothing of."""
_OTHER_GENDER = 0.3
_READINGS = 4
_COMPARED = 8
"""How many of the nearest words the spelling model is asked about."""
_PROMINENT_COMPARED = 4
_ONE_SLIP_COMPARED = 60
_REMEMBERED = 4096
_MOST_WORDS_REMEMBERED = 40
"""Longer answers are for misspellings, which seldom recur, and would fill the memory."""


class Reach(IntEnum):
    """How hard to look. Each finds all that the one before does."""

    CLOSE = 0
    """Words that sound the same, and the word's forms and equivalents."""
    FAR = 1
    """Misspelt and loosely spelt words."""
    DESPERATE = 2
    """Names of prominent places that are merely similar."""


@dataclass(slots=True)
class Similar:
    """The words of one vocabulary that a query's word may stand for."""

    matches: dict[str, Likeness]
    """Cheapest first."""
    words: dict[str, Word]

    @property
    def best_cost(self) -> float:
        return next(iter(self.matches.values()), UNLIKE).cost

    def within(self, margin: float, most: int) -> list[str]:
        limit = self.best_cost + margin
        return [word for word, likeness in self.matches.items() if likeness.cost <= limit][:most]


NOTHING = Similar({}, {})


class Lexicon:
    """Belongs to one snapshot, and remembers its answers word by word."""

    def __init__(self, equivalents: Equivalents) -> None:
        self.equivalents = equivalents
        self.memory: Recent[Hashable, Any] = Recent(4 * _REMEMBERED)
        """For a kind of name that looks words up in its own way."""
        self._known: Recent[tuple[str, PlaceScope, Reach], Similar] = Recent(_REMEMBERED)
        self._by_keys: Recent[str, list[Word]] = Recent(_REMEMBERED)

    def similar(self, token: Token, scope: PlaceScope, reach: Reach = Reach.CLOSE) -> Task[Similar]:
        key = (token.spelt, scope, reach)
        if (found := self._known.get(key)) is None:
            found = yield from (self._close, self._far, self._desperate)[reach](token, scope)
            self._known.put(key, found)
        return found

    def words_by_keys(self, keys: Sequence[str]) -> Task[list[Word]]:
        """In an order that is the same on every engine."""
        asked = " ".join(keys)
        if (found := self._by_keys.get(asked)) is None:
            found = sorted((yield [Near(keys)])[0])
            if len(found) <= _MOST_WORDS_REMEMBERED:
                self._by_keys.put(asked, found)
        return found

    def _close(self, token: Token, scope: PlaceScope) -> Task[Similar]:
        word, letter = token.word, SCOPE_LETTERS[scope]
        keys = [word_keys.sound_key(sound(word), letter)]
        if len(word) > 2:
            keys += word_keys.root_keys(sound(word), letter)
        equivalents = self.equivalents.of_word(word)
        other_keys = []
        for (other,), _ in equivalents:
            other_keys.append(word_keys.sound_key(sound(other), letter))
            if len(other) > 3 and is_cyrillic(other):
                other_keys += word_keys.root_keys(sound(other), letter)
        own, *others = yield [Near(keys), Near(other_keys)] if other_keys else [Near(keys)]
        if scope == "place" and not is_cyrillic(word):
            own = _worth_comparing(token, own)
        matches = {found.text: compare(token.spelt, found.text, "romanised") for found in _commonest(own, word)}
        for (other,), relation in equivalents:
            for found in others[0]:
                cost = _cost_as_form(other, found.text)
                if cost is not None and not (cost and word.startswith(other)):  # what is cut short has no cases
                    likeness = Likeness(_EQUIVALENT_COSTS[relation] + cost, relation)
                    matches[found.text] = min(likeness, matches.get(found.text, UNLIKE))
        return _similar(matches, own + others[0] if others else own)

    def _far(self, token: Token, scope: PlaceScope) -> Task[Similar]:
        close = yield from self.similar(token, scope)
        word, letter = token.word, SCOPE_LETTERS[scope]
        if word.isdigit() or len(word) < word_keys.SHORTEST_MISSPELT:
            return close
        keys = word_keys.slip_keys(word, letter)
        russian = is_cyrillic(word) and not has_national_letters(word)
        headed = lemmas(word)
        keys += [word_keys.sound_key(sound(lemma), letter) for lemma in headed]
        spoken = [sound(word)]
        if not russian:
            latin = token.spelt if word == in_latin_letters(word) else in_latin_letters(word)
            readings = [text for text, _ in channel("romanised", "cyrillic").likeliest(latin, _READINGS)]
            spoken = list(dict.fromkeys([*map(sound, readings), *spoken]))
            keys += [word_keys.sound_key(one, letter) for one in spoken]
            keys += [key for one in (spoken[0], sound(word)) for key in word_keys.root_keys(one, letter)]
            keys += [key for reading in readings[:1] for key in word_keys.slip_keys(reading, letter)]
        if len(word) > 5:
            keys += [word_keys.skeleton_key(one, letter) for one in spoken[:2]]
        (found,) = yield [Near(list(dict.fromkeys(keys)))]
        found.sort()  # engines answer in any order, and ties must fall the same way on each
        matches = dict(close.matches)
        nearest = []
        if russian:
            texts = [one.text for one in found]
            slips = process.extract(word, texts, scorer=OSA.distance, score_cutoff=1, limit=_ONE_SLIP_COMPARED)
            nearest += [found[at] for _, _, at in slips] + [one for one in found if one.text in headed]
        if not nearest or scope != "place":
            nearest += nearest_words(spoken, found, _COMPARED)
        if scope == "place" and not russian:
            areas = [one for one in found if one.text.endswith("кий") and roots(one.sound) & roots(sound(word))]
            nearest += areas[:2]
            nearest += nearest_words(spoken, [one for one in found if one.prominent], _PROMINENT_COMPARED)
        for one in nearest:
            likeness = INFLECTED if one.text in headed else compare(token.spelt, one.text, "romanised")
            if scope == "place" and one.prominent and not russian and OSA.distance(one.sound, sound(word)) == 1:
                likeness = min(likeness, _ONE_SOUND_OFF)
            matches[one.text] = min(likeness, matches.get(one.text, UNLIKE))
        return _similar(matches, [*close.words.values(), *nearest])

    def _desperate(self, token: Token, scope: PlaceScope) -> Task[Similar]:
        far = yield from self.similar(token, scope, Reach.FAR)
        if scope != "place" or is_cyrillic(token.word) or len(token.word) <= word_keys.SHORTEST_MISSPELT:
            return far
        latin = in_latin_letters(token.word)
        readings = channel("transcribed", "cyrillic").likeliest(latin, 3)
        spoken = list(dict.fromkeys([sound(latin), *[sound(reading) for reading, _ in readings]]))
        keys = {key for one in spoken for key in word_keys.loose_keys(one, SCOPE_LETTERS[scope])}
        (found,) = yield [Near(sorted(keys))]
        nearest = nearest_words(spoken, sorted(found), _PROMINENT_COMPARED)
        matches = dict(far.matches)
        for one in nearest:
            matches[one.text] = min(compare_loosely(latin, one.text), matches.get(one.text, UNLIKE))
        return _similar(matches, [*far.words.values(), *nearest])


def _worth_comparing(token: Token, found: list[Word]) -> list[Word]:
    """Comparing across scripts is dear, and only a town can beat a name that the query plainly spells."""
    spoken = sound(token.word)
    if any(one.sound == spoken and compare(token.spelt, one.text, "romanised").cost < _PLAIN for one in found):
        return [one for one in found if one.prominent or one.sound == spoken]
    return [one for one in found if one.prominent or blurred(one.sound) == blurred(spoken)]


def _commonest(found: list[Word], word: str) -> list[Word]:
    """Short roots are shared by very many words in a large file."""
    if len(found) <= _ONE_SLIP_COMPARED:
        return found
    return sorted(found, key=lambda one: (Indel.distance(one.sound, sound(word)), one.text))[:_ONE_SLIP_COMPARED]


def _cost_as_form(headword: str, word: str) -> float | None:
    if word == headword:
        return 0.0
    if not is_cyrillic(headword):
        return None
    if not is_cyrillic(word):
        likeness = compare(headword, word, "romanised")
        return max(likeness.cost, 0) if likeness.cost < 3 else None
    return _OTHER_GENDER if headword in headwords(word) else None


def nearest_sounds(spoken: Sequence[str], sounds: Sequence[str], most: int) -> list[int]:
    """The places of the sounds nearest by plain edit distance, the likelier ways to say the word counting for more."""
    if len(sounds) <= most:
        return list(range(len(sounds)))
    return list(nearest_texts([(one, 0.12 * place) for place, one in enumerate(spoken)], sounds, most))


def nearest_texts(wanted: Sequence[tuple[str, float]], texts: Sequence[str], most: int) -> dict[int, float]:
    """The places and distances of the nearest texts. Each wanted one adds its handicap to a distance from it."""
    distances: dict[int, float] = {}
    for one, handicap in wanted:
        for _, distance, at in process.extract(one, texts, scorer=Indel.distance, limit=most):
            distances[at] = min(distances.get(at, 1e3), distance + handicap)
    return {at: distances[at] for at in sorted(distances, key=distances.__getitem__)[:most]}


def nearest_words(spoken: Sequence[str], found: Sequence[Word], most: int) -> list[Word]:
    return [found[at] for at in nearest_sounds(spoken, [one.sound for one in found], most)]


def _similar(matches: dict[str, Likeness], found: Iterable[Word]) -> Similar:
    ranked = sorted([(likeness, word) for word, likeness in matches.items() if likeness is not UNLIKE])
    kept = {word: likeness for likeness, word in ranked}
    return Similar(kept, {one.text: one for one in found if one.text in kept})
