"""Users' work in the database's folder: one SQLite file that no load touches.

It keeps a rollback journal, not a write-ahead log, because only then can it be read on a read-only or full disk.
"""

import errno
import os
import secrets
import shutil
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from indexer.engines.embedded.layers import sqlite_uri
from indexer.engines.store import LAST_CHARACTER, NEW, STORE_FORMAT, Encoded, Item, Store
from indexer.errors import DatabaseError, NotSavedError, UnavailableError
from indexer.messages import say

FILE = "workspace.sqlite"
WAIT_SECONDS = 30
KEYS_AT_ONCE = 500
FREED_PAGES = 128
"""By one step of a long deletion, whose journal needs as much room again."""
BULKY = 64 << 10
RESERVE = 8 << 20
"""Bytes that a bulky write leaves free, so that decisions can still be saved, and lists deleted, after it fails."""

_SCHEMA = (
    "CREATE TABLE documents (collection TEXT, key TEXT, version TEXT, value TEXT, PRIMARY KEY (collection, key))",
    "CREATE TABLE stamps (collection TEXT PRIMARY KEY, stamp TEXT) WITHOUT ROWID",
    f"PRAGMA user_version = {STORE_FORMAT}",
)
_SELECT = "SELECT key, value, version FROM documents WHERE collection = ?"
_RANGE = "collection = ? AND key >= ? AND key <= ?"
_PUT = "REPLACE INTO documents (collection, key, value, version) VALUES (?, ?, ?, ?)"


