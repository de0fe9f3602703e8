"""A parsed record as plain values, which cross between processes and into staging many times faster.

What it says of other records is frozen apart from the rest. That is the same for all the villages of a district, so
whatever follows from it can be remembered by its bytes.
"""

import marshal
from collections.abc import Sequence
from dataclasses import fields
from functools import lru_cache
from operator import attrgetter

from indexer.engines.base import Stored
from indexer.loading.references import Node, Outward, answers, node_of
from indexer.records.model import Authority, Link, Name, Variant

_FIELDS = [field.name for field in fields(Authority)]
_HEADING, _VARIANTS, _LINKS = map(_FIELDS.index, ("heading", "variants", "links"))
_QUALIFIERS = Name._fields.index("qualifiers")
_WITHOUT_REFERENCES = 2
"""The last version of marshal that writes equal values as equal bytes."""
_values = attrgetter(*_FIELDS)
_make = tuple.__new__

Parsed = tuple[bytes, bytes, bool, str]
"""The two frozen halves; whether the record has a link other than to a parent; its handles, separated by blanks."""


def freeze(authority: Authority) -> tuple[bytes, bytes]:
    heading = authority.heading
    own = list(_values(authority))
    own[_HEADING] = (heading[:_QUALIFIERS], heading[_QUALIFIERS + 1 :])
    own[_VARIANTS] = [(tuple(variant.name), *variant[1:]) for variant in authority.variants]
    own[_LINKS] = None
    links = [(link.kind, tuple(link.name), *link[2:]) for link in authority.links]
    outward = (authority.type, authority.tag, heading.qualifiers, links, bool(heading.parts or heading.subdivisions))
    return marshal.dumps(own), marshal.dumps(outward, _WITHOUT_REFERENCES)


@lru_cache(maxsize=8192)
def thaw_outward(outward: bytes) -> Outward:
    entity_type, tag, qualifiers, plain, is_part = marshal.loads(outward)
    links = tuple([_make(Link, (kind, _make(Name, name), *rest)) for kind, name, *rest in plain])
    return Outward(entity_type, tag, qualifiers, links, is_part)


def thaw(own: bytes, outward: bytes) -> Authority:
    values, shared = marshal.loads(own), thaw_outward(outward)
    before, after = values[_HEADING]
    values[_HEADING] = _make(Name, (*before, shared.qualifiers, *after))
    values[_VARIANTS] = tuple([_make(Variant, (_make(Name, name), *rest)) for name, *rest in values[_VARIANTS]])
    values[_LINKS] = shared.links
    return Authority(*values)


def parsed(node: Node) -> Parsed:
    authority = node.authority
    return *freeze(authority), any(link.kind != "broader" for link in authority.links), " ".join(answers(node))


def parse_stored(batch: Sequence[Stored]) -> list[Parsed]:
    return [parsed(node_of(stored)) for stored in batch]
