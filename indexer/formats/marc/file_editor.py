"""Copies a MARC file byte for byte, with whatever lies between its records, but for the records that are edited."""

import codecs
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from indexer.errors import InputError
from indexer.formats import limits
from indexer.formats.encodings.decoder import known_encoding
from indexer.formats.files import CutOff, Source, open_file, open_sources
from indexer.formats.marc.outcomes import Read, Rejected
from indexer.formats.marc.record_editor import Edit, Uneditable, edited
from indexer.messages import say

# UTF-32's first, as it begins with UTF-16's.
_WIDE_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}


class Copy:
    def __init__(self, source: Source, write: Callable[[bytes], object], warn: Callable[[str], None]) -> None:
        self._source, self._write, self._warn = source, write, warn
        self._buffer = bytearray()

    def add(self, read: Read | Rejected, edits: Sequence[Edit]) -> None:
        """Copy up to the end of the record, which must be the next in the file."""
        if read.file != self._source.name:
            raise InputError("an archive of several files cannot be copied: unpack it, and reconcile each file")
        start = self._find(read.raw)
        raw = read.raw
        try:
            if edits and start < 0:
                raise Uneditable("other text stands between its fields")
            if edits and isinstance(read, Read):
                raw = edited(read, edits)
        except Uneditable as error:
            self._warn(say("Record {} was copied without its new links: {}", read.number, error))
        if start >= 0:
            self._write(bytes(self._buffer[:start]) + raw)
            del self._buffer[: start + len(read.raw)]

    def _find(self, raw: bytes) -> int:
        with suppress(CutOff):
            while (start := self._buffer.find(raw)) < 0 and len(self._buffer) < 3 * limits.MAX_RECORD_BYTES:
                if (chunk := next(self._source.chunks, None)) is None:
                    break
                self._buffer += chunk
        return start

    def finish(self) -> None:
        self._write(bytes(self._buffer))
        with suppress(CutOff):
            for chunk in self._source.chunks:
                self._write(chunk)


def _widening(out: BinaryIO, head: bytes, wide_encoding: str) -> Callable[[bytes], object]:
    """Readers see UTF-16 as UTF-8; this turns it back."""
    marked = next((encoding for mark, encoding in _WIDE_MARKS.items() if head.startswith(mark)), None)
    encoding = marked or f"{wide_encoding}-{'le' if head[:1] != bytes(1) else 'be'}"
    if marked:
        out.write("\ufeff".encode(encoding))
    decoder = codecs.getincrementaldecoder("utf-8")()
    return lambda data: out.write(decoder.decode(data).encode(encoding))


@contextmanager
def open_copy(path: Path, encoding: str | None, out: BinaryIO, warn: Callable[[str], None]) -> Iterator[Copy]:
    with open_file(path) as file:
        head = file.read(4)
        file.seek(0)
        sources = open_sources(file, str(path), known_encoding(encoding))
        source = next(sources)
        assert isinstance(source, Source)
        copy = Copy(source, _widening(out, head, source.wide_encoding) if source.wide_encoding else out.write, warn)
        yield copy
        copy.finish()