class EmbeddedStore(Store):
    def __init__(self, folder: Path) -> None:
        self._path = folder / FILE
        self._stamps: dict[str, str] = {}

    def get_many(self, collection: str, keys: Sequence[str]) -> dict[str, Item]:
        found = {}
        for start in range(0, len(keys), KEYS_AT_ONCE):
            some = keys[start : start + KEYS_AT_ONCE]
            for row in self._read(f"{_SELECT} AND key IN ({', '.join('?' * len(some))})", collection, *some):
                found[row[0]] = Encoded(*row).decoded()
        return found

    def page(
        self, collection: str, prefix: str = "", *, after: str = "", limit: int = 100, backwards: bool = False
    ) -> list[Item]:
        first, last = prefix, prefix + LAST_CHARACTER
        if after:
            first, last = (first, min(last, after)) if backwards else (max(first, after), last)
        select = f"{_SELECT} AND key >= ? AND key <= ? AND key IS NOT ? ORDER BY key {'DESC' * backwards} LIMIT ?"
        return [Encoded(*row).decoded() for row in self._read(select, collection, first, last, after or None, limit)]

    def count(self, collection: str, prefix: str = "") -> int:
        rows = self._read(f"SELECT count(*) FROM documents WHERE {_RANGE}", collection, prefix, prefix + LAST_CHARACTER)
        return rows[0][0] if rows else 0

    def stamp(self, collection: str) -> str:
        known = self._stamps.get(collection)
        try:  # searches ask, and should not wait while another process commits
            select = "SELECT stamp FROM stamps WHERE collection = ?"
            rows = self._read(select, collection, wait=WAIT_SECONDS if known is None else 0.005)
        except UnavailableError:
            if known is None:
                raise
            return known
        stamp = self._stamps[collection] = rows[0][0] if rows else ""
        return stamp

    def collections(self) -> list[str]:
        held = "SELECT 1 FROM documents WHERE collection = stamps.collection"
        return [name for (name,) in self._read(f"SELECT collection FROM stamps WHERE EXISTS ({held}) ORDER BY 1")]

    def everything(self) -> Iterator[tuple[str, Item]]:
        if not self.collections():
            return
        try:
            # From a temporary copy, so that writers wait for the disk alone and not for whoever takes the documents.
            with closing(sqlite3.connect("")) as copy:
                with self._connect("rw", WAIT_SECONDS) as db:
                    db.backup(copy)
                select = "SELECT collection, key, value, version FROM documents ORDER BY collection, key"
                for collection, *document in copy.execute(select):
                    yield collection, Encoded(*document).decoded()
        except (OSError, sqlite3.Error) as error:
            raise DatabaseError("The workspace {} cannot be read: {}.", self._path, _cause(error)) from error

    def clear(self, collection: str, prefix: str = "") -> None:
        bounds = (collection, prefix, prefix + LAST_CHARACTER)
        select = f"SELECT rowid FROM documents WHERE {_RANGE} LIMIT ?"
        while self._read(select, *bounds, 1):
            with self._changing(collection) as db:
                while db.execute(f"DELETE FROM documents WHERE rowid IN ({select})", (*bounds, 1)).rowcount:
                    if db.execute("PRAGMA freelist_count").fetchone()[0] > FREED_PAGES:
                        break

    def _swap(self, collection: str, key: str, new: Encoded | None, expected: str | None) -> bool:
        with self._changing(collection) as db:
            self._check_room(len(new.value) if new else 0)
            where = "FROM documents WHERE collection = ? AND key = ?"
            old = db.execute(f"SELECT version {where}", (collection, key)).fetchone()
            if expected is not None and expected != (old[0] if old else NEW):
                db.rollback()
                return False
            if new:
                db.execute(_PUT, (collection, *new))
            else:
                db.execute(f"DELETE {where}", (collection, key))
        return True

    def _write(self, collection: str, batch: Sequence[Encoded]) -> None:
        with self._changing(collection) as db:
            self._check_room(sum(len(document.value) for document in batch))
            db.executemany(_PUT, [(collection, *document) for document in batch])

    def _check_room(self, size: int) -> None:
        if size > BULKY:
            reserve = min(RESERVE, 2 * (self._path.stat().st_size + size))  # no journal outgrows its file
            if shutil.disk_usage(self._path.parent).free < 2 * size + reserve:
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    def _connect(self, mode: str, wait: float) -> "closing[sqlite3.Connection]":
        """Anew for each step, which costs a tenth of a millisecond and suits any thread or forked process."""
        uri = sqlite_uri(self._path, f"mode={mode}")
        return closing(sqlite3.connect(uri, uri=True, timeout=wait, isolation_level=None))

    def _is_made(self, db: sqlite3.Connection) -> bool:
        (found,) = db.execute("PRAGMA user_version").fetchone()
        if found > STORE_FORMAT:
            raise DatabaseError("{} is from a newer release of Sverka. Upgrade Sverka to use it.", self._path)
        return bool(found)

    def _read(self, select: str, *values: object, wait: float = WAIT_SECONDS) -> list[Any]:
        try:
            os.stat(self._path)
            # For writing where that is allowed, so as to roll back what a killed process left half done.
            with self._connect("rw", wait) as db:
                return db.execute(select, values).fetchall() if self._is_made(db) else []
        except (FileNotFoundError, NotADirectoryError):
            return []
        except (OSError, sqlite3.Error) as error:
            kind = UnavailableError if getattr(error, "sqlite_errorname", "") == "SQLITE_BUSY" else DatabaseError
            raise kind("The workspace {} cannot be read: {}.", self._path, _cause(error)) from error

    @contextmanager
    def _changing(self, collection: str) -> Iterator[sqlite3.Connection]:
        folder = self._path.parent
        try:
            folder.mkdir(parents=True, exist_ok=True)
            for path in (folder, self._path):
                if path.exists() and not os.access(path, os.W_OK):
                    raise NotSavedError("Nothing can be saved, because {} is read-only.", path)
            with self._connect("rwc", WAIT_SECONDS) as db:
                db.execute("PRAGMA synchronous = EXTRA")
                db.execute("PRAGMA fullfsync = ON")
                if not self._path.stat().st_size:
                    db.execute("PRAGMA auto_vacuum = FULL")  # a deleted list gives its room back
                db.execute("BEGIN IMMEDIATE")
                with db:
                    for statement in () if self._is_made(db) else _SCHEMA:
                        db.execute(statement)
                    db.execute("REPLACE INTO stamps VALUES (?, ?)", (collection, secrets.token_hex(8)))
                    yield db
        except (OSError, sqlite3.Error) as error:
            raise NotSavedError(
                "This was not saved in {}: {}. What was saved before is safe.", self._path, _cause(error)
            ) from error
        self._stamps.pop(collection, None)


def _cause(error: OSError | sqlite3.Error) -> object:
    return error if isinstance(error, OSError) else say(str(error))
