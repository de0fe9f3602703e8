"""A file, standard input or an archive, as streams of bytes that are unpacked and never UTF-16."""

import codecs
import gzip
import io
import lzma
import re
import sys
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from itertools import chain
from pathlib import Path, PurePosixPath
from typing import IO

from indexer.errors import InputError, LimitError
from indexer.formats import limits
from indexer.messages import N_, say

CHUNK = 128 * 1024
UNPACKING_ERRORS = (OSError, EOFError, ValueError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)

_WIDE_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ODS = b"application/vnd.oasis.opendocument.spreadsheet"
_OTHER_KINDS = {
    rb"%PDF-": N_("a PDF"),
    rb"\{\\rtf": N_("an RTF document; save it as plain text"),
    rb"Rar!\x1a|7z\xbc\xaf|\xfd7zXZ|BZh\d1AY|\x28\xb5\x2f\xfd|.{257}ustar[\0 ]": N_(
        "an archive other than gzip or zip; unpack it first"
    ),
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": N_("a picture"),
    rb"SQLite format 3": N_("an SQLite database"),
}


class Budget:
    """Holds all that is unpacked from one file, at any depth, to a multiple of the bytes read from it."""

    def __init__(self, name: str, progress: Callable[[int], None] | None) -> None:
        self._name, self._progress = name, progress
        self._packed = self._unpacked = 0

    def read(self, size: int) -> None:
        self._packed += size
        if self._progress:
            self._progress(self._packed)

    def unpack(self, size: int) -> None:
        self._unpacked += size
        if self._unpacked > max(limits.FREE_EXPANSION_BYTES, self._packed * limits.MAX_EXPANSION):
            raise LimitError(
                "{} unpacks to more than the limit of {} times its size; if it is genuine, unpack it first",
                self._name,
                limits.MAX_EXPANSION,
            )


@dataclass
class Source:
    name: str
    head: bytes
    """The first chunk, to tell the form by."""
    chunks: Iterator[bytes]
    """All of it, the head included."""
    wide_encoding: str = ""
    """`utf-16` or `utf-32`, if it was that before it became UTF-8."""
    in_archive: bool = False


@dataclass
class Workbook:
    name: str
    file: IO[bytes]
    archive: zipfile.ZipFile | None
    """None for XLS."""
    budget: Budget


class CutOff(InputError):
    """The stream ended early. What came before is sound."""


def name_of(path: Path | str) -> str:
    return say("standard input") if str(path) == "-" else str(path)


@contextmanager
def open_file(path: Path | str) -> Iterator[IO[bytes]]:
    with ExitStack() as stack:
        try:
            file = sys.stdin.buffer if str(path) == "-" else stack.enter_context(open(path, "rb"))
        except IsADirectoryError:
            raise InputError("{} is a folder; name the files in it", path) from None
        except OSError as error:
            raise InputError("cannot read {}: {}", path, (error.strerror or str(error)).lower()) from None
        yield file


def open_sources(
    file: IO[bytes], name: str, encoding: str | None = None, progress: Callable[[int], None] | None = None
) -> Iterator[Source | Workbook]:
    """One source for a plain or gzipped file, and one for each member of a zip."""
    budget = Budget(name, progress)
    return _unpack(_chunks(file, name, budget.read), name, encoding, budget, depth=0)


def member_chunks(archive: zipfile.ZipFile, member: zipfile.ZipInfo, name: str, budget: Budget) -> Iterator[bytes]:
    if member.flag_bits & 1:
        raise InputError("{} has a password; unpack it first", name)
    # The other methods unpack without a bound on memory.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError("{} is packed by an unusual method; unpack it first", name)
    try:
        file = archive.open(member)
    except UNPACKING_ERRORS as error:
        raise InputError("{} is damaged: {}", name, error) from None
    with file:
        yield from _chunks(file, name, budget.unpack)


def split_after(chunks: Iterator[bytes], ends: Callable[[bytes], list[bytes]], name: str) -> Iterator[bytes]:
    """The parts that `ends` cuts the stream into, none of them past the limit of a record."""
    rest = b""
    for chunk in chunks:
        *parts, rest = ends(rest + chunk) or [b""]
        yield from parts
        if len(rest) > limits.MAX_RECORD_BYTES:
            raise LimitError("{} has a record or a line that cannot be read: {}", name, limits.too_large())
    if rest:
        yield rest


def _chunks(file: IO[bytes] | gzip.GzipFile, name: str, count: Callable[[int], None]) -> Iterator[bytes]:
    # `read` would drop what it had unpacked on meeting a cut-off end.
    read = file.read1 if isinstance(file, gzip.GzipFile) else file.read
    while True:
        try:
            chunk = read(CHUNK)
        except EOFError:
            raise CutOff("{} is cut off", name) from None
        except UNPACKING_ERRORS as error:
            raise InputError("{} is damaged: {}", name, error) from None
        if not chunk:
            return
        count(len(chunk))
        yield chunk


