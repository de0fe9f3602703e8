"""The alphabetical list of headings and references."""

import base64
from dataclasses import dataclass
from typing import Any, NamedTuple

from analyzers.spelling.filing import NAME_END, WORD_BREAK, filing_key
from api.catalogue import Catalogue
from api.matching.limits import MAX_QUERY_LENGTH
from indexer.engines.base import Filing, Snapshot
from indexer.entry import Entry, Relation
from indexer.errors import InputError, LimitError
from indexer.records.model import EntityType

_FORWARDS, _BACKWARDS = ">", "<"
_LONGEST_NAME = 3
"""Words of a start point after which a left-out comma is looked for."""


class Line(NamedTuple):
    """A heading, or a "see" reference to one."""

    text: str
    kind: str
    entry: Entry
    notes: tuple[str, ...]

    @property
    def see_also(self) -> tuple[Relation, ...]:
        return self.entry.relations if self.kind == "heading" else ()

    def as_json(self) -> dict[str, Any]:
        return {
            "text": self.text,
            "kind": self.kind,
            "id": self.entry.id,
            "heading": self.entry.heading,
            "type": self.entry.type,
            "status": self.entry.status,
            "see_also": [{"kind": link.kind, "id": link.id, "heading": link.heading} for link in self.see_also],
            "notes": list(self.notes),
        }


@dataclass(frozen=True)
class Page:
    lines: list[Line]
    previous: str | None
    next: str | None

    def as_json(self) -> dict[str, Any]:
        return {"lines": [line.as_json() for line in self.lines], "previous": self.previous, "next": self.next}


def browse(
    catalogue: Catalogue,
    text: str = "",
    *,
    backwards: bool = False,
    cursor: str | None = None,
    type: EntityType | None = None,
    limit: int = 20,
) -> Page:
    """The lines from `text` on, or those just before it, in filing order. A cursor replaces both."""
    if len(text) > MAX_QUERY_LENGTH:
        raise LimitError("The start point is longer than {} characters", MAX_QUERY_LENGTH)
    snapshot = catalogue.snapshot()
    if cursor:
        start, backwards = _read_cursor(cursor)
    else:
        start = _start_key(snapshot, text, type) or ("\U0010ffff" if backwards else "")
    found = snapshot.filings(start, limit + 1, backwards=backwards, type=type)
    more_ahead = len(found) > limit
    more_behind = bool(snapshot.filings(start, 1, backwards=not backwards, type=type))
    if backwards:
        filings = found[:limit][::-1]
        previous = _cursor(_BACKWARDS, filings[0].key) if more_ahead else None
        following = _cursor(_FORWARDS, start) if more_behind else None
    else:
        filings = found[:limit]
        previous = _cursor(_BACKWARDS, start) if more_behind else None
        following = _cursor(_FORWARDS, found[limit].key) if more_ahead else None
    return Page(_lines(catalogue, snapshot, filings), previous, following)


def _start_key(snapshot: Snapshot, text: str, type: EntityType | None) -> str:
    """Where to open the list. `Толстой Лев` opens it at `Толстой, Лев` unless a line starts just as typed."""
    key = filing_key(text)
    if NAME_END in key or WORD_BREAK not in key:
        return key
    words = key.split(WORD_BREAK)
    with_comma = [
        WORD_BREAK.join(words[:count]) + NAME_END + WORD_BREAK.join(words[count:])
        for count in range(1, min(len(words), _LONGEST_NAME + 1))
    ]
    for start in (key, *with_comma):
        if any(line.key.startswith(start) for line in snapshot.filings(start, 1, type=type)):
            return start
    return key


def _lines(catalogue: Catalogue, snapshot: Snapshot, filings: list[Filing]) -> list[Line]:
    entries = {entry.id: entry for entry in snapshot.get(list({filing.id for filing in filings}))}
    lines = []
    for filing in filings:
        entry = entries[filing.id]
        explains = entry.status == "explanatory" and filing.kind == "heading"
        notes = catalogue.record(entry.id).authority.notes if explains else ()
        lines.append(Line(filing.text, filing.kind, entry, notes))
    return lines


def _cursor(direction: str, key: str) -> str:
    return base64.urlsafe_b64encode((direction + key).encode()).decode().rstrip("=")


def _read_cursor(cursor: str) -> tuple[str, bool]:
    try:
        text = base64.urlsafe_b64decode(cursor + "==").decode()
    except ValueError:
        text = ""
    if not text.startswith((_FORWARDS, _BACKWARDS)):
        raise InputError("The cursor is not one that an earlier page of the list gave")
    return text[1:], text[0] == _BACKWARDS
