"""Copies a workbook byte for byte, but for columns added to one sheet.

Libraries read a workbook into their own model and write that out. openpyxl so drops shapes, parts of charts and the
values of formulas, and holds every cell in memory.
"""

import re
import shutil
import tempfile
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from html import escape
from itertools import pairwise
from typing import IO

from xlsxwriter.utility import xl_col_to_name

from indexer.errors import InputError
from indexer.formats import limits
from indexer.formats.files import Workbook, member_chunks, split_after
from indexer.formats.tables.parts import column_index, corners, relationships
from indexer.formats.tables.xlsx_reader import XlsxBook
from indexer.formats.tables.xlsx_writer import MAX_CELL_LENGTH

Cells = Sequence[str | float]

_PREFIX = rb"(?:[\w.-]++:)?"
_CUT = re.compile(
    rb"</%b(?:row|conditionalFormatting|dataValidation)\s*>|<%b(?:row|mergeCell|hyperlink)\b[^<>]*/>"
    % (_PREFIX, _PREFIX)
)
_ROW = re.compile(rb"<(%b)row\b([^<>]*)(?<!/)(/?)>" % _PREFIX)
_CELL = re.compile(rb"<(%b)c\b([^<>]*?)(?:/>|>(.*?)</\1c\s*>)" % _PREFIX, re.DOTALL)
_CONTENT = re.compile(rb"<%b(?:f\b|is\b|v\s*>[^<])" % _PREFIX)
_MERGE = re.compile(rb"<%bmergeCell\b[^<>]*" % _PREFIX)
_COLUMN = re.compile(rb"<%bcol\b[^<>]*?(?:/>|>\s*</%bcol>)" % (_PREFIX, _PREFIX))
_HIDDEN_MARKUP = re.compile(rb"<!\[CDATA\[(?:(?!\]\]>)[^<])*+<|<!--(?:(?!-->)[^<])*+<")
_MACROS = re.compile(rb"<%b(?:Override|Default|Relationship)\b[^<>]*vbaProject[^<>]*/>" % _PREFIX)
_MAIN_TYPE = re.compile(rb"application/vnd\.[\w.-]+\.(?:template|macroEnabled)\.main\+xml")
_PLAIN_TYPE = b"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
_UNWRITABLE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


class Uneditable(InputError):
    """Columns cannot be added to the sheet with certainty."""


def has_macros(workbook: Workbook) -> bool:
    return any("vbaProject" in name for name in workbook.archive.namelist()) if workbook.archive else False


