"""Runs the heavy steps of jobs in the background, and ends them when the server stops."""

import asyncio
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from api.background import in_background
from api.lists.batches import Database
from api.lists.choices import Choices, Format
from api.lists.jobs import preview, reconciliation
from api.lists.jobs.folders import Job
from indexer import errors
from indexer.messages import say

T = TypeVar("T")

SHORT_STEPS = 2
"""How many inspections, and how many downloads, one server worker prepares at a time."""


class Launcher:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._inspections, self._downloads = asyncio.Semaphore(SHORT_STEPS), asyncio.Semaphore(SHORT_STEPS)
        self._runs: set[asyncio.Task[None]] = set()

    async def inspect(self, job: Job, choices: dict[str, Any]) -> dict[str, Any]:
        async with self._inspections:
            return await _perform(job, partial(preview.inspect, job, Choices(**choices)))

    async def write(self, job: Job, out: Path, form: Format) -> dict[str, Any]:
        async with self._downloads:
            return await _perform(job, partial(reconciliation.write, job, self._database, out, form))

    def start(self, job: Job) -> None:
        task = asyncio.create_task(self._run(job))
        self._runs.add(task)
        task.add_done_callback(self._runs.discard)

    async def stop(self) -> None:
        for task in self._runs:
            task.cancel()
        await asyncio.gather(*self._runs, return_exceptions=True)

    async def _run(self, job: Job) -> None:
        try:
            await _perform(job, partial(reconciliation.run, job, self._database), poll_seconds=0.5)
        except (errors.SverkaError, OSError) as error:
            await asyncio.to_thread(job.fail, str(error))
        except asyncio.CancelledError:
            job.fail(say("The server was stopped."))
            raise


async def _perform(job: Job, work: Callable[[], T], poll_seconds: float = 0.02) -> T:
    stopped = partial(job.fail, say("The server was stopped."))
    try:
        return await in_background(work, poll_seconds=poll_seconds, if_orphaned=stopped)
    except errors.UnavailableError:
        if not job.folder.exists():
            raise errors.NotFoundError("The job was deleted.") from None
        raise
