"""Audits for a server: in other processes, once for each state of the database."""

import asyncio
import sys
from asyncio.subprocess import PIPE
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Literal

import orjson

from api.cataloguing.audit.report import Kind
from api.cataloguing.audit.worker import report_path
from api.matching.types import Language
from indexer.engines.base import Summary
from indexer.errors import UnavailableError

PATIENCE_SECONDS = 3
"""How long a request waits for a running audit. That of a small file is ready by then."""
RENDERERS = 2


class Auditor:
    def __init__(self, db: str, folder: Path) -> None:
        self._db = db
        self._folder = folder
        self._running: asyncio.Task[bytes] | None = None
        self._renderers = asyncio.Semaphore(RENDERERS)
        folder.mkdir(parents=True, exist_ok=True)

    async def report(self, summary: Summary) -> Path | None:
        """The finished report on the database that has this summary, or None while it is being made."""
        path = report_path(self._folder, summary)
        if path.exists():
            return path
        if self._running is None or (self._running.done() and not self._running.exception()):
            self._running = asyncio.create_task(_perform({"db": self._db, "folder": str(self._folder)}))
        running = self._running
        await asyncio.wait([running], timeout=PATIENCE_SECONDS)
        if running.done():
            if self._running is running:
                self._running = None  # after a failure, the next request tries again
            running.result()
        return path if path.exists() else None

    async def render(
        self, report: Path, form: Literal["json", "csv"], kinds: Sequence[Kind], limit: int, language: Language
    ) -> bytes:
        order = {"report": str(report), "format": form, "kinds": kinds, "limit": limit, "language": language}
        async with self._renderers:
            return await _perform(order)

    async def stop(self) -> None:
        if self._running:
            self._running.cancel()
            await asyncio.gather(self._running, return_exceptions=True)


async def _perform(order: dict[str, object]) -> bytes:
    # -P keeps the working folder off the import path.
    command = [sys.executable, "-P", "-m", "api.cataloguing.audit.worker"]
    process = await asyncio.create_subprocess_exec(*command, stdin=PIPE, stdout=PIPE, stderr=PIPE)
    assert process.stdin and process.stdout and process.stderr
    try:
        # Not as an argument, which anyone could see: the database's URL may hold a password.
        process.stdin.write(orjson.dumps(order) + b"\n")
        output, complaint, status = await asyncio.gather(process.stdout.read(), process.stderr.read(), process.wait())
    finally:
        process.stdin.close()
        if process.returncode is None:
            with suppress(ProcessLookupError):
                process.kill()
            await process.wait()
    if status:
        cause = complaint.decode(errors="replace").strip().rpartition("\n")[2]
        raise UnavailableError(f"The audit failed: {cause or f'its process ended with status {status}'}")
    return output
