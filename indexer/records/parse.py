"""A MARC authority record of any convention, read into the one model."""

from __future__ import annotations

import re
from collections import defaultdict
from typing import TYPE_CHECKING

from indexer.errors import InputError
from indexer.records import coordinates
from indexer.records.headings import NO_NAME, parse_name, read_heading
from indexer.records.identifiers import read_record_identifiers
from indexer.records.kinds import identify, leader_code
from indexer.records.model import Authority, Flavour, Link, Name, Status, Variant
from indexer.records.punctuation import clean
from indexer.records.references import linked_id, read_links, read_see_also, read_variant
from indexer.records.tags import HEADING_ENDINGS, field_type

if TYPE_CHECKING:
    from pymarc import Field, Record


class NotAuthority(InputError):
    """The record is of another kind, or has no heading."""


def _roles(flavour: Flavour, **tags: str) -> dict[str, str]:
    roles = {"001": "id", "003": "agency", "005": "version"}
    for ending in HEADING_ENDINGS[flavour]:
        roles |= {"4" + ending: "variant", "5" + ending: "link", "7" + ending: "parallel"}
    return roles | {tag: role for role, listed in tags.items() for tag in listed.split()}


_ROLES: dict[Flavour, dict[str, str]] = {
    "rusmarc": _roles(
        "rusmarc",
        codes="100",
        point="123",
        number="010 017 033 035",
        note="300 305 310 320 330 340 356 830 835",
        source="810",
    ),
    "marc21": _roles(
        "marc21",
        codes="008",
        point="034",
        number="010 016 024 035",
        note="260 360 663 664 665 666 667 678 680 682",
        source="670",
        script="880",
        unused="780 781 782 785",
    ),
}
_SEE_ALSO_TAGS = ("305", "310", "663", "664")
_ATTESTED = re.compile(r"(.+?)\s*\((?:\d\d?\.){0,2}(\d{4})(?: ?г\.?)?\)\.?")
_FEATURE_TYPE = re.compile(r"[а-яё]+(?:[ -][а-яё]+){0,2}")


def parse_authority(record: Record) -> Authority:
    identity = identify(record)
    if identity.kind == "unknown":
        raise NotAuthority("the record has no heading (2xx in RUSMARC, 1xx in MARC 21)")
    if identity.kind != "authority":
        raise NotAuthority("this is {}, not an authority record that Sverka reads", identity.description)
    flavour, main = identity.flavour, identity.heading
    tag = main.tag if main else ""
    fields = _sort_fields(record, flavour, main)
    record_id = _control(fields, "id")
    status = _status(record, flavour, fields.get("codes"))
    heading = parse_name(main, flavour) if main else NO_NAME
    if not heading.name and not (status == "deleted" and record_id):  # a notice of deletion needs only the id
        raise NotAuthority("the record has no heading ({})", "2xx" if flavour == "rusmarc" else "1xx")

    entity_type = field_type(main, flavour) if main else "other"
    authority = Authority(record_id, entity_type, flavour, tag, heading, status, _control(fields, "version"))
    if "variant" in fields or "parallel" in fields or "script" in fields:
        authority.variants = _variants(fields, flavour, heading)
    if "link" in fields or "note" in fields:
        authority.links = _links(fields, authority)
    for field in fields.get("point", ()):
        authority.coordinates = authority.coordinates or coordinates.from_coded(field)
    if "note" in fields:
        _read_notes(authority, fields["note"])
    if "source" in fields:
        _read_sources(authority, fields["source"])
    if "number" in fields or "agency" in fields or "parallel" in fields or " " in record_id or _has_link(main):
        headings = [*filter(None, [main]), *fields.get("parallel", ())]
        agency = _control(fields, "agency")
        authority.identifiers = read_record_identifiers(authority, agency, fields.get("number", ()), headings)
    return authority


def _has_link(heading: Field | None) -> bool:
    return heading is not None and len(heading.subfields) > 1 and heading.subfields[-1].code in "012o"


def _sort_fields(record: Record, flavour: Flavour, main: Field | None) -> dict[str, list[Field]]:
    roles = _ROLES[flavour]
    if main and main.tag[1:] not in HEADING_ENDINGS[flavour]:  # a local heading has local references
        roles = {"4" + main.tag[1:]: "variant", "5" + main.tag[1:]: "link", **roles}
    fields: dict[str, list[Field]] = defaultdict(list)
    for field in record.fields:
        role = roles.get(field.tag)
        if field is main:
            continue
        if role:
            fields[role].append(field)
        elif main and (field.tag == main.tag or {field.tag, main.tag} == {"215", "219"}):
            fields["parallel"].append(field)
    return fields


