"""Types, years and coordinates, as people type them into cells."""

import re
from functools import lru_cache
from typing import NamedTuple
from unicodedata import normalize

from analyzers.grammar.life_dates import LONGEST_LIFE
from analyzers.grammar.terms import find_terms, term_of
from analyzers.identifiers import SCHEMES, read_identifier
from analyzers.text import words
from indexer.formats.damage import Damaged
from indexer.formats.tables.coordinates import read_angle, read_point
from indexer.records.model import EntityType

_TYPE_WORDS: dict[EntityType, str] = {
    "place": "place, places, geographic, geo, location, loc, toponym, место, топоним, география, "
    "географическое название, географический объект",
    "person": "person, persons, personal, people, per, author, лицо, персона, персоналия, человек, имя лица, автор",
    "organisation": "organisation, organization, org, corporate, corporate body, institution, company, event, "
    "организация, учреждение, коллектив, мероприятие",
    "other": "other, topic, title, family, другое, прочее, тема, заглавие",
}
_TYPES = {tuple(words(word)): kind for kind, listed in _TYPE_WORDS.items() for word in listed.split(", ")}
_ABSENT = frozenset(
    [
        "n/a",
        "#n/a",
        "na",
        "null",
        "none",
        "nan",
        "unknown",
        "н/д",
        "#н/д",
        "нет",
        "нет данных",
        "неизвестно",
        "б. г.",
        "б.г.",
    ]
)

_YEAR = re.compile(r"(?<!\d)\d{4}(?!\d)")
_WHOLE_YEAR = re.compile(r"(\d{3,4}|\d[\s.,']\d{3})(?:[.,]0+)?\s*(?:г\.?|год)?")
_EXPONENT = re.compile(r"-?\d(?:\.\d+)?[eE][-+]\d\d?")
_LONGEST_VALUE = 100
_FORMULA = re.compile(r"=(?:[\w.]+\(|\$?[A-Z]{1,3}\$?\d|[^!]+!\$?[A-Z]|\"[^\"]*\" ?&|\w*\[)")
_SPREADSHEET_ERROR = re.compile(r"#(?:N/A|Н/Д|(?:DIV|ДЕЛ)/0!|[A-ZА-Я]{3,9}[!?])")


class CellType(NamedTuple):
    type: EntityType
    term: str = ""
    """The kind of place, where the cell names one: `река`, `с.`."""


def is_blank(value: str) -> bool:
    """Empty, or one of the ways to write that a value is missing."""
    return not any(map(str.isalnum, value)) or value.casefold() in _ABSENT


def is_error(value: str) -> bool:
    """What a formula gives when it fails: `#REF!`, `#ИМЯ?`."""
    return bool(_SPREADSHEET_ERROR.fullmatch(value))


def is_formula(value: str) -> bool:
    """A program may save a workbook without working its formulas out. `= Moscow` is only a parallel title."""
    return bool(_FORMULA.match(value))


def is_one_life(born: int | None, died: int | None) -> bool:
    return not (born and died) or 0 <= died - born <= LONGEST_LIFE


def has_digit(value: str) -> bool:
    return any(map(str.isdigit, value))


def is_code(value: str) -> bool:
    """Such as `Q649` or `RU-MOW-12`."""
    return " " not in value and has_digit(value)


def is_authority_uri(value: str) -> bool:
    found = read_identifier(value) if "://" in value else None
    return found is not None and found.scheme in SCHEMES


def read_type(value: str) -> CellType | None:
    return _read_type(value) if len(value) <= _LONGEST_VALUE else None


@lru_cache(maxsize=256)
def _read_type(value: str) -> CellType | None:
    if kind := _TYPES.get(tuple(words(value))):
        return CellType(kind)
    return CellType("place", value) if term_of(value) else None


def with_term(name: str, term: str) -> str:
    """The name with its term from another column, unless it has that term already."""
    wanted = term_of(term) if term else None
    if not wanted or any(wanted in span.terms for span in find_terms(words(name))):
        return name
    proper, bracket, qualifiers = name.partition(" (")
    return f"{proper}, {term}{bracket}{qualifiers}"


def read_year(value: str) -> int | None:
    """`1950`, `1950.0`, `1950 г.` or a whole date; of a range, the first year."""
    if whole := _WHOLE_YEAR.fullmatch(value):
        return int("".join(filter(str.isdigit, whole[1]))) or None
    found = _YEAR.search(value)
    return (int(found[0]) or None) if found else None


def read_coordinates(*values: str) -> tuple[float, float] | None:
    """From one cell or from two, latitude first: in decimal degrees, or with minutes and hemispheres."""
    values = tuple(
        f"{float(value):f}" if _EXPONENT.fullmatch(value) else normalize("NFKC", value.replace("º", "°"))
        for value in values
    )
    try:
        point = (
            read_point(values[0])
            if len(values) == 1
            else (read_angle(values[0], "latitude"), read_angle(values[1], "longitude"))
        )
    except Damaged:
        return None
    return point if any(point) else None  # exports write 0, 0 for an unknown place
