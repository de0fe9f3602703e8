"""The MARC of a submission: made from a check, or from the lines that someone typed."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from pymarc import Field, Leader, Record

from analyzers.identifiers import SCHEMES, read_identifiers
from analyzers.spelling.filing import filing_key
from analyzers.text import words
from api.catalogue import Catalogue, FullRecord
from api.cataloguing.candidates.submission import Submission
from api.cataloguing.check.answer import Answer
from api.cataloguing.check.lookup import Lookup
from api.cataloguing.check.question import Question, with_draft
from api.cataloguing.check.verdict import check
from api.cataloguing.conventions import convention_of
from api.cataloguing.forming.heading import form_heading
from api.matching.types import Query
from api.records.citations import proposal
from indexer.engines.base import Snapshot
from indexer.errors import ConflictError, InputError
from indexer.formats.marc import iso2709
from indexer.formats.marc.line_writer import field_line, line_form
from indexer.formats.marc.outcomes import Rejected
from indexer.formats.reader import read_bytes
from indexer.messages import name_of, say
from indexer.records.convert import convert
from indexer.records.fields import make_field
from indexer.records.headings import parse_name
from indexer.records.kinds import identify
from indexer.records.model import Flavour
from indexer.records.parse import parse_authority

MOST_NAMESAKES = 1000
USABLE = ("established", "provisional")


def read_lines(lines: Iterable[str]) -> Record:
    found = list(read_bytes("\n".join(lines).encode(errors="replace"), say("The text"), encoding="utf-8"))
    if len(found) != 1:
        raise InputError("The text must hold one record's fields, with no empty line between them.")
    if isinstance(found[0], Rejected):
        raise InputError("{}: {}", say("The text"), found[0].cause)
    return found[0].record


def lines_of(record: Record) -> tuple[str, ...]:
    iso2709.serialise(record)  # what is too long for a library's system is refused now, and not at the download
    return tuple(line_form(record).strip("\n").split("\n"))


def control_number(one: Submission) -> str:
    return next((line[4:] for line in one.marc if line.startswith("001 ")), "")


def with_control_number(lines: Iterable[str], number: str) -> tuple[str, ...]:
    return tuple(f"001 {number}" if line.startswith("001 ") else line for line in lines)


def bearers(snapshot: Snapshot, heading: str) -> list[str]:
    """The ids of the records with this very heading."""
    key = filing_key(heading) + "\x01"
    lines = snapshot.filings(key, 3)
    if lines and lines[-1].key.startswith(key):
        lines = snapshot.filings(key, MOST_NAMESAKES)
    return [line.id for line in lines if line.key.startswith(key) and line.kind == "heading"]


def new_record(snapshot: Snapshot, answer: Answer) -> Submission:
    if not answer.draft:
        raise ConflictError("The record exists: {}", answer.heading)
    others = dict.fromkeys([*(one.result.id for one in answer.candidates), *bearers(snapshot, answer.heading)])
    lines = lines_of(answer.draft.record)
    return Submission("record", answer.heading, answer.type, lines, snapshot.summary.loaded, others=tuple(others))


def add_particulars(draft: Record, query: Query) -> None:
    """Give the draft the query's point and its numbers in known schemes."""
    known = dict.fromkeys(one for text in query.identifiers for one in read_identifiers(text) if one.scheme in SCHEMES)
    fields = [make_field("024", "7 ", [("a", one.value), ("2", one.scheme)]) for one in known]
    if query.coordinates:
        north, east = (f"{degrees:+011.6f}" for degrees in query.coordinates)
        fields.append(make_field("034", "  ", [("d", east), ("e", east), ("f", north), ("g", north)]))
    # Only whole records can be converted.
    carrier = Record(fields=[*fields, make_field("151", "  ", [("a", query.text)])], force_utf8=True)
    carrier.leader = Leader("00000nz  a2200000n  4500")
    converted, _ = convert(carrier, parse_authority(draft).flavour)
    draft.add_ordered_field(*converted.get_fields("010", "017", "024", "034", "035", "123"))


