"""Records out, in UTF-8. Every form reads back as the same records."""

from collections.abc import Callable, Iterable
from typing import BinaryIO, NamedTuple

from pymarc import Record

from indexer.formats.marc import iso2709, marcjson, marcxml
from indexer.formats.marc.forms import Form
from indexer.formats.marc.line_writer import line_form


class _Layout(NamedTuple):
    serialise: Callable[[Record], bytes]
    opening: bytes = b""
    between: bytes = b""
    closing: bytes = b""


_LAYOUTS: dict[Form, _Layout] = {
    "iso2709": _Layout(iso2709.serialise),
    "marcxml": _Layout(marcxml.serialise, opening=marcxml.OPENING, closing=marcxml.CLOSING),
    "json": _Layout(marcjson.serialise, b"[\n", b",\n", b"\n]\n"),
    "line": _Layout(lambda record: line_form(record).encode(), between=b"\n"),
}


def write_records(records: Iterable[Record], out: BinaryIO, form: Form) -> int:
    """Returns how many were written."""
    layout = _LAYOUTS[form]
    count = 0
    out.write(layout.opening)
    for count, record in enumerate(records, 1):
        out.write((layout.between if count > 1 else b"") + layout.serialise(record))
    out.write(layout.closing)
    return count
