"""Finds a list's header, and which columns hold what, from its first rows and the user's choices."""

import re
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace

from analyzers.grammar.life_dates import read_life
from analyzers.grammar.terms import term_of
from analyzers.identifiers import scheme_named
from analyzers.text import words
from api.lists.choices import Choices, Column
from api.lists.tables import cells
from api.lists.tables.column_names import Meaning, Role, meaning_of, preference
from api.lists.verdicts import ADDED_COLUMNS, VERDICTS
from indexer.errors import InputError
from indexer.messages import name_of, say
from indexer.records.model import EntityType

_TITLES = ("title", "titles", "заглавие", "заглавия", "основное заглавие", "название", "назва", "text", "текст")
HEAD_ROWS = 200
"""How many rows, from the first filled one, are looked at."""
TITLE_ROWS = 20
"""How many filled rows may stand above the header."""

Head = dict[int, list[str]]
"""The first rows that are not empty, by number, with their cells trimmed."""

_LETTER = re.compile(r"[^\W\d_]")
_LINK = re.compile("|ur[il]|link|ссылка", re.I)
_ROW_NUMBER = re.compile(r"\d{1,4}(?:[.,]0*)?")


@dataclass(frozen=True)
class Layout:
    """Rows and columns are numbered from 1, and 0 stands for none."""

    header: int
    names: list[str]
    """One for each column; empty where the header has none."""
    column: int
    forename_columns: list[int]
    within_columns: list[int]
    type_column: int
    year_column: int
    coordinate_columns: list[int]
    born_column: int
    died_column: int
    identifier_columns: list[int]
    type: EntityType | None

    def applied_to(self, choices: Choices) -> Choices:
        """The same choices with nothing left to detection."""
        found = {name: value for name, value in asdict(self).items() if name not in ("names", "type")}
        return replace(choices, **found, type=self.type or "any")

    def describe(self) -> list[str]:
        roles = {
            say("Names"): [self.column, *self.forename_columns],
            say("Context"): self.within_columns,
            say("Type"): [self.type_column],
            say("Year"): [self.year_column],
            say("Coordinates"): self.coordinate_columns,
            say("Born"): [self.born_column],
            say("Died"): [self.died_column],
            say("Identifiers"): self.identifier_columns,
        }
        lines = [say("Header: row {}", self.header) if self.header else say("Header: none")]
        lines += [f"{role}: {_listed(self.names, numbers)}" for role, numbers in roles.items() if any(numbers)]
        return lines + ([say("Looking for: {}", name_of(self.type))] if self.type else [])


def _listed(names: Sequence[str], numbers: Sequence[int]) -> str:
    return ", ".join(say("column {} “{}”", n, names[n - 1]) if names[n - 1] else say("column {}", n) for n in numbers)


def values_below(head: Head, header: int, column: int) -> list[str]:
    return [row[column - 1] for number, row in head.items() if number > header and any(row[column - 1 : column])]


def _mostly(values: Sequence[str], test: Callable[[str], object]) -> bool:
    return sum(bool(test(value)) for value in values) * 2 > len(values)


def _filled(row: Sequence[str]) -> int:
    return sum(map(bool, row))


def _same(one: str, other: str) -> bool:
    return one.casefold().replace("ё", "е").split() == other.casefold().replace("ё", "е").split()


def _known_names(head: Head, number: int) -> int:
    """How many cells of a row are names of columns. `город` above `река` and `село` is a value, not a name."""
    return sum(
        1
        for column, cell in enumerate(head[number], 1)
        if meaning_of(cell)
        and not (cells.read_type(cell) and _mostly(values_below(head, number, column), cells.read_type))
    )


def _only_titles_above(head: Head, number: int) -> bool:
    above = [row for other, row in head.items() if other < number]
    width = _filled(head[number])
    if width > 1:
        return all(_filled(row) < width for row in above) or _known_names(head, number) > 1
    # In a single column, only its length or a gap tells a title from a name.
    return len(above) <= 3 and (number - 1 not in head or all(len(" ".join(row).split()) > 1 for row in above))


