"""Reads a library's own abbreviations."""

from pathlib import Path

from analyzers.text import words
from indexer.errors import InputError

_ABBREVIATION_HEADERS = frozenset(["abbreviation", "short", "сокращение", "аббревиатура"])
_FULL_FORM_HEADERS = frozenset(["full form", "full", "полная форма", "полностью", "расшифровка"])
_TITLE_ROWS = 10


def read_abbreviations(path: Path) -> list[tuple[str, str]]:
    """A library's own table: an abbreviation and its full form on each row, in two columns or around `=`."""
    from indexer.formats.tables.reader import read_rows

    rows = [(number, cells) for number, row in enumerate(read_rows(path), 1) if (cells := _abbreviation_cells(row))]
    swapped = False
    for at, (_, cells) in enumerate(rows[:_TITLE_ROWS]):
        first = cells[0].lower()
        if first in _ABBREVIATION_HEADERS | _FULL_FORM_HEADERS and all(len(above) == 1 for _, above in rows[:at]):
            rows, swapped = rows[at + 1 :], first in _FULL_FORM_HEADERS
            break
    pairs: list[tuple[str, str]] = []
    for number, cells in rows:
        if len(cells) < 2 or not words(cells[0]) or not words(cells[1]):
            raise InputError(
                "{}, row {}: expected an abbreviation and its full form, found “{}”", path, number, cells[0]
            )
        pairs.append((cells[1], cells[0]) if swapped else (cells[0], cells[1]))
    return pairs


def _abbreviation_cells(row: list[str]) -> list[str]:
    if len(row) == 1:  # a comma and a blank pass for punctuation, so such a row arrives whole
        row = row[0].split("=") if "=" in row[0] else row[0].split(", ", 1)
    cells = [cell.strip() for cell in row if cell.strip()]
    return [] if cells and cells[0].startswith("#") else cells
