"""The engine interface's reads, as SQL on one generation's file."""

import sqlite3
import threading
from collections.abc import Iterator, Sequence
from dataclasses import fields
from heapq import merge
from itertools import islice
from pathlib import Path
from typing import Any

import orjson

from indexer.engines.base import Filing, Find, Get, Groups, Request, Snapshot, Stored, Summary, Word
from indexer.engines.embedded.schema import SEQUENCE_MASK, STORED_COLUMNS
from indexer.entry import Entry, decode_entry
from indexer.errors import DatabaseError
from indexer.keys import Scope
from indexer.records.model import ENTITY_TYPES

PAGE = 500
LARGEST = (1 << 63) - 1

# Page caches in KiB. They stand in for mmap, whose pages would count as the server's memory without a bound.
SEARCH_CACHE = 32_000
BROWSE_CACHE = 4_000

# Answers come as one value: sqlite3 gives up the interpreter lock for every row, and may wait long to get it back.
ENTRIES = "SELECT CAST(group_concat(entry, char(10)) AS BLOB) FROM "
FIND = (
    ENTRIES + "(SELECT rowid AS hit FROM record_keys WHERE record_keys MATCH ? ORDER BY rowid LIMIT ?)"
    " CROSS JOIN entries ON position = hit"
)
FIND_ANY = ENTRIES + "(SELECT entry FROM entries ORDER BY position LIMIT ?)"
GET = (
    ENTRIES + "json_each(?) AS asked CROSS JOIN stored ON stored.id = asked.value"
    " CROSS JOIN headings USING (sequence) CROSS JOIN entries USING (position)"
)
WORDS = "SELECT CAST('[' || group_concat(word) || ']' AS BLOB) FROM "
NEAR = WORDS + "word_keys CROSS JOIN words ON number = word_keys.rowid WHERE word_keys MATCH ?"
WORDS_BY_TEXT = WORDS + "json_each(?) AS asked CROSS JOIN words ON scope = ? AND text = asked.value"


def match_any(keys: Sequence[str]) -> str:
    return '"' + '" OR "'.join(keys) + '"'


def match_all(groups: Groups) -> str:
    return " AND ".join([f"({match_any(group)})" for group in groups])


def json_list(texts: Sequence[str]) -> str:
    """Texts as one parameter, without those that nothing stored can equal."""
    try:
        encoded = orjson.dumps(texts, default=list).decode()
        if "\\u0000" not in encoded:  # SQLite would cut the text there
            return encoded
    except orjson.JSONEncodeError:  # half a surrogate pair, as in a command line that is not UTF-8
        pass
    return orjson.dumps([text for text in texts if "\0" not in text and encodable(text) == text]).decode()


def encodable(text: str) -> str:
    return text.encode(errors="replace").decode()


def entries(lines: bytes | None) -> list[Entry]:
    return list(map(decode_entry, lines.split(b"\n"))) if lines else []


def words(listed: bytes | None) -> list[Word]:
    make = tuple.__new__
    return [make(Word, word) for word in orjson.loads(listed)] if listed else []


class Reader:
    """A connection that threads take in turn. It keeps working after a later load has deleted its file."""

    def __init__(self, path: Path, cache: int) -> None:
        self._path = path
        self._turn = threading.Lock()
        self._connection = sqlite3.connect(
            f"{path.absolute().as_uri()}?mode=ro&immutable=1", uri=True, check_same_thread=False, isolation_level=None
        )
        self.rows(f"PRAGMA cache_size = -{cache}")

    def rows(self, sql: str, *parameters: object) -> list[Any]:
        try:
            with self._turn:
                return self._connection.execute(sql, parameters).fetchall()
        except UnicodeEncodeError:
            return self.rows(sql, *[encodable(each) if isinstance(each, str) else each for each in parameters])
        except sqlite3.Error as error:
            raise DatabaseError(
                "{} cannot be read ({}). If it is damaged, try `sverka rebuild` or restore a backup.", self._path, error
            ) from error

    def __del__(self) -> None:
        if hasattr(self, "_connection"):
            self._connection.close()


