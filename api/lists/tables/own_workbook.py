"""The user's own workbook with the result's columns added, and what to tell her where it cannot be kept whole."""

import re
import tempfile
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import IO

from api.lists.source import Part, Writer
from api.lists.tables.source import Table
from api.lists.verdicts import ADDED_COLUMNS, Finding
from indexer.errors import LimitError
from indexer.formats.files import Budget, Workbook
from indexer.formats.tables.other_workbooks import OtherBook
from indexer.formats.tables.xlsx_editor import SheetEditor, Uneditable, has_macros
from indexer.formats.tables.xlsx_reader import XlsxBook, open_xlsx
from indexer.formats.tables.xlsx_writer import open_workbook
from indexer.messages import say

WIDTHS = {"heading": 45, "score": 8, "verdict": 11, "reason": 60, "runners_up": 60}
USUAL_WIDTH = 20


@contextmanager
def own_workbook(table: Table, out: IO[bytes], tell: Callable[[str], None]) -> Iterator[Writer | None]:
    """None where the result must be a new workbook."""
    with table.open_book() as book, ExitStack() as stack:
        assert book
        sheet, header, names = book.find(table.sheet), table.layout.header, table.added_names()
        try:
            if not header:  # a row for one would move every cell that a formula or a chart refers to
                raise Uneditable("the list has no header row")
            if isinstance(book, OtherBook):
                book, sheet = stack.enter_context(_as_xlsx(book, sheet))
                tell(
                    say(
                        "Of an XLS or ODS workbook the result keeps every sheet's values, but no formulas, formatting"
                        " or pictures. To keep those, save it as XLSX first."
                    )
                )
            assert isinstance(book, XlsxBook)
            editor = SheetEditor(book, sheet, header, names, [WIDTHS.get(name, USUAL_WIDTH) for name in ADDED_COLUMNS])
        except (Uneditable, LimitError) as error:
            tell(say("The result is a new workbook with only this sheet's values, as text: {}.", error))
            yield None
            return
        if has_macros(book.workbook):
            tell(say("The workbook's macros are left out of the result, since XLSX cannot hold them."))
        with editor.writing(out) as add:

            def write(part: Part, findings: Sequence[Finding]) -> None:
                number, _ = part.original
                if findings or number == header:
                    add(number, findings[0].cells() if findings else names)

            yield write


@contextmanager
def _as_xlsx(book: OtherBook, wanted: str) -> Iterator[tuple[XlsxBook, str]]:
    """The values of every sheet in a temporary XLSX workbook, and what the wanted sheet is called there."""
    names: dict[str, str] = {}
    with tempfile.TemporaryFile() as file:
        with open_workbook(file, streaming=False) as new:
            for number, sheet in enumerate(book.sheets, 1):
                fit = re.sub(r"[\[\]:*?/\\]|^'|'$", "_", sheet)  # Excel allows less in a name than LibreOffice does
                names[sheet] = fit if fit == sheet and len(fit) <= 31 else f"{fit[:25]} ({number})"
                new.add_sheet(names[sheet], book.merges(sheet), hidden=sheet not in book.visible_sheets)
                for row in book.values(sheet):
                    new.write(row)
        budget = Budget(book.name, None)
        budget.read(file.seek(0, 2))
        with zipfile.ZipFile(file) as archive, open_xlsx(Workbook(book.name, file, archive, budget)) as converted:
            yield converted, names[wanted]