class _Stream(io.RawIOBase):
    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks, self._chunk = chunks, io.BytesIO()

    def read(self, size: int = -1) -> bytes:
        if data := self._chunk.read(size):
            return data
        self._chunk = io.BytesIO(next(self._chunks, b""))
        return self._chunk.read(size)


def _peek(chunks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    head = b""
    try:
        while len(head) < CHUNK and (chunk := next(chunks, b"")):
            head += chunk
    except CutOff as error:
        if not head:
            raise
        chunks = _raising(error)
    return head, chain([head], chunks)


def _raising(error: Exception) -> Iterator[bytes]:
    yield b""
    raise error


def _unpack(
    chunks: Iterator[bytes], name: str, encoding: str | None, budget: Budget, depth: int, in_archive: bool = False
) -> Iterator[Source | Workbook]:
    head, chunks = _peek(chunks)
    is_gzip, is_zip = head.startswith(b"\x1f\x8b"), head.startswith((b"PK\x03\x04", b"PK\x05\x06"))
    if (is_gzip or is_zip) and depth == limits.MAX_ARCHIVE_DEPTH:
        raise LimitError("{} has archives inside archives, past the limit of {}", name, limits.MAX_ARCHIVE_DEPTH)
    if is_gzip:
        with gzip.GzipFile(fileobj=_Stream(chunks), mode="rb") as unpacked:
            yield from _unpack(_chunks(unpacked, name, budget.unpack), name, encoding, budget, depth + 1, in_archive)
    elif is_zip:
        with tempfile.TemporaryFile() as copy:  # a zip is read from its end, which a pipe does not allow
            copy.writelines(chunks)
            yield from _members(copy, name, encoding, budget, depth + 1)
    elif head.startswith(b"\xd0\xcf\x11\xe0"):
        with tempfile.TemporaryFile() as copy:
            copy.writelines(chunks)
            yield Workbook(name, copy, None, budget)
    elif wide := _wide_encoding(head, encoding):
        yield Source(name, *_peek(_narrow(chunks, wide, name)), wide[:6], in_archive)
    else:
        yield Source(name, head, chunks, "", in_archive)


def _members(
    file: IO[bytes], name: str, encoding: str | None, budget: Budget, depth: int
) -> Iterator[Source | Workbook]:
    try:
        archive = zipfile.ZipFile(file)
    except UNPACKING_ERRORS:
        raise InputError("{} is a zip archive or a workbook that is damaged or cut off", name) from None
    with archive:
        names = set(archive.namelist())
        if len(names) > limits.MAX_ARCHIVE_MEMBERS:
            raise LimitError("{} holds more than the limit of {:,} files", name, limits.MAX_ARCHIVE_MEMBERS)
        is_open_document = {"mimetype", "content.xml"} <= names
        kind = next(member_chunks(archive, archive.getinfo("mimetype"), name, budget), b"") if is_open_document else b""
        if "xl/workbook.xml" in names or kind.startswith(_ODS):
            yield Workbook(name, file, archive, budget)
            return
        if "[Content_Types].xml" in names or is_open_document:
            raise InputError(
                "{} is an office document other than XLSX, XLS or ODS; save it as XLSX, CSV or plain text", name
            )
        for member in archive.infolist():
            path = PurePosixPath(member.filename)
            if not (member.filename.endswith("/") or path.name.startswith(".") or "__MACOSX" in path.parts):
                inner = f"{name}/{member.filename}"
                yield from _unpack(member_chunks(archive, member, inner, budget), inner, encoding, budget, depth, True)


def other_kind(head: bytes) -> str:
    """What a file is, if it is one of those that people give by mistake."""
    return next((say(kind) for magic, kind in _OTHER_KINDS.items() if re.match(magic, head, re.DOTALL)), "")


def _wide_encoding(head: bytes, encoding: str | None) -> str:
    for mark, wide in _WIDE_MARKS.items():
        if head.startswith(mark):
            return wide
    if encoding and encoding.startswith(("utf-16-", "utf-32-")):
        return encoding
    # In UTF-16 every other byte of Latin, Greek or Cyrillic text is under 6, as next to none are in other text.
    even, odd = (sum(byte < 6 for byte in half) / (len(half) or 1) for half in (head[:2000:2], head[1:2000:2]))
    if max(even, odd) > 0.6 and min(even, odd) < 0.2:
        return "utf-16-le" if odd > even else "utf-16-be"
    return f"{encoding}-le" if encoding in ("utf-16", "utf-32") else ""


def _narrow(chunks: Iterator[bytes], encoding: str, name: str) -> Iterator[bytes]:
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        for chunk in chunks:
            if text := decoder.decode(chunk):
                yield text.encode()
    except UnicodeError:
        raise InputError("{} is not valid {}", name, encoding.upper()) from None
    if decoder.getstate()[0].strip():
        raise CutOff("{} is cut off", name)
