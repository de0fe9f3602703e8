"""The years of life and the identifiers that come with a query, read alike on every way in."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from analyzers.grammar.life_dates import read_life, read_year
from analyzers.identifiers import read_identifier, read_identifiers
from api.matching.types import Note, Query
from indexer.errors import InputError

_SHOWN = 60
_ROUNDED_BY_A_SPREADSHEET = re.compile(r"\d[.,]\d+e\+\d+", re.I)


class Particulars(NamedTuple):
    born: int | None = None
    died: int | None = None
    identifiers: tuple[str, ...] = ()
    unread: tuple[tuple[str, str], ...] = ()
    """Each property that could not be read, and its value."""


def read_particulars(born: str = "", died: str = "", identifiers: Iterable[str] = (), life: str = "") -> Particulars:
    """`life` holds both years, as `born` may: `1883-1945`. Only in `life` is `-384` a death and not a year BC."""
    birth = death = None
    unread = []
    for name, value in (("life", life), ("born", born), ("died", died)):
        if not value.strip():
            continue
        year = read_year(value)
        years: tuple[int | None, int | None] | None
        if name == "died":
            years = (None, year) if year else None
        else:
            years = (year, None) if name == "born" and year and year < 0 else read_life(value)
        if years:
            birth, death = years[0] or birth, years[1] or death
        else:
            unread.append((name, value))
    if birth and death and death < 0 < birth:
        birth = -birth
    readable = []
    for value in filter(str.strip, identifiers):
        if any(map(str.isalnum, value)) and not _ROUNDED_BY_A_SPREADSHEET.search(value):
            readable.append(value)
        else:
            unread.append(("identifier", value))
    return Particulars(birth, death, tuple(readable), tuple((name, value[:_SHOWN]) for name, value in unread))


def with_particulars(query: Query, born: str, died: str, identifiers: Iterable[str]) -> Query:
    """For a query asked directly, whose author can mend a value that cannot be read."""
    found = read_particulars(born, died, identifiers)
    for name, value in found.unread:
        if name == "identifier":
            raise InputError("“{}” is not an identifier", value)
        raise InputError("{}: “{}” is not a year or a date such as 1883, 10.01.1883 or 384 BC", name, value)
    return replace(query, born=found.born, died=found.died, identifiers=found.identifiers)


def unreadable(name: str, value: str) -> Note:
    return "unreadable_value", f"{name}={value[:_SHOWN]}"


def in_scheme(value: str, scheme: str) -> list[str]:
    """The identifiers in a value whose column or property names their scheme."""
    if not scheme or _ROUNDED_BY_A_SPREADSHEET.search(value):
        return [value]
    found = [one if one.scheme else read_identifier(one.value, scheme) for one in read_identifiers(value)]
    return [one.cited for one in found if one] or [value]
