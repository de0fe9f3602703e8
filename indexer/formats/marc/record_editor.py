"""Puts a link into the bytes of a record, in its own form and encoding, and leaves every other byte alone."""

import io
import json
import re
from collections.abc import Callable, Sequence
from html import escape
from itertools import pairwise
from typing import NamedTuple

from pymarc import Record

from indexer.errors import InputError, SverkaError
from indexer.formats.files import Source, open_sources
from indexer.formats.marc.iso2709 import MAX_FIELD_LENGTH, MAX_LENGTH
from indexer.formats.marc.line_escapes import spell
from indexer.formats.marc.outcomes import Read
from indexer.formats.marc.reader import form_of, read_marc

ENTRY = 12
"""The bytes of one entry in an ISO 2709 directory."""


class Uneditable(SverkaError):
    """The link cannot be added without changing something else."""


class Edit(NamedTuple):
    tag: str
    occurrence: int
    """Among the record's fields with the tag, from 0."""
    code: str
    value: str
    first: bool
    """The new subfield goes before the others, not after them."""
    dropped: Sequence[int] = ()
    """Positions of the subfields that it replaces."""


def edited(read: Read, edits: Sequence[Edit]) -> bytes:
    """The record's bytes with the edits. They are read again, and refused unless only the edits show."""
    encoding = "utf-8" if read.encoding.startswith("utf") else read.encoding
    raw = read.raw
    try:
        for edit in edits:
            raw = _EDITORS[read.form](raw, edit, "ascii" if encoding in ("marc-8", "iso5426") else encoding)
        source = next(open_sources(io.BytesIO(raw), read.file, encoding))
        again = (
            list(read_marc(source, form, encoding)) if isinstance(source, Source) and (form := form_of(source)) else []
        )
    except UnicodeEncodeError:
        raise Uneditable("the id cannot be written in {}", read.encoding) from None
    except (LookupError, ValueError, InputError):
        again = []
    if (
        len(again) != 1
        or not isinstance(again[0], Read)
        or _contents(again[0].record, []) != _contents(read.record, edits)
    ):
        raise Uneditable("its layout is too unusual to edit safely; convert the file to ISO 2709 or MARCXML")
    return raw


def _contents(record: Record, edits: Sequence[Edit]) -> list[object]:
    contents: list[object] = [str(record.leader)[5:12]]
    for field in record.fields:
        subfields: list[tuple[str, str]] = list(field.subfields)
        for edit in edits:
            if edit.tag == field.tag and record.get_fields(edit.tag)[edit.occurrence] is field:
                subfields = [subfield for index, subfield in enumerate(subfields) if index not in edit.dropped]
                subfields.insert(0 if edit.first else len(subfields), (edit.code, edit.value))
        contents.append((field.tag, field.data, field.indicators, subfields))
    return contents


def _rearranged(subfields: Sequence[bytes], new: bytes, edit: Edit) -> list[bytes]:
    kept = [subfield for index, subfield in enumerate(subfields) if index not in edit.dropped]
    return [new, *kept] if edit.first else [*kept, new]


def _iso2709(raw: bytes, edit: Edit, encoding: str) -> bytes:
    header, *fields, tail = raw.split(b"\x1e")
    leader, directory = header[: -ENTRY * len(fields)], header[-ENTRY * len(fields) :]
    entries = [directory[start : start + ENTRY] for start in range(0, len(directory), ENTRY)]
    listed = [index for index, entry in enumerate(entries) if entry[:3] == edit.tag.encode()][edit.occurrence]
    offset = int(entries[listed][7:])
    stored = sum(int(entry[7:]) < offset for entry in entries)  # fields may be stored in another order than listed
    indicators, *subfields = fields[stored].split(b"\x1f")
    field = b"\x1f".join([indicators, *_rearranged(subfields, (edit.code + edit.value).encode(encoding), edit)])
    growth = len(field) - len(fields[stored])
    if len(field) >= MAX_FIELD_LENGTH or len(raw) + growth > MAX_LENGTH:
        raise Uneditable("it would grow too long for ISO 2709")
    fields[stored] = field
    for index, entry in enumerate(entries):
        length, start = int(entry[3:7]), int(entry[7:])
        entries[index] = b"%b%04d%05d" % (
            entry[:3],
            length + growth * (index == listed),
            start + growth * (start > offset),
        )
    if leader[:5].isdigit():
        leader = b"%05d" % (int(leader[:5]) + growth) + leader[5:]
    return b"\x1e".join([leader + b"".join(entries), *fields, tail])


