"""A gazetteer in CSV or a workbook: finds its header, and reads each row as a MARC 21 authority record."""

import codecs
import csv
import io
import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from itertools import islice

import orjson

from indexer.errors import InputError
from indexer.formats.damage import Damaged
from indexer.formats.files import Source, Workbook
from indexer.formats.gazetteer.rows import Row
from indexer.formats.marc.line_writer import line_form
from indexer.formats.marc.outcomes import Read, Rejected
from indexer.formats.marc.stored_form import unpack
from indexer.formats.tables.delimited import read_delimited
from indexer.formats.tables.headers import role_of
from indexer.formats.tables.reader import open_book
from indexer.formats.tables.xlsx_reader import XlsxBook
from indexer.messages import N_, say

Numbered = Iterator[tuple[int, tuple[list[str], str]]]
"""Each row's number, its cells and their encoding."""

_TITLE_ROWS = 30
_CSV_OPENING = codecs.BOM_UTF8  # or a spreadsheet would garble the rejected rows
_TOTAL = re.compile(r"(?:grand )?total\b|итого\b|всего\b|\(?\d+ (?:rows?|строк\w*)", re.IGNORECASE)
_NOT_KNOWN = N_(
    "{} is not in a form that Sverka reads: it is not MARC (ISO 2709, MARCXML, MARC-in-JSON, .mrk, Aleph, IRBIS or the"
    " line form), nor a table whose header has a column `name` and another such as `id`, `term` or `parent`"
)


def read_gazetteer(source: Source | Workbook, encoding: str | None) -> Iterator[Read | Rejected]:
    if isinstance(source, Source):
        rows = _filled(read_delimited(source, encoding))
        if not (header := _find_header(rows)):
            raise InputError(_NOT_KNOWN, source.name)
        yield from _records(rows, header, source.name, N_("CSV gazetteer"))
        return
    has_header = False
    with open_book(source) as book:
        for sheet in book.visible_sheets:
            rows = _filled((row, "utf-8") for row in book.rows(sheet))
            if header := _find_header(rows):
                has_header = True
                name = say("{}, sheet {}", source.name, sheet) if len(book.visible_sheets) > 1 else source.name
                yield from _records(
                    rows,
                    header,
                    name,
                    N_("XLSX gazetteer") if isinstance(book, XlsxBook) else N_("XLS or ODS gazetteer"),
                )
    if not has_header:
        raise InputError(_NOT_KNOWN, source.name)


def _filled(rows: Iterator[tuple[list[str], str]]) -> Numbered:
    return ((number, row) for number, row in enumerate(rows, 1) if any(map(str.strip, row[0])))


def _find_header(rows: Numbered) -> list[str]:
    for _, (cells, _) in islice(rows, _TITLE_ROWS):
        roles = set(map(role_of, cells)) - {""}
        if len(roles) > 1 and roles & {"name", "heading", "marc"}:
            return [cell.strip() for cell in cells]
    return []


def _is_data(cells: list[str], header: list[str]) -> bool:
    """Not the header again on a new page, a rule, a comment or a total."""
    filled = [text for cell in cells if (text := cell.strip())]
    if filled == [name for name in header if name] or not any(map(str.isalnum, "".join(filled))):
        return False
    is_remark = filled[0].startswith("# ") or _TOTAL.match(filled[0])
    return not (is_remark and not any(sign.isalpha() for cell in filled[1:] for sign in cell))


def _records(rows: Numbered, header: list[str], name: str, form: str) -> Iterator[Read | Rejected]:
    """A parent may stand below its children, so the rows wait in a temporary database until all ids are known."""
    roles = [role_of(cell) for cell in header]
    with _temporary_database(name) as waiting:
        waiting.execute("CREATE TABLE rows (number INTEGER PRIMARY KEY, id TEXT, cells BLOB, encoding TEXT)")
        by_commas = True  # unless the table shows that it parts names otherwise
        for number, (cells, encoding) in rows:
            if _is_data(cells, header):
                row = Row(cells, header, roles)
                by_commas = by_commas and not row.has_list_separator
                values = number, row.given_id, orjson.dumps(cells), encoding
                waiting.execute("INSERT INTO rows VALUES (?, ?, ?, ?)", values)
        waiting.execute("CREATE INDEX ids ON rows (id)")
        heading_of = partial(_heading_of, waiting, header, roles)
        for number, listed, encoding in waiting.execute("SELECT number, cells, encoding FROM rows ORDER BY number"):
            cells = orjson.loads(listed)
            repairs: list[str] = []
            try:
                packed = Row(cells, header, roles).packed(heading_of, repairs, by_commas=by_commas)
            except Damaged as error:
                yield Rejected(
                    name, number, str(error), _as_csv(cells), "CSV gazetteer", _CSV_OPENING + _as_csv(header)
                )
            else:
                raw = f"{line_form(unpack(packed))}\n".encode()
                yield Read(packed, name, number, form, encoding, tuple(repairs), raw)


@contextmanager
def _temporary_database(name: str) -> Iterator[sqlite3.Connection]:
    try:
        with closing(sqlite3.connect("", check_same_thread=False)) as database:
            yield database
    except sqlite3.OperationalError as error:
        raise InputError("cannot read {} through the folder for temporary files (TMPDIR): {}", name, error) from None


def _heading_of(waiting: sqlite3.Connection, header: list[str], roles: list[str], record_id: str) -> str | None:
    found = waiting.execute("SELECT cells FROM rows WHERE id = ?", [record_id]).fetchone()
    return Row(orjson.loads(found[0]), header, roles).heading if found else None


def _as_csv(cells: list[str]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerow(cells)
    return text.getvalue().encode()