class SheetEditor:
    """Adds columns to the right of all that a sheet holds from its header down."""

    def __init__(self, book: XlsxBook, sheet: str, header: int, names: Sequence[str], widths: Sequence[int]) -> None:
        self._workbook, self._path = book.workbook, book.paths[sheet]
        self._header, self._names, self._widths = header, names, widths
        self.first = self._first_free_column()
        self._letters = [xl_col_to_name(self.first + offset).encode() for offset in range(len(names))]

    def _chunks(self, path: str) -> Iterator[bytes]:
        archive = self._workbook.archive
        assert archive
        return member_chunks(archive, archive.getinfo(path), self._workbook.name, self._workbook.budget)

    def _pieces(self) -> Iterator[tuple[int, bytes, re.Match[bytes] | None]]:
        """The sheet's XML, cut so that a row is whole and ends its piece; with that row's number and opening tag."""
        number = 0
        for piece in split_after(self._chunks(self._path), _cut, self._workbook.name):
            if row := _ROW.search(piece):
                before, number = number, _number(row[2], b"r") or number + 1
                if number <= before:
                    raise Uneditable("its rows are out of order")
            yield number, piece, row

    def _first_free_column(self) -> int:
        last = rows = -1
        for number, piece, row in self._pieces():
            rows = number
            if b"<!" in piece and _HIDDEN_MARKUP.search(piece):
                raise Uneditable("its XML is too unusual to edit safely")
            if row:
                filled = (column for column, cell in _cells(piece, row.end()) if _CONTENT.search(cell[3] or b""))
                last = max([last, *filled])
            elif merge := _MERGE.search(piece):
                _, _, bottom, right = corners(_attribute(merge[0], b"ref").decode(errors="replace"))
                last = max(last, right) if bottom + 1 >= self._header else last
        if rows < self._header:
            raise Uneditable("its XML is too unusual to edit safely")
        if last + len(self._names) >= limits.MAX_COLUMNS:
            raise Uneditable("it has no room for more columns")
        return last + 1

    @contextmanager
    def writing(self, out: IO[bytes]) -> Iterator[Callable[[int, Cells], None]]:
        """Gives a function that takes a row's number and its new cells. The numbers must rise."""
        archive, pieces = self._workbook.archive, self._pieces()
        assert archive
        tables = [path for kind, path in relationships(self._workbook, self._path).values() if kind == "table"]
        with tempfile.TemporaryFile() as file:  # a zip is written with jumps, which a pipe does not allow
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as copy:
                for path in dict.fromkeys(archive.namelist()):
                    if path != self._path and "vbaProject" not in path:
                        with self._member(copy, path) as part:
                            part.writelines(self._other_part(path, tables))
                with self._member(copy, self._path) as sheet:

                    def add(wanted: int, cells: Cells) -> None:
                        for number, piece, row in pieces:
                            if row and number == wanted:
                                sheet.write(self._around(piece[: row.start()]) + self._row(piece, row, number, cells))
                                return
                            sheet.write(self._around(piece))
                        raise InputError("{} has changed while it was being read", self._workbook.name)

                    yield add
                    sheet.writelines(self._around(piece) for _, piece, _ in pieces)
            file.seek(0)
            shutil.copyfileobj(file, out)

    def _member(self, copy: zipfile.ZipFile, path: str) -> IO[bytes]:
        assert self._workbook.archive
        # Past 2 GB a member needs ZIP64, which Excel reads unreliably. The added cells may take half of that.
        return copy.open(path, "w", force_zip64=self._workbook.archive.getinfo(path).file_size > 1000 * limits.MEGABYTE)

    def _other_part(self, path: str, tables: Sequence[str]) -> Iterator[bytes]:
        if path in tables:
            yield self._table(b"".join(self._chunks(path)))
        elif path in ("[Content_Types].xml", "xl/_rels/workbook.xml.rels"):  # Excel refuses an .xlsx with macros
            yield _MAIN_TYPE.sub(_PLAIN_TYPE, _MACROS.sub(b"", b"".join(self._chunks(path))))
        else:
            yield from self._chunks(path)

    def _row(self, piece: bytes, row: re.Match[bytes], number: int, values: Cells) -> bytes:
        """Cells that only formatting has put in the new columns give way."""
        prefix, cells = row[1], list(_cells(piece, row.end()))
        before = [cell for column, cell in cells if column < self.first]
        after = [
            cell[0] if _attribute(cell[2], b"r") else b""
            for column, cell in cells
            if column >= self.first + len(self._names)
        ]
        style = b""
        if number == self._header and (titled := [cell for cell in before if cell[3]]):
            style = _attribute(titled[-1][2], b"s")
        added = [
            _cell(prefix, b"%b%d" % (letters, number), style, value)
            for letters, value in zip(self._letters, values, strict=True)
            if value != ""
        ]
        opening = re.sub(rb"\sspans\s*=\s*[\"'][^\"']*.", b"", row[0])
        kept = piece[row.end() : before[-1].end() if before else row.end()]
        return b"".join([opening, kept, *added, *after, piece[cells[-1][1].end() if cells else row.end() :]])

    def _around(self, piece: bytes) -> bytes:
        """What stands before and after the rows, and must know of the new columns."""
        if b"autoFilter" in piece:  # or sorting by the filter would part each row from its result
            piece = self._widened(piece, b"autoFilter", lambda top, right: top + 1 == self._header)
        if b"sheetData" in piece and (data := re.search(rb"<(%b)sheetData\b" % _PREFIX, piece)):
            head = self._widened(piece[: data.start()], b"dimension", lambda top, right: True)
            return self._with_widths(head, data[1]) + piece[data.start() :]
        return piece

    def _widened(self, xml: bytes, tag: bytes, should: Callable[[int, int], bool]) -> bytes:
        def widen(found: re.Match[bytes]) -> bytes:
            top, left, bottom, right = corners(found[2].decode())
            if not should(top, right):
                return found[0]
            right = max(right, self.first + len(self._names) - 1)
            return found[1] + f"{xl_col_to_name(left)}{top + 1}:{xl_col_to_name(right)}{bottom + 1}".encode()

        return re.sub(rb"(<%b%b\b[^<>]*?\sref=[\"'])([A-Z]+\d+(?::[A-Z]+\d+)?)" % (_PREFIX, tag), widen, xml)

    def _with_widths(self, head: bytes, prefix: bytes) -> bytes:
        """Whatever was said of the new columns, such as that they are hidden, no longer holds."""
        first, last = self.first + 1, self.first + len(self._names)
        columns = {
            number: b'<%bcol min="%d" max="%d" width="%d" customWidth="1"/>' % (prefix, number, number, width)
            for number, width in enumerate(self._widths, first)
        }
        for old in _COLUMN.findall(head):
            start, end = _number(old, b"min"), _number(old, b"max")
            for low, high in ((start, min(end, first - 1)), (max(start, last + 1), end)):
                if low <= high:
                    columns[low] = _with_number(_with_number(old, b"min", low), b"max", high)
        head = re.sub(rb"<(%b)cols\b(?:\s*/>|.*</\1cols>)" % _PREFIX, b"", head, flags=re.DOTALL)
        return b"%b<%bcols>%b</%bcols>" % (head, prefix, b"".join(columns[n] for n in sorted(columns)), prefix)

    def _table(self, xml: bytes) -> bytes:
        """A list that was formatted as a table takes the new columns in, so that they are sorted with it."""
        widened = self._widened(xml, b"table", lambda top, right: (top + 1, right + 1) == (self._header, self.first))
        listed = re.search(rb"(<(%b)tableColumns\b[^<>]*>)(.*)(?=</\2tableColumns>)" % _PREFIX, widened, re.DOTALL)
        if widened == xml or not listed or re.search(rb"headerRowCount=.0|tableType=.(?:queryTable|xml)", xml):
            return xml
        numbers = [int(number) for number in re.findall(rb"tableColumn\b[^<>]*?\sid=.(\d+)", listed[3])]
        added = b"".join(
            b'<%btableColumn id="%d" name="%b"/>' % (listed[2], number, escape(name).encode())
            for number, name in enumerate(self._names, max(numbers, default=0) + 1)
        )
        opening = _with_number(listed[1], b"count", len(numbers) + len(self._names))
        xml = widened[: listed.start()] + opening + listed[3] + added + widened[listed.end() :]
        return self._widened(xml, b"autoFilter", lambda top, right: True)


