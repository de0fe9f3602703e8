"""New XLSX workbooks, through XlsxWriter."""

import math
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from datetime import date, datetime, time, timedelta
from itertools import zip_longest
from pathlib import Path
from typing import IO, Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError, OverlappingRange
from xlsxwriter.utility import xl_rowcol_to_cell

from indexer.errors import LimitError
from indexer.formats.limits import MAX_COLUMNS, MAX_ROWS
from indexer.formats.tables.numbers import Value, text_of
from indexer.formats.tables.workbook import Merge

MAX_CELL_LENGTH = 32_767

_MEASURED_ROWS = 200
# In the format "Text" a cell stays text even after it is edited.
_FORMATS = {str: "@", date: "yyyy-mm-dd", datetime: "yyyy-mm-dd hh:mm:ss", time: "hh:mm:ss", timedelta: "[h]:mm:ss"}
_FIRST_SURE_DAY = "1900-03-01"  # Excel has no dates before 1900, and counts its first two months unlike others


@contextmanager
def open_workbook(file: IO[bytes], *, streaming: bool = True) -> Iterator["NewWorkbook"]:
    """While streaming no row stays in memory, and no cells can be merged."""
    with tempfile.TemporaryDirectory(prefix="sverka-", ignore_cleanup_errors=True) as folder:
        packed = Path(folder, "book.xlsx")  # a zip is written with jumps, which a pipe does not allow
        book = xlsxwriter.Workbook(packed, {"constant_memory": streaming, "tmpdir": folder, "use_zip64": True})
        workbook = NewWorkbook(book)
        yield workbook
        workbook.end_sheet()
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None
        with packed.open("rb") as written:
            shutil.copyfileobj(written, file)


class NewWorkbook:
    """Rows that one sheet cannot hold go on in the next."""

    def __init__(self, book: Any) -> None:
        self._book = book
        self._formats = {kind: book.add_format({"num_format": code}) for kind, code in _FORMATS.items()}
        self._sheet: Any = None
        self._rows = 0
        self._widths: list[int] = []

    def add_sheet(self, name: str | None = None, merges: Iterable[Merge] = (), *, hidden: bool = False) -> None:
        self.end_sheet()
        self._sheet, self._rows = self._book.add_worksheet(name), 0
        if hidden:
            self._sheet.hide()
        elif all(other.hidden for other in self._book.worksheets()[:-1]):
            self._sheet.activate()  # or the first sheet would be, and so be shown
        for top, left, bottom, right in merges:
            if 1 < (bottom - top + 1) * (right - left + 1) <= MAX_ROWS:  # each of its cells is held in memory
                with suppress(OverlappingRange):
                    self._sheet.merge_range(top, left, bottom, right, "")

    def end_sheet(self) -> None:
        for column, width in enumerate(self._widths):
            self._sheet.set_column(column, column, min(max(width + 2, 8), 60))

    def write(self, row: Sequence[Value | None]) -> None:
        if len(row) > MAX_COLUMNS:
            raise LimitError("row {} has more columns than Excel's {:,}; write CSV", self._rows + 1, MAX_COLUMNS)
        if self._sheet is None or self._rows == MAX_ROWS:
            self.add_sheet()
        if self._rows < _MEASURED_ROWS:
            lengths = (len(str(cell or "")) for cell in row)
            self._widths = [max(pair) for pair in zip_longest(self._widths if self._rows else [], lengths, fillvalue=0)]
        for column, value in enumerate(row):
            if value is not None and value != "":
                self._write_cell(column, value)
        self._rows += 1

    def _write_cell(self, column: int, value: Value) -> None:
        sheet, place = self._sheet, (self._rows, column)
        if isinstance(value, int | float) and math.isfinite(value):
            sheet.write(*place, value)
        elif isinstance(value, time | timedelta) or (isinstance(value, date) and str(value) >= _FIRST_SURE_DAY):
            sheet.write_datetime(*place, value, self._formats[type(value)])
        elif len(text := text_of(value).encode(errors="replace").decode()) > MAX_CELL_LENGTH:
            name = xl_rowcol_to_cell(*place)
            raise LimitError("cell {} has more characters than Excel's {:,}; write CSV", name, MAX_CELL_LENGTH)
        elif text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its own markup
            sheet.write_rich_string(*place, text[0], text[1], text[2:])
        else:  # Excel shows a longer cell in the format "Text" as ####
            sheet.write_string(*place, text, self._formats[str] if len(text) <= 255 else None)
