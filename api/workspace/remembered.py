"""Decisions that a reviewer chose to have remembered, for whoever asks the same again."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from analyzers.text import words
from api.matching import history
from api.matching.rounds import Task
from api.matching.types import Query
from api.workspace.sameness import context_of, digest, plain_name
from api.workspace.watched import Watched, until_seen
from indexer.engines.base import Get
from indexer.engines.store import Item, Json, Store
from indexer.entry import Entry
from indexer.errors import NotFoundError

COLLECTION = "remembered"
_ASKED = ("text", "within", "type", "year", "born", "died", "coordinates", "identifiers")


class Cited(NamedTuple):
    """A record as it was when a person saw it."""

    id: str
    heading: str
    type: str

    @classmethod
    def of(cls, entry: Entry) -> "Cited":
        return cls(entry.id, entry.heading, entry.type)


class Memory(NamedTuple):
    query: Query
    chosen: Cited | None
    refused: Sequence[Cited]
    """Where no record was chosen, those that were offered."""
    by: str
    at: str
    list_name: str
    origin: str
    """Tells the decision that it came from."""

    @property
    def key(self) -> str:
        return key_of(self.query)


def key_of(query: Query) -> str:
    return digest(plain_name(query.text), context_of(query), query.type)


def query_json(query: Query) -> Json:
    return {name: getattr(query, name) for name in _ASKED}


def read_query(fields: Json) -> Query:
    return Query(**{name: tuple(value) if isinstance(value, list) else value for name, value in fields.items()})  # type: ignore[arg-type]


def _memory(value: Json) -> Memory:
    chosen, refused = value["chosen"] and Cited(*value["chosen"]), [Cited(*one) for one in value["refused"]]
    return Memory(read_query(value["query"]), chosen, refused, *(value[name] for name in Memory._fields[3:]))


def _by_name(items: Iterable[Item]) -> dict[str, list[Json]]:
    found: dict[str, list[Json]] = {}
    for item in items:
        found.setdefault(plain_name(item.value["query"]["text"]), []).append(item.value)
    return found


class Remembered:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._by_name = Watched(store, COLLECTION, _by_name)

    def about(self, queries: Sequence[Query]) -> dict[int, list[Memory]]:
        """For each query that has some, by its position, the memories of its name in its context."""
        by_name, found = self._by_name.get(), {}
        for position, query in enumerate(queries) if by_name else ():
            # A property that could not be read may be what tells this one from the one remembered.
            if (values := by_name.get(plain_name(query.text))) and not query.ignored:
                context = context_of(query)
                if memories := [one for one in map(_memory, values) if context_of(one.query) == context]:
                    found[position] = memories
        return found

    def listed(self, containing: str = "") -> list[Memory]:
        """The latest first."""
        wanted = plain_name(containing)
        values = (value for name, values in self._by_name.get().items() if wanted in name for value in values)
        return sorted(map(_memory, values), key=lambda one: (one.at, one.query.text), reverse=True)

    def get_many(self, keys: Sequence[str]) -> dict[str, Memory]:
        return {key: _memory(item.value) for key, item in self._store.get_many(COLLECTION, keys).items()}

    def put(self, memory: Memory) -> None:
        self._store.put(COLLECTION, memory.key, memory._asdict() | {"query": query_json(memory.query)})
        until_seen()

    def withdraw(self, *keys: str) -> None:
        held = self.get_many(keys)
        for key in keys:
            if key not in held:
                raise NotFoundError("No remembered decision has the id {}.", key[:100])
        for key in held:
            self._store.delete(COLLECTION, key)
        until_seen()


def successor(cited: Cited) -> Task[Entry | None]:
    """The record to cite today: the same, or its replacement. None if it is gone, or its id now means another."""
    (found,) = yield [Get([cited.id])]
    if not found or (found[0].status != "deleted" and not _is_same(cited, found[0])):
        return None
    entry = yield from history.replacement(found[0])
    return entry if entry.status in ("established", "provisional") else None


def _is_same(cited: Cited, entry: Entry) -> bool:
    """A corrected or renamed record keeps a word of its name, if only in a variant."""
    if entry.heading == cited.heading:
        return True
    held = {word for form in entry.forms for word in words(form.text) if len(word) > 1}
    return entry.type == cited.type and not held.isdisjoint(words(cited.heading.partition("(")[0].partition(",")[0]))