def _cut(data: bytes) -> list[bytes]:
    ends = [0, *(found.end() for found in _CUT.finditer(data)), len(data)]
    return [data[start:end] for start, end in pairwise(ends)]


def _cells(piece: bytes, start: int) -> Iterator[tuple[int, re.Match[bytes]]]:
    column = -1
    for cell in _CELL.finditer(piece, start):
        place = _attribute(cell[2], b"r")
        column = column_index(place.decode(errors="replace")) if place else column + 1
        yield column, cell


def _attribute(tag: bytes, name: bytes) -> bytes:
    found = re.search(rb"\s%b\s*=\s*[\"']([^\"']*)" % name, tag)
    return found[1] if found else b""


def _number(tag: bytes, name: bytes) -> int:
    digits = _attribute(tag, name).strip()
    return int(digits[:9]) if digits.isdigit() else 0


def _with_number(tag: bytes, name: bytes, number: int) -> bytes:
    return re.sub(rb"(\s%b\s*=\s*[\"'])[^\"']*" % name, rb"\g<1>%d" % number, tag)


def _cell(prefix: bytes, place: bytes, style: bytes, value: str | float) -> bytes:
    opening = b'<%bc r="%b"%b' % (prefix, place, b' s="%b"' % style if style else b"")
    if not isinstance(value, str):
        return b"%b><%bv>%r</%bv></%bc>" % (opening, prefix, value, prefix, prefix)
    text = escape(_UNWRITABLE.sub(lambda found: f"_x{ord(found[0]):04X}_", value[:MAX_CELL_LENGTH]), quote=False)
    inner = b'<%bt xml:space="preserve">%b</%bt>' % (prefix, text.encode(errors="replace"), prefix)
    return b'%b t="inlineStr"><%bis>%b</%bis></%bc>' % (opening, prefix, inner, prefix, prefix)