class EmbeddedSnapshot(Snapshot):
    def __init__(self, path: Path) -> None:
        self.path = path
        # Two connections, so that a long listing neither holds up a search nor empties its cache.
        self._search = Reader(path, SEARCH_CACHE).rows
        self._browse = Reader(path, BROWSE_CACHE).rows
        said = orjson.loads(self._browse("SELECT json FROM summary")[0][0])
        self.summary = Summary(**{each.name: said[each.name] for each in fields(Summary) if each.name in said})

    def run(self, requests: Sequence[Request]) -> list[list[Any]]:
        return list(self.answers(requests))

    def answers(self, requests: Sequence[Request]) -> Iterator[list[Any]]:
        for request in requests:
            if isinstance(request, Find):
                yield self.find(request.groups, request.limit)
            elif isinstance(request, Get):
                yield self.get(request.ids)
            else:
                yield words(self._search(NEAR, match_any(request.keys))[0][0]) if request.keys else []

    def find(self, groups: Groups, limit: int) -> list[Entry]:
        if limit <= 0 or not all(groups):
            return []
        if not groups:
            return entries(self._search(FIND_ANY, limit)[0][0])
        return entries(self._search(FIND, match_all(groups), limit)[0][0])

    def get(self, ids: Sequence[str]) -> list[Entry]:
        return entries(self._search(GET, json_list(ids))[0][0]) if ids else []

    def stored(self, ids: Sequence[str]) -> dict[str, Stored]:
        sql = f"SELECT {STORED_COLUMNS} FROM stored WHERE id IN (SELECT value FROM json_each(?))"
        return {row[0]: Stored(*row) for row in self._browse(sql, json_list(ids))}

    def words(self, scope: Scope, texts: Sequence[str]) -> dict[str, Word]:
        return {word.text: word for word in words(self._search(WORDS_BY_TEXT, json_list(texts), scope)[0][0])}

    def count(self, groups: Groups = ()) -> int:
        if not all(groups):
            return 0
        if not groups:
            return int(self._browse("SELECT count(*) FROM stored")[0][0])
        return int(self._browse("SELECT count(*) FROM record_keys WHERE record_keys MATCH ?", match_all(groups))[0][0])

    def scan(self, groups: Groups = ()) -> Iterator[Entry]:
        if not all(groups):
            return
        page = "SELECT position AS hit FROM entries WHERE position > ? ORDER BY position"
        if groups:
            page = "SELECT rowid AS hit FROM record_keys WHERE rowid > ? AND record_keys MATCH ? ORDER BY rowid"
        sql = (
            "SELECT max(hit), CAST(group_concat(entry, char(10)) AS BLOB)"
            f" FROM ({page} LIMIT {PAGE}) CROSS JOIN entries ON position = hit"
        )
        selection = [match_all(groups)] if groups else []
        last = -1
        while last is not None:
            last, lines = self._browse(sql, last, *selection)[0]
            yield from entries(lines)

    def scan_stored(self, groups: Groups = ()) -> Iterator[Stored]:
        if not groups:
            sql = f"SELECT {STORED_COLUMNS} FROM stored WHERE sequence > ? ORDER BY sequence LIMIT {PAGE}"
            last = -1
            while page := [Stored(*row) for row in self._browse(sql, last)]:
                yield from page
                last = page[-1].sequence
        elif all(groups):
            sql = (
                f"SELECT {STORED_COLUMNS} FROM stored WHERE sequence IN (SELECT value FROM json_each(?))"
                " ORDER BY sequence"
            )
            for sequences in self._pages_of_sequences(groups):
                yield from (Stored(*row) for row in self._browse(sql, sequences))

    def _pages_of_sequences(self, groups: Groups) -> list[str]:
        sql = (
            f"SELECT json_group_array(sequence) FROM (SELECT sequence, row_number() OVER (ORDER BY sequence) / {PAGE}"
            f" AS page FROM (SELECT rowid & {SEQUENCE_MASK} AS sequence FROM record_keys WHERE record_keys MATCH ?))"
            " GROUP BY page ORDER BY page"
        )
        return [row[0] for row in self._browse(sql, match_all(groups))]

    def listed(self, groups: Groups, offset: int, limit: int) -> list[Entry]:
        if limit <= 0 or offset > LARGEST or not all(groups):
            return []
        selected = "headings"
        if groups:
            selected = (
                f"record_keys CROSS JOIN headings ON sequence = record_keys.rowid & {SEQUENCE_MASK}"
                " WHERE record_keys MATCH ?"
            )
        sql = (
            f"{ENTRIES} (SELECT position AS hit FROM {selected} ORDER BY filing, position LIMIT ? OFFSET ?)"
            " CROSS JOIN entries ON position = hit"
        )
        selection = [match_all(groups)] if groups else []
        return entries(self._browse(sql, *selection, limit, offset)[0][0])

    def filings(self, start: str, limit: int, *, backwards: bool = False, type: str | None = None) -> list[Filing]:
        if limit <= 0:
            return []
        onwards = "key < ? ORDER BY key DESC" if backwards else "key >= ? ORDER BY key"
        sql = f"SELECT key, id, text, kind, type FROM filings WHERE type = ? AND {onwards} LIMIT ?"
        by_type = [self._browse(sql, each, start, limit) for each in ((type,) if type else ENTITY_TYPES)]
        return [Filing(*row) for row in islice(merge(*by_type, reverse=backwards), limit)]
