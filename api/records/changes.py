"""The headings that loads have changed, merged or deleted, each beside what a catalogue should use now."""

import re
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from indexer.engines.base import Snapshot
from indexer.entry import Entry
from indexer.errors import InputError
from indexer.loading.history import Load, before, history_of
from indexer.loading.references import node_of
from indexer.loading.versions import replacements
from indexer.messages import N_

KINDS = {
    "changed": N_("heading changed"),
    "merged": N_("merged"),
    "split": N_("split"),
    "deleted": N_("marked deleted"),
    "removed": N_("removed"),
    "restored": N_("restored"),
}
LONGEST_CHAIN = 12


class HeadingChange(NamedTuple):
    load: int
    time: str
    change: str
    """One of KINDS."""
    type: str
    old_id: str
    old_heading: str
    new_id: str = ""
    new_heading: str = ""


class Period(NamedTuple):
    loads: list[Load]
    known_from: str
    """If the history does not reach back far enough, the time from which it is whole."""


def period(snapshot: Snapshot, since: str) -> Period:
    """The loads after the one with this number, or from this date or time on; by default the last."""
    history = history_of(snapshot)
    if not since.strip():
        return Period(history[-1:], "")
    has_beginning = bool(history) and history[0].number == 1 and not history[0].records_before
    known_from = "" if has_beginning else history[0].previous_time if history else snapshot.summary.loaded
    if re.fullmatch(r"[0-9]{1,7}", since.strip()):
        number, last = int(since), history[-1].number if history else 0
        if number > last:
            raise InputError("There is no load {}. `sverka history` lists them; a date is written 2026-01-31.", number)
        is_whole = number > 0 and number >= history[0].number - 1
        return Period([load for load in history if load.number > number], "" if is_whole else known_from)
    start = _moment(since.strip())
    is_whole = not known_from or datetime.fromisoformat(known_from) < start
    return Period(
        [load for load in history if datetime.fromisoformat(load.time) >= start], "" if is_whole else known_from
    )


def _moment(text: str) -> datetime:
    """With no zone, it is in this machine's."""
    written = re.sub(r"^(\d\d?)\.(\d\d?)\.(\d{4})", lambda day: f"{day[3]}-{day[2]:0>2}-{day[1]:0>2}", text)
    try:
        return datetime.fromisoformat(written).astimezone()
    except (ValueError, OverflowError, OSError):
        raise InputError(
            "--since takes a load's number, or a date such as 2026-01-31 or 2026-01-31T12:00, not {!r}.", text
        ) from None


def heading_changes(snapshot: Snapshot, loads: Sequence[Load]) -> list[HeadingChange]:
    """Oldest first. A heading that stood only between two of the loads is listed too: it may have been used."""
    found: list[HeadingChange] = []
    told: set[tuple[str, str]] = set()
    for load in reversed(loads):
        for page in before(snapshot, load):
            now = snapshot.stored([stored.id for stored in page.stored])
            differing = [each for each in page.stored if each.id not in now or now[each.id].marc != each.marc]
            entries = {entry.id: entry for entry in snapshot.get([stored.id for stored in differing])}
            for stored, was in map(node_of, differing):
                old = (stored.id, was.heading.display)
                if old not in told:
                    entry, was_deleted = entries.get(stored.id), was.status == "deleted"
                    if was_deleted and entry and entry.status == "deleted":  # news only if it leads elsewhere now
                        was_deleted = replacements(was) == replacements(node_of(now[stored.id]).authority)
                    outcomes = list(_outcomes(snapshot, old[1], was_deleted, entry))
                    found += [
                        HeadingChange(load.number, load.time, kind, was.type, *old, *new) for kind, *new in outcomes
                    ]
                    told.update([old] if outcomes else [])
    return sorted(found, key=lambda change: change.load)


def _outcomes(snapshot: Snapshot, heading: str, was_deleted: bool, now: Entry | None) -> Iterator[tuple[str, str, str]]:
    """What became of a heading, with the id and heading to use instead."""
    if now and now.status != "deleted":
        if was_deleted or now.heading != heading:
            yield "restored" if now.heading == heading else "changed", now.id, now.heading
    elif not was_deleted:
        successors = _successors(snapshot, now) if now else []
        for successor in successors:
            yield "merged" if len(successors) == 1 else "split", *successor
        if not successors:
            yield "deleted" if now else "removed", "", ""


def _successors(snapshot: Snapshot, deleted: Entry) -> list[tuple[str, str]]:
    """The live records that replace a deleted one. A heading that no record answers to has no id."""
    found, passed, waiting = [], {deleted.id}, [deleted]
    for _ in range(LONGEST_CHAIN):
        links = [link for entry in waiting for link in entry.relations if link.kind == "replacement"]
        found += [("", link.heading) for link in links if not link.id]
        ids = list(dict.fromkeys(link.id for link in links if link.id and link.id not in passed))
        if not ids:
            break
        passed.update(ids)
        reached = snapshot.get(ids)
        found += [(entry.id, entry.heading) for entry in reached if entry.status != "deleted"]
        waiting = [entry for entry in reached if entry.status == "deleted"]
    return list(dict.fromkeys(found))