def _control(fields: dict[str, list[Field]], role: str) -> str:
    for field in fields.get(role, ()):
        if field.data and (text := field.data.strip()):
            return text
    return ""


def _status(record: Record, flavour: Flavour, coded: list[Field] | None) -> Status:
    if leader_code(record, 5) in (("d",) if flavour == "rusmarc" else ("d", "s", "x")):
        return "deleted"
    if flavour == "rusmarc":
        level = (coded[0].get("a") or "")[8:9] if coded else ""
        if level == "x" or leader_code(record, 6) in ("y", "z"):
            return "explanatory"
        return "provisional" if level in ("c", "с") else "established"
    codes = (coded[0].data or "") if coded else ""
    if codes[9:10] in ("b", "c", "g"):
        return "explanatory"
    return "provisional" if codes[33:34] in ("c", "d") else "established"


def _variants(fields: dict[str, list[Field]], flavour: Flavour, heading: Name) -> tuple[Variant, ...]:
    found = [read_variant(field, flavour, parallel=True) for field in fields.get("parallel", ())]
    for field in fields.get("script", ()):
        twin = (field.get("6") or "")[:3]
        if twin[:1] in ("1", "4", "7"):
            found.append(read_variant(field, flavour, parallel=twin[0] != "4", tag=twin))
    found += [read_variant(field, flavour) for field in fields.get("variant", ())]
    distinct: dict[str, Variant] = {}
    for variant in found:
        text = variant.name.display
        if variant.name.name and text != heading.display and (text not in distinct or distinct[text].kind == "variant"):
            distinct[text] = variant
    return tuple(distinct.values())


def _links(fields: dict[str, list[Field]], owner: Authority) -> tuple[Link, ...]:
    notes = fields.get("note", ())
    agency = _control(fields, "agency")
    see_also = [named for field in notes if field.tag in _SEE_ALSO_TAGS for named in read_see_also(field)]
    links = read_links(fields.get("link", []), see_also, owner, agency)
    for field in notes:
        if field.tag in ("835", "682"):
            links += _replacements(field, owner.flavour, owner.tag, agency)
    return tuple(links)


def _replacements(field: Field, flavour: Flavour, tag: str, agency: str) -> list[Link]:
    names = [read_heading(text, tag, flavour) for text in field.get_subfields("b" if flavour == "rusmarc" else "a")]
    names = [name for name in names if name.name]
    record_id = linked_id(field, flavour, agency)
    if len(names) > 1:  # a split heading: the one id cannot be told to any of them
        return [Link("replacement", name) for name in names]
    return [Link("replacement", names[0] if names else NO_NAME, record_id)] if names or record_id else []


def _text(field: Field) -> str:
    text = ""
    for code, value in field.subfields:
        if code.isalpha() and code != "w" and (value := clean(value)):
            separator = "; " if field.tag in ("670", "810", "680") and text[-1:] not in ".,;:" else " "
            text = text + separator + value if text else value
    return text


def _read_notes(authority: Authority, notes: list[Field]) -> None:
    authority.notes = tuple(filter(None, map(_text, notes)))
    if authority.type != "place":
        return
    for field in notes:
        for text in field.get_subfields("i" if field.tag == "680" else "a") if field.tag in ("680", "330") else ():
            point, rest = coordinates.from_words(clean(text))
            authority.coordinates = authority.coordinates or point
            heading, term = authority.heading, rest.rstrip(".")
            if not heading.term and _FEATURE_TYPE.fullmatch(term) and term not in heading.name.lower().split():
                authority.heading = heading._replace(term=term)


def _read_sources(authority: Authority, sources: list[Field]) -> None:
    authority.sources = tuple(filter(None, map(_text, sources)))
    if authority.type != "place":  # beside a person's name, a year in brackets is a birth
        return
    years: dict[str, int] = {}
    for field in sources:
        for text in field.get_subfields("b"):
            for piece in text.split(";"):
                if len(piece) < 200 and (found := _ATTESTED.fullmatch(clean(piece))):
                    years.setdefault(_plain(found[1].partition(",")[0]), int(found[2]))
    if years:
        authority.attested = years.get(_plain(authority.heading.name))
        authority.variants = tuple(
            variant._replace(attested=years.get(_plain(variant.name.name))) for variant in authority.variants
        )


def _plain(name: str) -> str:
    return name.strip().casefold().replace("ё", "е")
