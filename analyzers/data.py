"""Reading the package's own tables."""

from collections.abc import Iterator
from pathlib import Path

TABLES = Path(__file__).parent / "tables"


def rows(name: str, separator: str = "|") -> Iterator[list[str]]:
    """The rows of a table, in which `#` starts a comment line."""
    for line in (TABLES / name).read_text(encoding="utf-8").splitlines():
        if line and not line.startswith("#"):
            yield [cell.strip() for cell in line.split(separator)]


def items(cell: str) -> list[str]:
    return [item.strip() for item in cell.split(",") if item.strip()]
