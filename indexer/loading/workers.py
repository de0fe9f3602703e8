"""Other processes, for the parts of a big load that need nothing but their input."""

import gc
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import TypeVar

from indexer.errors import SverkaError

Kept = TypeVar("Kept")
Job = TypeVar("Job")
Result = TypeVar("Result")

# With more, the one process that reads and writes cannot keep them busy.
MAX_WORKERS = 3
# Starting the processes takes about as long as doing this many batches without them.
BATCHES_ALONE = 5
# A load makes millions of short-lived objects and hardly a cycle: by default, a fifth of its time goes on looking.
RARE_COLLECTION = (100_000, 50, 100)


def _start_worker() -> None:
    gc.set_threshold(*RARE_COLLECTION)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Workers:
    def __init__(self) -> None:
        self._count = 1 if multiprocessing.current_process().daemon else min(_cores(), MAX_WORKERS)
        self._pool: ProcessPoolExecutor | None = None
        self._usual_collection = gc.get_threshold()
        gc.set_threshold(*RARE_COLLECTION)

    def map(self, work: Callable[[Job], Result], jobs: Iterable[tuple[Kept, Job]]) -> Iterator[tuple[Kept, Result]]:
        """Do each job, in order and only a few ahead. What is paired with a job stays in this process."""
        waiting: deque[tuple[Kept, Future[Result]]] = deque()
        try:
            for number, (kept, job) in enumerate(jobs):
                if self._pool is None and self._count > 1 and number >= BATCHES_ALONE:
                    self._start()
                if self._pool is None:
                    yield kept, work(job)
                    continue
                waiting.append((kept, self._pool.submit(work, job)))
                if len(waiting) > 2 * self._count:
                    kept, future = waiting.popleft()
                    yield kept, future.result()
            for kept, future in waiting:
                yield kept, future.result()
        except BrokenProcessPool as error:
            raise SverkaError(
                "One of the load's processes was killed, perhaps for want of memory. The database is as it was."
            ) from error

    def _start(self) -> None:
        try:
            # Not forked: a forked process would share the writer's lock, and hold it if this one were killed.
            self._pool = ProcessPoolExecutor(self._count, multiprocessing.get_context("spawn"), _start_worker)
        except (OSError, NotImplementedError):  # some containers have no semaphores
            self._count = 1

    def close(self) -> None:
        gc.set_threshold(*self._usual_collection)
        if self._pool:
            self._pool.shutdown(cancel_futures=True)
