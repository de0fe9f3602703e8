"""Writing the next layer: a new SQLite file, which no reader sees until it is whole."""

import sqlite3
from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict
from operator import itemgetter
from pathlib import Path
from typing import Any

import orjson

from indexer.batches import batches
from indexer.engines.base import Document, Draft, Filing, Stored, Summary, Word, WordDocument
from indexer.engines.embedded.schema import BLOCK, SCHEMA, packed
from indexer.engines.embedded.snapshot import EmbeddedSnapshot

BATCH = 1000
MOST_PENDING = 20_000

# An update takes in the one below it if that is small, or not much larger than itself. Layers so stay few, and a
# record is rewritten only a few times.
SMALL_UPDATE = 1000
GROWTH = 3
MOST_LAYERS = 9
"""SQLite attaches ten files at most."""
MOST_MENTIONED = 150_000
"""Every reader keeps them in memory."""

# No journal: a draft that is not finished is thrown away whole.
SETTINGS = """
PRAGMA journal_mode = OFF;
PRAGMA synchronous = OFF;
PRAGMA locking_mode = EXCLUSIVE;
PRAGMA secure_delete = OFF;
PRAGMA cache_size = -32000;
PRAGMA temp.journal_mode = OFF;
CREATE TEMP TABLE unsorted_filings (type, key, id, text, kind, sequence);
"""

POSTING_LISTS = ("record_keys", "word_keys")
# Segments are merged once, at the end. A key is sought through its page from the start, so pages are small.
POSTING_SETTINGS = [("automerge", 0), ("crisismerge", 500), ("hashsize", 2 << 20), ("pgsz", 480)]


class FullDraft(Draft):
    """A layer with nothing below it."""

    def __init__(self, path: Path, install: Callable[[], None]) -> None:
        """`install` makes the finished file the current one."""
        self._install = install
        self._db = sqlite3.connect(path, isolation_level=None)
        self._db.executescript(SETTINGS + "BEGIN;" + SCHEMA)
        for postings in POSTING_LISTS:
            self._db.executemany(f"INSERT INTO {postings} ({postings}, rank) VALUES (?,?)", POSTING_SETTINGS)
        # Posting lists are cheap to write only in their own order, so they wait here.
        self._postings: dict[str, list[tuple[int, bytes]]] = {postings: [] for postings in POSTING_LISTS}
        self._blocks = self._words = 0

    def remove(self, ids: Iterable[str]) -> None:
        pass

    def put(self, documents: Iterable[Document]) -> None:
        for batch in batches(documents, BATCH):
            self._put(batch)

    def put_words(self, words: Iterable[WordDocument]) -> None:
        if not self._words:
            self._merge("record_keys")  # now, so that the words fill the pages which that frees
        for batch in batches(words, BATCH):
            self._put_words(batch)

    def attach(self, name: str, content: bytes | None) -> None:
        self._db.execute("REPLACE INTO attachments VALUES (?,?)", (name, content))

    def publish(self, summary: Summary) -> None:
        self._finish(asdict(summary))

    def close(self) -> None:
        self._db.close()

    def _put(self, documents: list[Document]) -> None:
        originals, records, entries, lines = [], [], [], []
        for block in batches(documents, BLOCK):
            self._blocks += 1
            originals.append((self._blocks, packed([tuple(document.stored) for document in block])))
            for document in block:
                stored, _, entry, keys, filings = document
                position, sequence = document.order, stored.sequence
                records.append((sequence, stored.id, self._blocks, position, filings[0].key if filings else ""))
                entries.append((position, entry))
                self._postings["record_keys"].append((position, keys))
                for key, record_id, text, kind, entity_type in filings:
                    is_heading = entry.startswith(orjson.dumps((record_id, text))[:-1])
                    lines.append((entity_type, key, record_id, None if is_heading else text, kind, sequence))
        self._db.executemany("INSERT INTO originals VALUES (?,?)", originals)
        self._db.executemany("INSERT INTO records VALUES (?,?,?,?,?)", records)
        self._db.executemany("INSERT INTO entries VALUES (?,?)", sorted(entries))
        self._db.executemany("INSERT INTO unsorted_filings VALUES (?,?,?,?,?,?)", lines)
        self._write_pending(MOST_PENDING)

    def _put_words(self, words: list[WordDocument]) -> None:
        kept = list(enumerate((each for each in words if each.word.records), self._words + 1))
        self._words += len(kept)
        rows = [(number, each.scope, each.word.text, orjson.dumps(tuple(each.word))) for number, each in kept]
        self._db.executemany("INSERT INTO words VALUES (?,?,?,?)", rows)
        self._postings["word_keys"] += [(number, each.keys) for number, each in kept]
        self._write_pending(MOST_PENDING)

    def _write_pending(self, at_least: int) -> None:
        if sum(map(len, self._postings.values())) < at_least:
            return
        for postings, pending in self._postings.items():
            pending.sort(key=itemgetter(0))
            self._db.executemany(f"INSERT INTO {postings} (rowid, keys) VALUES (?,?)", pending)
            pending.clear()

    def _merge(self, postings: str) -> None:
        """Every key of a query is looked up in every segment, so leave just one."""
        self._write_pending(0)
        self._db.execute(f"INSERT INTO {postings} ({postings}) VALUES ('optimize')")

    def _finish(self, summary: dict[str, Any]) -> None:
        for postings in POSTING_LISTS:
            self._merge(postings)
        self._db.execute("REPLACE INTO filings SELECT * FROM unsorted_filings ORDER BY type, key")
        self._db.execute("INSERT INTO summary VALUES (?)", (orjson.dumps(summary).decode(),))
        self._db.execute("COMMIT")
        self.close()
        self._install()


