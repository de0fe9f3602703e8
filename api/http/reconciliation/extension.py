"""Data extension: further columns for reconciled cells."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

from analyzers.grammar.life_dates import read_life
from analyzers.spelling.romanise import SCHEMES, romanisations
from api.catalogue import Catalogue
from api.http.reconciliation.manifest import DEFAULT_SCHEME, PROPERTIES
from api.http.reconciliation.queries import read_count, text_of
from api.matching.ids import identifiers_of
from api.matching.rounds import Steps
from api.records.hierarchy import Period, name_history
from api.records.view import parents_of
from indexer.engines.base import Snapshot, Stored
from indexer.entry import Entry
from indexer.errors import InputError, LimitError
from indexer.formats.marc.stored_form import unpack
from indexer.records.model import Authority
from indexer.records.parse import parse_authority

MAX_COLUMNS = 50

Cell = dict[str, Any]


class Column(NamedTuple):
    id: str
    limit: int | None
    scheme: str

    def meta(self) -> dict[str, str]:
        return {"id": self.id, "name": PROPERTIES[self.id].name if self.id in PROPERTIES else self.id}


def read_extension(raw: Any, most_ids: int) -> tuple[list[str], list[Column]]:
    if not (isinstance(raw, dict) and isinstance(raw.get("ids"), list) and isinstance(raw.get("properties"), list)):
        raise InputError('extend must be an object with the lists "ids" and "properties".')
    if len(raw["ids"]) > most_ids or len(raw["properties"]) > MAX_COLUMNS:
        raise LimitError("extend may ask for at most {} ids and {} properties.", most_ids, MAX_COLUMNS)
    columns = []
    for item in raw["properties"]:
        if not isinstance(item, dict) or not text_of(item.get("id")):
            raise InputError('Each of the properties in extend must be an object with an "id".')
        settings = item["settings"] if isinstance(item.get("settings"), dict) else {}
        scheme = text_of(settings.get("scheme")) or DEFAULT_SCHEME
        if scheme not in SCHEMES:
            raise InputError("Unknown scheme {!r}; the schemes are {}.", scheme[:50], ", ".join(SCHEMES))
        columns.append(Column(text_of(item["id"]), read_count(settings.get("limit"), 0) or None, scheme))
    return list(dict.fromkeys(map(text_of, raw["ids"]))), columns


def strings(*texts: str) -> list[Cell]:
    return [{"str": text} for text in texts if text]


def entity(record_id: str, heading: str) -> Cell:
    return {"id": record_id, "name": heading} if record_id else {"str": heading}


class Row:
    """The values of one record, each worked out only when a column asks for it."""

    def __init__(self, snapshot: Snapshot, entry: Entry, stored: Stored, parents: dict[str, Entry]) -> None:
        self.snapshot = snapshot
        self.entry = entry
        self.stored = stored
        self.parents = [parents[parent] for parent in entry.parents if parent in parents]

    @cached_property
    def authority(self) -> Authority:
        return parse_authority(unpack(self.stored.marc))

    @cached_property
    def other_names(self) -> tuple[list[Period], list[Period]]:
        history = name_history(self.snapshot, self.entry)
        own = next((place for place, period in enumerate(history) if period.current), 0)
        return history[:own], history[own + 1 :]

    def cells(self, column: Column) -> list[Cell]:
        entry, place = self.entry, self.entry.coordinates
        match column.id:
            case "heading":
                return strings(entry.heading)
            case "variants":
                return strings(*(variant.name.display for variant in self.authority.variants))
            case "parents" | "within":
                return [entity(parent["id"], parent["heading"]) for parent in parents_of(entry, self.parents)]
            case "former_names":
                return [entity(period.id, period.heading) for period in self.other_names[0]]
            case "later_names":
                return [entity(period.id, period.heading) for period in self.other_names[1]]
            case "coordinates" if place:
                return strings(f"{round(place[0], 6)}, {round(place[1], 6)}")
            case "latitude" if place:
                return [{"float": round(place[0], 6)}]
            case "longitude" if place:
                return [{"float": round(place[1], 6)}]
            case "romanised":
                spellings = romanisations(entry.heading)
                return strings(spellings.get(column.scheme, "") if spellings else entry.heading)
            case "dates":
                return strings(self.authority.heading.dates)
            case "born" | "died" if entry.type == "person":
                year = (read_life(entry.dates) or (None, None))[column.id == "died"]
                return [{"int": year}] if year else []
            case "identifier":
                return strings(*(one.uri or one.cited for one in identifiers_of(entry) if not one.cancelled))
            case "notes":
                return strings(*self.authority.notes)
            case "sources":
                return strings(*self.authority.sources)
        return []


def extend_rows(catalogue: Catalogue, columns: list[Column], ids: Sequence[str]) -> Steps[list[dict[str, list[Cell]]]]:
    """Every column is in every row, if empty: OpenRefine shifts the later columns into a gap."""
    snapshot = catalogue.snapshot()
    entries = snapshot.get(ids)
    stored = snapshot.stored([entry.id for entry in entries])
    parents = {parent.id: parent for parent in snapshot.get(list({up for entry in entries for up in entry.parents}))}
    rows = {entry.id: Row(snapshot, entry, stored[entry.id], parents) for entry in entries}
    extended = []
    for record_id in ids:
        row = rows.get(record_id)
        extended.append({column.id: row.cells(column)[: column.limit] if row else [] for column in columns})
        yield
    return extended
