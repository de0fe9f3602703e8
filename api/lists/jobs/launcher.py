"""Runs the heavy steps of jobs in other processes, and ends them when the server stops."""

import asyncio
import subprocess
import sys
from contextlib import suppress
from typing import Any, Literal

import orjson

from api.lists.batches import Database
from api.lists.jobs.folders import Job
from indexer import errors

Step = Literal["inspect", "run", "write"]

SHORT_STEPS = 2
"""How many inspections, and how many downloads, one server worker prepares at a time."""
POLL_SECONDS = {"inspect": 0.02, "write": 0.05, "run": 0.5}


class Launcher:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._turns = {step: asyncio.Semaphore(SHORT_STEPS) for step in ("inspect", "write")}
        self._runs: set[asyncio.Task[None]] = set()

    async def call(self, step: Literal["inspect", "write"], job: Job, **arguments: object) -> Any:
        """Wait for a step, and give its result or raise its error."""
        async with self._turns[step]:
            return await self._perform(step, job, arguments)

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
            await self._perform("run", job, {})
        except (errors.SverkaError, OSError) as error:
            await asyncio.to_thread(job.fail, str(error))
        except asyncio.CancelledError:
            job.fail("The server was stopped.")
            raise

    async def _perform(self, step: Step, job: Job, arguments: dict[str, object]) -> Any:
        reply = job.scratch(".json")
        order = {"step": step, "job": job.folder, "reply": reply, "database": list(self._database), **arguments}
        # -P keeps the working folder off the import path: `api` is a common name.
        command = [sys.executable, "-P", "-m", "api.lists.jobs.worker"]
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL)
        assert process.stdin
        try:
            # Not as an argument, which anyone could see: the database's URL may hold a password.
            with suppress(BrokenPipeError):
                process.stdin.write(orjson.dumps(order, default=str) + b"\n")
                process.stdin.flush()
            while process.poll() is None:
                await asyncio.sleep(POLL_SECONDS[step])
        finally:
            if process.poll() is None:
                process.kill()
                process.wait()
            with suppress(BrokenPipeError):
                process.stdin.close()
        try:
            outcome = orjson.loads(reply.read_bytes())
            reply.unlink()
        except (FileNotFoundError, orjson.JSONDecodeError):
            if not job.folder.exists():
                raise errors.NotFoundError("The job was deleted.") from None
            raise errors.UnavailableError(f"The job's process ended early, with status {process.returncode}.") from None
        if "error" in outcome:
            raise getattr(errors, outcome["kind"])(outcome["error"])
        return outcome["result"]
