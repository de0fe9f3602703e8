"""Everything that is known of one record, laid out for reading. `sverka show` and `/records/{id}` both give it."""

from typing import Any

from analyzers.spelling.romanise import romanisations
from api.catalogue import Catalogue
from api.matching.ids import identifiers_of
from api.records.hierarchy import cite, name_history
from indexer.engines.base import Snapshot
from indexer.entry import Entry
from indexer.formats.marc.character_set import declaring
from indexer.formats.marc.line_writer import line_form
from indexer.keys import parent_key
from indexer.messages import name_of, plural, say
from indexer.records.agencies import unknown_agencies
from indexer.records.convert import convert
from indexer.records.model import Authority, Flavour

View = dict[str, Any]

NAME_PARTS = ("name", "term", "forenames", "numeral", "parts", "qualifiers", "dates")


def record_view(catalogue: Catalogue, record_id: str, flavour: Flavour | None = None) -> View:
    """With `flavour`, the MARC lines are converted to it."""
    snapshot = catalogue.snapshot()
    entry, stored, marc, authority, agency = catalogue.record(record_id)
    unknown: list[str] = []
    if flavour and flavour != authority.flavour:
        marc, _ = convert(marc, flavour, agency)
        unknown = unknown_agencies(marc, flavour)
    marc = declaring(marc, "utf-8")  # its lines are copied into library systems
    ancestors = snapshot.get(entry.ancestors) if entry.ancestors else []
    return {
        "id": entry.id,
        "heading": entry.heading,
        "type": entry.type,
        "status": entry.status,
        "flavour": authority.flavour,
        "tag": authority.tag,
        "source": stored.source,
        "version": authority.version,
        "name": {part: getattr(authority.heading, part) for part in NAME_PARTS},
        "variants": variants_of(authority),
        "parents": parents_of(entry, ancestors),
        "ancestors": [cite(ancestor) for ancestor in ancestors],
        "children": snapshot.count([[parent_key(entry.id)]]),
        "history": history_of(snapshot, entry),
        "links": [
            {"kind": link.kind, "id": link.id, "heading": link.heading, "since": link.since, "until": link.until}
            for link in entry.relations
            if link.kind != "broader"
        ],
        "coordinates": entry.coordinates and {"latitude": entry.coordinates[0], "longitude": entry.coordinates[1]},
        "identifiers": [
            {"scheme": one.scheme, "label": one.title, "value": one.value, "uri": one.uri, "cancelled": one.cancelled}
            for one in identifiers_of(entry)
        ],
        "notes": list(authority.notes),
        "sources": list(authority.sources),
        "romanisations": romanisations(entry.heading),
        "warnings": [say("The record does not tell what belongs in {}.", ", ".join(unknown))] if unknown else [],
        "marc": line_form(marc).strip("\n").split("\n"),
    }


def variants_of(authority: Authority) -> list[View]:
    return [
        {"heading": form.name.display, "kind": form.kind, "language": form.language, "attested": form.attested}
        for form in authority.variants
    ]


def parents_of(entry: Entry, ancestors: list[Entry]) -> list[dict[str, str]]:
    """Those with records, then those that the record only names."""
    found = [cite(ancestor) for ancestor in ancestors if ancestor.id in entry.parents]
    return found + [{"id": link.id, "heading": link.heading} for link in entry.relations if link.kind == "broader"]


def history_of(snapshot: Snapshot, entry: Entry) -> list[View]:
    return [period._asdict() for period in name_history(snapshot, entry)]


def years_of(period: View) -> str:
    if period["since"] or period["until"]:
        return f"{period['since'] or '…'}–{period['until'] or '…'}"
    return say("attested {}", period["attested"]) if period.get("attested") else ""


def annotated(text: str, *remarks: str) -> str:
    remark = ", ".join(filter(None, remarks))
    return f"{text} [{remark}]" if remark else text


def view_rows(view: View) -> dict[str, list[str]]:
    """The view in words: a label and its lines, for all that the record has."""
    place = view["coordinates"]
    in_history = {period["heading"] for period in view["history"]} | {period["id"] for period in view["history"]} - {""}
    schemes: dict[str, list[str]] = {}
    for scheme, text in view["romanisations"].items():
        schemes.setdefault(text, []).append(scheme)
    rows = {
        say("Status"): [name_of(view["status"])] if view["status"] != "established" else [],
        say("Within"): [parent["heading"] for parent in view["parents"]],
        say("Contains"): [plural("{:,} record", "{:,} records", view["children"])] if view["children"] else [],
        say("Names"): [annotated(period["heading"], years_of(period)) for period in view["history"]],
        say("Variants"): [
            annotated(form["heading"], name_of(form["kind"]) * (form["kind"] != "variant"), form["language"])
            for form in view["variants"]
        ],
        say("See also"): [
            annotated(link["heading"], name_of(link["kind"]), years_of(link))
            for link in view["links"]
            if (link["id"] or link["heading"]) not in in_history
        ],
        say("Coordinates"): [f"{place['latitude']:.5f}, {place['longitude']:.5f}"] if place else [],
        say("Identifiers"): [
            annotated(f"{one['label']} {one['value']}".strip(), say("cancelled") * one["cancelled"])
            for one in view["identifiers"]
        ],
        say("Notes"): view["notes"],
        say("Sources"): view["sources"],
        say("Romanised"): [annotated(text, *names) for text, names in schemes.items()],
    }
    return {label: lines for label, lines in rows.items() if lines}
