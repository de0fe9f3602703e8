"""Reading a library's table of how often each record is used."""

import re
from collections import Counter
from pathlib import Path

from indexer.errors import InputError
from indexer.formats.tables.reader import read_rows

MAX_COUNT = 2**31 - 1
HEADER_ROWS = 5
# A whole number as spreadsheets write it: 1200, 1 200, 1,200, 1.200, 1200.0 or 1200,00.
_WHOLE_NUMBER = re.compile(r"\+?(\d{1,3}(?:[\s,.']\d{3})+|\d{1,15})(?:[.,]0{1,2})?")
_ID_TITLES = ("id", "001", "идентификатор", "ид")
_COUNT_TITLES = ("count", "usage", "количество", "число", "частота")


def read_usage(path: Path | str, encoding: str | None = None) -> dict[str, int]:
    """Counts by id; those of a repeated id add up. Titles and a header may stand above the first count."""
    counts: Counter[str] = Counter()
    columns = None
    skipped = 0
    for number, row in enumerate(read_rows(path, encoding=encoding), 1):
        cells = [cell.strip() for cell in row]
        if len(cells) == 1:  # `id, 12` passes for a list of names, in which a comma and a blank do not separate
            cells = [cell.strip() for cell in cells[0].rsplit(", ", 1)]
        filled = [at for at, cell in enumerate(cells) if cell]
        if not filled:
            continue
        id_at, count_at = columns or (*filled, len(cells))[:2]
        record_id, count = (cells[at] if at < len(cells) else "" for at in (id_at, count_at))
        whole = _WHOLE_NUMBER.fullmatch(_without_exponent(count))
        if record_id and whole:
            counts[record_id] = min(counts[record_id] + int(re.sub(r"\D", "", whole[1])), MAX_COUNT)
            columns = id_at, count_at
        elif columns is None and skipped < HEADER_ROWS and not re.fullmatch(r"-?[\d.,\s]+", count):
            skipped += 1
            columns = _named_columns(cells)
        elif not record_id:
            raise InputError("{}, row {}: there is a count but no id.", path, number)
        else:
            raise InputError(
                "{}, row {}: the count of {} must be a whole number, not {!r}.", path, number, record_id, count
            )
    if not counts and columns is None:
        raise InputError("{}: no counts found. It needs two columns, id and count.", path)
    return counts


def _without_exponent(count: str) -> str:
    """A spreadsheet may save 1200 as `1.2E+03`."""
    if re.fullmatch(r"\d(?:[.,]\d{1,15})?[eE]\+?\d{1,2}", count):
        number = float(count.replace(",", "."))
        return f"{min(number, MAX_COUNT):.0f}" if number.is_integer() else count
    return count


def _named_columns(cells: list[str]) -> tuple[int, int] | None:
    ids = [at for at, cell in enumerate(cells) if cell.casefold() in _ID_TITLES]
    counts = [at for at, cell in enumerate(cells) if cell.casefold() in _COUNT_TITLES]
    return (ids[0], counts[0]) if ids and counts else None
