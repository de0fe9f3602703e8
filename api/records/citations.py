"""Fields to paste: those that cite a record, and the references to propose for it."""

from typing import Literal, NamedTuple

from pymarc import Field, Record

from api.catalogue import FullRecord
from api.records.control_numbers import LINK_CODE, link_to_stored
from indexer.formats.marc.line_writer import field_line
from indexer.records.convert import convert
from indexer.records.fields import make_field, name_field
from indexer.records.kinds import identify
from indexer.records.model import Flavour, Name

_RUSMARC_SUBJECTS = {"00": "600", "10": "601", "20": "602", "30": "605", "35": "605", "40": "604", "80": "608"}
_THESAURI = {"a": "0", "b": "1", "c": "2", "d": "3", "k": "5", "v": "6"}
"""MARC 21: 008/11 of the authority record, and the second indicator of a subject field."""


class Citation(NamedTuple):
    use: Literal["subject", "author"]
    line: str


class Proposal(NamedTuple):
    form: str
    line: str


def link_subfield(full: FullRecord, flavour: Flavour) -> tuple[str, str]:
    """The $3 or $0 that leads to the record."""
    return LINK_CODE[flavour], link_to_stored(full.stored, full.marc, flavour, full.agency)


def citations(full: FullRecord, flavour: Flavour) -> list[Citation]:
    """The fields of a bibliographic record that cite this one."""
    if full.entry.status in ("deleted", "explanatory"):
        return []
    record = convert(full.marc, flavour)[0]
    heading = identify(record).heading
    if heading is None:
        return []
    ending, link = heading.tag[1:], link_subfield(full, flavour)
    indicators = heading.indicator1 + heading.indicator2
    pairs = [
        (code, value) for code, value in heading.subfields if code.isalpha() or (code == "1" and flavour == "rusmarc")
    ]
    fields: dict[Literal["subject", "author"], Field] = {}
    if flavour == "rusmarc":
        if full.entry.type == "place":
            # 607 holds the place in one string, however the authority record divides it.
            if any(code not in "axyzj" for code, _ in pairs) or heading.tag != "215":
                pairs = [("a", full.entry.heading)]
            fields["subject"] = make_field("607", "  ", [link, *pairs])
        else:
            fields["subject"] = make_field(_RUSMARC_SUBJECTS.get(ending, "606"), indicators, [link, *pairs])
        author = make_field("7" + ending, indicators, [link, *pairs])
    else:
        thesaurus, code = _thesaurus(record)
        first = heading.indicator2 if ending == "30" else heading.indicator1  # characters that do not file
        fields["subject"] = make_field("6" + ending, first + thesaurus, [*pairs, ("2", code), link])
        author = make_field(heading.tag, first + " ", [*pairs, link])
    if full.entry.type in ("person", "organisation") and not full.authority.heading.subdivisions:
        fields["author"] = author
    return [Citation(use, field_line(field)) for use, field in fields.items()]


def _thesaurus(record: Record) -> tuple[str, str]:
    """A subject field's second indicator and its $2."""
    cataloguing, codes = record.get("040"), record.get("008")
    if cataloguing and (named := cataloguing.get("f")):
        return "7", named
    return _THESAURI.get((codes.data or "")[11:12] if codes else "", "4"), ""


def proposal(full: FullRecord, form: str, name: Name) -> Proposal:
    """The 4xx that would add the name to the record, in the record's own convention."""
    authority = full.authority
    return Proposal(form, field_line(name_field(name, authority.type, authority.flavour, "4" + authority.tag[1:])))
