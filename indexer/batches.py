"""Dividing work: a stream into batches, and how many cores there are to take them."""

import os
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

Item = TypeVar("Item")


def batches(items: Iterable[Item], size: float, weight: Callable[[Item], float] = lambda _: 1) -> Iterator[list[Item]]:
    batch: list[Item] = []
    held = 0.0
    for item in items:
        batch.append(item)
        if (held := held + weight(item)) >= size:
            yield batch
            batch, held = [], 0
    if batch:
        yield batch


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
