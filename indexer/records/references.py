"""What a reference is to the heading: by its code, and by the dated notes that overrule the code."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, NamedTuple

from indexer.records.headings import parse_name, read_heading
from indexer.records.model import Authority, EntityType, Flavour, Link, LinkKind, Name, Variant, VariantKind
from indexer.records.punctuation import clean, read_place
from indexer.records.tags import field_type

if TYPE_CHECKING:
    from pymarc import Field, Record

RELATION_CODES: dict[Flavour, dict[str, str]] = {
    "rusmarc": {
        "a": "earlier",
        "b": "later",
        "d": "acronym",
        "e": "pseudonym",
        "f": "real_name",
        "g": "broader",
        "h": "narrower",
    },
    "marc21": {"a": "earlier", "b": "later", "d": "acronym", "g": "broader", "h": "narrower", "t": "broader"},
}

# MARC 21 also names relations in words ($i) and, in the German GND, by codes ($4).
RELATION_WORDS = {
    **dict.fromkeys(["predecessor", "earlier name", "vorg", "nafr"], "earlier"),
    **dict.fromkeys(["successor", "later name", "nach", "nasp"], "later"),
    **dict.fromkeys(["alternate identity", "pseudonym", "псевдоним", "pseu"], "pseudonym"),
    **dict.fromkeys(["real identity", "real name", "настоящее имя", "nawi"], "real_name"),
    **dict.fromkeys(["hierarchical superior", "part of", "adue", "obpa", "obge", "obal"], "broader"),
    "hierarchical subordinate": "narrower",
    "abku": "acronym",
}

_VARIANT_KINDS: dict[str, VariantKind] = {
    "earlier": "earlier",
    "later": "later",
    "acronym": "acronym",
    "pseudonym": "pseudonym",
    "real_name": "real_name",
}
_LINK_KINDS: dict[str, LinkKind] = {
    "earlier": "earlier",
    "later": "later",
    "pseudonym": "pseudonym",
    "real_name": "real_name",
    "broader": "broader",
    "narrower": "narrower",
}

_NATURAL_FEATURES = re.compile(r"(?:\.| –) ?Природные объекты$", re.IGNORECASE)
_YEAR = r"(?:\d\d?\.\d\d?\.|(?:\d\d? )?[а-я]{3,8}\.? )?(\d{3,4})(?!\d)"
_SINCE = re.compile(rf"\b(?:с|c|со|после|since|from|after)\s*{_YEAR}", re.IGNORECASE)
_UNTIL = re.compile(rf"\b(?:до|по|until|before|to)\s*{_YEAR}", re.IGNORECASE)
_SPAN = re.compile(r"(?<!\d)(\d{4})\s*[-–—]\s*(\d{4})(?!\d)")


class Period(NamedTuple):
    since: int | None
    until: int | None


class SeeAlso(NamedTuple):
    """One heading that a "see also" note names, with the years that the note gives it."""

    pair: str
    """The number in $6 that it shares with a 5xx."""
    heading: str
    period: Period | None


def read_period(text: str) -> Period | None:
    """The years in `До 1990 г.`, `С 1946 г.` or `С 1914 по 1924 гг.`"""
    span = _SPAN.search(text)
    if span:
        return Period(int(span[1]), int(span[2]))
    since, until = _SINCE.search(text), _UNTIL.search(text)
    if not (since or until):
        return None
    return Period(int(since[1]) if since else None, int(until[1]) if until else None)


def read_see_also(field: Field) -> list[SeeAlso]:
    """A 305, 310 or 663: each $b is a heading, which the $a before it dates."""
    pair = pair_of(field)
    named: list[SeeAlso] = []
    period = None
    for code, value in field.subfields:
        if code == "a":
            period = read_period(value)
        elif code == "b" and clean(value):
            named.append(SeeAlso(pair, clean(value), period))
    return named or [SeeAlso(pair, "", period)]


def relation_of(field: Field, flavour: Flavour) -> str:
    """What the field's own code calls it; empty where it has none, or one that the model does not keep."""
    coded = "5" if flavour == "rusmarc" else "w"
    for code, value in field.subfields:
        if code == coded:
            relation = RELATION_CODES[flavour].get(value[:1].lower().replace("а", "a").replace("е", "e"))
        elif flavour == "marc21" and code in ("i", "4"):
            relation = RELATION_WORDS.get(value.strip(" :.").lower())
        else:
            continue
        if relation:
            return relation
    return ""


def read_variant(field: Field, flavour: Flavour, *, parallel: bool = False, tag: str | None = None) -> Variant:
    name = parse_name(field, flavour, tag=tag)
    if len(field.subfields) == 1:
        return Variant(name, "parallel" if parallel else "variant")
    kind = "parallel" if parallel else _VARIANT_KINDS.get(relation_of(field, flavour), "variant")
    return Variant(name, kind, _language(field, flavour))


