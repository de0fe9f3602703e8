"""Where results go: a table, the user's own workbook, or for MARC input the records themselves."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import BinaryIO

from api.catalogue import Catalogue
from api.lists.choices import Format
from api.lists.source import Part, Source, Writer
from api.lists.tables.source import Table
from api.lists.verdicts import Finding
from indexer.formats.tables.writer import open_table


@contextmanager
def open_writer(
    source: Source,
    out: BinaryIO,
    form: Format,
    marc_form: str | None,
    catalogue: Catalogue,
    warn: Callable[[str], None],
) -> Iterator[Writer]:
    if form == "marc":
        with source.marc_writer(out, marc_form, catalogue, warn) as writer:
            yield writer
        return
    if form == "xlsx" and isinstance(source, Table) and source.sheets:
        from api.lists.tables.own_workbook import own_workbook

        with own_workbook(source, out, warn) as own:
            if own:
                yield own
                return
    with open_table(out, form) as table:

        def write(part: Part, findings: Sequence[Finding]) -> None:
            for row in source.table_rows(part, findings):
                table.write(row)

        for row in source.table_head():
            table.write(row)
        yield write
