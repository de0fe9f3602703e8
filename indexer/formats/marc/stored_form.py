"""The stored form of a record: ISO 2709 as text, with each tag before its field in place of a directory."""

from collections.abc import Iterable
from functools import lru_cache

from pymarc import Field, Indicators, Leader, Record, Subfield

END_OF_FIELD = "\x1e"
DELIMITER = "\x1f"
CONTROL_TAGS = frozenset(f"{number:03}" for number in range(10))

Body = tuple[str, str]
"""A tag, and either a control field's data or two indicators and the delimited subfields."""


def pack(record: Record) -> str:
    return END_OF_FIELD.join([str(record.leader), *[field.tag + body_of(field) for field in record.fields]])


def pack_bodies(leader: str, bodies: Iterable[Body]) -> str:
    return END_OF_FIELD.join([leader, *map("".join, bodies)])


def unpack(packed: str) -> Record:
    leader, *fields = packed.split(END_OF_FIELD)
    return build(leader, [(field[:3], field[3:]) for field in fields])


def body_of(field: Field) -> str:
    if field.control_field:
        return field.data or ""
    return DELIMITER.join(["".join(field.indicators or "  "), *map("".join, field.subfields)])


def is_control(tag: str, body: str) -> bool:
    """Local tags such as Aleph's FMT hold bare data too."""
    return tag in CONTROL_TAGS or (DELIMITER not in body and tag.isupper())


def build(leader: str, bodies: Iterable[Body]) -> Record:
    """Fills pymarc's slots directly: its constructors take twice as long, and rewrite the leader."""
    fields = []
    new_field, new_tuple = Field.__new__, tuple.__new__
    for tag, body in bodies:
        field = new_field(Field)
        field.tag = tag
        if is_control(tag, body):
            field.control_field, field.data, field._indicators, field.subfields = True, body, None, []
        else:
            indicators, *parts = body.split(DELIMITER)
            field.control_field, field.data, field._indicators = False, None, _indicators(indicators)
            field.subfields = [new_tuple(Subfield, (part[:1], part[1:])) for part in parts]
        fields.append(field)
    record = Record.__new__(Record)
    record.leader, record.fields = Leader(leader), fields
    record.pos, record.force_utf8, record.to_unicode = 0, False, True
    return record


@lru_cache(maxsize=512)
def _indicators(text: str) -> Indicators:
    return Indicators(*text.ljust(2)[:2])
