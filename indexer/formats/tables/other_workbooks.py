"""The workbooks of old Excel (XLS) and of LibreOffice (ODS). Their libraries hold a whole sheet in memory."""

import io
import re
from abc import abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

import xlrd
import xlrd.compdoc
from python_calamine import CalamineWorkbook, SheetVisibleEnum

from indexer.errors import InputError, LimitError
from indexer.formats import limits
from indexer.formats.files import Workbook
from indexer.formats.tables.numbers import Calendar, Value, meaning_of_format, text_of, value_of
from indexer.formats.tables.parts import Attributes, parse_part
from indexer.formats.tables.workbook import Book, Merge, Rows

_DURATION = re.compile(r"(-?)PT(\d{1,8})H(\d\d?)M(\d\d?(?:\.\d+)?)S")


def open_other(workbook: Workbook) -> "OtherBook":
    archive = workbook.archive
    size = archive.getinfo("content.xml").file_size if archive else workbook.file.seek(0, io.SEEK_END)
    if size > limits.MAX_UNSTREAMED_BYTES:
        most = limits.MAX_UNSTREAMED_BYTES // limits.MEGABYTE
        raise LimitError("{} unpacks to over {} MB, the limit for XLS and ODS; save it as XLSX", workbook.name, most)
    return _OdsBook(workbook) if archive else _XlsBook(workbook)


class OtherBook(Book):
    @abstractmethod
    def values(self, sheet: str) -> Iterator[list[Value]]: ...

    def stored_rows(self, sheet: str) -> Rows:
        empty = 0
        for values in self.values(sheet):
            row = list(map(text_of, values))
            while row and not row[-1]:
                row.pop()
            if row:
                yield from ([] for _ in range(empty))
                yield row
            empty = 0 if row else empty + 1


class _XlsBook(OtherBook):
    """Not through calamine, which reads a date before 1900 as midnight, and gives no leading zeros."""

    def __init__(self, workbook: Workbook) -> None:
        workbook.file.seek(0)
        try:
            content = workbook.file.read()
            _check_chains(content)
            book = self._book = xlrd.open_workbook(
                file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
            )
            codes = {number: known.format_str or "" for number, known in book.format_map.items()}
        except Exception:  # xlrd meets damage with errors of every kind
            raise InputError(
                "{} is an old Word file, a damaged workbook or one with a password; save it as XLSX or CSV without one",
                workbook.name,
            ) from None
        self._meanings = {
            index: meaning_of_format(style.format_key, codes.get(style.format_key, ""))
            for index, style in enumerate(book.xf_list)
        }
        self._calendar: Calendar = "1904" if book.datemode else "libreoffice" if book.user_name == "Calc" else "excel"
        super().__init__(workbook.name, book.sheet_names(), [one.name for one in book.sheets() if not one.visibility])

    def values(self, sheet: str) -> Iterator[list[Value]]:
        return (list(map(self._value, row)) for row in self._book.sheet_by_name(sheet).get_rows())

    def _value(self, cell: xlrd.sheet.Cell) -> Value:
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            return value_of(float(cell.value), self._meanings.get(cell.xf_index, ""), self._calendar)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else str(cell.value)

    def merges(self, sheet: str) -> list[Merge]:
        merged = self._book.sheet_by_name(sheet).merged_cells
        return [(top, left, below - 1, beyond - 1) for top, below, left, beyond in merged]


def _check_chains(content: bytes) -> None:
    """In a damaged file xlrd would follow a circle of small sectors for ever."""
    document = xlrd.compdoc.CompDoc(content, logfile=io.StringIO())
    for entry in document.dirlist:
        if entry.name.lower() in ("workbook", "book") and entry.tot_size < document.min_size_std_stream:
            following, sector = dict(enumerate(document.SSAT)), entry.first_SID
            while sector >= 0:
                sector = following.pop(sector)


class _OdsBook(OtherBook):
    def __init__(self, workbook: Workbook) -> None:
        self.name = workbook.name
        self._merges = _spans_of_ods(workbook)  # first, so that the limits on XML hold before calamine sees it
        workbook.file.seek(0)
        with self._reading():
            self._book = CalamineWorkbook.from_filelike(workbook.file)
        visible = [one.name for one in self._book.sheets_metadata if one.visible == SheetVisibleEnum.Visible]
        super().__init__(workbook.name, self._book.sheet_names, visible)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # a panic in Rust is no Exception
            raise InputError("{} is a damaged workbook: {}: {}", self.name, "content.xml", error) from None

    def values(self, sheet: str) -> Iterator[list[Value]]:
        with self._reading():
            rows = self._book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)
        return ([_duration(value) if isinstance(value, str) else value for value in row] for row in rows)

    def merges(self, sheet: str) -> list[Merge]:
        return self._merges.get(sheet, [])


def _duration(text: str) -> Value:
    """calamine leaves one of a day or more as it is stored."""
    if not (found := _DURATION.fullmatch(text)):
        return text
    return timedelta(hours=int(found[2]), minutes=int(found[3]), seconds=float(found[4])) * (-1 if found[1] else 1)


def _spans_of_ods(workbook: Workbook) -> dict[str, list[Merge]]:
    """Each sheet's merged cells, which calamine does not give for ODS."""
    sheets: dict[str, list[Merge]] = {}
    merges: list[Merge] = []
    row = column = height = width = 0

    def end(name: str, attributes: Attributes, _: str) -> None:
        nonlocal merges, row, column, height, width

        def number(what: str) -> int:
            return int(attributes.get(f"table:number-{what}", 1))

        if name in ("table-cell", "covered-table-cell"):
            down, across = number("rows-spanned"), number("columns-spanned")
            if down > 1 or across > 1:
                merges.append((row, column, row + down - 1, column + across - 1))
            column += number("columns-repeated")
            if "office:value-type" in attributes:
                height, width = -1, max(width, column)
        elif name == "table-row":
            row, column = row + number("rows-repeated"), 0
            height = row if height < 0 else height
            if height * width > limits.MAX_UNSTREAMED_CELLS:
                raise LimitError(
                    "{} spans over {:,} cells, the limit for ODS; save it as XLSX",
                    workbook.name,
                    limits.MAX_UNSTREAMED_CELLS,
                )
        elif name == "table":
            sheets[attributes.get("table:name", "")] = merges
            merges, row, height, width = [], 0, 0, 0

    for _ in parse_part(workbook, "content.xml", end):
        pass
    return sheets
