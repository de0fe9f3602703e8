"""A parsed record as plain values, which cross between processes and into the workspace many times faster."""

import marshal
from collections.abc import Sequence
from dataclasses import fields
from operator import attrgetter

from indexer.engines.base import Stored
from indexer.loading.references import Node, answers, node_of
from indexer.records.model import Authority, Link, Name, Variant

_FIELDS = [field.name for field in fields(Authority)]
_HEADING, _VARIANTS, _LINKS = map(_FIELDS.index, ("heading", "variants", "links"))
_values = attrgetter(*_FIELDS)
_make = tuple.__new__


Parsed = tuple[bytes, bool, str]
"""The frozen authority; whether it has a link other than to a parent; and its handles, separated by blanks."""


def freeze(authority: Authority) -> bytes:
    values = list(_values(authority))
    values[_HEADING] = tuple(authority.heading)
    values[_VARIANTS] = [(tuple(variant.name), *variant[1:]) for variant in authority.variants]
    values[_LINKS] = [(link.kind, tuple(link.name), *link[2:]) for link in authority.links]
    return marshal.dumps(values)


def thaw(frozen: bytes) -> Authority:
    values = marshal.loads(frozen)
    values[_HEADING] = _make(Name, values[_HEADING])
    values[_VARIANTS] = tuple([_make(Variant, (_make(Name, name), *rest)) for name, *rest in values[_VARIANTS]])
    values[_LINKS] = tuple([_make(Link, (kind, _make(Name, name), *rest)) for kind, name, *rest in values[_LINKS]])
    return Authority(*values)


def parsed(node: Node) -> Parsed:
    authority = node.authority
    return freeze(authority), any(link.kind != "broader" for link in authority.links), " ".join(answers(node))


def parse_stored(batch: Sequence[Stored]) -> list[Parsed]:
    return [parsed(node_of(stored)) for stored in batch]
