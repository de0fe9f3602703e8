"""A list as a file to reconcile: every row is kept, and each row below the header becomes one query."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, islice
from pathlib import Path

from analyzers.identifiers import scheme_named
from api.lists.choices import Choices
from api.lists.source import Item, Part, Question, Source
from api.lists.tables import cells
from api.lists.tables.column_names import Meaning, meaning_of
from api.lists.tables.columns import HEAD_ROWS, Head, find_layout
from api.lists.titles import TitleQuestion
from api.lists.verdicts import ADDED_COLUMNS, CANDIDATES, Cell, Finding, finding_of
from api.matching.properties import in_scheme, read_particulars
from api.matching.types import Query, Result
from indexer.entry import Entry
from indexer.errors import InputError
from indexer.formats.encodings.decoder import known_encoding
from indexer.formats.files import Workbook, name_of, open_file, open_sources
from indexer.formats.tables.reader import open_book, read_rows
from indexer.formats.tables.workbook import Book
from indexer.messages import N_, say


@dataclass(slots=True)
class RowQuestion(Question):
    queries: Sequence[Query]
    doubts: Sequence[str]
    """Cells that could not be read. They may have held what tells homonyms apart."""

    def judge(self, results: Sequence[Sequence[Result]], entries: Mapping[str, Entry]) -> Finding:
        finding = finding_of(results[0], say("no record is close enough"))
        return finding.doubt("; ".join(self.doubts)) if self.doubts else finding


class Table(Source):
    kind = "list"

    def __init__(self, path: Path, name: str, choices: Choices, encoding: str | None, sheet: str | None) -> None:
        self._path, self._encoding = path, encoding
        with self.open_book() as book:
            self.sheet, self.sheets = (book.find(sheet), book.visible_sheets) if book else (sheet, [])
        self._choices = choices
        filled = ((number, row) for number, row in enumerate(self._rows(), 1) if any(map(str.strip, row)))
        self.head: Head = {number: [cell.strip() for cell in row] for number, row in islice(filled, HEAD_ROWS)}
        if not self.head:
            raise InputError("{} is empty", name)
        width = max(map(len, self.head.values()))
        try:
            self.layout = find_layout(self.head, width, choices)
            if choices.header is None and (last := self._last_header_row()) != self.layout.header and last in self.head:
                self.layout = find_layout(self.head, width, replace(choices, header=last))
        except InputError as error:
            raise InputError("{}: {}", name, error) from None
        names = dict(enumerate(self.layout.names, 1))
        self._schemes = {number: scheme_named(name.partition("(")[0]) for number, name in names.items()}
        self._has_life = meaning_of(names.get(self.layout.born_column, "")) == Meaning("life")

    @contextmanager
    def open_book(self) -> Iterator[Book | None]:
        """None where the list is not in a workbook."""
        with open_file(self._path) as file:
            sources = open_sources(file, name_of(self._path), known_encoding(self._encoding))
            source = next(sources, None)
            with open_book(source) if isinstance(source, Workbook) else nullcontext() as book:
                yield book

    def _last_header_row(self) -> int:
        """A header's cells may be merged over several rows."""
        header = self.layout.header
        with self.open_book() if self.sheet and header else nullcontext() as book:
            merges = book.merges(book.find(self.sheet)) if book else ()
            return max((bottom + 1 for top, _, bottom, _ in merges if top + 1 == header), default=header)

    def _rows(self) -> Iterator[list[str]]:
        return read_rows(self._path, encoding=self._encoding, sheet=self.sheet)

    @cached_property
    def _size(self) -> tuple[int, int]:
        """The number of rows, and the width of the widest, beyond which the added columns start."""
        rows = width = 0
        for row in self._rows():
            rows, width = rows + 1, max(width, len(row))
        return rows, width

    def _count(self) -> int:
        return self._size[0]

    def describe(self) -> list[str]:
        others = ", ".join(say("“{}”", name) for name in self.sheets if name != self.sheet)
        sheet = [say("Sheet: “{}”. Not read: {}; choose with --sheet", self.sheet, others)] if others else []
        titles = [say("Each text is searched for the names inside it")] if self._choices.titles else []
        return sheet + self.layout.describe() + titles

    def parts(self) -> Iterator[Part]:
        for number, row in enumerate(self._rows(), 1):
            asked = number > self.layout.header and any(map(str.strip, row))
            yield Part([self._item(number, row)] if asked else [], (number, row))

    def _item(self, number: int, row: list[str]) -> Item:
        layout, choices = self.layout, self._choices

        def values(*columns: int) -> list[str]:
            found = (" ".join(row[column - 1].split()) for column in columns if 0 < column <= len(row))
            return [value for value in found if not cells.is_blank(value)]

        def unread(phrase: str, value: str) -> None:
            doubts.append(say(phrase, value[:60]))

        # A name is never taken for a mark of absence: `Нет` and `Na` may be real.
        text = " ".join("".join(row[layout.column - 1 : layout.column]).split())
        within = (*values(*layout.within_columns), *(choices.within or ()))
        particulars = (layout.born_column, layout.died_column, *layout.identifier_columns)
        shown = values(layout.type_column, layout.year_column, *layout.coordinate_columns, *particulars)
        context = "; ".join([*within, *shown])
        if not any(map(str.isalnum, text)) and not values(*layout.identifier_columns):
            return Item(number, text, context, row, Finding("empty", say("no name given")))
        if cells.is_error(text) and not values(*layout.identifier_columns):
            return Item(number, text, context, row, Finding("error", say("the cell holds a formula's error")))
        if cells.is_formula(text):
            why = say("the cell holds a formula with no value: open the file in a spreadsheet and save it")
            return Item(number, text, context, row, Finding("error", why))
        if choices.titles:
            year = next(filter(None, map(cells.read_year, values(layout.year_column))), choices.year)
            title = Query(text, within, layout.type, year, CANDIDATES, threshold=choices.threshold)
            return Item(number, text, context, row, TitleQuestion(title))
        if forenames := values(*layout.forename_columns):
            text = f"{text}, {' '.join(forenames)}"

        doubts: list[str] = []
        asked, entity_type, year, coordinates = text, layout.type, choices.year, None
        for value in values(layout.type_column):
            if kind := cells.read_type(value):
                entity_type, asked = kind.type, cells.with_term(text, kind.term)
            else:
                unread(N_("the type “{}” is unknown and was left out"), value)
        for value in values(layout.year_column):
            if not (year := cells.read_year(value)):
                unread(N_("the year “{}” cannot be read and was left out"), value)
        if given := values(*layout.coordinate_columns):
            coordinates = cells.read_coordinates(*given) if len(given) == len(layout.coordinate_columns) else None
            if not coordinates:
                unread(N_("the coordinates “{}” cannot be read and were left out"), " ".join(given))
        born, died = ("".join(values(column)) for column in particulars[:2])
        numbers = [
            one for n in layout.identifier_columns for value in values(n) for one in in_scheme(value, self._schemes[n])
        ]
        if self._schemes[layout.column]:  # a list of nothing but identifiers
            asked, numbers = "", [*in_scheme(text, self._schemes[layout.column]), *numbers]
        read = read_particulars("" if self._has_life else born, died, numbers, life=born if self._has_life else "")
        for name, value in read.unread:
            if name == "identifier":
                unread(N_("the identifier “{}” cannot be read and was left out"), value)
            else:
                unread(N_("the date “{}” cannot be read and was left out"), value)
        if not cells.is_one_life(read.born, read.died):
            unread(N_("the dates “{}” cannot be of one life and were left out"), f"{born} – {died}")
            read = read._replace(born=None, died=None)
        query = Query(
            asked,
            within,
            entity_type,
            year,
            CANDIDATES,
            coordinates,
            threshold=choices.threshold,
            born=read.born,
            died=read.died,
            identifiers=read.identifiers,
        )
        return Item(number, text, context, row, RowQuestion([query], doubts))

    def added_names(self) -> list[str]:
        """Prefixed where the list already has a column of such a name."""
        taken = {name.casefold() for name in self.layout.names}
        prefixes = ("" if n == 0 else "sverka_" if n == 1 else f"sverka{n}_" for n in count())
        prefix = next(prefix for prefix in prefixes if taken.isdisjoint(prefix + name for name in ADDED_COLUMNS))
        return [prefix + name for name in ADDED_COLUMNS]

    def table_head(self) -> list[Sequence[Cell]]:
        if self.layout.header:
            return []
        own = ["name" if number == self.layout.column else f"column_{number}" for number in range(1, self._size[1] + 1)]
        return [[*own, *self.added_names()]]

    def table_rows(self, part: Part, findings: Sequence[Finding]) -> Iterable[Sequence[Cell]]:
        number, row = part.original
        added: Sequence[Cell] = [""] * len(ADDED_COLUMNS)
        if findings:
            added = findings[0].cells()
        elif number == self.layout.header:
            added = self.added_names()
        return [[*row, *[""] * (self._size[1] - len(row)), *added]]
