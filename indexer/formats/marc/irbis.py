"""IRBIS text: `#200: ^Aname^Binitials`, with `*****` after each record and no leader."""

import re
from collections.abc import Iterator

from indexer.formats.damage import Damaged
from indexer.formats.encodings.decoder import Decoder
from indexer.formats.files import Source
from indexer.formats.marc.outcomes import Piece
from indexer.formats.marc.repair import assemble
from indexer.formats.marc.stored_form import CONTROL_TAGS, DELIMITER, Body
from indexer.formats.marc.text_lines import Gathering, lines_of, text_lines, trim
from indexer.messages import N_

_LINE = re.compile(r"\s*#([0-9]{1,10})(?:/[0-9]+)?:[\s_]?(.*)", re.DOTALL)
_LOCAL_TAG = "999"


def recognise(head: bytes) -> bool:
    lines = [line for line in map(trim, head.splitlines()[:20]) if line]
    return sum(bool(re.match(rb"#\d+(?:/\d+)?:|\*{5}$", line)) for line in lines) * 2 > len(lines) and b"#" in head


def split(source: Source) -> Iterator[Piece]:
    record = Gathering()
    has_id = False
    for line in lines_of(source):
        text = trim(line)
        is_end, is_id = text.startswith(b"*****"), text.startswith((b"#1:", b"#001:"))
        if is_id and has_id:  # the stars between two records are lost
            yield record.take()
        has_id = (has_id or is_id) and not is_end
        if record or (text and not is_end and not text.startswith(b"# ")):
            record.add(line)
        if is_end and record:
            yield record.take()
    if record:
        yield record.take()


def parse(raw: bytes, decoder: Decoder, repairs: list[str]) -> tuple[str, str]:
    text, encoding = decoder.decode(raw)
    leader = None
    bodies = []
    for line in text_lines(text):
        if found := _LINE.fullmatch(line.rstrip()):
            if int(found[1]) == 0:
                leader = found[2]
            else:
                bodies.append(_field(int(found[1]), found[2], repairs))
        elif not line.lstrip().startswith("*****"):
            raise Damaged("the line «{}» is not a field", line[:60])
    return assemble(leader, bodies, repairs), encoding


def _field(number: int, data: str, repairs: list[str]) -> Body:
    tag = f"{number:03}"
    if tag in CONTROL_TAGS and "^" not in data[:3]:
        return tag, data.strip()
    head, *parts = data.replace("^^", " ").split("^")  # `^^` is a line break
    parts = [part[0].lower() + part[1:] if part[0].isascii() else part for part in parts if part]
    if not (parts and re.fullmatch(r"[\d #|]{0,2}", head)):
        head, parts = "", ["a" + head, *parts]
    if len(tag) > 3:
        repairs.append(N_("tag of more than three digits kept in 999 $9"))
        tag, parts = _LOCAL_TAG, ["9" + tag, *parts]
    return tag, DELIMITER.join([head.replace("#", " ").ljust(2), *parts])