def read_links(fields: list[Field], notes: list[SeeAlso], owner: Authority, agency: str) -> list[Link]:
    """The links of one record. A heading that only a note names is a link too."""
    links: list[Link] = []
    flavour, own_type = owner.flavour, owner.type
    unpaired = list(notes)
    for field in fields:
        name = parse_name(field, flavour)
        kind = _LINK_KINDS.get(relation_of(field, flavour), "related")
        if kind == "broader" and name.display[-7:].lower() == "объекты":
            name = read_place(_NATURAL_FEATURES.sub("", name.display))
        linked_type = field_type(field, flavour)
        if kind in ("broader", "narrower") and "person" in (own_type, linked_type):
            kind = "related"  # a member or a head, not a part
        link = Link(kind, name, linked_id(field, flavour, agency), type=linked_type)
        if not (name.name or link.id):
            continue
        paired = _paired_notes(field, name, notes) if notes else []
        unpaired = [note for note in unpaired if note not in paired]
        periods = [note.period for note in paired if note.period]
        instruction = field.get("0" if flavour == "rusmarc" else "i") if len(field.subfields) > 1 else None
        renames = kind != "related" or own_type == "place"
        if instruction and renames and not periods and (period := read_period(instruction)):
            periods = [period]
        links.extend([_date(link, period, own_type) for period in periods] or [link])
    for note in unpaired:
        if note.heading:
            link = Link("related", read_heading(note.heading, owner.tag, flavour))
            links.append(_date(link, note.period, own_type) if note.period else link)
    return links


def agency_of(record: Record) -> str:
    """MARC 21's 003."""
    field = record.get("003")
    return (field.data or "").strip() if field else ""


def linked_id(field: Field, flavour: Flavour, agency: str) -> str:
    """The id in $3 or $0. MARC 21 puts the agency in brackets before it, which goes if it is the record's own."""
    wanted = ("0",) if flavour == "marc21" else ("3", "9") if field.tag == "835" else ("3",)
    ids = [value.strip() for code, value in field.subfields if code in wanted]
    if agency:
        for text in ids:
            if text.startswith(f"({agency})"):
                return text[len(agency) + 2 :].strip()
    return ids[0] if ids else ""


def _date(link: Link, period: Period, own_type: EntityType) -> Link:
    # Without a code, years may only say when a person held a post or one body belonged to another.
    is_open = period.since is None or period.until is None
    kind_is_renamed = own_type == "place" or (own_type == "organisation" and is_open)
    may_be_renaming = kind_is_renamed and link.type in (None, own_type)
    if not (link.kind in ("earlier", "later") or (link.kind == "related" and may_be_renaming)):
        return link._replace(since=period.since, until=period.until)
    kind: LinkKind
    if period.since is None:
        kind = "earlier"
    elif period.until is None:
        kind = "later"
    else:  # a closed period may lie on either side of this heading's own
        kind = "earlier" if link.kind == "related" else link.kind
    return link._replace(kind=kind, since=period.since, until=period.until, reversed=link.kind not in (kind, "related"))


def _paired_notes(field: Field, name: Name, notes: list[SeeAlso]) -> list[SeeAlso]:
    pair = pair_of(field)
    by_number = [note for note in notes if pair and note.pair == pair]
    if len(by_number) == 1:
        return by_number
    candidates = by_number or [note for note in notes if not (pair and note.pair)]
    whole = [note for note in candidates if _letters(note.heading) == _letters(name.display)]
    return whole or [note for note in candidates if _names(note.heading, name)]


def _names(heading: str, name: Name) -> bool:
    """A note may leave out the term, the qualifiers or the forenames, but not give others."""
    quoted = read_place(heading.rstrip(" .,;"))
    if not heading or _letters(quoted.name) != _letters(name.name):
        return False
    return not (quoted.term and name.term and _letters(quoted.term) != _letters(name.term))


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text.casefold())).replace("ё", "е")


def pair_of(field: Field) -> str:
    """RUSMARC's $6 is a letter, two digits and the other field's tag."""
    number = (field.get("6") or "")[1:3]
    return number if number.isdigit() and field.tag != "663" and "-" not in (field.get("6") or "") else ""


def _language(field: Field, flavour: Flavour) -> str:
    if flavour == "rusmarc":  # the language of cataloguing, then that of the heading
        language = (field.get("8") or "").strip()[-3:]
    else:
        language = next((value[2:] for value in field.get_subfields("9") if value.startswith("L:")), "")
    return language.lower() if language.isalpha() else ""
