"""One job's state, findings and decisions, in a SQLite file that any of the server's processes can open."""

import sqlite3
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import orjson

from api.lists.verdicts import VERDICTS, Candidate, Finding, Verdict
from indexer.errors import NotFoundError

_SCHEMA = """
PRAGMA journal_mode = WAL;
CREATE TABLE job (key TEXT PRIMARY KEY, value BLOB);
CREATE TABLE rows (row INTEGER PRIMARY KEY, verdict TEXT, shown BLOB, finding BLOB, decision BLOB);
CREATE INDEX rows_by_verdict ON rows (verdict, row);
CREATE TABLE counts (found TEXT, final TEXT, rows INTEGER, PRIMARY KEY (found, final));
"""
_COUNT = "INSERT INTO counts VALUES (?, ?, ?) ON CONFLICT (found, final) DO UPDATE SET rows = rows + excluded.rows"


class Row(NamedTuple):
    row: int
    text: str
    context: str
    cells: Sequence[str]
    found: Finding
    decision: Finding | None = None

    @property
    def final(self) -> Finding:
        return self.decision or self.found


def _encode(value: object) -> bytes:
    return orjson.dumps(value, default=tuple)


def _finding(encoded: bytes) -> Finding:
    verdict, reason, candidates = orjson.loads(encoded)
    return Finding(verdict, reason, tuple(Candidate(*candidate) for candidate in candidates))


def _row(number: int, shown: bytes, finding: bytes, decision: bytes | None) -> Row:
    text, context, cells = orjson.loads(shown)
    return Row(number, text, context, cells, _finding(finding), _finding(decision) if decision else None)


class Store:
    def __init__(self, path: Path, *, create: bool = False) -> None:
        self._db = sqlite3.connect(
            f"{path.absolute().as_uri()}?mode={'rwc' if create else 'rw'}", uri=True, timeout=30, isolation_level=None
        )
        self._db.execute("PRAGMA synchronous = OFF")  # a job does not outlive its server, let alone a power cut
        if create:
            self._db.executescript(_SCHEMA)

    def close(self) -> None:
        self._db.close()

    @contextmanager
    def transaction(self) -> Iterator[None]:
        self._db.execute("BEGIN IMMEDIATE")
        with self._db:
            yield

    def facts(self) -> dict[str, Any]:
        return {key: orjson.loads(value) for key, value in self._db.execute("SELECT * FROM job")}

    def note(self, **facts: object) -> None:
        # One statement, so that no reader sees a part of the change.
        values = [value for key, fact in facts.items() for value in (key, _encode(fact))]
        self._db.execute(f"REPLACE INTO job VALUES {', '.join(['(?, ?)'] * len(facts))}", values)

    def clear(self) -> None:
        self._db.execute("DELETE FROM rows")
        self._db.execute("DELETE FROM counts")

    def add(self, rows: Sequence[Row]) -> None:
        encoded = [(row.row, row.found.verdict, _encode(row[1:4]), _encode(row.found)) for row in rows]
        counts = Counter(row.found.verdict for row in rows)
        with self.transaction():
            self._db.executemany("INSERT INTO rows VALUES (?, ?, ?, ?, NULL)", encoded)
            self._db.executemany(_COUNT, [(verdict, verdict, count) for verdict, count in counts.items()])

    def summary(self) -> dict[Verdict, int]:
        counts = dict(self._db.execute("SELECT final, SUM(rows) FROM counts GROUP BY final"))
        return {verdict: counts[verdict] for verdict in VERDICTS if counts.get(verdict)}

    def count(self, verdicts: Sequence[Verdict], undecided: bool) -> int:
        counts = self._db.execute("SELECT * FROM counts")
        return sum(rows for found, final, rows in counts if found in verdicts and (found == final or not undecided))

    def page(self, verdicts: Sequence[Verdict], undecided: bool, after: int, limit: int) -> list[Row]:
        select = "SELECT row, shown, finding, decision FROM rows WHERE verdict = ? AND row > ?"
        select += " AND decision IS NULL" * undecided + " ORDER BY row LIMIT ?"
        found = [row for verdict in set(verdicts) for row in self._db.execute(select, (verdict, after, limit))]
        return [_row(*row) for row in sorted(found)[:limit]]

    def row(self, number: int) -> Row:
        found = self._db.execute("SELECT row, shown, finding, decision FROM rows WHERE row = ?", (number,)).fetchone()
        if not found:
            raise NotFoundError("The job has no row {}.", number)
        return _row(*found)

    def decide(self, number: int, decision: Finding | None) -> Row:
        with self.transaction():
            before = self.row(number)
            after = before._replace(decision=decision)
            self._db.execute("UPDATE rows SET decision = ? WHERE row = ?", (decision and _encode(decision), number))
            found = before.found.verdict
            self._db.executemany(_COUNT, [(found, before.final.verdict, -1), (found, after.final.verdict, 1)])
        return after

    def final_findings(self) -> Iterator[Finding]:
        for (finding,) in self._db.execute("SELECT coalesce(decision, finding) FROM rows ORDER BY row"):
            yield _finding(finding)
