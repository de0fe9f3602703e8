"""Records in, from a file of any form. The form is told from the bytes, never from the name."""

import io
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO

from indexer.errors import InputError
from indexer.formats.encodings.decoder import known_encoding
from indexer.formats.files import Source, Workbook, name_of, open_file, open_sources
from indexer.formats.marc.outcomes import Read, Rejected
from indexer.formats.marc.reader import form_of, read_marc
from indexer.formats.marc.text_lines import trim

_NOTE_IN_ARCHIVE = re.compile(
    r"(?:/(?:read_?me|licen[cs]e|copying)[^/]*|\.(?:md|pdf|xsd|md5|sha\d+)|/Thumbs\.db)$", re.I
)


def read_records(
    path: Path | str, *, encoding: str | None = None, progress: Callable[[int], None] | None = None
) -> Iterator[Read | Rejected]:
    """`-` is standard input. `progress` is told how many bytes of the file have been read."""
    with open_file(path) as file:
        yield from _read(file, name_of(path), encoding, progress)


def read_bytes(data: bytes, name: str, *, encoding: str | None = None) -> Iterator[Read | Rejected]:
    return _read(io.BytesIO(data), name, encoding, None)


def is_marc(path: Path | str, *, encoding: str | None = None) -> bool:
    """Whether the file holds MARC in some form, as against a table or a plain list."""
    with open_file(path) as file:
        for source in _sources(file, name_of(path), known_encoding(encoding), None):
            return isinstance(source, Source) and form_of(source) is not None
    return False


def _sources(
    file: IO[bytes], name: str, encoding: str | None, progress: Callable[[int], None] | None
) -> Iterator[Source | Workbook]:
    for source in open_sources(file, name, encoding, progress):
        in_archive = source.in_archive if isinstance(source, Source) else not source.archive and source.name != name
        if not (in_archive and _NOTE_IN_ARCHIVE.search(source.name)):
            yield source


def _read(
    file: IO[bytes], name: str, encoding: str | None, progress: Callable[[int], None] | None
) -> Iterator[Read | Rejected]:
    encoding = known_encoding(encoding)
    is_empty = True
    for source in _sources(file, name, encoding, progress):
        if isinstance(source, Source) and not trim(source.head):
            continue
        is_empty = False
        if isinstance(source, Source) and (form := form_of(source)):
            yield from read_marc(source, form, encoding)
        else:
            from indexer.formats.gazetteer.reader import read_gazetteer

            yield from read_gazetteer(source, encoding)
    if is_empty:
        raise InputError("{} is empty", name)
