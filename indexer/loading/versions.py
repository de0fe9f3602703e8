"""Which version of a record stands, and what is remembered of the others.

Links often name a record by its heading alone. A record therefore keeps the headings of its other versions, so
that its children stay with it when it is renamed, in whatever order the versions arrive, and after a rebuild.
"""

import re
from dataclasses import replace
from typing import Any, NamedTuple

import orjson

from indexer.engines.base import Stored
from indexer.formats.marc.oai_header import OaiHeader
from indexer.formats.marc.stored_form import unpack
from indexer.keys import oai_key
from indexer.records.model import Authority, EntityType, Link, Name
from indexer.records.parse import NotAuthority, parse_authority

MAX_FORMER = 20


class FormerHeading(NamedTuple):
    version: str
    type: EntityType
    tag: str
    name: Name
    replacements: tuple[Link, ...] = ()
    """Kept only for a notice of deletion that brings no heading."""


def moment(version: str) -> str:
    """A 005 in a form that sorts by time, however much of it is given. Empty if it is no date."""
    digits = re.sub(r"\D", "", version)
    return digits.ljust(16, "0") if len(digits) >= 8 else ""


def is_older(version: str, other: str) -> bool:
    """Only two dates can be compared; otherwise the later arrival stands."""
    return "" < moment(version) < moment(other)


def former_headings(former: str) -> list[FormerHeading]:
    """Latest first."""
    if not former:
        return []
    return [
        FormerHeading(version, kind, tag, _name(name), tuple(Link("replacement", _name(n), to) for n, to in links))
        for version, kind, tag, name, *links in _headings(former)
    ]


def _headings(former: str) -> list[Any]:
    return [item for item in orjson.loads(former or "[]") if isinstance(item, list)]


def oai_header_of(former: str) -> OaiHeader | None:
    """The header with which the record last came by OAI-PMH. It stands before the headings."""
    return OaiHeader(**orjson.loads(former)[0]) if former.startswith("[{") else None


def with_oai_header(former: str, header: OaiHeader | None) -> str:
    return orjson.dumps([header._asdict(), *_headings(former)]).decode() if header else former


def oai_stem(identifier: str) -> str:
    """What a repository's identifiers share, such as `oai:example.org:`."""
    return identifier[: max(identifier.rfind(":"), identifier.rfind("/")) + 1]


def oai_keys(former: str) -> list[str]:
    header = oai_header_of(former)
    return [oai_key(header.identifier), oai_key(oai_stem(header.identifier))] if header else []


def _name(fields: dict[str, Any]) -> Name:
    known: dict[str, Any] = {
        key: tuple(value) if isinstance(value, list) else value for key, value in fields.items() if key in Name._fields
    }
    return Name(**known)


def replacements(authority: Authority) -> tuple[Link, ...]:
    return tuple(link for link in authority.links if link.kind == "replacement")


def remember(former: str, superseded: Authority, standing: Authority) -> str:
    """`former` with the superseded version's heading added."""
    met = [
        *former_headings(former),
        FormerHeading(
            superseded.version, superseded.type, superseded.tag, superseded.heading, replacements(superseded)
        ),
    ]
    met.sort(key=lambda heading: (moment(heading.version), heading.name), reverse=True)
    latest: dict[str, FormerHeading] = {}
    for heading in met:
        if heading.name.name and heading.name.display != standing.heading.display:
            latest.setdefault(heading.name.display, heading)
    kept = [
        [*heading[:3], heading.name._asdict()]
        + [(link.name._asdict(), link.id) for link in heading.replacements if not standing.heading.name]
        for heading in list(latest.values())[:MAX_FORMER]
    ]
    return with_oai_header(orjson.dumps(kept).decode() if kept else "", oai_header_of(former))


def as_written(stored: Stored) -> Authority:
    """The stored original, parsed."""
    try:
        return parse_authority(unpack(stored.marc))
    except NotAuthority:  # an earlier release took it, and a rebuild must lose nothing
        return Authority(bare_id(stored), "other", "marc21", "", Name("", ""), "explanatory", stored.version)


def with_heading(authority: Authority, stored: Stored) -> Authority:
    """A notice of deletion may bring no heading. It then goes by the record's last one, or by its id.

    A merger may be announced in the full record, and the notice follow with no word of the replacement.
    """
    if authority.heading.name:
        return authority
    for last in former_headings(stored.former):
        links = (*authority.links, *(() if replacements(authority) else last.replacements))
        return replace(authority, type=last.type, tag=last.tag, heading=last.name, links=links)
    return replace(authority, heading=Name(authority.id, authority.id))


def bare_id(stored: Stored) -> str:
    """The 001, without the source's name."""
    return stored.id[len(stored.source) + 1 :] if stored.source else stored.id
