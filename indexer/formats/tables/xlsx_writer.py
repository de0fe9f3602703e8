"""An XLSX workbook, written straight into its archive so that no row stays in memory."""

import math
import re
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import zip_longest
from typing import IO, BinaryIO

from indexer.errors import LimitError
from indexer.formats.limits import MAX_COLUMNS, MAX_ROWS

Cell = str | float | None

MAX_CELL_LENGTH = 32_767

_MAX_SHEET_BYTES = 1_500_000_000  # past 2 GB a member needs ZIP64, which Excel reads unreliably
_MEASURED_ROWS = 200
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_CONTENT = "application/vnd.openxmlformats-officedocument.spreadsheetml"
# Style 1 is the number format "Text", under which a cell stays text even after it is edited.
_STYLES = (
    f'<styleSheet {_MAIN}><fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts>'
    '<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>'
    '</fills><borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>'
    '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>'
    '<cellXfs count="2"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>'
    '<xf numFmtId="49" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/></cellXfs>'
    '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
)
_SPECIAL = re.compile(r"[&<>\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"}


@contextmanager
def open_workbook(file: BinaryIO) -> Iterator["_Workbook"]:
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        workbook = _Workbook(archive)
        try:
            yield workbook
        finally:
            workbook.close()


class _Workbook:
    """Rows that one sheet cannot hold go on in the next."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._sheet: IO[bytes] | None = None
        self._sheets = self._rows = self._bytes = 0
        self._waiting: list[str] = []
        self._widths: list[int] = []

    def write(self, row: Sequence[Cell]) -> None:
        if len(row) > MAX_COLUMNS:
            raise LimitError("row {} has more columns than Excel's {:,}; write CSV", self._rows + 1, MAX_COLUMNS)
        if self._rows == MAX_ROWS or self._bytes > _MAX_SHEET_BYTES:
            self._end_sheet()
        number = self._rows + 1
        cells = [_cell(f"{_letters(index)}{number}", cell) for index, cell in enumerate(row) if cell not in ("", None)]
        self._waiting.append(f'<row r="{number}">{"".join(cells)}</row>')
        self._rows = number
        if not self._sheets:
            lengths = (len(str(cell or "")) for cell in row)
            self._widths = [max(pair) for pair in zip_longest(self._widths, lengths, fillvalue=0)]
        if len(self._waiting) == _MEASURED_ROWS:
            self._flush()

    def close(self) -> None:
        self._end_sheet()
        numbers = range(1, self._sheets + 1)
        parts = {f"worksheets/sheet{number}.xml": "worksheet" for number in numbers} | {"styles.xml": "styles"}
        sheets = "".join(f'<sheet name="Sheet{number}" sheetId="{number}" r:id="rId{number}"/>' for number in numbers)
        overrides = "".join(
            f'<Override PartName="/xl/{path}" ContentType="{_CONTENT}.{kind}+xml"/>'
            for path, kind in {"workbook.xml": "sheet.main", **parts}.items()
        )
        for path, text in {
            "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
            '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
            f'<Default Extension="xml" ContentType="application/xml"/>{overrides}</Types>',
            "_rels/.rels": _relationships({"xl/workbook.xml": "officeDocument"}),
            "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_RELATIONS}"><sheets>{sheets}</sheets></workbook>',
            "xl/_rels/workbook.xml.rels": _relationships(parts),
            "xl/styles.xml": _STYLES,
        }.items():
            self._archive.writestr(path, _DECLARATION + text)

    def _flush(self) -> IO[bytes]:
        if self._sheet is None:
            self._sheets += 1
            self._sheet = self._archive.open(f"xl/worksheets/sheet{self._sheets}.xml", "w")
            columns = "".join(
                f'<col min="{number}" max="{number}" width="{min(max(width + 2, 8), 60)}" customWidth="1"/>'
                for number, width in enumerate(self._widths or [0], 1)
            )
            self._sheet.write(f"{_DECLARATION}<worksheet {_MAIN}><cols>{columns}</cols><sheetData>".encode())
        self._bytes += self._sheet.write("".join(self._waiting).encode(errors="replace"))
        self._waiting.clear()
        return self._sheet

    def _end_sheet(self) -> None:
        with self._flush() as sheet:
            sheet.write(b"</sheetData></worksheet>")
        self._sheet, self._rows, self._bytes = None, 0, 0


def _relationships(parts: dict[str, str]) -> str:
    listed = "".join(
        f'<Relationship Id="rId{number}" Type="{_RELATIONS}/{kind}" Target="{path}"/>'
        for number, (path, kind) in enumerate(parts.items(), 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{listed}</Relationships>'


def _cell(place: str, value: Cell) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool) and math.isfinite(value):
        return f'<c r="{place}"><v>{value}</v></c>'
    text = str(value)
    if len(text) > MAX_CELL_LENGTH:
        raise LimitError("cell {} has more characters than Excel's {:,}; write CSV", place, MAX_CELL_LENGTH)
    style = ' s="1"' if len(text) <= 255 else ""  # Excel shows a longer cell in that format as ####
    text = _SPECIAL.sub(lambda found: _ENTITIES.get(found[0]) or f"_x{ord(found[0]):04X}_", text)
    return f'<c r="{place}"{style} t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'


@cache
def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
