"""The records that a load is working on, in a temporary database so that memory does not grow with them."""

import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import orjson

from indexer.engines.base import Stored
from indexer.entry import Relation
from indexer.keys import Scope
from indexer.loading.references import Node
from indexer.loading.serialisation import Parsed, parsed, thaw

MANY = 10_000
COLUMNS = "id, source, version, marc, sequence, usage, former"
NODE = COLUMNS + ", own, outward"
IN_LIST = "IN (SELECT value FROM json_each(?))"

SCHEMA = """
PRAGMA page_size = 16384;
PRAGMA journal_mode = OFF;
PRAGMA synchronous = OFF;
PRAGMA secure_delete = OFF;
PRAGMA cache_size = -32000;
CREATE TABLE records (
    sequence INTEGER PRIMARY KEY, id UNIQUE, sideways, answers, source, version, usage, former, own, outward, marc
);
CREATE INDEX linking_sideways ON records (sequence) WHERE sideways;
CREATE TABLE unindexed (sequence INTEGER PRIMARY KEY);
CREATE VIRTUAL TABLE answering USING fts5(handles, content='', detail=none, columnsize=0, tokenize=ascii);
INSERT INTO answering (answering, rank) VALUES ('automerge', 0), ('hashsize', 2000000);
CREATE TABLE arrivals (id PRIMARY KEY, file, number) WITHOUT ROWID;
CREATE TABLE removed (id PRIMARY KEY) WITHOUT ROWID;
CREATE TABLE incoming (
    target, id, kind, since, until, dated, heading, PRIMARY KEY (target, id, kind, since, until, dated)
) WITHOUT ROWID;
CREATE TABLE pages (page);
CREATE TABLE vocabulary (scope, text, records, prominent, PRIMARY KEY (scope, text)) WITHOUT ROWID;
BEGIN;
"""

Spooled = tuple[Stored, bytes, bytes, str]
"""A record, the halves of its frozen authority, and its handles."""


def _listed(ids: Iterable[str]) -> str:
    return orjson.dumps(list(ids)).decode()


def _node(row: Sequence[Any]) -> Node:
    return Node(tuple.__new__(Stored, row[:7]), thaw(row[7], row[8]))


