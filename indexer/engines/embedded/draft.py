"""Writing the next generation: a new SQLite file, which no reader sees until it is whole."""

import shutil
import sqlite3
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict
from itertools import chain
from operator import attrgetter
from pathlib import Path

import orjson

from indexer.batches import batches
from indexer.engines.base import Document, Draft, Filing, Summary, WordDocument
from indexer.engines.embedded.schema import SCHEMA, SEQUENCE_MASK, STORED_COLUMNS

BATCH = 1000
MOST_PENDING = 20_000

# No journal: a draft that is not finished is thrown away whole.
SETTINGS = """
PRAGMA journal_mode = OFF;
PRAGMA synchronous = OFF;
PRAGMA locking_mode = EXCLUSIVE;
PRAGMA secure_delete = OFF;
PRAGMA cache_size = -32000;
PRAGMA temp.journal_mode = OFF;
"""

# Where the keys of a posting list's row are kept.
KEYS_KEPT_IN = {
    "record_keys": f"keys_by_record ON sequence = added.value & {SEQUENCE_MASK}",
    "word_keys": "keys_by_word ON number = added.value",
}
# Segments are merged once, at the end. A key is sought through its page from the start, so pages are small.
POSTING_SETTINGS = [("automerge", 0), ("crisismerge", 500), ("hashsize", 2 << 20), ("pgsz", 480)]


class EmbeddedDraft(Draft):
    def __init__(self, path: Path, base: Path | None, install: Callable[[], None]) -> None:
        """Write to `path`, starting from a copy of `base`. `install` makes the finished file the current one."""
        self._install = install
        if base:
            shutil.copyfile(base, path)
        self._db = sqlite3.connect(path, isolation_level=None)
        self._db.executescript(SETTINGS + ("" if base else SCHEMA) + "BEGIN;")
        for postings in KEYS_KEPT_IN:
            self._db.executemany(f"INSERT INTO {postings} ({postings}, rank) VALUES (?,?)", POSTING_SETTINGS)
        # Posting lists and the alphabetical list are cheap to write only in their own order, so changes wait here.
        self._added: dict[str, set[int]] = {postings: set() for postings in KEYS_KEPT_IN}
        self._dropped: dict[str, dict[int, bytes]] = {postings: {} for postings in KEYS_KEPT_IN}
        self._new_filings: dict[int, Sequence[Filing]] = {}
        self._pending = 0
        self._last_word: int = self._db.execute("SELECT coalesce(max(number), 0) FROM words").fetchone()[0]

    def remove(self, ids: Iterable[str]) -> None:
        execute = self._db.execute
        for batch in batches(ids, BATCH):
            sql = (
                "SELECT sequence, position, keys, filings FROM stored JOIN headings USING (sequence)"
                " JOIN keys_by_record USING (sequence) WHERE id IN (SELECT value FROM json_each(?))"
            )
            for sequence, position, keys, filings in execute(sql, (orjson.dumps(batch).decode(),)).fetchall():
                self._unpost("record_keys", position, keys)
                self._new_filings.pop(sequence, None)
                self._db.executemany("DELETE FROM filings WHERE key = ? AND type = ?", orjson.loads(filings))
                execute("DELETE FROM entries WHERE position = ?", (position,))
                for table in ("stored", "headings", "keys_by_record"):
                    execute(f"DELETE FROM {table} WHERE sequence = ?", (sequence,))
                self._count_pending(1)

    def put(self, documents: Iterable[Document]) -> None:
        write = self._db.executemany
        for batch in batches(documents, BATCH):
            by_id = {document.stored.id: document for document in batch}
            self.remove(by_id)
            entries, headings, keys = [], [], []
            for document in by_id.values():
                position, sequence, filings = document.order, document.stored.sequence, document.filings
                entries.append((position, document.entry))
                headings.append((sequence, position, filings[0].key if filings else ""))
                keys.append((sequence, document.keys, orjson.dumps([(line.key, line.type) for line in filings])))
                self._new_filings[sequence] = filings
                self._added["record_keys"].add(position)
            write(f"INSERT INTO stored ({STORED_COLUMNS}) VALUES (?,?,?,?,?,?,?)", [d.stored for d in by_id.values()])
            write("INSERT INTO entries VALUES (?,?)", sorted(entries))
            write("INSERT INTO headings VALUES (?,?,?)", headings)
            write("INSERT INTO keys_by_record VALUES (?,?,?)", keys)
            self._count_pending(len(entries))

    def put_words(self, words: Iterable[WordDocument]) -> None:
        write = self._db.executemany
        for batch in batches(words, BATCH):
            latest = {(each.scope, each.word.text): each for each in batch}
            sql = (
                "SELECT number, keys FROM json_each(?) AS asked CROSS JOIN words"
                " ON scope = json_extract(asked.value, '$[0]') AND text = json_extract(asked.value, '$[1]')"
                " CROSS JOIN keys_by_word USING (number)"
            )
            for number, keys in self._db.execute(sql, (orjson.dumps(list(latest)).decode(),)).fetchall():
                self._unpost("word_keys", number, keys)
                for table in ("words", "keys_by_word"):
                    self._db.execute(f"DELETE FROM {table} WHERE number = ?", (number,))
            kept = list(enumerate((each for each in latest.values() if each.word.records), self._last_word + 1))
            self._last_word += len(kept)
            write(
                "INSERT INTO words VALUES (?,?,?,?)",
                [(number, w.scope, w.word.text, orjson.dumps(tuple(w.word))) for number, w in kept],
            )
            write("INSERT INTO keys_by_word VALUES (?,?)", [(number, w.keys) for number, w in kept])
            self._added["word_keys"].update([number for number, _ in kept])
            self._count_pending(len(kept))

    def publish(self, summary: Summary) -> None:
        execute = self._db.execute
        self._write_pending()
        for postings in KEYS_KEPT_IN:
            # Every key of a query is looked up in every segment, so leave just one.
            execute(f"INSERT INTO {postings} ({postings}) VALUES ('optimize')")
        execute("DELETE FROM summary")
        execute("INSERT INTO summary VALUES (?)", (orjson.dumps(asdict(summary)).decode(),))
        execute("COMMIT")
        self.close()
        self._install()

    def close(self) -> None:
        self._db.close()

    def _unpost(self, postings: str, number: int, keys: bytes) -> None:
        if number in self._added[postings]:
            self._added[postings].remove(number)
        else:
            self._dropped[postings][number] = keys

    def _count_pending(self, more: int) -> None:
        self._pending += more
        if self._pending >= MOST_PENDING:
            self._write_pending()

    def _write_pending(self) -> None:
        for postings, kept_in in KEYS_KEPT_IN.items():
            added, dropped = self._added[postings], self._dropped[postings]
            self._db.executemany(
                f"INSERT INTO {postings} ({postings}, rowid, keys) VALUES ('delete',?,?)", sorted(dropped.items())
            )
            self._db.execute(
                f"INSERT INTO {postings} (rowid, keys)"
                f" SELECT added.value, keys FROM json_each(?) AS added CROSS JOIN {kept_in}",
                (orjson.dumps(sorted(added)).decode(),),
            )
            added.clear()
            dropped.clear()
        lines = sorted(chain.from_iterable(self._new_filings.values()), key=attrgetter("key"))
        self._db.executemany("INSERT OR REPLACE INTO filings (key, id, text, kind, type) VALUES (?,?,?,?,?)", lines)
        self._new_filings.clear()
        self._pending = 0
