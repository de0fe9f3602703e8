"""Matching is written as generators that yield engine requests, so that a whole batch shares each round trip."""

from collections.abc import Generator, Sequence
from time import thread_time
from typing import Any, TypeVar

from indexer.engines.base import Request, Snapshot

T = TypeVar("T")
Task = Generator[list[Request], list[list[Any]], T]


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
    """Counts the processor time of one task, leaving out that of the others in its batch."""

    def __init__(self, seconds: float) -> None:
        self._left = seconds
        self._resumed = thread_time()
        self.ran_out = False

    def spent(self) -> bool:
        self.ran_out = self.ran_out or thread_time() - self._resumed > self._left
        return self.ran_out

    def charge(self, task: Task[T]) -> Task[T]:
        answer: Any = None
        while True:
            self._resumed = thread_time()
            try:
                asked = task.send(answer)
            except StopIteration as finished:
                result: T = finished.value
                return result
            self._left -= thread_time() - self._resumed
            answer = yield asked


def run(task: Task[T], snapshot: Snapshot) -> T:
    answer: Any = None
    while True:
        try:
            asked = task.send(answer)
        except StopIteration as finished:
            result: T = finished.value
            return result
        answer = snapshot.run(asked) if asked else []
