"""Writing the next generation."""

import shutil
import sqlite3
from collections.abc import Callable, Iterable
from dataclasses import asdict
from pathlib import Path

import orjson

from indexer.batches import batches
from indexer.engines.base import Document, Draft, Summary, WordDocument
from indexer.engines.embedded.schema import SCHEMA, STORED_COLUMNS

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

# Posting lists and the alphabetical list are cheap to write only in their own order, so changes wait here.
PENDING = """
CREATE TEMP TABLE new_filings (key, id, text, kind, type);
CREATE TEMP TABLE record_keys_added (number INTEGER PRIMARY KEY);
CREATE TEMP TABLE record_keys_dropped (number INTEGER PRIMARY KEY, keys);
CREATE TEMP TABLE word_keys_added (number INTEGER PRIMARY KEY);
CREATE TEMP TABLE word_keys_dropped (number INTEGER PRIMARY KEY, keys);
"""
FILED_IN = {"record_keys": "filed", "word_keys": "filed_words"}
# Segments are merged once, at the end. A key is sought through its page from the start, so pages are small.
POSTING_SETTINGS = [("automerge", 0), ("crisismerge", 500), ("hashsize", 2 << 20), ("pgsz", 480)]


class EmbeddedDraft(Draft):
    def __init__(self, path: Path, base: Path | None, install: Callable[[], None]) -> None:
        """Write to `path`, starting from a copy of `base`. `install` makes the finished file the current one."""
        self._install = install
        if base:
            shutil.copyfile(base, path)
        self._db = sqlite3.connect(path, isolation_level=None)
        self._db.executescript(SETTINGS + ("" if base else SCHEMA) + PENDING + "BEGIN;")
        for postings in FILED_IN:
            self._db.executemany(f"INSERT INTO {postings} ({postings}, rank) VALUES (?,?)", POSTING_SETTINGS)
        self._pending = 0
        self._last_word: int = self._db.execute("SELECT coalesce(max(number), 0) FROM words").fetchone()[0]

    def remove(self, ids: Iterable[str]) -> None:
        execute = self._db.execute
        for batch in batches(ids, BATCH):
            sql = (
                "SELECT id, position, keys, filings FROM headings JOIN filed USING (position)"
                " WHERE id IN (SELECT value FROM json_each(?))"
            )
            for record_id, position, keys, filings in execute(sql, (orjson.dumps(batch).decode(),)).fetchall():
                if self._unpost("record_keys", position, keys):
                    execute("DELETE FROM new_filings WHERE id = ?", (record_id,))
                self._db.executemany("DELETE FROM filings WHERE key = ? AND type = ?", orjson.loads(filings))
                execute("DELETE FROM stored WHERE id = ?", (record_id,))
                for table in ("cards", "headings", "filed"):
                    execute(f"DELETE FROM {table} WHERE position = ?", (position,))

    def put(self, documents: Iterable[Document]) -> None:
        write = self._db.executemany
        for batch in batches(documents, BATCH):
            by_id = {document.stored.id: document for document in batch}
            self.remove(by_id)
            placed = [(document.order, document) for document in by_id.values()]
            write(f"INSERT INTO stored ({STORED_COLUMNS}) VALUES (?,?,?,?,?,?,?)", [d.stored for _, d in placed])
            write("INSERT INTO cards VALUES (?,?)", [(at, d.card) for at, d in placed])
            write(
                "INSERT INTO headings VALUES (?,?,?)",
                [(at, d.stored.id, d.filings[0].key if d.filings else "") for at, d in placed],
            )
            write(
                "INSERT INTO filed VALUES (?,?,?)",
                [(at, d.keys, orjson.dumps([(line.key, line.type) for line in d.filings])) for at, d in placed],
            )
            write("INSERT INTO new_filings VALUES (?,?,?,?,?)", [line for _, d in placed for line in d.filings])
            write("INSERT INTO record_keys_added VALUES (?)", [(at,) for at, _ in placed])
            self._count_pending(len(placed))

    def put_words(self, words: Iterable[WordDocument]) -> None:
        write = self._db.executemany
        for batch in batches(words, BATCH):
            latest = {(each.scope, each.word.text): each for each in batch}
            sql = (
                "SELECT number, keys FROM json_each(?) AS asked CROSS JOIN words"
                " ON scope = json_extract(asked.value, '$[0]') AND text = json_extract(asked.value, '$[1]')"
                " CROSS JOIN filed_words USING (number)"
            )
            for number, keys in self._db.execute(sql, (orjson.dumps(list(latest)).decode(),)).fetchall():
                self._unpost("word_keys", number, keys)
                for table in ("words", "filed_words"):
                    self._db.execute(f"DELETE FROM {table} WHERE number = ?", (number,))
            kept = list(enumerate((each for each in latest.values() if each.word.records), self._last_word + 1))
            self._last_word += len(kept)
            write(
                "INSERT INTO words VALUES (?,?,?,?)",
                [(number, w.scope, w.word.text, orjson.dumps(tuple(w.word))) for number, w in kept],
            )
            write("INSERT INTO filed_words VALUES (?,?)", [(number, w.keys) for number, w in kept])
            write("INSERT INTO word_keys_added VALUES (?)", [(number,) for number, _ in kept])
            self._count_pending(len(kept))

    def publish(self, summary: Summary) -> None:
        execute = self._db.execute
        self._write_pending()
        for postings in FILED_IN:
            # Every key of a query is looked up in every segment, so leave just one.
            execute(f"INSERT INTO {postings} ({postings}) VALUES ('optimize')")
        execute("DELETE FROM summary")
        execute("INSERT INTO summary VALUES (?)", (orjson.dumps(asdict(summary)).decode(),))
        execute("COMMIT")
        self.close()
        self._install()

    def close(self) -> None:
        self._db.close()

    def _unpost(self, postings: str, number: int, keys: bytes) -> bool:
        """Returns whether its keys were still pending."""
        pending = self._db.execute(f"DELETE FROM {postings}_added WHERE number = ?", (number,)).rowcount > 0
        if not pending:
            self._db.execute(f"INSERT INTO {postings}_dropped VALUES (?,?)", (number, keys))
        return pending

    def _count_pending(self, more: int) -> None:
        self._pending += more
        if self._pending >= MOST_PENDING:
            self._write_pending()

    def _write_pending(self) -> None:
        execute = self._db.execute
        for postings, filed in FILED_IN.items():
            execute(
                f"INSERT INTO {postings} ({postings}, rowid, keys)"
                f" SELECT 'delete', number, keys FROM {postings}_dropped ORDER BY number"
            )
            execute(
                f"INSERT INTO {postings} (rowid, keys) SELECT added.number, keys FROM {postings}_added AS added"
                f" CROSS JOIN {filed} ON {filed}.rowid = added.number ORDER BY added.number"
            )
            execute(f"DELETE FROM {postings}_dropped")
            execute(f"DELETE FROM {postings}_added")
        execute("INSERT OR REPLACE INTO filings SELECT type, key, id, text, kind FROM new_filings ORDER BY type, key")
        execute("DELETE FROM new_filings")
        self._pending = 0