def _heads_numbers(head: Head, number: int) -> bool:
    """Whether the row is all words, and one of them stands above a column of numbers."""
    row = head[number]
    return all(_LETTER.search(cell) or cell in "№#" for cell in row) and any(
        cell and (below := values_below(head, number, column)) and not any(map(_LETTER.search, below))
        for column, cell in enumerate(row, 1)
    )


def find_header(head: Head, named: Sequence[str]) -> int:
    """The header's row, or 0. `named` are the names of columns that the user has given."""
    first = list(head)[: TITLE_ROWS + 1]
    if named:
        holding = [number for number in first if any(_same(cell, name) for cell in head[number] for name in named)]
        if holding:
            return max(holding, key=lambda number: (_known_names(head, number), _filled(head[number]) > 1, -number))
    known = {number: count for number in first if (count := _known_names(head, number))}
    possible = [number for number in known if _only_titles_above(head, number)]
    if possible:
        return max(possible, key=lambda number: (known[number], _filled(head[number]), number + 1 in head, -number))
    wide = next((number for number in first if _filled(head[number]) > 1), 0)
    return wide if wide and _heads_numbers(head, wide) else 0


class _Columns:
    def __init__(self, head: Head, header: int, width: int) -> None:
        self.head, self.header = head, header
        row = head.get(header, [])
        self.names = [" ".join(name.split()) for name in row] + [""] * (width - len(row))
        self.meanings = [meaning_of(name) or Meaning("other") for name in self.names]
        self.numbers = range(1, len(self.names) + 1)
        self.taken = self._earlier_results()

    def _earlier_results(self) -> set[int]:
        """What an earlier run added. Looking up its `heading` would turn every doubt into a match."""
        added = {
            name.removesuffix("verdict") + each
            for number, name in enumerate(self.names, 1)
            if name.endswith("verdict") and _mostly(self.values(number), VERDICTS.__contains__)
            for each in ADDED_COLUMNS
        }
        return {number for number, name in enumerate(self.names, 1) if name in added}

    def values(self, number: int) -> list[str]:
        return [value for value in values_below(self.head, self.header, number) if not cells.is_blank(value)]

    def number(self, column: Column) -> int:
        if isinstance(column, str):
            named = [number for number in self.numbers if column and _same(self.names[number - 1], column)]
            if len(named) > 1:
                raise InputError(
                    "several columns are called “{}”: give a number ({})", column, _listed(self.names, named)
                )
            if named:
                return named[0]
        if re.fullmatch(r"[0-9]{1,6}", str(column)) and int(column) <= len(self.names):
            return int(column)
        known = _listed(self.names, self.numbers[:30])
        known += "" if self.header else say(", and no header")
        raise InputError("there is no column “{}”; the list has {}", column, known)

    def given(self, columns: Sequence[Column] | Column | None) -> list[int] | None:
        if columns is None:
            return None
        numbers = [self.number(column) for column in ([columns] if isinstance(columns, int | str) else columns)]
        self.taken.update(numbers)
        return [number for number in numbers if number]

    def free(self, *roles: Role, holding: Callable[[str], object] = _LETTER.search) -> list[int]:
        """Unused columns with such a name, unless their values belie it."""
        return [
            number
            for number in self.numbers
            if number not in self.taken
            and self.meanings[number - 1].role in roles
            and (not (values := self.values(number)) or _mostly(values, holding))
        ]

    def identifiers(self) -> list[int]:
        """Not `id`, nor an `identifier` that only counts the rows: those are the list's own numbers."""
        titled = [
            number
            for number in self.free("identifier", holding=str)
            if scheme_named(self.names[number - 1].partition("(")[0])
            or not _mostly(self.values(number), _ROW_NUMBER.fullmatch)
        ]
        linked = [n for n in self.free("other", holding=cells.is_authority_uri) if _LINK.fullmatch(self.names[n - 1])]
        return sorted([*titled, *filter(self.values, linked)])

    def likeliest_names(self) -> int:
        named = [n for n in self.free("name", "surname", "place", "forename", "area") if self.values(n)]
        unnamed = [n for n in self.free("other") if self.values(n) and not meaning_of(self.names[n - 1])]
        # Beside a column of unknown words, a region is context rather than the thing asked for.
        if named and not (unnamed and all(self.meanings[n - 1].role == "area" for n in named)):
            return min(named, key=lambda number: preference(self.names[number - 1]))
        for number in unnamed:
            values = self.values(number)
            if not _mostly(values, term_of) and not _mostly(values, cells.is_code):
                return number
        return next(
            iter(unnamed + named + self.identifiers()), next((n for n in self.numbers if n not in self.taken), 1)
        )


