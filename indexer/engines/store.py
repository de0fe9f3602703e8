"""Where users' own work is kept, beside the records: JSON documents under keys, in named collections.

No load touches it. A write that has returned is on the disk and seen by every reader. Only single documents change
atomically, so write the document that others depend on last, and delete it first.
"""

import secrets
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import orjson

from indexer.errors import ConflictError, LimitError, NotSavedError

STORE_FORMAT = 1
"""The layout of an engine's store. Changing it needs a migration."""
NEW = ""
"""The version of a document that does not exist."""
LONGEST_KEY = 1000
BATCH_BYTES = 1 << 20
"""Of one write among many, so that it keeps no reader waiting for long."""
LAST_CHARACTER = "\U0010ffff"

Json = dict[str, Any]


class Item(NamedTuple):
    key: str
    value: Json
    version: str
    """Random, and new at each write."""


class Encoded(NamedTuple):
    key: str
    value: str
    version: str

    def decoded(self) -> Item:
        return Item(self.key, orjson.loads(self.value), self.version)


def _encoded(key: str, value: Json, version: str = "") -> Encoded:
    if len(key) > LONGEST_KEY:
        raise LimitError("A key has {} characters; the limit is {}", len(key), LONGEST_KEY)
    return Encoded(key, orjson.dumps(value, default=tuple).decode(), version or secrets.token_hex(8))


class Store(ABC):
    """Safe to use from any thread and process. Reading makes nothing; a write that fails raises NotSavedError."""

    @abstractmethod
    def get_many(self, collection: str, keys: Sequence[str]) -> dict[str, Item]: ...

    @abstractmethod
    def page(
        self, collection: str, prefix: str = "", *, after: str = "", limit: int = 100, backwards: bool = False
    ) -> list[Item]:
        """The documents whose keys have the prefix, in the order of code points, from beyond the key `after`."""

    @abstractmethod
    def count(self, collection: str, prefix: str = "") -> int: ...

    @abstractmethod
    def stamp(self, collection: str) -> str:
        """Differs whenever the collection's contents do. One small read, however large the collection."""

    @abstractmethod
    def collections(self) -> list[str]:
        """Those that hold a document, in order."""

    @abstractmethod
    def everything(self) -> Iterator[tuple[str, Item]]:
        """Each document with its collection, in order, as all of them stood at one moment."""

    @abstractmethod
    def clear(self, collection: str, prefix: str = "") -> None:
        """Delete every document whose key has the prefix."""

    @abstractmethod
    def _swap(self, collection: str, key: str, new: Encoded | None, expected: str | None) -> bool:
        """Write or delete a document, unless a version is expected and it has another."""

    @abstractmethod
    def _write(self, collection: str, batch: Sequence[Encoded]) -> None: ...

    def get(self, collection: str, key: str) -> Item | None:
        return self.get_many(collection, [key]).get(key)

    def scan(self, collection: str, prefix: str = "", *, after: str = "", at_once: int = 500) -> Iterator[Item]:
        while found := self.page(collection, prefix, after=after, limit=at_once):
            yield from found
            if len(found) < at_once:
                return
            after = found[-1].key

    def put(self, collection: str, key: str, value: Json, version: str | None = None) -> Item:
        """With a `version`, or NEW, raise ConflictError unless the document still has it."""
        new = _encoded(key, value)
        if not self._swap(collection, key, new, version):
            raise ConflictError("Someone else has just changed this. Look at it again.")
        return Item(key, value, new.version)

    def delete(self, collection: str, key: str, version: str | None = None) -> None:
        if not self._swap(collection, key, None, version):
            raise ConflictError("Someone else has just changed this. Look at it again.")

    def update(self, collection: str, key: str, change: Callable[[Json | None], Json]) -> Item:
        """Read, change and write, again if another writer came between. `change` may raise to give up."""
        while True:
            old = self.get(collection, key)
            value = change(old.value if old else None)
            new = _encoded(key, value)
            if self._swap(collection, key, new, old.version if old else NEW):
                return Item(key, value, new.version)

    def put_many(self, collection: str, values: Mapping[str, Json]) -> None:
        """Whatever their versions. If it fails, some may have been written."""
        self._write_in_batches(collection, (_encoded(key, value) for key, value in values.items()))

    def put_back(self, saved: Iterable[tuple[str, Item]]) -> None:
        """Write what `everything` gave, on any engine, versions included. Other documents stay."""
        for collection, pairs in groupby(saved, key=lambda pair: pair[0]):
            self._write_in_batches(collection, (_encoded(*item) for _, item in pairs))

    def obstacle(self) -> str | None:
        """Why nothing can be saved just now, if so. Only a write can tell."""
        try:
            self.put("probe", "probe", {})
            self.delete("probe", "probe")
        except NotSavedError as error:
            return str(error)
        return None

    def _write_in_batches(self, collection: str, documents: Iterable[Encoded]) -> None:
        batch: list[Encoded] = []
        size = 0
        for document in documents:
            batch.append(document)
            size += len(document.key) + len(document.value) + 100
            if size >= BATCH_BYTES:
                self._write(collection, batch)
                batch, size = [], 0
        if batch:
            self._write(collection, batch)
