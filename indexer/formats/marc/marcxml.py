"""MARCXML and MarcXchange, in any namespace and any wrapping.

Each record is cut out of the file and parsed by itself. So one bad record costs no others, the wrapping need not be
well-formed, and no parser ever sees a DTD: entities cannot be expanded.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from xml.parsers import expat

from pymarc import Field, Record

from indexer.errors import InputError, LimitError
from indexer.formats import limits
from indexer.formats.damage import CUT_OFF, Damaged
from indexer.formats.encodings.decoder import Decoder, known_encoding
from indexer.formats.files import Source
from indexer.formats.marc.oai_header import OaiHeader, last_header
from indexer.formats.marc.outcomes import Piece
from indexer.formats.marc.repair import assemble
from indexer.formats.marc.stored_form import DELIMITER, Body, body_of
from indexer.messages import N_, say

OPENING = b'<?xml version="1.0" encoding="UTF-8"?>\n<collection xmlns="http://www.loc.gov/MARC21/slim">\n'
CLOSING = b"</collection>\n"

_PREFIX = rb"(?:[\w.-]{1,40}+:)?"
_LANDMARK = re.compile(rb"<(?:(/?)%b(?i:record)(?:\s[^<>]*+)?>|!--|!\[CDATA\[|!ENTITY)" % _PREFIX)
_SECTION_ENDS = {b"<!--": b"-->", b"<![CDATA[": b"]]>"}
_FIELD = re.compile(rb"(?:<|&lt;)%b(?i:leader|controlfield|datafield)[\s>&]" % _PREFIX)
_OTHER_FORM = re.compile(rb'\x1e\x1f|\x1e\x1d|^(?:=?LDR |\d{9} (?:LDR|FMT) |#1: )|\{\s*"leader"', re.MULTILINE)
_TAG = re.compile(rb"<(/?)[A-Za-z_][^<>]*+>")
_COMMENT = re.compile(rb"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)", re.DOTALL)
_KNOWN_ROOT = re.compile(rb"<%b(?i:collection|records?|OAI-PMH|searchRetrieveResponse)[\s>/]" % _PREFIX)
_SERVER_ERROR = re.compile(rb"<%berror\s+code=.(?!noRecordsMatch)(\w+)|<%bmessage>([^<]{1,200})" % (_PREFIX, _PREFIX))
_BARE_AMPERSAND = re.compile(r"&(?!#\d+;|#x[\da-fA-F]+;|\w+;)")
_FORBIDDEN = re.compile(
    r"[\x00-\x08\x0b\x0c\x0e-\x1f]|&#(?:x0*(?:[0-8bBcCeEfF]|1[\da-fA-F])|0*(?:[0-8]|1[124-9]|2\d|3[01]));"
)
_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "&#13;"})


def recognise(head: bytes) -> bool:
    return bool(
        re.match(rb"(?:\xef\xbb\xbf|\s)*+<(?:[?!]|[A-Za-z_][\w.:-]*+(?:\s+[\w:.-]+\s*=|\s*/?>\s*(?:<|\Z)))", head)
    )


def declared_encoding(head: bytes) -> str | None:
    if found := re.search(rb"<\?xml[^>]*encoding\s*=\s*.([\w-]+)", head[:300]):
        with suppress(InputError):
            known = known_encoding(found[1].decode())
            return None if not known or known.startswith(("utf", "ascii")) else known
    return None


def split(source: Source) -> Iterator[Piece]:
    """The innermost `record` elements: OAI-PMH and SRU wrap each in another of the same name."""
    wrapping = _Wrapping(source)
    buffer = b""
    position = 0  # what is before this has been searched
    is_open = False  # the buffer starts with a record's tag
    for chunk in source.chunks:
        buffer += chunk
        start = 0
        while found := _LANDMARK.search(buffer, position):
            if found[0] == b"<!ENTITY":
                raise InputError("{} declares XML entities, which are never expanded; write them out", source.name)
            if ending := _SECTION_ENDS.get(found[0]):
                end = buffer.find(ending, found.end())
                if end < 0:
                    break
                position = end
                continue
            position = found.end()
            if found[1] and is_open:
                yield from wrapping.record(buffer[start:position])
                start, is_open = position, False
            elif not found[1] and not found[0].endswith(b"/>"):
                yield from wrapping.between(buffer[start : found.start()])
                start, is_open = found.start(), True
        position = found.start() if found else max(position, buffer.rfind(b"<"))
        buffer, position = buffer[start:], position - start
        if len(buffer) > limits.MAX_RECORD_BYTES:
            wrapping.descend(buffer)
            raise LimitError(
                "{} has a record, or text between two, that cannot be read: {}", source.name, limits.too_large()
            )
    yield from wrapping.end(buffer)


class _Wrapping:
    """Watches what surrounds the records, for lost ones, a server's complaint, deep nesting and an early end."""

    def __init__(self, source: Source) -> None:
        self._name = source.name
        self._is_known = bool(_KNOWN_ROOT.search(source.head))
        self._depth = self._pieces = 0
        self._header: OaiHeader | None = None

    def record(self, raw: bytes) -> Iterator[Piece]:
        self._pieces += 1
        header, self._header = self._header, None
        if _FIELD.search(raw):
            yield Piece(raw, oai=header)
        elif (header := last_header(raw)) and header.deleted:
            cause = N_("the server says that {} is deleted, but gives no record to tell its id (001) by")
            yield Piece(raw, say(cause, header.identifier), header)
        else:
            yield Piece(raw, say("it has no MARC fields"))

    def between(self, raw: bytes) -> Iterator[Piece]:
        if raw.isspace() or not raw:
            return
        text = _COMMENT.sub(b"", raw)
        self._header = last_header(text)
        if _FIELD.search(text):
            self._pieces += 1
            yield Piece(raw, say(CUT_OFF))
        elif _OTHER_FORM.search(text):
            self._pieces += 1
            yield Piece(raw, say("it stands outside the XML, in another form; put it in a file of its own"))
        else:
            self.descend(text)

    def descend(self, text: bytes) -> None:
        for tag in _TAG.finditer(text):
            self._depth += -1 if tag[1] else not tag[0].endswith(b"/>")
            if self._depth > limits.MAX_NESTING:
                raise LimitError("{} nests its XML deeper than the limit of {}", self._name, limits.MAX_NESTING)

    def end(self, raw: bytes) -> Iterator[Piece]:
        before = self._pieces
        yield from self.between(raw)
        if not self._pieces and not self._is_known:
            raise InputError("{} is XML or HTML with no MARC records in it", self._name)
        if not self._pieces and (error := _SERVER_ERROR.search(raw)):
            message = (error[1] or error[2]).decode(errors="replace")
            raise InputError("{} is a server's reply with an error and no records: {}", self._name, message)
        if self._depth > 0 and self._pieces == before:
            yield Piece(raw, say("the file is cut off here"))