def find_layout(head: Head, width: int, choices: Choices) -> Layout:
    each = [column for columns in choices.columns for column in (columns if isinstance(columns, list) else [columns])]
    named = [column for column in each if isinstance(column, str) and column and not column.isdigit()]
    header = find_header(head, named) if choices.header is None else choices.header
    if header and header not in head:
        raise InputError("row {} cannot be the header: it is empty, or not among the first {} rows", header, HEAD_ROWS)
    columns = _Columns(head, header, width)
    name, forenames, within, types, years, coordinates, born, died, identifiers = (
        columns.given(one) for one in choices.columns
    )
    if name == []:
        raise InputError("there is no column “0”: columns are numbered from 1")
    if coordinates and len(coordinates) > 2:
        raise InputError("coordinates take one column, or two: latitude, then longitude")

    if choices.titles:  # the year and the town beside a title are those of its imprint, unless the user says otherwise
        forenames, types, coordinates, born, died, identifiers = [], [], [], [], [], []
        years, within = years or [], within or []
        name = name or [n for n, title in enumerate(columns.names, 1) if " ".join(words(title)) in _TITLES][:1]
    column = name[0] if name else columns.likeliest_names()
    columns.taken.add(column)
    meaning = columns.meanings[column - 1]
    if forenames is None:
        forenames = columns.free("forename", "name") if meaning.role == "surname" else []
        forenames = [
            n for n in forenames if columns.meanings[n - 1].role == "forename" or _same(columns.names[n - 1], "name")
        ]
    if types is None:
        types = columns.free("type", holding=cells.read_type)
    if years is None:
        years = columns.free("year", holding=cells.read_year)
    if coordinates is None:
        pair = [
            *columns.free("latitude", holding=cells.has_digit)[:1],
            *columns.free("longitude", holding=cells.has_digit)[:1],
        ]
        coordinates = pair if len(pair) == 2 else columns.free("coordinates", holding=cells.read_coordinates)[:1]
    # `Имя` alone, like `Name`, may head anything.
    implied = None if types or choices.titles or meaning.role == "forename" else meaning.type
    entity_type = None if choices.type == "any" else choices.type or implied
    may_be_persons = entity_type in (None, "person")
    if born is None and may_be_persons:
        born = columns.free("born", holding=cells.has_digit) or columns.free("life", holding=read_life)
    if died is None and may_be_persons:
        died = columns.free("died", holding=cells.has_digit)
    if identifiers is None:
        identifiers = columns.identifiers()
    if within is None:
        # A person's town is no part of a heading, and only a larger place can hold the one named.
        larger = [
            n
            for n in columns.free("place", "area")
            if preference(columns.names[n - 1]) > preference(columns.names[column - 1])
        ]
        within = (
            []
            if entity_type == "person"
            else larger
            if meaning.role in ("place", "area")
            else columns.free("place", "area")
        )
    return Layout(
        header,
        columns.names,
        column,
        forenames,
        within,
        next(iter(types), 0),
        next(iter(years), 0),
        coordinates,
        next(iter(born or ()), 0),
        next(iter(died or ()), 0),
        identifiers,
        entity_type,
    )