class Staging:
    def __init__(self) -> None:
        # SQLite unlinks a nameless database at once, so not even a killed load leaves it behind.
        self._db = sqlite3.connect("", isolation_level=None)
        self._db.executescript(SCHEMA)
        self._indexed = True
        self._incoming_kinds: set[str] = set()

    def close(self) -> None:
        self._db.close()

    def put(self, nodes: Sequence[Node]) -> None:
        self.put_parsed([(node.stored, parsed(node)) for node in nodes])

    def put_parsed(self, records: Sequence[tuple[Stored, Parsed]]) -> None:
        """Add records. Until linking begins, a record may also be replaced."""
        self._db.executemany(
            f"INSERT OR REPLACE INTO records ({NODE}, sideways, answers) VALUES (?,?,?,?,?,?,?,?,?,?,?)",
            [(*stored, *about) for stored, about in records],
        )
        sequences = orjson.dumps([stored.sequence for stored, _ in records]).decode()
        self._db.execute("INSERT OR IGNORE INTO unindexed SELECT value FROM json_each(?)", (sequences,))
        self._indexed = self._indexed and not records

    def stored(self, ids: Iterable[str]) -> dict[str, Stored]:
        rows = self._db.execute(f"SELECT {COLUMNS} FROM records WHERE id {IN_LIST}", (_listed(ids),))
        return {row[0]: Stored(*row) for row in rows}

    def remembering(self) -> Iterator[Stored]:
        return (Stored(*row) for row in self._db.execute(f"SELECT {COLUMNS} FROM records WHERE former != ''"))

    def all_stored(self) -> Iterator[Stored]:
        return map(Stored._make, self._db.execute(f"SELECT {COLUMNS} FROM records ORDER BY sequence"))

    def node(self, record_id: str) -> Node:
        return _node(self._db.execute(f"SELECT {NODE} FROM records WHERE id = ?", (record_id,)).fetchone())

    def node_at(self, sequence: int) -> Node:
        sql = f"SELECT {NODE} FROM records WHERE sequence = ?"
        return _node(self._db.execute(sql, (sequence,)).fetchone())

    def nodes(self, *, only_sideways: bool = False) -> Iterator[Node]:
        """By sequence; with `only_sideways`, those that have a link other than to a parent."""
        where = "WHERE sideways" if only_sideways else ""
        return map(_node, self._db.execute(f"SELECT {NODE} FROM records {where} ORDER BY sequence"))

    def spooled(self, ids: Iterable[str] | None) -> Iterator[Spooled]:
        """These records or else all, by sequence."""
        where, asked = ("", ()) if ids is None else (f"WHERE id {IN_LIST}", (_listed(ids),))
        rows = self._db.execute(f"SELECT {NODE}, answers FROM records {where} ORDER BY sequence", asked)
        return ((tuple.__new__(Stored, row[:7]), row[7], row[8], row[9]) for row in rows)

    def count(self) -> int:
        return int(self._db.execute("SELECT count(*) FROM records").fetchone()[0])

    def answering(self, handle: str) -> list[int]:
        """The sequences of the records that answer to the handle."""
        if not self._indexed:
            self._db.execute(
                "INSERT INTO answering (rowid, handles) SELECT sequence, answers"
                " FROM unindexed CROSS JOIN records USING (sequence) ORDER BY sequence"
            )
            if self._db.execute("DELETE FROM unindexed").rowcount > MANY:
                self._db.execute("INSERT INTO answering (answering) VALUES ('optimize')")
            self._indexed = True
        return [row[0] for row in self._db.execute("SELECT rowid FROM answering(?)", (f'"{handle}"',))]

    def note_arrivals(self, arrivals: Iterable[tuple[str, int, int]]) -> None:
        """Each is an id, the number of its file and its number there."""
        self._db.executemany("INSERT OR REPLACE INTO arrivals VALUES (?,?,?)", arrivals)

    def arrivals(self, ids: Iterable[str]) -> dict[str, tuple[int, int]]:
        rows = self._db.execute(f"SELECT * FROM arrivals WHERE id {IN_LIST}", (_listed(ids),))
        return {record_id: (file, number) for record_id, file, number in rows}

    def remove(self, ids: Iterable[str]) -> None:
        self._db.executemany("INSERT INTO removed VALUES (?)", [(record_id,) for record_id in ids])

    def removed(self) -> Iterator[str]:
        return (row[0] for row in self._db.execute("SELECT id FROM removed"))

    def settled(self, ids: Iterable[str]) -> set[str]:
        """Those of the ids that are here already, or are to be removed."""
        sql = f"SELECT id FROM records WHERE id {IN_LIST} UNION ALL SELECT id FROM removed WHERE id {IN_LIST}"
        return {row[0] for row in self._db.execute(sql, (_listed(ids),) * 2)}

    def add_page(self, page: bytes) -> int:
        """Keep a page for the history, and return its size."""
        self._db.execute("INSERT INTO pages VALUES (?)", (page,))
        return len(page)

    def page_count(self) -> int:
        return int(self._db.execute("SELECT count(*) FROM pages").fetchone()[0])

    def pages(self) -> Iterator[bytes]:
        return (row[0] for row in self._db.execute("SELECT page FROM pages ORDER BY rowid"))

    def clear_incoming(self) -> None:
        self._db.execute("DELETE FROM incoming")
        self._incoming_kinds.clear()

    def add_incoming(self, target: str, relation: Relation, dated: bool) -> None:
        kind, record_id, heading, since, until = relation
        self._incoming_kinds.add(kind)
        self._db.execute(
            "INSERT OR IGNORE INTO incoming VALUES (?,?,?,?,?,?,?)",
            (target, record_id, kind, since or 0, until or 0, dated, heading),
        )

    def is_linked_to(self, target: str) -> bool:
        sql = "SELECT 1 FROM incoming WHERE target = ?"
        return bool(self._incoming_kinds) and self._db.execute(sql, (target,)).fetchone() is not None

    def incoming(self, target: str, limit: int) -> list[tuple[Relation, bool]]:
        """The links to a record, turned round, but for those that make it a child."""
        if not self._incoming_kinds:
            return []
        rows = self._db.execute(
            "SELECT kind, id, heading, since, until, dated FROM incoming WHERE target = ? AND kind != 'broader'"
            " ORDER BY kind = 'related', id, kind, since, until, dated LIMIT ?",
            (target, limit),
        )
        return [
            (Relation(kind, record_id, heading, since or None, until or None), bool(dated))
            for kind, record_id, heading, since, until, dated in rows
        ]

    def claiming_as_child(self, target: str) -> list[str]:
        if "broader" not in self._incoming_kinds:
            return []
        sql = "SELECT id FROM incoming WHERE target = ? AND kind = 'broader' ORDER BY id"
        return [row[0] for row in self._db.execute(sql, (target,))]

    def count_words(self, records: Counter[tuple[Scope, str]], prominent: Counter[tuple[Scope, str]]) -> None:
        """Add to the changes in each word's two counts."""
        self._db.executemany(
            "INSERT INTO vocabulary VALUES (?,?,?,?) ON CONFLICT (scope, text)"
            " DO UPDATE SET records = records + excluded.records, prominent = prominent + excluded.prominent",
            [(*word, records[word], prominent.get(word, 0)) for word in sorted(records)],
        )

    def counted_words(self) -> Iterator[tuple[Scope, str, int, int]]:
        return iter(self._db.execute("SELECT * FROM vocabulary WHERE records OR prominent ORDER BY scope, text"))
