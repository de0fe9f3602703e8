"""A record's parents, children and history of names."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from indexer.engines.base import Snapshot
from indexer.entry import Entry, Relation
from indexer.errors import NotFoundError
from indexer.keys import parent_key

MAX_RENAMINGS = 30
"""How many links a history follows in each direction."""


class Period(NamedTuple):
    """One name in a history."""

    id: str
    """Empty for a name with no record of its own."""
    heading: str
    since: int | None = None
    until: int | None = None
    attested: int | None = None
    current: bool = False
    """This is the heading of the record asked about."""


@dataclass(frozen=True)
class Hierarchy:
    entry: Entry
    ancestors: list[Entry]
    history: list[Period]
    children: list[Entry]
    offset: int
    total: int

    @property
    def parents(self) -> list[Entry]:
        return [ancestor for ancestor in self.ancestors if ancestor.id in self.entry.parents]

    def as_json(self) -> dict[str, Any]:
        return {
            "id": self.entry.id,
            "heading": self.entry.heading,
            "type": self.entry.type,
            "parents": list(map(cite, self.parents)),
            "ancestors": list(map(cite, self.ancestors)),
            "history": [period._asdict() for period in self.history],
            "children": {"total": self.total, "offset": self.offset, "items": list(map(cite, self.children))},
        }


def cite(entry: Entry) -> dict[str, str]:
    return {"id": entry.id, "heading": entry.heading}


def hierarchy(snapshot: Snapshot, record_id: str, *, offset: int = 0, limit: int = 20) -> Hierarchy:
    found = snapshot.get([record_id])
    if not found:
        raise NotFoundError("No record has the id {!r}", record_id)
    entry = found[0]
    below = [[parent_key(entry.id)]]
    total = snapshot.count(below)
    return Hierarchy(
        entry=entry,
        ancestors=snapshot.get(entry.ancestors) if entry.ancestors else [],
        history=name_history(snapshot, entry),
        children=snapshot.listed(below, offset, limit) if offset < total else [],
        offset=offset,
        total=total,
    )


def name_history(snapshot: Snapshot, entry: Entry) -> list[Period]:
    """The names that the thing has borne, oldest first; nothing where it has had only one.

    Links are followed away from the record only, so that Hungary is no part of the history of Austria.
    """
    entries = {entry.id: entry}
    before = _follow(snapshot, entry, "earlier", entries)[::-1]
    after = _follow(snapshot, entry, "later", entries)
    own = Period(entry.id, entry.heading, attested=entry.forms[0].attested if entry.forms else None, current=True)
    named = {period.heading for period in (*before, *after)}
    named.update(form.text for other in entries.values() for form in other.forms[:1] if other is not entry)
    for form in entry.forms:
        if form.kind in ("earlier", "later") and form.text not in named:
            named.add(form.text)
            (before if form.kind == "earlier" else after).append(Period("", form.text, attested=form.attested))
    if not before and not after:
        return []
    before, after = ([_dated(period, entries) for period in periods] for periods in (before, after))
    return [*_by_date(before), _dated(own, entries), *_by_date(after)]


def _follow(
    snapshot: Snapshot, start: Entry, kind: Literal["earlier", "later"], entries: dict[str, Entry]
) -> list[Period]:
    """The names reached by links of one kind, nearest first. Adds the records met to `entries`."""
    reached: dict[str, Relation] = {}
    excluded = set(entries)
    level = [start]
    for _ in range(MAX_RENAMINGS):
        links = [link for entry in level for link in entry.relations if link.kind == kind and link.id not in excluded]
        for link in links:
            # A name reached again by a longer way lies further off than it seemed.
            key = link.id or link.heading
            reached[key] = reached.pop(key, link)
        ids = list(dict.fromkeys(link.id for link in links if link.id and link.id not in entries))
        if not ids:
            break
        level = snapshot.get(ids)
        entries.update((entry.id, entry) for entry in level)
    return [
        Period(link.id, entries[link.id].heading if link.id in entries else link.heading, link.since, link.until)
        for link in reached.values()
    ]


def _dated(period: Period, entries: dict[str, Entry]) -> Period:
    """Fill in the years from what other records say of this one, or else from its neighbours' years."""
    if period.id not in entries:
        return period
    inward = [link for entry in entries.values() for link in entry.relations if link.id == period.id]
    outward = entries[period.id].relations
    starts = [link.since for link in inward if link.since]
    ends = [link.until for link in inward if link.until]
    ends_before = [link.until for link in outward if link.kind == "earlier" and link.until]
    starts_after = [link.since for link in outward if link.kind == "later" and link.since]
    return period._replace(
        since=period.since or max(starts or ends_before, default=None),
        until=period.until or min(ends or starts_after, default=None),
    )


def _by_date(periods: list[Period]) -> list[Period]:
    """Sort the dated names among themselves, and leave the others where the links put them."""
    places = [place for place, period in enumerate(periods) if _year(period)]
    ordered = list(periods)
    for place, period in zip(places, sorted((periods[place] for place in places), key=_year), strict=True):
        ordered[place] = period
    return ordered


def _year(period: Period) -> float:
    # A name given up in a year stands before the name taken in that year.
    return period.since or period.attested or (period.until - 0.5 if period.until else 0)
