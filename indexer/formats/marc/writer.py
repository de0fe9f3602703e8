"""Records out, each declaring the encoding that it is in. In UTF-8 every form reads back as the same records."""

from collections.abc import Callable, Iterable
from typing import BinaryIO, NamedTuple

from pymarc import Record

from indexer.errors import InputError
from indexer.formats.marc import iso2709, marcjson, marcxml
from indexer.formats.marc.character_set import Misfits, declaring, fitting
from indexer.formats.marc.forms import CHARSETS, MEDIA_TYPES, Encoding, Form
from indexer.formats.marc.line_writer import line_form


class _Layout(NamedTuple):
    serialise: Callable[[Record, Encoding], bytes]
    opening: bytes = b""
    between: bytes = b""
    closing: bytes = b""


_LAYOUTS: dict[Form, _Layout] = {
    "iso2709": _Layout(iso2709.serialise),
    "marcxml": _Layout(
        lambda record, encoding: marcxml.serialise(record).decode().encode(encoding),
        opening=marcxml.OPENING,
        closing=marcxml.CLOSING,
    ),
    "json": _Layout(lambda record, _: marcjson.serialise(record), b"[\n", b",\n", b"\n]\n"),
    "line": _Layout(lambda record, encoding: line_form(record).encode(encoding), between=b"\n"),
}


def check_encoding(form: str, encoding: Encoding) -> None:
    if encoding != "utf-8" and form not in ("iso2709", "marcxml", "line"):
        raise InputError("{} is always written in UTF-8; for {} choose iso2709, marcxml or line", form, encoding)


def media_type(form: Form, encoding: Encoding) -> str:
    return (
        MEDIA_TYPES[form] if encoding == "utf-8" else f"{MEDIA_TYPES[form].split(';')[0]}; charset={CHARSETS[encoding]}"
    )


def write_records(
    records: Iterable[Record], out: BinaryIO, form: Form, encoding: Encoding = "utf-8", misfits: Misfits | None = None
) -> int:
    """Returns how many were written. Characters that the encoding lacks are replaced, and noted in `misfits`."""
    check_encoding(form, encoding)
    layout, misfits = _LAYOUTS[form], misfits or Misfits()
    count = 0
    out.write(layout.opening.replace(b"UTF-8", CHARSETS[encoding].encode()))
    for count, record in enumerate(records, 1):
        fit = fitting(declaring(record, encoding), encoding, misfits)
        out.write((layout.between if count > 1 else b"") + layout.serialise(fit, encoding))
    out.write(layout.closing)
    return count
