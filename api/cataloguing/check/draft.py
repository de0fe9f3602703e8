"""A provisional record, with the fields that its convention requires."""

import copy
import io
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import NamedTuple

from pymarc import Field, Leader, Record

from analyzers.spelling.scripts import is_cyrillic
from analyzers.text import words
from api.catalogue import FullRecord
from api.cataloguing.check.question import Question
from api.cataloguing.conventions import Convention, flavour_of, heading_tag
from api.cataloguing.forming.formed import Formed
from api.cataloguing.phrases import Phrase
from api.matching.ids import has_control_number
from api.matching.limits import MAX_RESULTS
from api.records.citations import link_subfield
from indexer.engines.base import Snapshot
from indexer.entry import Entry
from indexer.formats.marc.character_set import Misfits, declaring
from indexer.formats.marc.forms import Encoding, Form
from indexer.formats.marc.writer import write_records
from indexer.keys import digest, identifier_key
from indexer.records.agencies import UNKNOWN, complete_agencies, unknown_agencies
from indexer.records.convert import convert
from indexer.records.fields import make_field, name_field
from indexer.records.headings import parse_name
from indexer.records.model import EntityType, Flavour, Name
from indexer.records.parse import parse_authority

_ENTITY_CODES: dict[EntityType, str] = {"person": "a", "organisation": "b", "place": "c", "other": "j"}


class Draft(NamedTuple):
    id: str
    heading: str
    record: Record
    warnings: list[Phrase]

    def render(self, form: Form, encoding: Encoding = "utf-8", misfits: Misfits | None = None) -> bytes:
        out = io.BytesIO()
        write_records([self.record], out, form, encoding, misfits)
        return out.getvalue()


def heading_field(formed: Formed, type: EntityType, convention: Convention) -> Field:
    flavour = flavour_of(convention)
    field = name_field(formed.name, type, flavour, heading_tag(convention, type, event=formed.event))
    if type == "organisation":
        entry = "1" if formed.jurisdiction else "2"
        indicators = f"{formed.event:d}{entry}" if flavour == "rusmarc" else f"{entry} "
        field = make_field(field.tag, indicators, [(code, value) for code, value in field.subfields])
    return field


def new_record(
    formed: Formed, type: EntityType, convention: Convention, variants: Sequence[Name], parent: FullRecord | None
) -> Record:
    """The heading, its references and the link to its parent."""
    flavour, heading = flavour_of(convention), heading_field(formed, type, convention)
    ending = heading.tag[1:]
    references = {parse_name(heading, flavour).display: heading}
    for name in (*formed.references, *variants):
        field = name_field(name, type, flavour, "4" + ending)
        references.setdefault(parse_name(field, flavour).display, field)
    fields = list(references.values())
    if parent:
        above = name_field(parent.authority.heading, "place", flavour, "5" + ending)
        pairs, link = [(code, value) for code, value in above.subfields], link_subfield(parent, flavour)
        pairs = [link, ("5", "g"), *pairs] if flavour == "rusmarc" else [("w", "g"), *pairs, link]
        fields.append(make_field(above.tag, above.indicator1 + above.indicator2, pairs))
    record = Record(force_utf8=True)
    record.leader = _leader(type, flavour)
    record.fields = fields
    return record


def complete(record: Record, question: Question, convention: Convention, snapshot: Snapshot) -> Draft:
    """A provisional copy of the record in the convention's flavour, with the mandatory fields that it lacked."""
    flavour, now = flavour_of(convention), datetime.now(UTC)
    record = copy.deepcopy(convert(record, flavour, question.agency)[0])
    authority = parse_authority(record)
    heading, warnings = authority.heading.display, []
    if str(record.leader)[6] not in "xyz" or authority.type != "other":
        record.leader = _leader(authority.type, flavour)

    record_id = authority.id
    if record_id and (holders := _holders(record_id, snapshot)):
        warnings.append(Phrase("id_taken", (record_id, holders[0].heading)))
        record_id = ""
    if not record_id:
        record.remove_fields("003")  # it spoke of another number
    record_id = record_id or _free_id(heading, snapshot)
    record.remove_fields("001", "005")
    record.fields += [Field("001", data=record_id), Field("005", data=f"{now:%Y%m%d%H%M%S}.0")]

    cyrillic = any(map(is_cyrillic, words(heading)))
    if flavour == "rusmarc":
        required = [
            make_field("100", "  ", [("a", f"{now:%Y%m%d}crusy50      {'ca' if cyrillic else 'ba'}0")]),
            make_field("152", "  ", [("a", "RCR")]),
        ]
    else:
        required = [
            Field(
                "008", data=f"{now:%y%m%d}n| aznnnaabn          |a a{'a' if authority.type == 'person' else 'n'}c     d"
            ),
            make_field("040", "  ", [("b", "rus")]),
        ]
    source = "810" if flavour == "rusmarc" else "670"
    required.append(make_field(source, "  ", [("a", question.citation or UNKNOWN), ("b", question.heading)]))
    is_unsourced = not (question.citation or record.get(source))
    record.fields += [field for field in required if not record.get(field.tag)]
    complete_agencies(record, flavour, question.agency, f"{now:%Y%m%d}")
    if unknown := unknown_agencies(record, flavour):
        warnings.append(Phrase("no_agency", (", ".join(dict.fromkeys(place[:3] for place in unknown)),)))
    if is_unsourced:
        warnings.append(Phrase("no_citation", (source,)))
    _make_provisional(record, flavour)
    return Draft(record_id, heading, declaring(record, "utf-8"), warnings)


def _leader(type: EntityType, flavour: Flavour) -> Leader:
    return Leader(
        f"00000nx  {_ENTITY_CODES[type]}2200000   450 " if flavour == "rusmarc" else "00000nz  a2200000n  4500"
    )


def _holders(record_id: str, snapshot: Snapshot) -> list[Entry]:
    found = snapshot.find([[identifier_key(record_id)]], MAX_RESULTS)
    return [entry for entry in found if has_control_number(entry, record_id)]


def _free_id(heading: str, snapshot: Snapshot) -> str:
    """The same for the same heading, unless loading it would overwrite a record."""
    record_id = "draft-" + digest(heading)[:10]
    while _holders(record_id, snapshot):
        record_id = "draft-" + digest(record_id)[:10]
    return record_id


def _make_provisional(record: Record, flavour: Flavour) -> None:
    if flavour == "marc21":
        codes = record["008"].data or ""
        if codes[33:34] == "a":
            record["008"].data = f"{codes[:33]}c{codes[34:]}"
    elif (codes := record["100"].get("a") or "")[8:9] == "a":
        record["100"].subfields = make_field("100", "  ", [("a", f"{codes[:8]}c{codes[9:]}")]).subfields
