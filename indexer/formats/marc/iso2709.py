"""ISO 2709. Records and fields are found by their terminators, since lengths are so often wrong."""

import re
from collections.abc import Iterator

from pymarc import Record

from indexer.errors import InputError
from indexer.formats.damage import CUT_OFF, Damaged
from indexer.formats.encodings.decoder import Decoder
from indexer.formats.files import Source, split_after
from indexer.formats.marc.outcomes import Piece
from indexer.formats.marc.repair import assemble
from indexer.formats.marc.stored_form import END_OF_FIELD, body_of
from indexer.messages import N_, say

MAX_LENGTH = 99_999
MAX_FIELD_LENGTH = 9_999

_PADDING = b"\r\n\t\x00\x1a\xef\xbb\xbf"
_START = re.compile(rb"\d{5}\D[^\x1d-\x1f]{4}22\d{5}[^\x1d-\x1f]{3}45..(?:\w{3}\d{9})++\x1e", re.DOTALL)
_DIRECTORY = re.compile(r"(?:[\w ]{3}[\d ]{9})+", re.ASCII)
_GENERAL_DATA = re.compile(rb"\x1fa\d{8}(?:[a-z |][a-z]{3}.|.{18})(\d\d[\d ]{2})")
_CHARACTER_SETS = {b"89": "cp1251", b"79": "cp866", b"99": "koi8-r", b"03": "iso5426"}


def recognise(head: bytes) -> bool:
    """By the end of a directory, since the first record's leader may be damaged."""
    return b"\x1e" in head and bool(re.search(rb"\w{3}\d{9}\x1e", head.replace(b"\r", b"").replace(b"\n", b"")))


def split(source: Source) -> Iterator[Piece]:
    for raw in split_after(source.chunks, _records, source.name):
        if raw[:5] == b"%05d" % len(raw) and raw[-1] == 0x1D:
            yield Piece(raw)
        else:
            yield from _untangle(raw)


def _records(data: bytes) -> list[bytes]:
    *whole, rest = data.split(b"\x1d")
    parts = [raw + b"\x1d" for raw in whole]
    if len(rest) > MAX_LENGTH:  # some systems write no record terminators at all
        last = max((found.start() for found in _START.finditer(rest)), default=0)
        parts, rest = [*parts, rest[:last]], rest[last:]
    return [*parts, rest]


def _untangle(raw: bytes) -> Iterator[Piece]:
    """A record that lost its end runs into the next one."""
    starts = [found.start() for found in _START.finditer(raw)]
    for start, end in zip([0, *starts], [*starts, len(raw)], strict=True):
        part = raw[start:end].lstrip(_PADDING).rstrip(_PADDING[:5])
        if part.strip(b" \x1d\x1e" + _PADDING):
            yield Piece(part)


def parse(raw: bytes, decoder: Decoder, repairs: list[str]) -> tuple[str, str]:
    if raw[:5] != b"%05d" % len(raw) and (b"\n" in raw or b"\r" in raw):
        raw = _unwrap(raw, repairs)
    header, _, data = raw.partition(b"\x1e")
    fields = data.removesuffix(b"\x1d").split(b"\x1e")
    if not fields[-1]:
        fields.pop()
    elif not raw.endswith(b"\x1d"):
        raise Damaged(CUT_OFF)
    if not fields:
        raise Damaged("it has no fields") if raw.endswith(b"\x1d") else Damaged(CUT_OFF)
    if len(fields) > (len(header) - 24) // 12 > 0 and (listed := _as_listed(header[24:], data)):
        fields, data = listed, b"\x1e".join(listed)
        repairs.append(N_("stray field terminator removed"))
    if header.isascii():
        text, encoding = decoder.decode(data, lambda _: _declared(raw))
        head = header.decode()
    else:
        text, encoding = decoder.decode(raw, _declared)
        head, _, text = text.partition(END_OF_FIELD)
    bodies = text.removesuffix("\x1d").split(END_OF_FIELD)[: len(fields)]
    leader, directory = head[:24], head[24:]
    tags = [directory[start : start + 3] for start in range(0, len(directory), 12)]
    if len(tags) != len(fields) or directory != _directory(tags, fields):
        leader, tags, bodies = _reconcile(head, fields, bodies, raw, repairs)
    elif raw[:5] != b"%05d" % len(raw):
        repairs.append(N_("wrong lengths"))
    return assemble(leader, list(zip(tags, bodies, strict=True)), repairs), encoding


def _directory(tags: list[str], fields: list[bytes]) -> str:
    entries = []
    offset = 0
    for tag, field in zip(tags, fields, strict=True):
        length = len(field) + 1
        entries.append("%s%04d%05d" % (tag, length, offset))  # noqa: UP031 - twice as fast, on the path of every field
        offset += length
    return "".join(entries)