def _marcxml(raw: bytes, edit: Edit, encoding: str) -> bytes:
    opening = rb"<((?:[\w.-]+:)?)datafield\b[^>]*?\btag\s*=\s*[\"']%b[\"'][^>]*>" % edit.tag.encode()
    field = list(re.finditer(opening + rb"(?:(?<=/>)|(.*?)\s*</\1datafield)", raw, re.DOTALL))[edit.occurrence]
    # Each with the blanks before it, so that the new one is indented like the others.
    subfields = re.split(rb"(?<!\s)(?=\s*<%bsubfield\b)" % re.escape(field[1]), b"." + (field[2] or b""))
    before, subfields = subfields[0][1:], subfields[1:]
    indent = subfields[0][: subfields[0].index(b"<")]
    value = escape(edit.value, quote=False).encode(encoding, "xmlcharrefreplace")
    new = b'%b<%bsubfield code="%b">%b</%bsubfield>' % (indent, field[1], edit.code.encode(), value, field[1])
    return raw[: field.start(2)] + before + b"".join(_rearranged(subfields, new, edit)) + raw[field.end(2) :]


_JSON_OBJECT = rb'\{(?:[^"{}]|"(?:[^"\\]|\\.)*+")*+\}'


def _json(raw: bytes, edit: Edit, encoding: str) -> bytes:
    opening = rb'"%b"\s*[:,][^\[\]]*?"subfields"\s*:\s*\[(\s*)' % edit.tag.encode()
    field = list(re.finditer(opening + rb"((?:(?:\s*,\s*)?%b)*)" % _JSON_OBJECT, raw))[edit.occurrence]
    subfields = list(re.finditer(_JSON_OBJECT, field[2]))
    comma = field[2][subfields[0].end() : subfields[1].start()] if len(subfields) > 1 else b"," + field[1]
    keys = [key for key in ("value", "data") if b'"code"' in subfields[0][0] and f'"{key}"'.encode() in subfields[0][0]]
    new = json.dumps({"code": edit.code, keys[0]: edit.value} if keys else {edit.code: edit.value}).encode()
    return (
        raw[: field.start(2)] + comma.join(_rearranged([one[0] for one in subfields], new, edit)) + raw[field.end(2) :]
    )


_LINE_START = rb"(?:\A|(?<=[\r\n]))(?:\xef\xbb\xbf)?[ \t]*"
# With the lines that it runs on to, and without closing blanks.
_REST_OF_FIELD = rb"([^\r\n]*?(?:[\r\n]+(?:[ \t]+[^\s\d]|[$^|])[^\r\n]*?)*)[ \t]*(?![^\r\n])"


def _lines(start: bytes, signs: Sequence[str], spelt: str = "") -> Callable[[bytes, Edit, str], bytes]:
    """For a form with a field on each line, which begins as `start` says. It writes the `spelt` characters by name."""

    def edit_line(raw: bytes, edit: Edit, encoding: str) -> bytes:
        field = list(re.finditer(_LINE_START + start % edit.tag.encode() + _REST_OF_FIELD, raw))[edit.occurrence]
        text = field[1]
        sign = next(
            (one for one in (sign.encode(encoding, "ignore") for sign in signs) if one and one in text[:12]), b""
        )
        if not sign:
            raise ValueError("no subfields")
        starts = [found.start() for found in re.finditer(re.escape(sign) + rb"[\w\x80-\xff{]", text)]
        subfields = [text[begin:end] for begin, end in pairwise([*starts, len(text)])]
        value = "".join(spell(one) if one in spelt and (one != "\\" or sign == b"\\") else one for one in edit.value)
        new = sign + (edit.code + value).encode(encoding)
        return raw[: field.start(1) + starts[0]] + b"".join(_rearranged(subfields, new, edit)) + raw[field.end(1) :]

    return edit_line


_PRINTED = _lines(rb"=?%b", ["$$", "$", "‡", "ǂ", "▼", "\x1f", "^", "|", "\\"], "${}\\")
_EDITORS = {
    "ISO 2709": _iso2709,
    "MARCXML": _marcxml,
    "MARC-in-JSON": _json,
    "Aleph sequential": _lines(rb"\d{9} %b", ["$$"]),
    "IRBIS text": _lines(rb"#%b(?:/\d+)?:", ["^"]),
    "MARCMaker": _PRINTED,
    "line form": _PRINTED,
}
