"""Accepted submissions as MARC records, for the library's own system to import."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime

from pymarc import Field, Leader, Record

from api.catalogue import Catalogue
from api.cataloguing.candidates.arrival import OWN_ID, holders
from api.cataloguing.candidates.content import added_fields, control_number, lacking, read_lines, with_control_number
from api.cataloguing.candidates.queue import Queue
from api.cataloguing.candidates.submission import Kind, Submission
from indexer.errors import ConflictError, NotFoundError
from indexer.formats.marc.line_writer import field_line
from indexer.messages import name_of
from indexer.records.agencies import complete_agencies
from indexer.records.convert import convert
from indexer.records.model import Flavour
from indexer.records.parse import parse_authority


def accepted_records(
    queue: Queue,
    numbers: Sequence[int] = (),
    kind: Kind | None = None,
    flavour: Flavour | None = None,
    agency: str = "",
) -> list[Record]:
    """New records as established; and each edited record whole, as it is now, with all its accepted edits."""
    chosen = [queue.get(number) for number in dict.fromkeys(numbers)]
    for one in chosen:
        if one.state != "accepted":
            raise ConflictError("That cannot be done while candidate {} is {}.", one.number, name_of(one.state))
    chosen = [one for one in chosen or queue.all() if one.state == "accepted" and kind in (None, one.kind)]
    if not chosen:
        raise NotFoundError("There are no accepted candidates to download.")
    records = [
        *(_established(queue.catalogue, one, agency) for one in chosen if one.kind == "record"),
        *_edited(queue.catalogue, [one for one in chosen if one.kind == "edit"]),
    ]
    stamp = f"{datetime.now(UTC):%Y%m%d%H%M%S}.0"
    for record in records:
        # A load keeps the version with the later 005, and the library's clock may be ahead of UTC.
        version = max([stamp, *(field.data or "" for field in record.get_fields("005"))])
        record.remove_fields("005")
        _insert(record, Field("005", data=version))
    return [convert(record, flavour, agency)[0] if flavour else record for record in records]


def _established(catalogue: Catalogue, one: Submission, agency: str) -> Record:
    lines = one.marc
    if holders(catalogue.snapshot(), number := control_number(one)):  # importing it would overwrite that record
        lines = with_control_number(lines, f"{OWN_ID}{number.removeprefix(OWN_ID)}-{one.number}")
    record = read_lines(lines)
    flavour = parse_authority(record).flavour
    complete_agencies(record, flavour, agency, f"{datetime.now(UTC):%Y%m%d}")
    if flavour == "marc21":
        codes = record["008"].data or ""
        if codes[33:34] == "c":
            record["008"].data = f"{codes[:33]}a{codes[34:]}"
    elif (codes := record["100"].get("a") or "")[8:9] == "c":
        record["100"]["a"] = f"{codes[:8]}a{codes[9:]}"
    return record


def _edited(catalogue: Catalogue, edits: Iterable[Submission]) -> Iterator[Record]:
    added: dict[str, dict[str, Field]] = {}
    for one in edits:
        added.setdefault(one.id, {}).update({field_line(field): field for field in added_fields(one.base, one.marc)})
    for record_id, fields in added.items():
        full = catalogue.record(record_id)
        record, leader = full.marc, str(full.marc.leader)
        for field in lacking(full, fields.values()):
            _insert(record, field)
        record.leader = Leader(f"{leader[:5]}c{leader[6:]}")
        yield record


def _insert(record: Record, field: Field) -> None:
    """After the last field that precedes it, leaving the record's own order alone."""
    before = [position for position, other in enumerate(record.fields) if other.tag <= field.tag]
    record.fields.insert(before[-1] + 1 if before else 0, field)
