"""The folder. Each load writes a new SQLite file, a generation; `sverka.json` names the one that readers use."""

import os
import re
import secrets
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import orjson

from indexer.engines.base import FORMAT, Draft, Engine
from indexer.engines.embedded.draft import EmbeddedDraft
from indexer.engines.embedded.snapshot import EmbeddedSnapshot
from indexer.engines.embedded.store import EmbeddedStore
from indexer.errors import DatabaseError
from indexer.messages import say

POINTER = "sverka.json"
LOCK = "sverka.lock"
GENERATION = re.compile(r"sverka-[0-9a-f]{16}\.sqlite")
OWN_FILE = re.compile(r"sverka-[0-9a-f]{16}\.(sqlite|draft|pointer)")


def flush(path: Path) -> None:
    """Wait until the file, or the folder's list of files, is on the disk."""
    if path.is_dir() and os.name == "nt":
        return
    descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


class EmbeddedEngine(Engine):
    local = True

    def __init__(self, folder: str) -> None:
        self.location = folder
        self._folder = Path(folder).expanduser().absolute()
        self.store = EmbeddedStore(self._folder)
        self._pointer = str(self._folder / POINTER)
        self._opening = threading.Lock()
        self._open: tuple[tuple[int, int, int], EmbeddedSnapshot] | None = None

    def exists(self) -> bool:
        return os.path.exists(self._pointer)

    def snapshot(self) -> EmbeddedSnapshot:
        try:
            status = os.stat(self._pointer)
        except OSError as error:
            raise self._unreadable(error) from error
        stamp = (status.st_ino, status.st_mtime_ns, status.st_ctime_ns)
        opened = self._open
        if opened is None or opened[0] != stamp:
            with self._opening:
                opened = self._open = (stamp, self._open_current())
        return opened[1]

    def _open_current(self) -> EmbeddedSnapshot:
        while True:
            path = self._current()
            if self._open and self._open[1].path == path:
                return self._open[1]
            try:
                return EmbeddedSnapshot(path)
            except (sqlite3.Error, DatabaseError, ValueError, IndexError) as error:
                if self._current() == path:  # or else a load has just replaced it
                    cause = say(str(error.__cause__ or error)) if path.exists() else say("the file is missing")
                    raise self._damaged(say("{} cannot be read ({})", path.name, cause)) from error

    def _current(self) -> Path:
        try:
            pointer = orjson.loads(Path(self._pointer).read_bytes())
            if pointer["format"] > FORMAT:
                raise DatabaseError(
                    "The database {} has format {}, from a newer release of Sverka; this one reads format {}. Upgrade"
                    " Sverka to use it.",
                    self.location,
                    pointer["format"],
                    FORMAT,
                )
            if not GENERATION.fullmatch(pointer["generation"]):
                raise ValueError(pointer["generation"])
        except OSError as error:
            raise self._unreadable(error) from error
        except (ValueError, KeyError, TypeError) as error:
            raise self._damaged(say("{} is not as Sverka wrote it", POINTER)) from error
        return self._folder / str(pointer["generation"])

    def _unreadable(self, error: OSError) -> DatabaseError:
        if isinstance(error, FileNotFoundError):
            return self._orphan() or DatabaseError(
                "There is no database at {}. Load records with `sverka index FILE`, or give another --db.",
                self.location,
            )
        if self._folder.is_file():
            return DatabaseError("{} is a file, but a database is a folder. Give another --db.", self.location)
        return DatabaseError("The database {} cannot be opened: {}.", self.location, error)

    def _orphan(self) -> DatabaseError | None:
        """The error for a folder that has lost its pointer, but not its records."""
        for path in self._folder.glob("*.sqlite"):
            if GENERATION.fullmatch(path.name) and not path.with_suffix(".pointer").exists():
                return DatabaseError(
                    'The database {} has lost its {}. Restore it from a backup, or write it anew as {{"format": {},'
                    ' "generation": "{}"}}',
                    self.location,
                    POINTER,
                    FORMAT,
                    path.name,
                )
        return None

    def _damaged(self, cause: str) -> DatabaseError:
        return DatabaseError(
            "The database {} is damaged: {}. Restore a backup, or load into a new folder.", self.location, cause
        )

    @contextmanager
    def lock(self) -> Iterator[None]:
        from filelock import FileLock, Timeout

        lock = FileLock(self._folder / LOCK, timeout=0)
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            lock.acquire()
        except Timeout as error:
            raise DatabaseError("Another load is writing to {}. Try again when it has ended.", self.location) from error
        except OSError as error:
            raise self._unreadable(error) if self._folder.is_file() else self._unwritable(error) from error
        try:
            self._sweep()
            yield
        finally:
            lock.release()

    @contextmanager
    def draft(self, *, empty: bool) -> Iterator[Draft]:
        base = None if empty or not self.exists() else self._current()
        path = self._folder / f"sverka-{secrets.token_hex(8)}.draft"
        draft = None
        try:
            draft = EmbeddedDraft(path, base, lambda: self._install(path))
            yield draft
        except (OSError, sqlite3.Error) as error:
            raise self._unwritable(error) from error
        finally:
            if draft:
                draft.close()
            self._sweep()

    def _install(self, draft: Path) -> None:
        generation, pointer = draft.with_suffix(".sqlite"), draft.with_suffix(".pointer")
        pointer.write_bytes(orjson.dumps({"format": FORMAT, "generation": generation.name}) + b"\n")
        flush(draft)
        flush(pointer)
        draft.rename(generation)
        flush(self._folder)
        pointer.replace(self._pointer)
        with suppress(OSError):  # some file systems cannot, and the load has by now taken effect
            flush(self._folder)

    def _sweep(self) -> None:
        """Delete past generations and unfinished drafts."""
        current = self._current() if self.exists() else None
        if current and not current.exists():
            return  # a half-restored backup: what is here may be the only copy
        if not current and (orphan := self._orphan()):
            raise orphan
        # Pointers last, so that a generation which was never installed cannot be taken for an orphan.
        for path in sorted(self._folder.iterdir(), key=lambda path: path.suffix == ".pointer"):
            if path != current and OWN_FILE.fullmatch(path.name):
                with suppress(OSError):  # Windows keeps a file that a reader has open; a later load takes it
                    path.unlink()

    def _unwritable(self, error: OSError | sqlite3.Error) -> DatabaseError:
        cause = error if isinstance(error, OSError) else say("{} (there, or in TMPDIR)", say(str(error)))
        return DatabaseError("Cannot write to {}: {}. The database is as it was.", self.location, cause)

    def close(self) -> None:
        self._open = None  # its connections close when the last reader lets go of it
