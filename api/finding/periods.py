"""The years that a text speaks of. That of an imprint says only when the book came out."""

import re
from typing import NamedTuple

from analyzers.grammar.dates import LATEST_YEAR
from analyzers.grammar.equivalents import number_of
from api.finding.dictionary import CENTURIES
from api.finding.words import Text

_EARLIEST_YEAR = 1000
_LAST_CENTURY = 21
_IMPRINT_BEFORE = re.compile(r"(?::[^.:]{0,60}|\.\]?|[-–—] [^,.]{1,40}),\s*\[?$")
_YEAR_WORD = re.compile(r"\s*(?:[-–—]|гг?\b|год)")
_UNIT = re.compile(r"\s*(?:км|м\b|экз|с\.|руб|долл|чел|тыс|млн|%|km\b)")


class Period(NamedTuple):
    at: int
    """The number of its word."""
    first: int
    last: int


def periods(text: Text) -> list[Period]:
    found = []
    words = text.words
    for at, word in enumerate(words):
        if word.number and len(word.text) == 4 and _EARLIEST_YEAR <= (year := int(word.text)) <= LATEST_YEAR:
            before = text.source[max(word.start - 80, 0) : word.start]
            imprint = _IMPRINT_BEFORE.search(before) and not _YEAR_WORD.match(text.source, word.end)
            if not imprint and "№" not in word.gap and not _UNIT.match(text.source, word.end):
                decade = 9 * word.written.endswith(("0-х", "0-е", "0х", "0е"))
                found.append(Period(at, year, year + decade))
        elif (
            word.text in CENTURIES and at and (word.text != "в" or not text.linked(at + 1) or words[at + 1].link == ".")
        ):
            for before_at in range(at - 1, max(at - 3, -1), -1):
                number = number_of(words[before_at].text)
                if not number or len(number) > 2 or not 0 < int(number) <= _LAST_CENTURY:
                    break
                found.append(Period(before_at, int(number) * 100 - 99, int(number) * 100))
                if words[before_at].gap.strip() not in ("-", "–", "—"):
                    break
    return sorted(found)
