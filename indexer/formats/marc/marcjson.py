"""MARC-in-JSON: one record, an array, a record on each line, or any of these inside other JSON."""

import json
import re
from collections.abc import Iterator
from typing import Any

import orjson
from pymarc import Record

from indexer.errors import InputError, LimitError
from indexer.formats import limits
from indexer.formats.damage import CUT_OFF, Damaged
from indexer.formats.encodings.decoder import Decoder
from indexer.formats.files import Source
from indexer.formats.marc.outcomes import Piece
from indexer.formats.marc.repair import assemble
from indexer.formats.marc.stored_form import DELIMITER, Body, body_of
from indexer.messages import N_, say

# All up to the next brace or key of a record. A string that a damaged line leaves open ends with that line.
_KEY = rb'"(?:leader|fields)"\s*+:'
_LANDMARK = re.compile(rb'(?:[^"{}]++|(?!%b)"(?:[^"\\\n]++|\\.)*+(?:"|\\?\n)(?=\s*+\S))*+([{}]|%b)' % (_KEY, _KEY))
_START = re.compile(rb'(?:\xef\xbb\xbf|\s|(?://|# |```).*)*+(?:[\[\s]*+\{\s*+["}]|\[\s*+\]\s*+\Z)')
_LAST_COMMA = re.compile(r'("(?:[^"\\]++|\\.)*+"?)|,(?=\s*+[\]}])')


def recognise(head: bytes) -> bool:
    return bool(_START.match(head))


def split(source: Source) -> Iterator[Piece]:
    """The objects that have a `leader` or `fields`."""
    buffer = b""
    position = depth = pieces = 0
    starts: list[int] = []  # of the open objects that are still in the buffer
    record = -1  # the index in `starts` of the record being read
    last = b""
    for chunk in source.chunks:
        buffer += chunk
        last = chunk.rstrip()[-1:] or last
        while found := _LANDMARK.match(buffer, position):
            position = found.end()
            if found[1] == b"{":
                starts.append(position - 1)
                depth += 1
                if depth > limits.MAX_NESTING:
                    raise LimitError("{} nests its JSON deeper than the limit of {}", source.name, limits.MAX_NESTING)
            elif found[1] == b"}":
                start = starts.pop() if starts else 0
                depth = max(depth - 1, 0)
                if len(starts) == record:
                    record, pieces = -1, pieces + 1
                    yield Piece(buffer[start:position])
                    starts.clear()
            elif starts:
                if 0 <= record < len(starts) - 1:
                    pieces += 1
                    yield Piece(buffer[starts[record] : starts[-1]], say(CUT_OFF))
                    depth -= len(starts) - 1 - record
                starts, record = starts[-1:], 0
        keep = starts[max(record, 0)] if starts else position
        buffer, position, starts = buffer[keep:], position - keep, [start - keep for start in starts]
        if len(buffer) > limits.MAX_RECORD_BYTES:
            raise LimitError("{} has a record that cannot be read: {}", source.name, limits.too_large())
    is_array = source.head.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"[")
    if record >= 0:
        yield Piece(buffer[starts[record] :], say(CUT_OFF))
    elif not pieces and b"{" in source.head:
        raise InputError(
            '{} is JSON with no MARC-in-JSON records in it: no object has "leader" or "fields"', source.name
        )
    elif depth or (is_array and last != b"]"):
        yield Piece(buffer, say("the file is cut off here"))


def parse(raw: bytes, decoder: Decoder, repairs: list[str]) -> tuple[str, str]:
    text, encoding = decoder.decode(raw)
    try:
        record = orjson.loads(text)
    except ValueError:
        record = _load_loosely(text)
        repairs.append(N_("faulty JSON punctuation mended"))
    leader, fields = record.get("leader"), record.get("fields", [])
    if not isinstance(fields, list):
        raise Damaged('its "fields" is not a list')
    bodies = [_body(tag, content) for field in fields for tag, content in _members(field)]
    return assemble(_text(leader) or None, bodies, repairs), encoding


def _load_loosely(text: str) -> Any:
    """Allows a comma after a last item, and line breaks in strings."""
    try:
        return json.loads(_LAST_COMMA.sub(lambda found: found[1] or "", text), strict=False)
    except (ValueError, RecursionError) as error:
        raise Damaged("its JSON is not valid: {}", error) from None


def _members(value: object) -> list[tuple[str, object]]:
    """The tags or codes of an object, without any remarks that stand beside them."""
    if not isinstance(value, dict):
        raise Damaged("it has a field or a subfield that is not an object, so it is not MARC-in-JSON")
    if "tag" in value:  # some libraries write the tag and the code as values, not as keys
        return [(_text(value["tag"]), value if "subfields" in value else value.get("value", value.get("data")))]
    if "code" in value:
        return [(_text(value["code"]), value.get("value", value.get("data")))]
    return [member for member in value.items() if len(member[0]) <= 3] or list(value.items())


def _body(tag: str, content: object) -> Body:
    if not isinstance(content, dict):
        return tag, _text(content)
    subfields = content.get("subfields", [])
    parts = ["".join(_text(content.get(key)) or " " for key in ("ind1", "ind2"))]
    for subfield in subfields if isinstance(subfields, list) else [subfields]:
        for code, value in _members(subfield):
            if len(code) != 1:
                raise Damaged("it has {!r} for a subfield code", code[:20])
            parts.append(code + _text(value))
    return tag, DELIMITER.join(parts)


def _text(value: object) -> str:
    if isinstance(value, dict | list):
        raise Damaged("it has a list or an object where MARC-in-JSON has text")
    return "" if value is None else str(value).replace(DELIMITER, " ")


def serialise(record: Record) -> bytes:
    fields: list[dict[str, object]] = []
    for field in record.fields:
        if field.control_field and DELIMITER not in (field.data or ""):
            fields.append({field.tag: field.data or ""})
            continue
        head, *parts = body_of(field).split(DELIMITER)
        subfields = [{part[:1]: part[1:]} for part in parts]
        fields.append({field.tag: {"ind1": head[:1], "ind2": head[1:2], "subfields": subfields}})
    return orjson.dumps({"leader": str(record.leader), "fields": fields})