def new_edit(catalogue: Catalogue, record_id: str, question: Question, answer: Answer | None = None) -> Submission:
    """References from the question's forms: those that the check proposed, or else all that the record lacks."""
    question.validate()
    full = catalogue.record(record_id)
    shown = [one for one in (answer.record, *answer.candidates) if one] if answer else []
    proposals = next((one.proposals for one in shown if one.result.id == full.entry.id), [])
    if not proposals:
        convention = convention_of(full.authority.tag)
        texts = filter(words, (question.heading, *question.variants))
        forms = [Lookup(text, form_heading(text, full.entry.type, convention)) for text in texts]
        proposals = [proposal(full, form.text, form.name) for form in forms if not form.is_held_by(full.entry)]
    if not proposals:
        raise ConflictError("The record {} has this form already.", full.entry.heading)
    lines = [one.line for one in proposals]
    if question.citation:
        tag = "810" if full.authority.flavour == "rusmarc" else "670"
        lines.append(field_line(make_field(tag, "  ", [("a", question.citation), ("b", proposals[0].form)])))
    return _edit(catalogue, full, lines)


def _edit(catalogue: Catalogue, full: FullRecord, lines: Sequence[str]) -> Submission:
    entry, flavour = full.entry, full.authority.flavour
    if entry.status not in USABLE:
        raise ConflictError("The record {} is {}, so no edit can be proposed.", entry.id, name_of(entry.status))
    own = dict.fromkeys(filter(None, (full.marc.get("100"), identify(full.marc).heading)))
    base = (line_form(full.marc).partition("\n")[0], "001 edit", *map(field_line, own))
    fields = added_fields(base, [line for line in lines if line.strip()])
    for field in fields:
        if field.control_field or field.tag == "100" or field.tag[0] == full.authority.tag[0] or not field.subfields:
            raise InputError("An edit adds references and notes, so it cannot hold this field {}.", field.tag)
    if not fields:
        raise InputError("An edit needs at least one field.")
    if not lacking(full, fields):
        raise ConflictError("The record {} has this form already.", entry.heading)
    lines_of(read_lines([*base, *map(field_line, fields)]))
    forms = tuple(filter(None, (form_of(field, flavour) for field in fields)))
    loaded = catalogue.snapshot().summary.loaded
    added = tuple(dict.fromkeys(map(field_line, fields)))
    return Submission("edit", entry.heading, entry.type, added, loaded, entry.id, base, forms)


def added_fields(base: Sequence[str], lines: Sequence[str]) -> list[Field]:
    return read_lines([*base, *lines]).fields[len(base) - 1 :]


def form_of(field: Field, flavour: Flavour) -> str:
    """The name that a "see" reference gives; empty for any other field."""
    return parse_name(field, flavour).display if field.tag.startswith("4") else ""


def lacking(full: FullRecord, fields: Iterable[Field]) -> list[Field]:
    """A reference counts as there however the library's system has coded it."""
    authority = full.authority
    names = {filing_key(name.display) for name in (authority.heading, *(one.name for one in authority.variants))}
    lines = set(map(field_line, full.marc.fields))
    return [
        field
        for field in fields
        if field_line(field) not in lines
        and not ((form := form_of(field, authority.flavour)) and filing_key(form) in names)
    ]


def question_of(lines: Iterable[str]) -> Question:
    """To check a new record again, in its own convention."""
    name, record = say("The text"), read_lines(lines)
    question = with_draft(Question(), read_bytes(line_form(record).encode(), name, encoding="utf-8"), name)
    return replace(question, convention=convention_of(parse_authority(record).tag))


def amended(catalogue: Catalogue, one: Submission, text: str) -> Submission:
    """What the text makes of the submission, by the same rules as when it was handed in."""
    lines = text.strip().replace("\r\n", "\n").split("\n")
    if one.kind == "edit":
        return _edit(catalogue, catalogue.record(one.id), lines)
    return new_record(catalogue.snapshot(), check(catalogue, question_of(lines)))