class _Fields:
    """Collects one record from the parser's events."""

    def __init__(self) -> None:
        self.leader: str | None = None
        self.bodies: list[Body] = []
        self.wrapped = ""
        self._open: list[tuple[str, dict[str, str], list[str]]] = []
        self._subfields: list[str] = []

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if len(self._open) == limits.MAX_NESTING:
            raise Damaged("it nests its XML deeper than the limit of {}", limits.MAX_NESTING)
        if self._open and self._open[-1][0] in ("leader", "controlfield"):
            self._open[-1][2].append("\0")  # the BnF follows the data with elements that explain it
        self._open.append((name.rpartition(":")[2].lower(), attributes, []))

    def text(self, text: str) -> None:
        self._open[-1][2].append(text)

    def end(self, _: str) -> None:
        name, attributes, texts = self._open.pop()
        text = "".join(texts).partition("\0")[0]
        if name == "subfield":
            code = attributes.get("code", "")
            if len(code) != 1:
                raise Damaged("it has {!r} for a subfield code", code[:20])
            self._subfields.append(DELIMITER + code + text)
        elif name == "datafield":
            indicators = "".join(attributes.get(key) or " " for key in ("ind1", "ind2")) + attributes.get("ind3", "")
            self.bodies.append((attributes.get("tag", ""), indicators + ("".join(self._subfields) or text.strip())))
            self._subfields.clear()
        elif name == "leader":
            self.leader = text.strip("\r\n\t") or None
        elif name == "controlfield":
            self.bodies.append((attributes.get("tag", ""), text.strip() if text.startswith("\n ") else text))
        elif name == "recorddata":
            self.wrapped = text  # SRU may pack a record as a string
        elif self._open and self._open[-1][0] == "subfield":
            self._open[-1][2].append(text)


def parse(raw: bytes, decoder: Decoder, repairs: list[str]) -> tuple[str, str]:
    text, encoding = decoder.decode(raw)
    fields = _parse(text, repairs)
    if not fields.bodies and (start := re.search(r"<[\w.:-]*record\b", fields.wrapped)):
        fields = _parse(fields.wrapped[start.start() :], repairs)
    return assemble(fields.leader, fields.bodies, repairs), encoding


def _parse(text: str, repairs: list[str]) -> _Fields:
    with suppress(expat.ExpatError):
        return _collect(text)
    try:
        fields = _collect(_BARE_AMPERSAND.sub("&amp;", _FORBIDDEN.sub("", text)))
    except expat.ExpatError as error:
        raise Damaged(
            "its XML is not well-formed: {} in its line {}", expat.ErrorString(error.code), error.lineno
        ) from None
    repairs.append(N_("characters that XML forbids escaped or removed"))
    return fields


def _collect(text: str) -> _Fields:
    fields = _Fields()
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = fields.start, fields.end
    parser.CharacterDataHandler = fields.text
    parser.Parse(text, True)
    return fields


def serialise(record: Record) -> bytes:
    leader = f"  <leader>{str(record.leader).translate(_ESCAPES)}</leader>\n"
    return f"<record>\n{leader}{''.join(map(_element, record.fields))}</record>\n".encode()


def _element(field: Field) -> str:
    head, *parts = body_of(field).split(DELIMITER)
    if field.control_field and not parts:
        return f'  <controlfield tag="{field.tag}">{head.translate(_ESCAPES)}</controlfield>\n'
    first, second = (sign.translate(_ESCAPES) for sign in head.ljust(2)[:2])
    subfields = "".join(
        f'    <subfield code="{part[:1].translate(_ESCAPES)}">{part[1:].translate(_ESCAPES)}</subfield>\n'
        for part in parts
    )
    return f'  <datafield tag="{field.tag}" ind1="{first}" ind2="{second}">\n{subfields}  </datafield>\n'