class UpdateDraft(FullDraft):
    """A layer above a state, which hides what it replaces there."""

    def __init__(self, path: Path, install: Callable[[], None], below: EmbeddedSnapshot) -> None:
        super().__init__(path, install)
        self._below = below
        self._hidden: set[int] = set()
        self._hidden_words: set[tuple[str, str]] = set()
        self._written: set[int] = set()
        self._mentioned: set[str] | None = set()

    def remove(self, ids: Iterable[str]) -> None:
        for batch in batches(ids, BATCH):
            self._hidden.update(self._below.sequences(batch))

    def put(self, documents: Iterable[Document]) -> None:
        for batch in batches(documents, BATCH):
            self.remove([document.stored.id for document in batch])
            self._put(batch)

    def publish(self, summary: Summary) -> None:
        layers = list(self._below.layers)
        while len(layers) > 1 and (
            layers[-1].changes < max(SMALL_UPDATE, GROWTH * self._changes()) or len(layers) >= MOST_LAYERS
        ):
            layers.pop()
            self._take_in(f"layer{len(layers)}")
        self._db.executemany("INSERT INTO hidden VALUES (?)", zip(sorted(self._hidden)))
        self._db.executemany("INSERT INTO hidden_words VALUES (?,?)", sorted(self._hidden_words))
        if self._mentioned is not None:
            self._db.execute("INSERT INTO mentioned VALUES (?)", (packed(sorted(self._mentioned)),))
        self._finish({**asdict(summary), "below": list(map(tuple, layers)), "changes": self._changes()})

    def _changes(self) -> int:
        return len(self._hidden | self._written)

    def _put(self, documents: list[Document]) -> None:
        super()._put(documents)
        self._written.update([document.stored.sequence for document in documents])
        given = [(stored, rank, entry.decode(), keys.decode(), lines) for stored, rank, entry, keys, lines in documents]
        self._keep("records", given, [(stored.id, keys) for stored, _, _, keys, _ in given])

    def _put_words(self, words: list[WordDocument]) -> None:
        super()._put_words(words)
        self._hidden_words.update([(each.scope, each.word.text) for each in words])
        given = [(scope, word, keys.decode()) for scope, word, keys in words]
        self._keep("words", given, [(word.text, keys) for _, word, keys in given])

    def _keep(self, kind: str, given: object, names_and_keys: list[tuple[str, str]]) -> None:
        self._db.execute("INSERT INTO given VALUES (?,?)", (kind, packed(given)))
        if self._mentioned is not None:
            for name, keys in names_and_keys:
                self._mentioned.update([name], keys.split(" "))
            if len(self._mentioned) > MOST_MENTIONED:
                self._mentioned = None

    def _take_in(self, layer: str) -> None:
        """Copy what nothing here hides from the update just below, so that its file is no longer needed."""
        documents = (
            Document(Stored(*stored), rank, entry.encode(), keys.encode(), [Filing(*line) for line in lines])
            for stored, rank, entry, keys, lines in self._given(layer, "records")
        )
        for batch in batches((each for each in documents if each.stored.sequence not in self._hidden), BATCH):
            self._put(batch)
        self.put_words(
            WordDocument(scope, Word(*word), keys.encode())
            for scope, word, keys in self._given(layer, "words")
            if (scope, word[0]) not in self._hidden_words
        )
        rows = self._below.reader.rows
        self._hidden.update([sequence for (sequence,) in rows(f"SELECT sequence FROM {layer}.hidden")])
        for (name,) in rows(f"SELECT name FROM {layer}.attachments"):
            attachment = rows(f"SELECT name, content FROM {layer}.attachments WHERE name = ?", name)
            self._db.executemany("INSERT OR IGNORE INTO attachments VALUES (?,?)", attachment)

    def _given(self, layer: str, kind: str) -> Iterator[Any]:
        reader = self._below.reader
        for (number,) in reader.rows(f"SELECT rowid FROM {layer}.given WHERE kind = ?", kind):
            yield from reader.unpacked(reader.rows(f"SELECT packed FROM {layer}.given WHERE rowid = ?", number)[0][0])
