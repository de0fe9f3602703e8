"""A small collection held in memory, for what every request consults."""

import math
import time
from collections.abc import Callable, Iterable
from threading import Lock
from typing import Generic, TypeVar

from indexer.engines.store import Item, Store

T = TypeVar("T")

TRUST_SECONDS = 0.2
"""How long a process trusts its last look at the collection's stamp."""


class Watched(Generic[T]):
    """What `build` makes of a collection's documents, made again when they change."""

    def __init__(self, store: Store, collection: str, build: Callable[[Iterable[Item]], T]) -> None:
        self._store, self._collection, self._build = store, collection, build
        self._looked_at = -math.inf
        self._stamp: str | None = None
        self._value: T
        self._looking = Lock()

    @property
    def fresh(self) -> bool:
        """Whether `get` would answer from memory, with no call to the engine."""
        return time.monotonic() - self._looked_at < TRUST_SECONDS

    def get(self) -> T:
        if not self.fresh:
            asked = time.monotonic()
            with self._looking:
                if self._looked_at < asked - TRUST_SECONDS:  # or else another thread has just looked
                    started, stamp = time.monotonic(), self._store.stamp(self._collection)
                    if stamp != self._stamp:
                        self._value = self._build(self._store.scan(self._collection) if stamp else ())
                    self._stamp, self._looked_at = stamp, started
        return self._value


def until_seen() -> None:
    """After a write to a watched collection, wait until every process acts on it."""
    time.sleep(TRUST_SECONDS)
