"""The short steps of a job, each in the background on a copy of its file: looking at it, and writing its result."""

import asyncio
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from api.background import in_background
from api.lists.batches import Database
from api.lists.choices import Format
from api.lists.jobs import preview, reconciliation
from api.lists.jobs.saved import Jobs
from indexer.engines.store import Json
from indexer.errors import NotSavedError

SHORT_STEPS = 2
"""How many inspections, and how many downloads, one server worker prepares at a time."""


class Launcher:
    def __init__(self, jobs: Jobs, database: Database, folder: Path) -> None:
        """`folder` is temporary, and shared by the workers of one server."""
        self.jobs, self.database, self.folder = jobs, database, folder
        self._inspections, self._downloads = asyncio.Semaphore(SHORT_STEPS), asyncio.Semaphore(SHORT_STEPS)

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        try:
            with TemporaryDirectory(dir=self.folder, ignore_cleanup_errors=True) as folder:
                yield Path(folder)
        except OSError as error:
            raise NotSavedError("The server's working files cannot be used: {}", error) from None

    async def copy(self, job: Json, folder: Path) -> Path:
        return await asyncio.to_thread(self.jobs.copy_upload, job, folder)

    async def inspect(self, job: Json, upload: Path | None = None) -> Json:
        async with self._inspections:
            with self.scratch() as folder:
                return await in_background(partial(preview.inspect, job, upload or await self.copy(job, folder)))

    async def write(self, job: Json, out: Path, form: Format) -> Json:
        async with self._downloads:
            with self.scratch() as folder:
                upload = await self.copy(job, folder)
                return await in_background(partial(reconciliation.write, job, upload, self.database, out, form))
