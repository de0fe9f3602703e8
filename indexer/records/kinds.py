"""Tell authority records from those that look like them. The leader is evidence; the fields decide."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Literal, NamedTuple

from indexer.messages import N_, name_of, say
from indexer.records.model import Flavour
from indexer.records.tags import HEADING_ENDINGS

if TYPE_CHECKING:
    from pymarc import Field, Record

RecordKind = Literal["authority", "bibliographic", "holdings", "intermarc", "classification", "unknown"]

FLAVOUR_NAMES: dict[Flavour, str] = {"rusmarc": N_("RUSMARC or UNIMARC"), "marc21": "MARC 21"}

_RUSMARC_HEADINGS = frozenset("2" + ending for ending in HEADING_ENDINGS["rusmarc"])
_MARC21_HEADINGS = frozenset("1" + ending for ending in HEADING_ENDINGS["marc21"])
_MARC21_SUBJECT_HEADINGS = _MARC21_HEADINGS - {"100", "110", "111", "130"}
_ONLY_RUSMARC_HEADINGS = frozenset({"200", "215", "219"})
_BIBLIOGRAPHIC_TYPES = frozenset("abcdefgijklmoprt")
_HOLDINGS_TAGS = frozenset({"004", "852", "853", "863", "866", "876"})
_DESCRIPTION_TAGS = frozenset({"205", "225", "461", "463", "600", "601", "606", "607", "610", "701", "702", "903"})
_CODED_DATA = re.compile(r"[\d #|]{8}|\d{6}")
_LOOK_ALIKES = {"х": "x", "у": "y", "а": "a", "с": "c", "е": "e"}


class Identity(NamedTuple):
    kind: RecordKind
    flavour: Flavour
    heading: Field | None = None
    """The heading of an authority record that has one."""

    @property
    def description(self) -> str:
        """What the record is, to follow "this is"."""
        if self.kind == "intermarc":
            return say("an INTERMARC record (the BnF's own format; export it as UNIMARC)")
        if self.kind == "unknown":
            return say("a record with no heading")
        return say("a {} {} record", say(FLAVOUR_NAMES[self.flavour]), name_of(self.kind))


def leader_code(record: Record, position: int) -> str:
    code = str(record.leader)[position : position + 1].lower()
    return _LOOK_ALIKES.get(code, code)


def identify(record: Record) -> Identity:
    code = leader_code(record, 6)
    first = {field.tag: field for field in reversed(record.fields)}
    if code != "z" and _is_intermarc(record):
        return Identity("intermarc", "marc21")
    coded = "100" in first and _is_coded(first["100"])
    if coded or not _ONLY_RUSMARC_HEADINGS.isdisjoint(first):
        identity = _identify_rusmarc(record, code, first)
        if identity.kind != "unknown" and (identity.heading or identity.kind != "authority"):
            return identity
        # A MARC 21 heading can be all digits, and a stray coded field proves nothing.
        heading = _first_of(record, _MARC21_SUBJECT_HEADINGS | {"110", "111", "130"})
        return Identity("authority", "marc21", heading) if heading and code == "z" else identity
    if code == "z":
        heading = _first_of(record, _MARC21_HEADINGS)
        if heading:
            return Identity("authority", "marc21", heading)
    return _identify_uncoded(record, code, first)


def _identify_rusmarc(record: Record, code: str, first: dict[str, Field]) -> Identity:
    heading = _first_of(record, _RUSMARC_HEADINGS)
    if code in ("x", "y", "z"):
        if heading is None and not _HOLDINGS_TAGS.isdisjoint(first):
            return Identity("holdings", "rusmarc")
        return Identity("authority", "rusmarc", heading)
    if _describes_a_document(code, first):
        return Identity("bibliographic", "rusmarc")
    return Identity("authority" if heading else "unknown", "rusmarc", heading)


def _describes_a_document(code: str, first: dict[str, Field]) -> bool:
    if not _DESCRIPTION_TAGS.isdisjoint(first):
        return True
    title = first.get("200")
    if title is None:
        return code in _BIBLIOGRAPHIC_TYPES and "219" not in first
    if "210" in first or "215" in first or title.get("e"):
        return True
    # A title uses the first indicator and a person the second.
    if title.indicator2 in ("0", "1") and title.indicator1 not in ("0", "1"):
        return False
    return code in _BIBLIOGRAPHIC_TYPES or (title.indicator1 in ("0", "1") and "700" in first)


def _identify_uncoded(record: Record, code: str, first: dict[str, Field]) -> Identity:
    """A record with neither RUSMARC's field 100 nor a plain MARC 21 leader and heading."""
    if code == "w" and "153" in first:
        return Identity("classification", "marc21")
    if code in ("u", "v", "x", "y") and "852" in first:
        return Identity("holdings", "marc21")
    heading = _first_of(record, _MARC21_HEADINGS)
    if "245" in first and (heading or code not in ("x", "y", "z")):
        return Identity("bibliographic", "marc21")
    if code in _BIBLIOGRAPHIC_TYPES and not (heading and heading.tag in _MARC21_SUBJECT_HEADINGS):
        return Identity("bibliographic", "marc21" if _DESCRIPTION_TAGS.isdisjoint(first) or heading else "rusmarc")
    other = _first_of(record, _RUSMARC_HEADINGS)
    if other and (heading is None or code in ("x", "y")):
        return Identity("authority", "rusmarc", other)
    if heading:
        return Identity("authority", "marc21", heading)
    if code == "z":
        local = next((field for field in record.fields if field.tag.startswith("1") and field.subfields), None)
        return Identity("authority", "marc21", local)
    if not _HOLDINGS_TAGS.isdisjoint(first):
        return Identity("holdings", "marc21")
    return Identity("authority", "rusmarc") if code in ("x", "y") else Identity("unknown", "marc21")


def _first_of(record: Record, tags: frozenset[str]) -> Field | None:
    for field in record.fields:
        if field.tag in tags and field.subfields:
            return field
    return None


def _is_coded(field: Field) -> bool:
    """RUSMARC's 100 starts with a date; MARC 21's holds a person."""
    return field.indicator1 not in ("0", "1", "3") and bool(_CODED_DATA.match(field.get("a") or ""))


def _is_intermarc(record: Record) -> bool:
    """Every INTERMARC heading carries ten coded characters in $w."""
    return any(
        code == "w" and len(value) >= 4 and (leader_code(record, 6).isdigit() or len(value) == 10)
        for field in record.fields
        if field.tag.startswith("1")
        for code, value in field.subfields
    )
