"""Aleph sequential: each line has the system number, the tag, two indicators, a script letter and the data."""

import re
from collections.abc import Iterator

from indexer.formats.damage import Damaged
from indexer.formats.encodings.decoder import Decoder
from indexer.formats.files import Source
from indexer.formats.marc.outcomes import Piece
from indexer.formats.marc.repair import assemble
from indexer.formats.marc.stored_form import CONTROL_TAGS, DELIMITER
from indexer.formats.marc.text_lines import Gathering, lines_of, text_lines, trim
from indexer.messages import N_

_LINE = re.compile(r"\s*(\d{9}) (\w{3})(..) [A-Z](?: (.*))?", re.DOTALL)
_LINE_BYTES = re.compile(rb"\d{9} \w{3}.. [A-Z] ")


def recognise(head: bytes) -> bool:
    return sum(bool(_LINE_BYTES.match(trim(line))) for line in head.splitlines()[:10]) >= 2


def split(source: Source) -> Iterator[Piece]:
    record = Gathering()
    current = b""
    has_leader = False
    for line in lines_of(source):
        text = trim(line)
        if _LINE_BYTES.match(text):
            is_leader = text[10:13] == b"LDR"
            # Records that are not yet in Aleph all have the same number.
            if record and (text[:9] != current or (has_leader and text[10:13] in (b"FMT", b"LDR"))):
                yield record.take()
                has_leader = False
            current, has_leader = text[:9], has_leader or is_leader
        if record or (text and not text.startswith(b"#")):
            record.add(line)
    if record:
        yield record.take()


def parse(raw: bytes, decoder: Decoder, repairs: list[str]) -> tuple[str, str]:
    text, encoding = decoder.decode(raw)
    leader, number = None, ""
    bodies = []
    for line in text_lines(text):
        found = _LINE.fullmatch(line.rstrip())
        if not found:
            raise Damaged("the line «{}» is not a field", line[:60])
        number, tag, indicators, data = found.groups("")
        if tag == "LDR":
            leader = data
        elif not data.startswith("$$") and (tag in CONTROL_TAGS or not tag.isdigit()):
            bodies.append((tag, data.replace("^", " ")))
        else:
            bodies.append((tag, indicators + data.replace("$$", DELIMITER)))
    if bodies and number.strip("0") and all(tag != "001" for tag, _ in bodies):
        bodies.insert(0, ("001", number))
        repairs.append(N_("001 taken from the system number"))
    return assemble(leader, bodies, repairs), encoding
