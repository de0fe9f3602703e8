"""The folder. Each load writes a new SQLite file, a layer; `sverka.json` names the top one that readers use."""

import os
import re
import secrets
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import TypeVar

import orjson

from indexer.engines.base import FORMAT, Draft, Engine
from indexer.engines.embedded.draft import FullDraft, UpdateDraft
from indexer.engines.embedded.layers import UnreadableLayer
from indexer.engines.embedded.snapshot import EmbeddedSnapshot, open_snapshot
from indexer.engines.embedded.store import FILE as WORKSPACE
from indexer.engines.embedded.store import EmbeddedStore
from indexer.errors import DatabaseError
from indexer.messages import say

POINTER = "sverka.json"
LOCK = "sverka.lock"
GENERATION = re.compile(r"sverka-[0-9a-f]{16}\.sqlite")
OWN_FILE = re.compile(r"sverka-[0-9a-f]{16}\.(sqlite|draft|pointer)")
WRITER_PATIENCE = 20.0
READER_PATIENCE = 0.5

T = TypeVar("T")


def patiently(step: Callable[[], T], seconds: float) -> T:
    """Windows refuses to move a file that another process has open, or to open one that is being moved."""
    deadline, pause = time.monotonic() + seconds, 0.002
    while time.monotonic() < deadline:
        with suppress(PermissionError):
            return step()
        time.sleep(pause)
        pause = min(2 * pause, 0.1)
    return step()


def is_part_of_a_database(path: Path) -> bool:
    own = path.name in (POINTER, LOCK) or path.name.startswith(WORKSPACE) or OWN_FILE.fullmatch(path.name)
    return bool(own) and path.with_name(POINTER).exists()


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
            status = self._pointer_status()
        except OSError as error:
            raise self._unreadable(error) from error
        stamp = (status.st_ino, status.st_mtime_ns, status.st_ctime_ns)
        opened = self._open
        if opened is None or opened[0] != stamp:
            with self._opening:
                opened = self._open = (stamp, self._open_current())
        return opened[1]

    def _pointer_status(self) -> os.stat_result:
        try:
            return os.stat(self._pointer)
        except PermissionError:
            return patiently(partial(os.stat, self._pointer), READER_PATIENCE)

    def _open_current(self) -> EmbeddedSnapshot:
        while True:
            path = self._current()
            if self._open and self._open[1].path == path:
                return self._open[1]
            try:
                return open_snapshot(path)
            except (UnreadableLayer, DatabaseError, ValueError, IndexError) as error:
                if self._current() == path:  # or else a load has just replaced it
                    path = error.path if isinstance(error, UnreadableLayer) else path
                    cause = say(str(error.__cause__ or error)) if path.exists() else say("the file is missing")
                    raise self._damaged(say("{} cannot be read ({})", path.name, cause)) from error

    def _current(self) -> Path:
        try:
            pointer = orjson.loads(patiently(Path(self._pointer).read_bytes, READER_PATIENCE))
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
        found = {
            path.name: path
            for path in self._folder.glob("*.sqlite")
            if GENERATION.fullmatch(path.name) and not path.with_suffix(".pointer").exists()
        }
        if not found:
            return None
        below = set()
        for path in found.values():
            with suppress(UnreadableLayer, DatabaseError, ValueError, IndexError):
                below.update([layer.name for layer in open_snapshot(path).layers[:-1]])
        return DatabaseError(
            'The database {} has lost its {}. Restore it from a backup, or write it anew as {{"format": {},'
            ' "generation": "{}"}}',
            self.location,
            POINTER,
            FORMAT,
            max(found.keys() - below, key=lambda name: found[name].stat().st_mtime_ns),
        )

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
        below = None if empty or not self.exists() else self.snapshot()
        path = self._folder / f"sverka-{secrets.token_hex(8)}.draft"
        draft: FullDraft | None = None
        try:
            install = partial(self._install, path)
            draft = UpdateDraft(path, install, below) if below else FullDraft(path, install)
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
        patiently(partial(draft.rename, generation), WRITER_PATIENCE)
        flush(self._folder)
        patiently(partial(pointer.replace, self._pointer), WRITER_PATIENCE)
        with suppress(OSError):  # some file systems cannot, and the load has by now taken effect
            flush(self._folder)

    def _sweep(self) -> None:
        """Delete the layers that the current state does not need, and unfinished drafts."""
        needed = set()
        if self.exists():
            self._current()  # a pointer that is damaged, or from a newer release, stops a load
            try:
                needed = {layer.name for layer in self._open_current().layers}
            except DatabaseError:
                return  # a half-restored backup: what is here may be the only copy
        elif orphan := self._orphan():
            raise orphan
        # Pointers last, so that a layer which was never installed cannot be taken for an orphan.
        for path in sorted(self._folder.iterdir(), key=lambda path: path.suffix == ".pointer"):
            if path.name not in needed and OWN_FILE.fullmatch(path.name):
                with suppress(OSError):  # Windows keeps a file that a reader has open; a later load takes it
                    path.unlink()

    def _unwritable(self, error: OSError | sqlite3.Error) -> DatabaseError:
        cause = error if isinstance(error, OSError) else say("{} (there, or in TMPDIR)", say(str(error)))
        return DatabaseError("Cannot write to {}: {}. The database is as it was.", self.location, cause)

    def close(self) -> None:
        self._open = None  # its connections close when the last reader lets go of it
