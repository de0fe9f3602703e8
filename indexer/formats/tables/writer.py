"""Tables out, a row at a time. They open correctly in Excel, and no cell becomes a formula."""

import codecs
import csv
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO, Literal, Protocol

from indexer.errors import InputError

Cell = str | float | None

# A signed number is safe, and so is a lone dash.
_FORMULA = re.compile(r"[\t\r]|\s*+(?:[=@＝＠＋－]|[-+](?!(?:\d++(?:[.,]\d++)?(?:[eE][-+]?\d+)?)?\s*\Z))")


class Table(Protocol):
    def write(self, row: Sequence[Cell]) -> None: ...


@contextmanager
def open_table(out: Path | BinaryIO, form: Literal["csv", "tsv", "xlsx"]) -> Iterator[Table]:
    """A stream that is given stays open."""
    with ExitStack() as stack:
        try:
            file = stack.enter_context(out.open("wb")) if isinstance(out, Path) else out
        except OSError as error:
            raise InputError("cannot write {}: {}", out, (error.strerror or str(error)).lower()) from None
        if form == "xlsx":
            from indexer.formats.tables.xlsx_writer import open_workbook

            yield stack.enter_context(open_workbook(file))
        else:
            yield _Delimited(file, "\t" if form == "tsv" else ",")


class _Delimited:
    def __init__(self, file: BinaryIO, delimiter: str) -> None:
        file.write(codecs.BOM_UTF8)  # without it Excel assumes the computer's own code page
        self._writer = csv.writer(codecs.getwriter("utf-8")(file, "replace"), delimiter=delimiter)

    def write(self, row: Sequence[Cell]) -> None:
        self._writer.writerow([f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell for cell in row])
