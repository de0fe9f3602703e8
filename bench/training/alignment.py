"""Finds which Latin letters stand for each Cyrillic one, by Viterbi training from a rough first guess."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from math import log

from analyzers.spelling.channel import LONGEST_PIECE
from bench.training.romanisations import read_habits

Pair = tuple[str, str]
Costs = dict[str, dict[str, float]]

_UNSEEN = (7.0, 7.0, 12.0, 17.0, 22.0)
"""By the length of the piece."""
_ONE_SOUND = ("дж", "дз", "кс", "тц", "тч", "тш", "тс")
"""Where the first letter is silent it belongs with the second, not with the letter before."""
_BEAM = 14.0
_ROUNDS = 3
_SAMPLE = 30_000
_WORST_COST_A_LETTER = 3.6
"""Past this a pair is a translation or a mistake."""


def align(word: str, latin: str, costs: Costs) -> tuple[float, tuple[str, ...]] | None:
    reached: dict[int, tuple[float, tuple[str, ...]]] = {0: (0.0, ())}
    for letter in word:
        known = costs[letter]
        following: dict[int, tuple[float, tuple[str, ...]]] = {}
        for at, (so_far, pieces) in reached.items():
            for length in range(min(LONGEST_PIECE if letter in "щчж" else 4, len(latin) - at) + 1):
                piece = latin[at : at + length]
                cost = so_far + known.get(piece, _UNSEEN[min(length, 4)])
                if at + length not in following or cost < following[at + length][0]:
                    following[at + length] = (cost, (*pieces, piece))
        limit = min(cost for cost, _ in following.values()) + _BEAM
        reached = {at: state for at, state in following.items() if state[0] <= limit}
    return reached.get(len(latin))


def _first_guess() -> Costs:
    costs: Costs = defaultdict(dict)
    for _, rules in read_habits():
        for letters, spellings in rules.items():
            if len(letter := letters.lstrip("^")) == 1:
                costs[letter].update(dict.fromkeys(spellings, 2.0))
    return costs


def align_all(pairs: Sequence[Pair]) -> list[tuple[str, tuple[str, ...]]]:
    costs = _first_guess()
    for _ in range(_ROUNDS):
        counts: dict[str, Counter[str]] = defaultdict(Counter)
        for word, pieces in _aligned(pairs[:: max(1, len(pairs) // _SAMPLE)], costs):
            for letter, piece in zip(word, pieces, strict=True):
                counts[letter][piece] += 1
        for letter, seen in counts.items():
            total = seen.total()
            costs[letter] |= {piece: log(total / count) for piece, count in seen.items() if count > 1}
    return _aligned(pairs, costs)


def _aligned(pairs: Sequence[Pair], costs: Costs) -> list[tuple[str, tuple[str, ...]]]:
    found = ((word, align(word, latin, costs)) for word, latin in pairs)
    return [(word, best[1]) for word, best in found if best and best[0] <= _WORST_COST_A_LETTER * len(word) + 3]


def turned_round(word: str, pieces: Sequence[str]) -> tuple[str, tuple[str, ...]]:
    """The same alignment from the Latin side: a piece's first letter writes the Cyrillic letter, the rest nothing."""
    written: list[str] = []
    waiting = ""
    for at, (letter, piece) in enumerate(zip(word, pieces, strict=True)):
        if piece:
            written += [waiting + letter, *[""] * (len(piece) - 1)]
            waiting = ""
        elif written and not waiting and word[at : at + 2] not in _ONE_SOUND:
            written[-1] += letter
        else:
            waiting += letter
    if written:
        written[-1] += waiting
    return "".join(pieces), tuple(written)
