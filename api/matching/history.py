"""Follows renamings to the heading in use in a year, and deleted records to their replacements."""

from collections.abc import Iterable
from typing import NamedTuple

from api.matching.rounds import Task
from indexer.engines.base import Get
from indexer.entry import Entry

_LONGEST_CHAIN = 12
_RENAMINGS = ("earlier", "later")


class _Period(NamedTuple):
    since: int | None
    until: int | None

    def holds(self, year: int) -> bool:
        since, until = self
        if since is not None and until is not None and since > until:  # the name came back
            return year < until or year >= since
        return (since is None or since <= year) and (until is None or year < until)


def replacement(entry: Entry) -> Task[Entry]:
    """The live record that took a deleted one's place; the same entry if there is not exactly one."""
    current = entry
    for _ in range(_LONGEST_CHAIN):
        ids = {link.id for link in current.relations if link.kind == "replacement" and link.id}
        if current.status != "deleted" or len(ids) != 1:
            break
        (found,) = yield [Get(list(ids))]
        current = found[0] if found else current
    return current if current.status != "deleted" else entry


def is_renamed(entry: Entry) -> bool:
    return any(link.kind in _RENAMINGS and link.id for link in entry.relations)


def in_use(entry: Entry, year: int) -> Task[Entry | None]:
    """The record whose heading was in use that year; None if the dates of the chain do not single one out."""
    chain = {entry.id: entry}
    while len(chain) < _LONGEST_CHAIN:
        wanted = {link.id for one in chain.values() for link in one.relations if link.kind in _RENAMINGS and link.id}
        (found,) = (yield [Get(sorted(wanted - chain.keys()))]) if wanted - chain.keys() else ([],)
        if not found:
            break
        chain.update((one.id, one) for one in found)
    periods = {member: _periods(member, chain.values()) for member in chain}
    fitting = [member for member, known in periods.items() if any(period.holds(year) for period in known)]
    if len(fitting) > 1:
        # A period with both ends is a firmer statement, and the latest start is the nearest.
        closed = [member for member in fitting if all(None not in period for period in periods[member])]
        fitting = closed or fitting
    if not fitting:
        # Before every dated renaming: the name that only came back, or that has no dates.
        fitting = [member for member, known in periods.items() if not any(period.until for period in known)]
        fitting = fitting if all(period.since for known in periods.values() for period in known) else []
    if entry.id in fitting:
        return entry
    return chain[fitting[0]] if len(fitting) == 1 else None


def _periods(member: str, chain: Iterable[Entry]) -> list[_Period]:
    """When the other records say that this one's heading was in use."""
    links = [link for one in chain for link in one.relations if link.id == member and link.kind in _RENAMINGS]
    closed = [_Period(link.since, link.until) for link in links if link.since and link.until]
    if closed:
        return closed
    since = max((link.since for link in links if link.since), default=None)
    until = min((link.until for link in links if link.until), default=None)
    return [_Period(since, until)] if since or until else []
