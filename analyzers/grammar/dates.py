"""Years and centuries, in a query or a heading."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from analyzers.grammar.equivalents import number_of
from analyzers.text import Token, tokens

_CENTURY_WORDS = frozenset(
    ["в", "вв", "век", "века", "веке", "веков", "столетие", "century", "centuries", "jh", "siècle"]
)
_YEAR_WORDS = frozenset(["г", "гг", "год", "года", "годы", "году", "ок", "р", "род", "ум", "b", "d", "ca", "c", "fl"])
_ERA_WORDS = frozenset(["до", "н", "э", "bc", "ad"])
_DISTANCES = frozenset(["км", "километр", "km"])

LATEST_YEAR = 2100


class Dates(NamedTuple):
    years: tuple[int, ...] = ()
    centuries: tuple[int, ...] = ()

    @property
    def span(self) -> tuple[int, int]:
        ends = [*self.years, *(year for century in self.centuries for year in (century * 100 - 99, century * 100))]
        return min(ends), max(ends)


def split_dates(found: Sequence[Token], *, earliest: int, apart_only: bool) -> tuple[list[Token], Dates | None]:
    """Take dates out of a name. With `apart_only`, a year counts only after a comma or a bracket, or in a range."""
    years: list[int] = []
    centuries: list[int] = []
    taken: set[int] = set()
    for at, token in enumerate(found):
        if token.word in _CENTURY_WORDS and at and number_of(found[at - 1].word):
            numbers = [before for before in (at - 2, at - 1) if before >= 0 and number_of(found[before].word)]
            if token.word != "в" or token.dotted or at == len(found) - 1:
                centuries += [int(number_of(found[before].word)) for before in numbers]
                taken.update([*numbers, at])
        elif _is_year(token, earliest) and not any(one.word in _DISTANCES for one in found[at + 1 : at + 2]):
            in_range = any(_is_year(other, earliest) for other in (*found[at + 1 : at + 2], *found[at - 1 : at][:at]))
            if not apart_only or in_range or (token.after_break and at > 0):
                years.append(int(token.word))
                taken.add(at)
    if not taken:
        return list(found), None
    for at in [*range(1, len(found)), *range(len(found) - 2, 0, -1)]:
        beside_date = at - 1 in taken or (at + 1 in taken and found[at].written.islower())
        if beside_date and (found[at].word in _YEAR_WORDS or found[at].word in _ERA_WORDS):
            taken.add(at)
    rest = [token for at, token in enumerate(found) if at not in taken]
    return (rest, Dates(tuple(years), tuple(centuries))) if rest or not earliest else (list(found), None)


def _is_year(token: Token, earliest: int) -> bool:
    return token.written.isdecimal() and len(token.word) < 5 and earliest <= int(token.word) <= LATEST_YEAR


@lru_cache(maxsize=8192)
def heading_dates(text: str) -> Dates | None:
    found = tokens(text)
    dated = split_dates(found, earliest=0, apart_only=False)[1]
    if dated and dated.centuries:
        return Dates((), dated.centuries)
    if dated and any(year > 31 for year in dated.years):
        return Dates(tuple(year for year in dated.years if year > 31))  # the rest are days and months
    return dated
