"""The list as it is shown: one row a record, with what was matched and what tells it from its namesakes."""

import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, Literal, NamedTuple

from analyzers.spelling.prefixes import outline
from analyzers.text import words
from api.suggest.fit import Fit
from api.suggest.typed import Piece, Typed
from indexer.engines.base import Snapshot
from indexer.entry import Entry, FormKind
from indexer.records.model import EntityType, Status

MatchedKind = FormKind | Literal["replaced"]

MOST_REPLACEMENTS = 4
"""How far a chain of deleted records is followed."""

_WRITTEN_WORD = re.compile(r"\d+|[^\W\d_](?:[^\W\d_]|[\u0300-\u036f\ufe20-\ufe23'’\u00ad])*")


class Suggestion(NamedTuple):
    id: str
    heading: str
    type: EntityType
    status: Status
    matched: str
    """The heading, or the variant that the input begins."""
    matched_kind: MatchedKind
    highlight: tuple[tuple[int, int], ...]
    """Where the input lies in `matched`: starts and ends, in code points."""
    detail: str
    """What the heading leaves unsaid and tells it from its namesakes; often nothing."""

    def as_json(self) -> dict[str, Any]:
        return self._asdict()


def make_rows(snapshot: Snapshot, fits: Sequence[Fit], limit: int) -> list[Suggestion]:
    chosen: dict[str, tuple[Entry, Fit]] = {}
    for fit in fits:
        if len(chosen) == limit:
            break
        if entry := _in_use(snapshot, fit.entry):
            chosen.setdefault(entry.id, (entry, fit))
    details = _details(snapshot, [entry for entry, _ in chosen.values()])
    rows = []
    for entry, fit in chosen.values():
        matched = fit.heading if fit.form.kind == "heading" else fit.form.text
        kind: MatchedKind = fit.form.kind if entry is fit.entry else "replaced"
        marks = highlight(matched, fit.typed)
        rows.append(
            Suggestion(entry.id, entry.heading, entry.type, entry.status, matched, kind, marks, details[entry.id])
        )
    return rows


def _in_use(snapshot: Snapshot, entry: Entry) -> Entry | None:
    for _ in range(MOST_REPLACEMENTS):
        if entry.status != "deleted":
            return entry
        found = snapshot.get([link.id for link in entry.relations if link.kind == "replacement" and link.id][:1])
        if not found:
            break
        entry = found[0]
    return None


def _details(snapshot: Snapshot, entries: Sequence[Entry]) -> dict[str, str]:
    """The parent, where the heading gives no location; for twins, the position or else the id."""
    unplaced = {entry.id: entry.parents[0] for entry in entries if entry.parents and "(" not in entry.heading}
    parents = {parent.id: parent.heading for parent in snapshot.get(list(unplaced.values()))} if unplaced else {}
    details = {entry.id: parents.get(unplaced.get(entry.id, ""), "") for entry in entries}
    for tell in (_position, lambda entry: entry.id):
        twins = Counter((entry.heading, details[entry.id]) for entry in entries)
        for entry in entries:
            if twins[entry.heading, details[entry.id]] > 1:
                details[entry.id] = "; ".join(filter(None, (details[entry.id], tell(entry))))
    return details


def _position(entry: Entry) -> str:
    if not entry.coordinates:
        return ""
    north, east = entry.coordinates
    return f"{abs(north):.2f}°{'N' if north >= 0 else 'S'} {abs(east):.2f}°{'E' if east >= 0 else 'W'}"


def highlight(text: str, typed: Typed) -> tuple[tuple[int, int], ...]:
    marks: dict[int, int] = {}
    written_words = list(_WRITTEN_WORD.finditer(text))
    for piece in typed.by_weight:
        for written in written_words:
            if written.start() not in marks and (length := _covered(written[0], piece)):
                marks[written.start()] = written.start() + length
                break
    return tuple(sorted(marks.items()))


@lru_cache(maxsize=4096)
def _normalised(written: str) -> str:
    return "".join(words(written))


def _covered(written: str, piece: Piece) -> int:
    """How many characters of the word, as it is written, the piece stands for."""
    word = _normalised(written)
    found = piece.begins(word)
    if not found:
        return 0
    if word.isdigit():
        return found[1] if written.isdigit() else len(written)
    if found[1] == len(outline(word)) and not word.startswith(piece.word):
        return len(written)
    if word.startswith(piece.word):
        letters = len(piece.word)
    else:
        letters = next(end for end in range(1, len(word) + 1) if len(outline(word[:end])) >= found[1])
    # Stress marks and apostrophes are in the text but not in the word; they go with the letter before.
    starts = [at for at, character in enumerate(written) if character.isalpha() and character not in "ʹʺʼ"]
    return starts[letters] if letters < len(starts) else len(written)
