"""Other processes, for the parts of a big load that need nothing but their input.

Not a `ProcessPoolExecutor`: its threads must win the interpreter lock from the busy main one for every 64 KB that
they pass, and meanwhile the workers stand idle.
"""

import gc
import multiprocessing
import os
import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any, TypeVar

from indexer.batches import cores
from indexer.errors import SverkaError
from indexer.garbage import WHILE_LOADING, collect_rarely
from indexer.messages import N_, Translation, spoken

Kept = TypeVar("Kept")
Job = TypeVar("Job")
Result = TypeVar("Result")

# With more, the one process that reads and writes cannot keep them busy.
MAX_WORKERS = 3
# Starting the processes takes about as long as doing this many batches without them.
BATCHES_ALONE = 5
_KILLED = N_("One of the load's processes was killed, perhaps for want of memory. The database is as it was.")


def _serve(connection: Connection, translation: Translation) -> None:
    spoken.set(translation)
    collect_rarely(WHILE_LOADING)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(5)  # the process that writes has the most to do, and should never wait for a core
    with suppress(EOFError, OSError):  # the load has ended, or was killed
        while True:
            work, job = connection.recv()
            try:
                outcome = work(job)
            except Exception as error:
                outcome = error
            connection.send(outcome)


class _Worker:
    """Has one job at a time, so that it and the load never both wait to send."""

    def __init__(self) -> None:
        # Not forked: a forked process would share the writer's lock, and hold it if this one were killed.
        context = multiprocessing.get_context("spawn")
        self._connection, theirs = context.Pipe()
        with theirs:
            self._process = context.Process(target=_serve, args=(theirs, spoken.get()), daemon=True)
            self._process.start()

    def begin(self, work: Callable[[Job], object], job: Job) -> None:
        try:
            self._connection.send((work, job))
        except OSError as error:
            raise SverkaError(_KILLED) from error

    def result(self) -> Any:
        try:
            outcome = self._connection.recv()
        except (EOFError, OSError) as error:
            raise SverkaError(_KILLED) from error
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self._connection.close()


class Workers:
    def __init__(self) -> None:
        self._count = 1 if multiprocessing.current_process().daemon else min(cores(), MAX_WORKERS)
        self._workers: list[_Worker] = []
        self._usual_collection = gc.get_threshold()
        collect_rarely(WHILE_LOADING)

    def map(self, work: Callable[[Job], Result], jobs: Iterable[tuple[Kept, Job]]) -> Iterator[tuple[Kept, Result]]:
        """Do each job, in order and only a few ahead. What is paired with a job stays in this process.

        One map must run to its end before the next begins.
        """
        busy: deque[tuple[Kept, _Worker]] = deque()
        for number, (kept, job) in enumerate(jobs):
            if not self._workers and self._count > 1 and number >= BATCHES_ALONE:
                self._start()
            if not self._workers:
                yield kept, work(job)
            elif len(busy) < len(self._workers):
                worker = self._workers[len(busy)]
                worker.begin(work, job)
                busy.append((kept, worker))
            else:
                earlier, worker = busy.popleft()
                result = worker.result()
                worker.begin(work, job)
                busy.append((kept, worker))
                yield earlier, result
        for kept, worker in busy:
            yield kept, worker.result()

    def _start(self) -> None:
        try:
            while len(self._workers) < self._count:
                self._workers.append(_Worker())
        except OSError:  # no more processes are allowed here
            self._count = len(self._workers)

    def close(self) -> None:
        gc.set_threshold(*self._usual_collection)
        for worker in self._workers:
            worker.stop()
