"""The loads that a database remembers. Each keeps what it replaced, which is all that undoing it needs.

The history is data, like the records: it is published with them, and outlasts rebuilds.
"""

import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

import orjson

from indexer.engines.base import Snapshot, Stored
from indexer.errors import DatabaseError

MOST_LOADS = 100
FEWEST_LOADS = 3
# Old loads are also forgotten when the versions kept outnumber the records this many times, and this number.
VERSIONS_PER_RECORD = 3
VERSIONS_ALWAYS_KEPT = 100_000
LIST = "history"


@dataclass(frozen=True)
class Load:
    number: int
    time: str
    """In ISO 8601, like `previous_time`, when the state that it started from was made."""
    previous_time: str
    command: str
    """What was asked for, such as `index new.mrc --replace`."""
    records_before: int
    added: int = 0
    changed: int = 0
    removed: int = 0
    undoes: int = 0
    """The number of the load that it takes back, which may itself be an undo."""
    pages: int = 0
    """Of `Before`. A load into an empty database needs none."""
    size: int = 0
    """Of those pages, in bytes."""
    bookmarks_before: dict[str, str] = field(default_factory=dict)

    @property
    def records(self) -> int:
        return self.records_before + self.added - self.removed

    @property
    def page_names(self) -> list[str]:
        return [f"{LIST} {self.number} {page}" for page in range(self.pages)]


class Before(NamedTuple):
    """How things stood with some of the records that a load touched."""

    absent: list[str]
    stored: list[Stored]

    def encode(self) -> bytes:
        return _encoded((self.absent, list(map(tuple, self.stored))))


def _encoded(value: object) -> bytes:
    return zlib.compress(orjson.dumps(value), 3)


def encode_history(loads: Sequence[Load]) -> bytes:
    return _encoded(loads)


def history_of(snapshot: Snapshot) -> list[Load]:
    """Oldest first. A history that is damaged counts as none, so that it cannot stand in the way of loading."""
    try:
        listed = orjson.loads(zlib.decompress(snapshot.attachment(LIST) or b""))
    except zlib.error:
        return []
    return list(map(read_load, listed))


def read_load(said: dict[str, Any]) -> Load:
    return Load(**{each.name: said[each.name] for each in fields(Load) if each.name in said})


def before(snapshot: Snapshot, load: Load) -> Iterator[Before]:
    for name in load.page_names:
        try:
            absent, stored = orjson.loads(zlib.decompress(snapshot.attachment(name) or b""))
        except zlib.error:
            raise DatabaseError("What load {} replaced is damaged or no longer kept.", load.number) from None
        yield Before(absent, [Stored(*values) for values in stored])


def still_kept(loads: Sequence[Load]) -> list[Load]:
    kept = list(loads[-MOST_LOADS:])
    # By the largest that the database has been: after a load that emptied it, its history matters most.
    largest = max([max(load.records_before, load.records) for load in kept], default=0)
    allowed = max(VERSIONS_PER_RECORD * largest, VERSIONS_ALWAYS_KEPT)
    while len(kept) > FEWEST_LOADS and sum(load.changed + load.removed for load in kept) > allowed:
        del kept[0]
    return kept


class Standing(NamedTuple):
    """The last of each list is the one that can be taken back."""

    in_force: list[Load]
    """Loads that have not been undone; for one that was redone, the redoing."""
    undoings: list[Load]
    """Those that no load has followed."""


def standing(loads: Sequence[Load]) -> Standing:
    in_force: list[Load] = []
    undoings: list[Load] = []
    for load in loads:
        if load.command == "undo":
            del in_force[-1:]
            undoings.append(load)
        else:
            in_force.append(load)
            del undoings[-1 if load.undoes else 0 :]
    return Standing(in_force, undoings)
