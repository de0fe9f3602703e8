"""Adds another file's headings and ids to one of our records, as linking fields (7xx)."""

import re
from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from pymarc import Field, Record, Subfield

from api.records.control_numbers import LINK_CODE, link_to
from indexer.records.agencies import owner_of
from indexer.records.fields import name_field
from indexer.records.headings import parse_name
from indexer.records.model import Authority, EntityType, Flavour, Name
from indexer.records.parse import NotAuthority, parse_authority

LINKING_TAGS: dict[Flavour, dict[EntityType, str]] = {
    "rusmarc": {"place": "715", "person": "700", "organisation": "710"},
    "marc21": {"place": "751", "person": "700", "organisation": "710"},
}


class Foreign(NamedTuple):
    id: str
    agency: str
    type: EntityType
    names: tuple[Name, ...]
    """The heading, then the same in other scripts."""


def foreign_of(record: Record) -> Foreign | None:
    try:
        authority = parse_authority(record)
    except NotAuthority:
        return None
    parallel = [variant.name for variant in authority.variants if variant.kind == "parallel"]
    return Foreign(authority.id, owner_of(record, authority.flavour), authority.type, (authority.heading, *parallel))


def enrich(record: Record, foreigners: Iterable[Foreign]) -> None:
    """Add what the record does not hold yet, and if that is anything, mark it as a newer version."""
    ours = parse_authority(record)
    before = len(record.fields)
    for foreign in foreigners:
        for name in foreign.names:
            field = _linking_field(ours, foreign, name)
            if not any(_same_link(field, other, ours.flavour) for other in record.get_fields(field.tag)):
                _insert(record, field)
    if len(record.fields) > before:
        _mark_corrected(record, ours)


def _linking_field(ours: Authority, foreign: Foreign, name: Name) -> Field:
    # Events, titles and topics take the linking tag of our own heading.
    tag = "7" + ours.tag[1:] if ours.type == "other" or ours.tag == "111" else LINKING_TAGS[ours.flavour][ours.type]
    field = name_field(name, ours.type, ours.flavour, tag)
    number = link_to(foreign.id, foreign.agency, ours.flavour)
    link = [Subfield(LINK_CODE[ours.flavour], number)] if foreign.id else []
    if ours.flavour == "rusmarc":
        field.subfields = [*link, *([Subfield("2", foreign.agency)] if foreign.agency else []), *field.subfields]
    else:
        field.subfields += link
        field.indicator2 = "4"  # the source is not a coded thesaurus
    return field


def _same_link(one: Field, other: Field, flavour: Flavour) -> bool:
    code = LINK_CODE[flavour]
    same_name = parse_name(one, flavour).display == parse_name(other, flavour).display
    return same_name and set(one.get_subfields(code)) <= set(other.get_subfields(code))


def _insert(record: Record, field: Field) -> None:
    """In the order of tags, without moving any other field."""
    earlier = [index for index, other in enumerate(record.fields) if other.tag <= field.tag]
    record.fields.insert(earlier[-1] + 1 if earlier else 0, field)


def _mark_corrected(record: Record, ours: Authority) -> None:
    version = datetime.now().strftime("%Y%m%d%H%M%S.0")
    if re.fullmatch(r"\d{14}\.\d", ours.version):
        version = max(version, ours.version)  # an older version would not be loaded
    if field := record.get("005"):
        field.data = version
    else:
        _insert(record, Field("005", data=version))
    if record.leader.record_status == "n":
        record.leader.record_status = "c"
