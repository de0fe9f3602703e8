"""Matching is written as generators that yield engine requests, so that a whole batch shares each round trip."""

from collections.abc import Generator, Sequence
from itertools import islice
from typing import Any, TypeVar

from analyzers.clock import working_time
from indexer.engines.base import Request, Snapshot

T = TypeVar("T")
Task = Generator[list[Request], list[list[Any]], T]
Steps = Generator[None, None, T]
"""Work that stops after every fraction of a millisecond, so that whoever drives it can do something else."""


def gather(tasks: Sequence[Task[T]]) -> Task[list[T]]:
    """Run tasks side by side, and return their results in order."""
    if len(tasks) == 1:
        return [(yield from tasks[0])]
    results: list[Any] = [None] * len(tasks)
    waiting: list[tuple[int, Any]] = [(number, None) for number in range(len(tasks))]
    while True:
        requests: list[Request] = []
        spans = []
        for number, answer in waiting:
            try:
                asked = tasks[number].send(answer)
            except StopIteration as finished:
                results[number] = finished.value
            else:
                spans.append((number, len(requests), len(requests) + len(asked)))
                requests += asked
        if not spans:
            return results
        answers = yield requests
        waiting = [(number, answers[start:end]) for number, start, end in spans]


class Budget:
    """Counts the working time of one task, leaving out that of the others in its batch."""

    def __init__(self, seconds: float) -> None:
        self._left = seconds
        self._resumed = working_time()
        self.ran_out = False

    def spent(self) -> bool:
        self.ran_out = self.ran_out or working_time() - self._resumed > self._left
        return self.ran_out

    def charge(self, task: Task[T]) -> Task[T]:
        answer: Any = None
        while True:
            self._resumed = working_time()
            try:
                asked = task.send(answer)
            except StopIteration as finished:
                result: T = finished.value
                return result
            self._left -= working_time() - self._resumed
            answer = yield asked


def side_by_side(tasks: Sequence[Task[T]], snapshot: Snapshot) -> Steps[list[T]]:
    """Run tasks against the engine, a round at a time, and return their results in order."""
    results: list[Any] = [None] * len(tasks)
    waiting: list[tuple[int, Any]] = [(number, None) for number in range(len(tasks))]
    while waiting:
        asking = []
        for number, answer in waiting:
            try:
                asking.append((number, tasks[number].send(answer)))
            except StopIteration as finished:
                results[number] = finished.value
            yield
        answers = snapshot.answers([request for _, asked in asking for request in asked])
        waiting = []
        for number, asked in asking:
            waiting.append((number, list(islice(answers, len(asked)))))
            yield
    return results


def finish(steps: Steps[T]) -> T:
    while True:
        try:
            next(steps)
        except StopIteration as finished:
            result: T = finished.value
            return result