def _as_listed(directory: bytes, data: bytes) -> list[bytes]:
    """The fields, where the directory is exact and the terminators are not."""
    entries = [directory[start : start + 12].decode(errors="replace") for start in range(0, len(directory), 12)]
    if not _is_consecutive(entries):
        return []
    fields = [data[int(entry[7:]) :][: int(entry[3:7])] for entry in entries]
    if sum(map(len, fields)) != len(data.removesuffix(b"\x1d")) or not all(field.endswith(b"\x1e") for field in fields):
        return []
    return [field[:-1].replace(b"\x1e", b" ") for field in fields]


def _unwrap(raw: bytes, repairs: list[str]) -> bytes:
    """Mail and old exports fold a record into lines. Breaks that only its notes hold are part of them."""
    joined = raw.replace(b"\r", b"").replace(b"\n", b"")
    lines = raw.splitlines()
    is_folded = len(lines) > 2 and len({len(line) for line in lines[1:-1]}) == 1 and len(lines[1]) in range(60, 133)
    if raw[:5] == b"%05d" % len(joined) or is_folded or re.match(rb"[^\x1e]*\x1e?[\r\n]", raw):
        repairs.append(N_("line breaks removed"))
        return joined
    return raw


def _reconcile(
    head: str, fields: list[bytes], bodies: list[str], raw: bytes, repairs: list[str]
) -> tuple[str, list[str], list[str]]:
    """The leader, tags and fields of a record whose directory does not describe it exactly."""
    size = 12 * len(fields)
    if len(head) - size not in range(18, 36) or not _DIRECTORY.fullmatch(head[-size:]):
        if not _DIRECTORY.fullmatch(head[24:]):
            raise Damaged("its leader or directory is damaged")
        listed = (len(head) - 24) // 12
        if listed > len(fields) and not raw.endswith(b"\x1d"):
            raise Damaged(CUT_OFF)
        raise Damaged("its directory lists {} field(s), but it holds {}", listed, len(fields))
    leader, directory = head[:-size], head[-size:]
    entries = [directory[start : start + 12] for start in range(0, size, 12)]
    tags = [entry[:3] for entry in entries]
    # The standard lets fields be stored in another order than they are listed.
    order = sorted(range(len(entries)), key=lambda index: entries[index][7:])
    stored = [entries[index] for index in order]
    stored_tags = [entry[:3] for entry in stored]
    is_exact = "".join(stored) == _directory(stored_tags, fields)
    if is_exact or _is_consecutive(stored):
        by_entry = dict(zip(order, bodies, strict=True))
        bodies = [by_entry[index] for index in range(len(entries))]
    elif len(leader) != 24:  # bytes were lost or added, perhaps among the tags
        raise Damaged("its leader or directory is damaged")
    if not is_exact:
        repairs.append(N_("wrong lengths"))
    return leader, tags, bodies


def _is_consecutive(entries: list[str]) -> bool:
    """As when the directory was right until the text was put into another encoding."""
    offset = 0
    for entry in entries:
        if len(entry) != 12 or not entry[3:].isdigit() or int(entry[7:]) != offset:
            return False
        offset += int(entry[3:7])
    return True


def _declared(raw: bytes) -> str:
    if general := _GENERAL_DATA.search(raw):
        return _CHARACTER_SETS.get(general[1][:2]) or _CHARACTER_SETS.get(general[1][2:], "")
    return "marc-8" if raw[9:10] == b" " and raw[20:24] == b"4500" else ""


def serialise(record: Record, encoding: str = "utf-8") -> bytes:
    """With nothing of the leader changed but its lengths."""
    tags = [field.tag for field in record.fields]
    fields = [body_of(field).encode(encoding) for field in record.fields]
    base = 24 + 12 * len(fields) + 1
    length = base + sum(map(len, fields)) + len(fields) + 1
    for tag, field in zip(tags, fields, strict=True):
        if len(field) >= MAX_FIELD_LENGTH:
            raise _too_long(record, say("its field {} has {:,} bytes", tag, len(field) + 1), MAX_FIELD_LENGTH)
    if length > MAX_LENGTH:
        raise _too_long(record, say("it has {:,} bytes", length), MAX_LENGTH)
    leader = str(record.leader)
    header = f"{length:05}{leader[5:12]}{base:05}{leader[17:]}{_directory(tags, fields)}"
    return b"\x1e".join([header.encode(), *fields, b"\x1d"])


def _too_long(record: Record, size: str, limit: int) -> InputError:
    field = record.get("001")
    name = say("record {}", (field.data or "").strip()) if field else say("a record with no 001")
    return InputError("{} is too long for ISO 2709: {}, and the most is {:,}; write MARCXML or JSON", name, size, limit)
