"""Reading the package's own tables."""

from collections.abc import Iterator
from pathlib import Path

TABLES = Path(__file__).parent / "tables"


def rows(name: str) -> Iterator[list[str]]:
    """The rows of a table whose cells are separated by `|`; `#` starts a comment line."""
    for line in (TABLES / name).read_text(encoding="utf-8").splitlines():
        if line and not line.startswith("#"):
            yield [cell.strip() for cell in line.split("|")]


def items(cell: str) -> list[str]:
    return [item.strip() for item in cell.split(",") if item.strip()]
