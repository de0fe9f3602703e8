"""A workbook of any kind as sheets of text: which sheet to read, and what merged cells mean."""

from abc import ABC, abstractmethod
from array import array
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from indexer.errors import InputError
from indexer.formats.limits import MAX_COLUMNS, MAX_ROWS
from indexer.formats.tables.headers import is_header_word

Rows = Iterator[list[str]]
Merge = tuple[int, int, int, int]
"""The first row and column of merged cells, then the last; all from 0."""

_COVER_ROWS = 10


class Book(ABC):
    def __init__(self, name: str, sheets: Iterable[str], visible_sheets: list[str]) -> None:
        if not visible_sheets:
            raise InputError("{} has no sheet to read", name)
        self.name, self.sheets, self.visible_sheets = name, list(sheets), visible_sheets

    @abstractmethod
    def stored_rows(self, sheet: str) -> Rows:
        """Without the empty rows and cells at the end, which formatting alone brings into the file."""

    @abstractmethod
    def merges(self, sheet: str) -> Iterable[Merge]: ...

    def find(self, wanted: str | None) -> str:
        """The sheet of that name or number, or else the first visible one that is more than a cover note."""
        if not wanted:
            return self._main_sheet()
        numbered = {str(number): name for number, name in enumerate(self.visible_sheets, 1)}
        names = numbered | {name.strip().casefold(): name for name in self.sheets}
        if wanted.strip().casefold() not in names:
            raise InputError("{} has no sheet {!r}; it has {}", self.name, wanted, ", ".join(self.visible_sheets))
        return names[wanted.strip().casefold()]

    def _main_sheet(self) -> str:
        if len(self.visible_sheets) == 1:
            return self.visible_sheets[0]
        sizes = {}
        for sheet in self.visible_sheets:
            rows = list(islice(filter(None, self.stored_rows(sheet)), _COVER_ROWS))
            if len(rows) == _COVER_ROWS or (len(rows) > 1 and any(map(is_header_word, chain(*rows)))):
                return sheet
            sizes[sheet] = sum(map(len, rows))
        return max(sizes, key=sizes.__getitem__)

    def rows(self, sheet: str) -> Rows:
        """A cell that is merged over several rows has its value in each of them that holds anything else."""
        # Each as one number, since a long list may have hundreds of thousands.
        packed = (
            (top * MAX_COLUMNS + column) * MAX_ROWS + bottom
            for top, column, bottom, _ in self.merges(sheet)
            if 0 <= top < bottom < MAX_ROWS and 0 <= column < MAX_COLUMNS
        )
        waiting = array("Q", sorted(packed, reverse=True))
        running: dict[int, tuple[int, str]] = {}
        for number, row in enumerate(self.stored_rows(sheet)):
            if row and running:
                running = {column: merge for column, merge in running.items() if merge[0] >= number}
                row += [""] * (max(running, default=0) + 1 - len(row))
                for column, (_, text) in running.items():
                    row[column] = text
            while waiting and waiting[-1] // (MAX_COLUMNS * MAX_ROWS) <= number:
                place, bottom = divmod(waiting.pop(), MAX_ROWS)
                if text := "".join(row[place % MAX_COLUMNS :][:1]):
                    running[place % MAX_COLUMNS] = bottom, text
            yield row
