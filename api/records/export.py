"""Records out again: a whole database, a selection, or one record for `/records/{id}`."""

from __future__ import annotations

import io
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, BinaryIO, Literal

import orjson
from pymarc import Field, Record, Subfield

from api.matching.types import Query
from api.records.skos import concept
from indexer import keys
from indexer.batches import batches
from indexer.engines.base import Snapshot, Stored
from indexer.entry import Entry
from indexer.errors import InputError, NotFoundError
from indexer.formats.marc import forms
from indexer.formats.marc.character_set import Misfits, declaring
from indexer.formats.marc.line_writer import line_form
from indexer.formats.marc.stored_form import unpack
from indexer.formats.marc.writer import check_encoding, media_type, write_records
from indexer.formats.tables.writer import open_table
from indexer.loading.versions import bare_id
from indexer.messages import say
from indexer.records.agencies import unknown_agencies
from indexer.records.convert import convert
from indexer.records.kinds import identify
from indexer.records.model import EntityType, Flavour
from indexer.records.parse import parse_authority
from indexer.records.references import agency_of, linked_id

if TYPE_CHECKING:
    from api.catalogue import Catalogue, FullRecord

Form = Literal[forms.Form, "csv"]

MEDIA_TYPES = dict([*forms.MEDIA_TYPES.items(), ("csv", "text/csv; charset=utf-8"), ("skos", "application/ld+json")])
COLUMNS = (
    *("id", "heading", "type", "status", "name", "term", "parent", "variants", "latitude", "longitude"),
    *("source", "marc"),
)
_BATCH = 500


@dataclass(frozen=True)
class Selection:
    """A record must meet every condition that is given."""

    ids: Sequence[str] = ()
    type: EntityType | None = None
    sources: Sequence[str] = ()
    within: str | None = None
    """A place's id or name."""


@dataclass
class ExportReport:
    written: int = 0
    converted: int = 0
    left_out: Counter[str] = field(default_factory=Counter)
    """Fields and subfields with no counterpart, each with the number of records that had it."""
    repeated_ids: int = 0
    """Records whose 001 one from another source already has."""
    unknown: Counter[str] = field(default_factory=Counter)
    """Mandatory fields and subfields that could not be filled, each with the number of records."""
    undeclared: int = 0
    """RUSMARC records with no field 100, in which to declare their encoding."""
    misfits: Misfits = field(default_factory=Misfits)

    def prepare(self, record: Record, flavour: Flavour | None, agency: str) -> Record:
        """The record in `flavour`, with what that cost noted here."""
        self.written += 1
        if flavour:
            converted, left_out = convert(record, flavour, agency)
            if converted is not record:
                self.converted += 1
                self.left_out.update(left_out)
                self.unknown.update(unknown_agencies(converted, flavour))
                return converted
        self.undeclared += record.get("100") is None and identify(record).flavour == "rusmarc"
        return record


def write_export(
    catalogue: Catalogue,
    out: BinaryIO,
    form: Form,
    selection: Selection,
    *,
    flavour: Flavour | None = None,
    full_ids: bool = False,
    encoding: forms.Encoding = "utf-8",
) -> ExportReport:
    """Stream the selected records, in the order in which they were first loaded."""
    check_encoding(form, encoding)
    # A plain copy of everything needs no search index, so it works even where that cannot be rebuilt.
    whole = selection == Selection() and form != "csv"
    snapshot = catalogue.engine.snapshot() if whole else catalogue.snapshot()
    report = ExportReport()
    originals = _select(catalogue, snapshot, selection)
    if len(snapshot.summary.sources) > 1 and not full_ids:
        originals = _count_repeated_ids(originals, report)

    def prepare(stored: Stored) -> Record:
        record = unpack(stored.marc)
        if full_ids:
            _write_full_ids(record, stored)
        return report.prepare(record, flavour, catalogue.agency)

    if form == "csv":
        _write_table(out, ((entry, stored, prepare(stored)) for entry, stored in _with_entries(snapshot, originals)))
    else:
        write_records(map(prepare, originals), out, form, encoding, report.misfits)
    return report


def selected_entries(catalogue: Catalogue, snapshot: Snapshot, selection: Selection) -> Iterator[Entry]:
    return (entry for entry, _ in _with_entries(snapshot, _select(catalogue, snapshot, selection)))


