"""A learnt spelling model: each letter, given two neighbours a side, is written as 0-7 letters of the other script.

Costs are negative natural logarithms of probabilities. bench/training rebuilds the tables.
"""

import gzip
from functools import lru_cache
from itertools import islice
from typing import Literal

import orjson

from analyzers.clock import read_once
from analyzers.data import TABLES

Habit = Literal["romanised", "transcribed"]
"""Russian names written in Latin letters, or foreign names as Russian transcribes them."""

Direction = Literal["latin", "cyrillic"]
"""The script written."""

LONGEST_PIECE = 7
COST_UNIT = 0.1
UNREACHABLE = 99.0
_SLIP = 7.0
"""Of a letter dropped, added or changed in a way that training never saw."""
_DOUBLED = 3.0
_DEAREST_BACKOFF = 2.5
"""Generated examples are tidier than people, so no context may rule a spelling out."""
_BEAM = 10.0
_REMEMBERED = 16_000

_Spellings = tuple[dict[str, float], float]
"""The costs of a context's own pieces, and what is added to the letter's plain cost for any other."""
_Option = tuple[str, int, float]


def contexts(window: str) -> tuple[str, ...]:
    """The contexts of the middle letter of five, from the widest to the letter alone."""
    return window, window[1:], window[1:4], window[2:4], window[2]


def windows(word: str) -> list[str]:
    padded = f"^^{word}$$"
    return [padded[at : at + 5] for at in range(len(word))]


class Channel:
    def __init__(self, table: dict[str, str], typical: dict[str, float]) -> None:
        self._table = table
        self._typical = typical
        self._parsed: dict[str, _Spellings] = {}
        self._options: dict[str, list[_Option]] = {}
        self._pieces = lru_cache(maxsize=256)(self._pieces_of_letter)
        # A query's word is compared with many words in a row.
        self._letters = lru_cache(maxsize=256)(self._spellings_of_letters)
        self.cost = lru_cache(maxsize=256)(self._cost)

    def _spellings(self, window: str) -> _Spellings:
        table = self._table
        for context in contexts(window):
            if context in table:
                return self._parsed.get(context) or self._parse(context)
        return {}, 0.0

    def _spellings_of_letters(self, word: str) -> list[_Spellings]:
        return [*map(self._spellings, windows(word))]

    def _parse(self, context: str) -> _Spellings:
        backoff, *cells = self._table[context].split(",")
        pieces = {piece: int(cost) * COST_UNIT for piece, cost in zip(cells[::2], cells[1::2], strict=True)}
        if len(self._parsed) > _REMEMBERED:
            self._parsed.clear()
        parsed = self._parsed[context] = (pieces, min(int(backoff) * COST_UNIT, _DEAREST_BACKOFF))
        return parsed

    def _pieces_of_letter(self, letter: str) -> tuple[dict[str, float], dict[str, dict[str, float]]]:
        """The plain costs of its pieces; and again of the long ones, by their first two letters."""
        known = self._parse(letter)[0] if letter in self._table else {}
        long: dict[str, dict[str, float]] = {}
        for piece, cost in known.items():
            if len(piece) > 2:
                long.setdefault(piece[:2], {})[piece] = cost
        return known, long

    def _ways(self, letter: str, ahead: str) -> list[_Option]:
        """How the letter can be written where the text goes on with these two letters, with the plain costs."""
        known, long = self._pieces(letter)
        costs = {piece: min(known.get(piece, _SLIP), _SLIP) for piece in ("", ahead[:1])}
        if len(ahead) == 2:
            added = _DOUBLED if ahead[0] == ahead[1] else _SLIP - 0.5
            slipped = min(costs[ahead[0]] + added, known.get(ahead[1], UNREACHABLE) + _SLIP)
            costs[ahead] = min(known.get(ahead, UNREACHABLE), slipped)
            costs.update(long.get(ahead, ()))
        ways = [(piece, len(piece), cost) for piece, cost in costs.items() if cost < _SLIP + 3]
        if len(self._options) > _REMEMBERED:
            self._options.clear()
        self._options[letter + ahead] = ways
        return ways

    def typical(self, written: str) -> float:
        """What these letters cost on average in a true pair."""
        return sum([self._typical.get(letter, 3.0) for letter in written])

    def knows(self, written: str) -> bool:
        return self._typical.keys() >= set(written)

    def _cost(self, word: str, written: str, bound: float = UNREACHABLE) -> float:
        """The cost of the likeliest way to write the word so; UNREACHABLE if it is above the bound."""
        reached = {0: 0.0}
        options = self._options
        limit = bound
        for letter, (pieces, backoff) in zip(word, self._letters(word), strict=True):
            following: dict[int, float] = {}
            for at, so_far in reached.items():
                if so_far > limit:
                    continue
                ahead = written[at : at + 2]
                for piece, length, plain in options.get(letter + ahead) or self._ways(letter, ahead):
                    cost = so_far + pieces.get(piece, plain + backoff)
                    if cost < following.get(at + length, bound) and (length < 3 or written.startswith(piece, at)):
                        following[at + length] = cost
            if not following:
                return UNREACHABLE
            reached = following
            limit = min(following.values()) + _BEAM
        return min(reached.get(len(written), UNREACHABLE), reached.get(len(written) - 1, UNREACHABLE) + _SLIP)

    def likeliest(self, word: str, count: int, spread: float = 6.0) -> list[tuple[str, float]]:
        """The likeliest ways to write the word, best first, no more than `spread` behind the best."""
        beam = [(0.0, "")]
        for known, _ in self._letters(word):
            pieces = list(islice((known or {"": 0.0}).items(), 5))
            limit = beam[0][0] + pieces[0][1] + spread
            grown = [
                (so_far + cost, text + piece)
                for so_far, text in beam
                for piece, cost in pieces
                if so_far + cost <= limit
            ]
            beam = sorted(grown)[:count]
        best: dict[str, float] = {}
        for cost, text in beam:
            if text:
                best.setdefault(text, cost)
        return list(best.items())


def table_name(habit: Habit, direction: Direction) -> str:
    return f"{habit}-{direction}.json.gz"


@read_once
def channel(habit: Habit, direction: Direction) -> Channel:
    model = orjson.loads(gzip.decompress((TABLES / table_name(habit, direction)).read_bytes()))
    return Channel(model["contexts"], model["typical"])
