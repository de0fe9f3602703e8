"""What one run of a list found. It is saved a stretch at a time, and a saved stretch never changes.

A stretch has an outline, which gives each row's number, verdict and group in a few bytes, and pages of whole rows.
Counting and selecting need only the outlines, which a server holds in memory.
"""

import secrets
from array import array
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import compress
from typing import Any, NamedTuple

from api.lists.jobs.saved import OUTLINES, ROWS
from api.lists.verdicts import Candidate, Finding, Verdict
from api.matching.recent import Recent
from indexer.engines.store import NEW, Json, Store
from indexer.errors import ConflictError, NotFoundError

PAGE = 25
CODES: tuple[Verdict, ...] = ("match", "linked", "doubtful", "conflict", "none", "empty", "error")
"""An outline stores positions in this, so it may only grow."""


class Row(NamedTuple):
    row: int
    text: str
    context: str
    cells: Sequence[str]
    found: Finding
    group: str
    """16 hexadecimal digits, the same for rows with the same name and context, in any run."""
    asked: Json | None
    """The query under which a decision can be remembered, if there is one."""


class Line(NamedTuple):
    """A row in outline."""

    row: int
    verdict: Verdict
    group: str


class Stretch:
    def __init__(self, outline: Json) -> None:
        self.parts: int = outline["parts"]
        """Of the source, from its beginning to this stretch's end."""
        self.pages: str = outline["pages"]
        self.rows = array("q", outline["rows"])
        self.verdicts: str = outline["verdicts"]
        self.groups = array("Q", bytes.fromhex(outline["groups"]))
        self.counts = Counter({CODES[int(code)]: self.verdicts.count(code) for code in set(self.verdicts)})

    def line(self, at: int) -> Line:
        return Line(self.rows[at], CODES[int(self.verdicts[at])], self.groups[at : at + 1].tobytes().hex())


_stretches: Recent[str, list[Stretch]] = Recent(40)


def _row(fields: list[Any]) -> Row:
    number, text, context, cells, (verdict, reason, candidates), group, asked = fields
    found = Finding(verdict, reason, tuple(Candidate(*candidate) for candidate in candidates))
    return Row(number, text, context, cells, found, group, asked)


class Run:
    def __init__(self, store: Store, job: Json) -> None:
        self._store, self._prefix = store, f"{job['id']}/{job['run']}/"
        # After a restore, a run's number may be used again.
        cached_as = f"{self._prefix}{job.get('started')}"
        known = _stretches.get(cached_as) or []
        later = store.scan(OUTLINES, self._prefix, after=self._key(len(known) - 1) if known else "", at_once=50)
        self._stretches = [*known, *(Stretch(item.value) for item in later)]
        _stretches.put(cached_as, list(self._stretches))

    def _key(self, stretch: int) -> str:
        return f"{self._prefix}{stretch:08}"

    @property
    def parts(self) -> int:
        return self._stretches[-1].parts if self._stretches else 0

    def add(self, rows: Sequence[Row], parts: int) -> None:
        """The outline comes last and must be new, so of two processes on one run, one fails and does no harm."""
        key = self._key(len(self._stretches))
        pages = f"{key}/{secrets.token_hex(4)}/"
        self._store.put_many(
            ROWS, {f"{pages}{at // PAGE:04}": {"rows": rows[at : at + PAGE]} for at in range(0, len(rows), PAGE)}
        )
        outline = {
            "parts": parts,
            "pages": pages,
            "rows": [row.row for row in rows],
            "verdicts": "".join(str(CODES.index(row.found.verdict)) for row in rows),
            "groups": "".join(row.group for row in rows),
        }
        self._store.put(OUTLINES, key, outline, NEW)
        self._stretches.append(Stretch(outline))

    def counts(self) -> Counter[Verdict]:
        total: Counter[Verdict] = Counter()
        for stretch in self._stretches:
            total.update(stretch.counts)
        return total

    def lines(self, verdicts: Collection[Verdict], after: int) -> Iterator[Line]:
        codes = {str(code) for code, verdict in enumerate(CODES) if verdict in verdicts}
        for stretch in self._stretches:
            start = bisect_right(stretch.rows, after)
            positions = range(start, len(stretch.rows))
            yield from map(stretch.line, compress(positions, map(codes.__contains__, stretch.verdicts[start:])))

    def members(self, groups: Collection[str]) -> Iterator[Line]:
        wanted = set(array("Q", bytes.fromhex("".join(groups))))
        for stretch in self._stretches if wanted else ():
            positions = range(len(stretch.rows))
            yield from map(stretch.line, compress(positions, map(wanted.__contains__, stretch.groups)))

    def rows(self, numbers: Sequence[int]) -> list[Row]:
        places = [self._place(number) for number in numbers]
        pages = self._pages(list({key for key, _ in places}))
        return [_row(pages[key]["rows"][at]) for key, at in places]

    def all_rows(self) -> Iterator[Row]:
        for stretch in self._stretches:
            keys = [f"{stretch.pages}{at // PAGE:04}" for at in range(0, len(stretch.rows), PAGE)]
            pages = self._pages(keys)
            yield from (_row(fields) for key in keys for fields in pages[key]["rows"])

    def _place(self, number: int) -> tuple[str, int]:
        for stretch in self._stretches:
            if stretch.rows and number <= stretch.rows[-1]:
                at = bisect_left(stretch.rows, number)
                if stretch.rows[at] == number:
                    return f"{stretch.pages}{at // PAGE:04}", at % PAGE
                break
        raise NotFoundError("The job has no row {}.", number)

    def _pages(self, keys: Sequence[str]) -> dict[str, Json]:
        found = self._store.get_many(ROWS, keys)
        if len(found) < len(keys):
            raise ConflictError("The job was started again.")
        return {key: item.value for key, item in found.items()}


def clear_earlier_runs(store: Store, job: Json) -> None:
    for run in range(1, job["run"]):
        for collection in (OUTLINES, ROWS):
            store.clear(collection, f"{job['id']}/{run}/")