def render_record(
    full: FullRecord,
    form: Form | Literal["skos"],
    *,
    flavour: Flavour | None = None,
    base_url: str = "",
    encoding: forms.Encoding = "utf-8",
    report: ExportReport | None = None,
) -> tuple[bytes, str]:
    """One record, and its media type."""
    check_encoding(form, encoding)
    if form == "skos":
        return orjson.dumps(concept(full.entry, full.authority, base_url)), MEDIA_TYPES[form]
    report = report or ExportReport()
    record = report.prepare(full.marc, flavour, full.agency)
    out = io.BytesIO()
    if form == "csv":
        _write_table(out, [(full.entry, full.stored, record)])
        return out.getvalue(), MEDIA_TYPES[form]
    write_records([record], out, form, encoding, report.misfits)
    return out.getvalue(), media_type(form, encoding)


def _select(catalogue: Catalogue, snapshot: Snapshot, selection: Selection) -> Iterable[Stored]:
    """Raises before any output where the selection names something that is not there."""
    for source in selection.sources:
        if source not in snapshot.summary.sources:
            known = ", ".join(sorted(filter(None, snapshot.summary.sources))) or say("none")
            raise InputError("no records were loaded with the source {!r}; named sources: {}", source, known)
    place = _find_place(catalogue, snapshot, selection.within) if selection.within is not None else None
    if not selection.ids:
        groups = [
            [keys.type_key(selection.type)] if selection.type else [],
            [keys.source_key(source) for source in selection.sources],
            [keys.ancestor_key(place)] if place else [],
        ]
        return snapshot.scan_stored([group for group in groups if group])
    ids = list(dict.fromkeys(record_id.strip() for record_id in selection.ids))
    found = snapshot.stored(ids)
    if missing := [record_id for record_id in ids if record_id not in found]:
        raise NotFoundError("no record has the id {}", ", ".join(missing))
    return [
        stored
        for entry, stored in _with_entries(snapshot, [found[record_id] for record_id in ids])
        if selection.type in (None, entry.type)
        and (not selection.sources or stored.source in selection.sources)
        and (place is None or place in entry.ancestors)
    ]


def _find_place(catalogue: Catalogue, snapshot: Snapshot, text: str) -> str:
    if snapshot.get([text.strip()]):
        return text.strip()
    results = catalogue.search(Query(text, type="place", limit=5))
    if not results:
        raise NotFoundError("no place answers to {!r}", text)
    if not results[0].match:
        candidates = "".join(f"\n  {result.id}  {result.heading}" for result in results)
        raise InputError("it is not certain which place {!r} is; give its id:{}", text, candidates)
    return results[0].id


def _count_repeated_ids(originals: Iterable[Stored], report: ExportReport) -> Iterator[Stored]:
    seen: set[int] = set()  # hashes, since a national file's ids would fill memory
    for stored in originals:
        own_id = hash(bare_id(stored))
        report.repeated_ids += own_id in seen
        seen.add(own_id)
        yield stored


def _write_full_ids(record: Record, stored: Stored) -> None:
    """Put the database's id in 001, and the source's name before the ids of linked records."""
    flavour = identify(record).flavour
    own = record.get("001")
    if own is None:
        record.fields.insert(0, Field("001", data=stored.id))
    elif (own.data or "").strip() != stored.id:
        own.data = stored.id
    for link in record.fields if stored.source else ():
        if link.tag.startswith("5") or link.tag in ("835", "682"):
            linked = linked_id(link, flavour, agency_of(record))
            codes = ("3", "9") if link.tag == "835" else ("3",) if flavour == "rusmarc" else ("0",)
            link.subfields = [
                Subfield(code, f"{stored.source}:{linked}")
                if linked and code in codes and value.strip().endswith(linked) and "://" not in value
                else Subfield(code, value)
                for code, value in link.subfields
            ]


def _with_entries(snapshot: Snapshot, originals: Iterable[Stored]) -> Iterator[tuple[Entry, Stored]]:
    for batch in batches(originals, _BATCH):
        yield from zip(snapshot.get([stored.id for stored in batch]), batch, strict=True)


def _write_table(out: BinaryIO, rows: Iterable[tuple[Entry, Stored, Record]]) -> None:
    with open_table(out, "csv") as table:
        table.write(COLUMNS)
        for entry, stored, record in rows:
            authority = parse_authority(record)
            heading = authority.heading
            table.write(
                [
                    entry.id,
                    heading.display,
                    entry.type,
                    entry.status,
                    f"{heading.name}, {heading.forenames}" if heading.forenames else heading.name,
                    heading.term,
                    " | ".join(entry.parents),
                    " | ".join(variant.name.display for variant in authority.variants),
                    *(entry.coordinates or ("", "")),
                    stored.source,
                    line_form(declaring(record, "utf-8")).rstrip("\n"),
                ]
            )
