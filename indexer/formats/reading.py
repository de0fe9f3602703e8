"""Records in, from a file of any form. The form is told from the bytes, never from the name."""

import io
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, NamedTuple

from indexer.errors import InputError
from indexer.formats import aleph, irbis, iso2709, line_reading, marcjson, marcxml
from indexer.formats.decoding import ISO_2709_ENCODINGS, MARC_TEXT_ENCODINGS, Decoder, known_encoding
from indexer.formats.outcomes import Damaged, Piece, Read, Rejected
from indexer.formats.sources import CutOff, Source, Workbook, name_of, open_file, open_sources, other_kind
from indexer.formats.text_lines import trim


class _Form(NamedTuple):
    name: str
    recognise: Callable[[bytes], bool]
    split: Callable[[Source], Iterator[Piece]]
    parse: Callable[[bytes, Decoder, list[str]], tuple[str, str]]
    encodings: dict[str, float] = MARC_TEXT_ENCODINGS


_FORMS = (
    _Form("MARCXML", marcxml.recognise, marcxml.split, marcxml.parse),
    _Form("MARC-in-JSON", marcjson.recognise, marcjson.split, marcjson.parse),
    _Form("ISO 2709", iso2709.recognise, iso2709.split, iso2709.parse, ISO_2709_ENCODINGS),
    _Form("Aleph sequential", aleph.recognise, aleph.split, aleph.parse),
    _Form("IRBIS text", irbis.recognise, irbis.split, irbis.parse),
    _Form("MARCMaker", line_reading.recognise_mrk, line_reading.split, line_reading.parse),
    _Form("line form", line_reading.recognise, line_reading.split, line_reading.parse),
)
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
            return isinstance(source, Source) and _form_of(source) is not None
    return False


def _sources(
    file: IO[bytes], name: str, encoding: str | None, progress: Callable[[int], None] | None
) -> Iterator[Source | Workbook]:
    for source in open_sources(file, name, encoding, progress):
        if not (isinstance(source, Source) and source.in_archive and _NOTE_IN_ARCHIVE.search(source.name)):
            yield source


def _form_of(source: Source) -> _Form | None:
    return None if other_kind(source.head) else next((form for form in _FORMS if form.recognise(source.head)), None)


def _read(
    file: IO[bytes], name: str, encoding: str | None, progress: Callable[[int], None] | None
) -> Iterator[Read | Rejected]:
    encoding = known_encoding(encoding)
    is_empty = True
    for source in _sources(file, name, encoding, progress):
        if isinstance(source, Source) and not trim(source.head):
            continue
        is_empty = False
        if isinstance(source, Source) and (form := _form_of(source)):
            yield from _read_marc(source, form, encoding)
        else:
            from indexer.formats.gazetteer import read_gazetteer

            yield from read_gazetteer(source, encoding)
    if is_empty:
        raise InputError(f"{name} is empty")


def _read_marc(source: Source, form: _Form, encoding: str | None) -> Iterator[Read | Rejected]:
    decoder = Decoder(source.head, "utf-8" if source.wide_encoding else encoding, form.encodings)
    if form.name == "MARCXML" and (declared := marcxml.declared_encoding(source.head)):
        decoder.declare(declared)
    number = 0
    try:
        for number, (raw, fault) in enumerate(form.split(source), 1):
            if fault:
                yield Rejected(source.name, number, fault, raw, form.name)
                continue
            repairs: list[str] = []
            try:
                packed, used = form.parse(raw, decoder, repairs)
            except Damaged as error:
                yield Rejected(source.name, number, str(error), raw, form.name)
            else:
                named = tuple(dict.fromkeys(repairs)) if repairs else ()
                yield Read(packed, source.name, number, form.name, source.wide_encoding or used, named, raw)
    except CutOff:
        yield Rejected(source.name, number + 1, "the file is cut off here", b"", form.name)
