"""The rows of a table, a workbook or a plain-text file, as text."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

from indexer.errors import InputError
from indexer.formats.encodings.decoder import known_encoding
from indexer.formats.files import Workbook, name_of, open_file, open_sources
from indexer.formats.tables.delimited import read_delimited
from indexer.formats.tables.workbook import Book


def open_book(workbook: Workbook) -> AbstractContextManager[Book]:
    if workbook.archive and "xl/workbook.xml" in workbook.archive.NameToInfo:
        from indexer.formats.tables.xlsx_reader import open_xlsx

        return open_xlsx(workbook)
    from indexer.formats.tables.other_workbooks import open_other

    return nullcontext(open_other(workbook))


def read_rows(path: Path | str, *, encoding: str | None = None, sheet: str | None = None) -> Iterator[list[str]]:
    """Empty rows are kept, and no cell is trimmed or interpreted. `sheet` is a name, or a number from 1."""
    name = name_of(path)
    with open_file(path) as file:
        for count, source in enumerate(open_sources(file, name, known_encoding(encoding))):
            if count:
                raise InputError("{} holds more than one file; unpack it and give one of them", name)
            if isinstance(source, Workbook):
                with open_book(source) as book:
                    yield from book.rows(book.find(sheet))
            elif sheet:
                raise InputError("{} is not a workbook, so it has no sheet {!r}", name, sheet)
            else:
                yield from (row for row, _ in read_delimited(source, known_encoding(encoding)))
