"""What the forms with a field on each line have in common."""

import codecs
import re
from collections.abc import Iterator

from indexer.formats import limits
from indexer.formats.files import Source, split_after
from indexer.formats.marc.outcomes import Piece


class Gathering:
    """The lines of one record, kept only up to the limit of its size."""

    def __init__(self) -> None:
        self._data = bytearray()

    def __bool__(self) -> bool:
        return bool(self._data)

    def add(self, line: bytes) -> None:
        if len(self._data) <= limits.MAX_RECORD_BYTES:
            self._data += line

    def take(self) -> Piece:
        raw, self._data = bytes(self._data), bytearray()
        return Piece(raw, limits.too_large() if len(raw) > limits.MAX_RECORD_BYTES else "")


def lines_of(source: Source) -> Iterator[bytes]:
    """With their ends, which may be LF, CRLF or CR."""
    return split_after(source.chunks, lambda data: data.splitlines(keepends=True), source.name)


def trim(line: bytes) -> bytes:
    """Files that were joined have a byte-order mark at the start of each."""
    return line.removeprefix(codecs.BOM_UTF8).replace(b"\xc2\xa0", b" ").strip(b" \t\r\n\x0c\x1a\x00")


def text_lines(text: str) -> list[str]:
    """The lines that are not blank. `str.splitlines` would also break at characters that a field may hold."""
    lines = (line.lstrip("\ufeff\x0c").rstrip("\x1a") for line in re.split(r"[\r\n]+", text))
    return [line for line in lines if line.strip()]
