"""The backup file: gzipped lines of JSON, in two sections that each end in their SHA-256.

Each line is `[kind, ...]`. No engine's layout shows in it, and a later release must go on reading it.
"""

import gzip
import zlib
from collections.abc import Iterable, Iterator
from hashlib import sha256
from typing import IO, Any, NamedTuple

import orjson

from indexer.errors import InputError
from indexer.messages import say

FORMAT = 1
OPENING = "sverka backup"
SECTIONS = ("records", "workspace")
LONGEST_LINE = 1 << 30
_WRITTEN_AT_ONCE = 1 << 18

Line = tuple[Any, ...]


class Contents(NamedTuple):
    made: str
    records: int
    loads: int
    """Of the history."""
    documents: int
    """Of the workspace."""


def _closing(section: str, digest: str) -> bytes:
    return orjson.dumps(["end", section, digest]) + b"\n"


def write_section(out: IO[bytes], section: str, lines: Iterable[Line]) -> int:
    """Returns the number of lines. Each section is a gzip member of its own, so that it can be written anew."""
    digest, count, waiting = sha256(), 0, bytearray()
    with gzip.GzipFile("", "wb", 6, out, mtime=0) as packed:
        for line in lines:
            encoded = orjson.dumps(line, default=tuple, option=orjson.OPT_APPEND_NEWLINE)
            digest.update(encoded)
            count += 1
            waiting += encoded
            if len(waiting) > _WRITTEN_AT_ONCE:
                packed.write(waiting)
                waiting.clear()
        packed.write(waiting + _closing(section, digest.hexdigest()))
    return count


class Archive:
    """A backup that has been read to its end and found whole."""

    def __init__(self, file: IO[bytes], name: str) -> None:
        self._file, self._name = file, name
        self.about = self._opening()
        loads = documents = 0
        for line in self._checked_lines():
            loads += line.startswith(b'["load"')
            documents += line.startswith(b'["document"')
        self.contents = Contents(self.about["made"], self.about["records"], loads, documents)

    def lines(self, *kinds: str) -> Iterator[list[Any]]:
        starts = tuple(f'["{kind}"'.encode() for kind in kinds)
        return (orjson.loads(line) for line in self._checked_lines() if line.startswith(starts))

    def _opening(self) -> dict[str, Any]:
        first = next(self._raw_lines(1 << 24), b"")
        if not first.startswith(f'["{OPENING}",'.encode()):
            raise InputError("{} is not a backup of Sverka. Records are loaded with `sverka index`.", self._name)
        try:
            _, version, about = orjson.loads(first)
            is_newer = version > FORMAT
        except (ValueError, TypeError):
            raise self._damaged(say("its checksum is wrong")) from None
        if is_newer:
            raise InputError("{} is from a newer release of Sverka. Upgrade Sverka to use it.", self._name)
        opening: dict[str, Any] = about
        return opening

    def _checked_lines(self) -> Iterator[bytes]:
        lines = self._raw_lines(LONGEST_LINE)
        for section in SECTIONS:
            digest = sha256()
            for line in lines:
                if line.startswith(b'["end"'):
                    break
                digest.update(line)
                yield line
            else:
                raise self._damaged(say("the file is cut off"))
            if line != _closing(section, digest.hexdigest()):
                raise self._damaged(say("its checksum is wrong"))
        if next(lines, None):
            raise self._damaged(say("something follows its end"))

    def _raw_lines(self, longest: int) -> Iterator[bytes]:
        self._file.seek(0)
        is_packed = self._file.read(2) == b"\x1f\x8b"  # a browser may have unpacked it
        self._file.seek(0)
        file = gzip.GzipFile(fileobj=self._file, mode="rb") if is_packed else self._file
        try:
            while line := file.readline(longest):
                yield line
        except EOFError:
            raise self._damaged(say("the file is cut off")) from None
        except (gzip.BadGzipFile, zlib.error):
            raise self._damaged(say("its checksum is wrong")) from None

    def _damaged(self, cause: str) -> InputError:
        return InputError("The backup {} is damaged: {}.", self._name, cause)
