"""The identifiers that a record gives for its subject. The same tags mean other things in each flavour."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from analyzers.identifiers import Identifier, read_identifier, scheme_named, unmistakable
from indexer.records.model import Authority, Flavour
from indexer.records.tags import SUBDIVISION_CODES, field_type

if TYPE_CHECKING:
    from pymarc import Field

MAX_IDENTIFIERS = 200
_LONGEST = 300
_SCHEME_OF_010: dict[Flavour, str] = {"marc21": "lccn", "rusmarc": "isni"}
_LINK_CODES: dict[Flavour, str] = {"marc21": "01", "rusmarc": "3o"}
_SAME_THING = ("EQ", "=EQ", "ftaa", "ftae")
"""The relations in a 7xx's $4 that mean equivalence, and not a broader, narrower or merely close heading."""


def read_record_identifiers(
    authority: Authority, agency: str, numbers: Iterable[Field], headings: Iterable[Field]
) -> tuple[str, ...]:
    """Encoded. `agency` is the 003, `numbers` are 010-035, and `headings` the heading and its equivalents in 7xx."""
    flavour = authority.flavour
    found = [_own(authority, agency)]
    for field in numbers:
        found += _of_number_field(field, flavour)
    for field in headings:
        if (linked := linked_identifiers(field, flavour)) and _names_the_same(field, authority):
            found += linked
    words = [one.encode() for one in found if one and len(one.value) <= _LONGEST]
    return tuple(dict.fromkeys(words))[:MAX_IDENTIFIERS]


def linked_identifiers(field: Field, flavour: Flavour) -> list[Identifier]:
    """Those in a heading's or a citing field's $0 and $1, or in RUSMARC $3 and $o."""
    found = []
    for code, value in field.subfields:
        if code in _LINK_CODES[flavour] and (one := read_identifier(value, scheme_named(field.get("2") or ""))):
            found.append(one)
    return found


def _own(authority: Authority, agency: str) -> Identifier | None:
    """003 is the record's address in UNIMARC, and in MARC 21 the agency whose number the 001 is."""
    if not agency:
        return unmistakable(authority.id) if " " in authority.id else None
    if authority.flavour == "rusmarc" and "/" in agency:
        return read_identifier(agency)
    return read_identifier(authority.id, agency)


def _of_number_field(field: Field, flavour: Flavour) -> Iterator[Identifier]:
    if field.tag == "010":
        scheme = _SCHEME_OF_010[flavour]
    else:  # the French academic file names the source in $9 or $z too
        scheme = field.get("2") or next(filter(None, map(scheme_named, field.get_subfields("9", "z"))), "")
    for code, value in field.subfields:
        cancelled = code in "yz"
        if code in "a01" or (cancelled and any(map(str.isdigit, value))):
            identifier = read_identifier(value, scheme)
            if identifier and identifier.scheme == "lccn" and not identifier.uri and field.tag != "010":
                identifier = identifier._replace(scheme="dlc-system")  # `(DLC)442358` is no LCCN
            if identifier:
                yield identifier._replace(cancelled=True) if cancelled else identifier


def _names_the_same(field: Field, authority: Authority) -> bool:
    relations = [code for code in field.get_subfields("4") if "/" not in code]
    if field.tag[0] == "7" and relations and not any(code in _SAME_THING for code in relations):
        return False
    is_subdivided = any(code in SUBDIVISION_CODES[authority.flavour] for code, _ in field.subfields)
    if is_subdivided and not authority.heading.subdivisions:
        return False
    types = {field_type(field, authority.flavour), authority.type}
    return len(types) == 1 or types == {"place", "organisation"}  # a town is also its government
