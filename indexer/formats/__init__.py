"""Bytes to MARC records and back. Names are imported on first use, so that a lookup never pays for the parsers."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from indexer.formats.line_writing import field_line, line_form
    from indexer.formats.outcomes import Read, Rejected
    from indexer.formats.packing import pack, unpack
    from indexer.formats.reading import is_marc, read_bytes, read_records
    from indexer.formats.writing import write_records

_MODULES = {
    "Read": "outcomes",
    "Rejected": "outcomes",
    "field_line": "line_writing",
    "is_marc": "reading",
    "line_form": "line_writing",
    "pack": "packing",
    "read_bytes": "reading",
    "read_records": "reading",
    "unpack": "packing",
    "write_records": "writing",
}
__all__ = [
    "Read",
    "Rejected",
    "field_line",
    "is_marc",
    "line_form",
    "pack",
    "read_bytes",
    "read_records",
    "unpack",
    "write_records",
]

if not TYPE_CHECKING:

    def __getattr__(name):
        if name not in _MODULES:
            raise AttributeError(name)
        value = globals()[name] = getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
        return value
