"""Audits for a server: in the background, once for each state of the database."""

import asyncio
import io
import pickle
from collections.abc import Callable, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Literal, TypeVar

import orjson
from filelock import FileLock

from api.background import in_background
from api.catalogue import Catalogue
from api.cataloguing.audit.report import Kind, Report
from api.cataloguing.audit.scan import audit
from indexer.engines.base import Summary
from indexer.errors import SverkaError, UnavailableError
from indexer.formats.tables.writer import open_table
from indexer.keys import digest

T = TypeVar("T")

PATIENCE_SECONDS = 3
"""How long a request waits for a running audit. That of a small file is ready by then."""
RENDERERS = 2


class Auditor:
    def __init__(self, db: str, folder: Path) -> None:
        self._db = db
        self._folder = folder
        self._running: asyncio.Task[None] | None = None
        self._renderers = asyncio.Semaphore(RENDERERS)
        folder.mkdir(parents=True, exist_ok=True)

    async def report(self, summary: Summary) -> Path | None:
        """The finished report on the database that has this summary, or None while it is being made."""
        path = _report_path(self._folder, summary)
        if path.exists():
            return path
        if self._running is None or (self._running.done() and not self._running.exception()):
            self._running = asyncio.create_task(_perform(partial(_audit, self._db, self._folder)))
        running = self._running
        await asyncio.wait([running], timeout=PATIENCE_SECONDS)
        if running.done():
            if self._running is running:
                self._running = None  # after a failure, the next request tries again
            running.result()
        return path if path.exists() else None

    async def render(self, report: Path, form: Literal["json", "csv"], kinds: Sequence[Kind], limit: int) -> bytes:
        async with self._renderers:
            return await _perform(partial(_render, report, form, kinds, limit))

    async def stop(self) -> None:
        if self._running:
            self._running.cancel()
            await asyncio.gather(self._running, return_exceptions=True)


async def _perform(work: Callable[[], T]) -> T:
    try:
        return await in_background(work)
    except SverkaError as error:
        raise UnavailableError("The audit failed: {}", error) from None


def _report_path(folder: Path, summary: Summary) -> Path:
    """Every worker of a server names the report on one state of the database alike."""
    return folder / f"{digest(orjson.dumps(summary, option=orjson.OPT_SORT_KEYS).decode())}.report"


def _audit(db: str, folder: Path) -> None:
    with FileLock(folder / "lock"), closing(Catalogue(db)) as catalogue:
        snapshot = catalogue.snapshot()
        path = _report_path(folder, snapshot.summary)
        if path.exists():  # another worker of the server got there first
            return
        unfinished = path.with_suffix(".part")
        unfinished.write_bytes(pickle.dumps(audit(snapshot)))
        for older in folder.glob("*.report"):
            older.unlink()
        unfinished.replace(path)


def _render(path: Path, form: str, kinds: Sequence[Kind], limit: int) -> bytes:
    report: Report = pickle.loads(path.read_bytes())
    if form == "json":
        return orjson.dumps(report.as_json(kinds, limit))
    out = io.BytesIO()
    with open_table(out, "csv") as table:
        for row in report.rows(kinds):
            table.write(row)
    return out.getvalue()
