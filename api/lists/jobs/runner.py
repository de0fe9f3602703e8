"""Runs queued jobs, whichever server queued them, and those whose server has stopped.

A run's place in the queue is a lease, which its holder keeps rewriting. Others watch it instead of comparing times,
so the machines' clocks need not agree.
"""

import asyncio
import time
from asyncio import to_thread
from collections import Counter
from contextlib import suppress
from functools import partial

from filelock import BaseFileLock, FileLock, Timeout

from api.background import ProcessEndedError, in_background
from api.lists.jobs import reconciliation
from api.lists.jobs.launcher import Launcher
from api.lists.jobs.saved import ACTIVE, LISTS, QUEUE
from api.messages import speaking
from indexer.engines.store import Item, Json
from indexer.errors import ConflictError, NotFoundError, NotSavedError, SverkaError, UnavailableError
from indexer.messages import say
from indexer.processes import has_died, this_process

RUNNING_JOBS = 2
"""On one server. Two, so that a short list need not wait for the end of a long one."""
LOOK_SECONDS = 2.0
LEASE_SECONDS = 15.0
RETRY_SECONDS = 5.0
SWEEP_SECONDS = 300.0
ATTEMPTS = 3
"""Of a run whose process is killed, as for lack of memory."""


class Runner:
    def __init__(self, launcher: Launcher) -> None:
        self._launcher, self._jobs, self._store = launcher, launcher.jobs, launcher.jobs.store
        self._runs: dict[str, asyncio.Task[None]] = {}
        self._seen: dict[str, tuple[str, float]] = {}
        """Each lease's version, and since when it has had it."""
        self._attempts: Counter[str] = Counter()
        self._woken = asyncio.Event()
        self.hindrances: dict[str, str] = {}
        """Why a job must wait. On a full disk there is nowhere else to note it."""

    def wake(self) -> None:
        self._woken.set()

    def abandon(self, job_id: str) -> None:
        for key, task in self._runs.items():
            if key.startswith(f"{job_id}/"):
                task.cancel()

    async def serve(self) -> None:
        """Until it is cancelled, which puts its runs back in the queue."""
        swept = time.monotonic()
        try:
            while True:
                self._woken.clear()
                with suppress(SverkaError, OSError):
                    await self._take_work()
                    if time.monotonic() - swept > SWEEP_SECONDS:
                        swept = time.monotonic()
                        await to_thread(self._jobs.sweep)
                with suppress(TimeoutError):
                    async with asyncio.timeout(LOOK_SECONDS):
                        await self._woken.wait()
        finally:
            for task in self._runs.values():
                task.cancel()
            await asyncio.gather(*self._runs.values(), return_exceptions=True)

    async def _take_work(self) -> None:
        leases = await to_thread(lambda: list(self._store.scan(QUEUE)))
        before, self._seen = self._seen, {}
        for lease in sorted(leases, key=lambda lease: lease.value["queued"]):
            version, since = before.get(lease.key, ("", 0.0))
            self._seen[lease.key] = lease.version, since if version == lease.version else time.monotonic()
            holder, still = lease.value["holder"], time.monotonic() - self._seen[lease.key][1]
            is_free = not holder or has_died(holder) or still > LEASE_SECONDS
            if lease.key in self._runs:
                continue
            if not is_free and version != lease.version:  # another worker has got past it
                self.hindrances.pop(lease.key.partition("/")[0], None)
            if is_free and (turn := self._turn()):
                self._runs[lease.key] = asyncio.create_task(self._attend(lease))
                self._runs[lease.key].add_done_callback(partial(self._end_turn, lease.key, turn))

    def _turn(self) -> BaseFileLock | None:
        for number in range(RUNNING_JOBS):
            lock = FileLock(self._launcher.folder / f"running-{number}.lock")
            with suppress(Timeout):
                lock.acquire(blocking=False)
                return lock
        return None

    def _end_turn(self, key: str, turn: BaseFileLock, task: "asyncio.Task[None]") -> None:
        turn.release()
        del self._runs[key]
        if key not in self._seen:  # it is finished, so the next may start
            self.wake()

    async def _attend(self, lease: Item) -> None:
        job_id, _, run = lease.key.partition("/")
        with suppress(SverkaError):  # the lease stays, so it is tried again
            item = await to_thread(self._store.get, LISTS, job_id)
            job = item.value if item else {}
            if job.get("run") == int(run) - 1:
                return  # it is being queued just now
            if job.get("run") == int(run) and job["state"] in ACTIVE:
                with speaking(job["choices"]["language"]):
                    if not await self._attempt(job, lease):
                        return await asyncio.sleep(RETRY_SECONDS)
            await to_thread(self._store.delete, QUEUE, lease.key)
            self._seen.pop(lease.key, None)
            del self._attempts[lease.key]

    async def _attempt(self, job: Json, lease: Item) -> bool:
        """Whether the run is over."""
        try:
            await self._run(job, lease)
        except ConflictError:  # another server has it, or it is over
            return False
        except NotFoundError:
            with suppress(NotFoundError):
                await to_thread(self._jobs.get, job["id"])
                await to_thread(self._jobs.note, job, state="failed", error=say("The uploaded file is missing."))
        except SverkaError as error:
            self._attempts[lease.key] += isinstance(error, ProcessEndedError)
            if isinstance(error, NotSavedError | UnavailableError) and self._attempts[lease.key] < ATTEMPTS:
                self.hindrances[job["id"]] = str(error)
                await to_thread(self._jobs.note, job, state="queued", error=str(error))
                return False
            await to_thread(self._jobs.note, job, state="failed", error=str(error))
        self.hindrances.pop(job["id"], None)
        return True

    async def _run(self, job: Json, lease: Item) -> None:
        held = lease.value | {"holder": this_process()}
        lease = await to_thread(self._store.put, QUEUE, lease.key, held, lease.version)
        work = asyncio.create_task(self._work(job))
        try:
            while not (await asyncio.wait([work], timeout=LOOK_SECONDS))[0]:
                self.hindrances.pop(job["id"], None)
                with suppress(NotSavedError, UnavailableError):  # the work itself will meet the same, or outlast it
                    lease = await to_thread(self._store.put, QUEUE, lease.key, held, lease.version)
            work.result()
        except BaseException:
            work.cancel()
            await asyncio.gather(work, return_exceptions=True)
            with suppress(SverkaError):
                await to_thread(self._store.put, QUEUE, lease.key, held | {"holder": None}, lease.version)
            raise

    async def _work(self, job: Json) -> None:
        with self._launcher.scratch() as folder:
            upload = await self._launcher.copy(job, folder)
            await in_background(partial(reconciliation.run, job, upload, self._launcher.database), poll_seconds=0.1)
