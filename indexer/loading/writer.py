"""Turning linked records into documents, and keeping the vocabulary in step with them."""

import pickle
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import groupby, starmap
from typing import Any, NamedTuple

from indexer.batches import batches
from indexer.documents import (
    Placement,
    context_words,
    filings_of,
    is_prominent,
    make_entry,
    make_word,
    name_words,
    search_keys,
)
from indexer.engines.base import Document, Filing, Snapshot, Stored, Word, WordDocument
from indexer.entry import Entry
from indexer.keys import Scope
from indexer.loading.linker import Linker
from indexer.loading.references import Node, answering_keys, asking_keys, detour_key
from indexer.loading.resolver import CACHE
from indexer.loading.serialisation import thaw, thaw_outward
from indexer.loading.staging import Spooled, Staging
from indexer.loading.versions import oai_keys
from indexer.loading.workers import Workers

BATCH = 1000
WORDS_IN_MEMORY = 100_000
SHARED = 8192

# What goes to and from a worker is plain tuples: a named one takes several times as long to pickle.
Plain = tuple[Any, ...]
_make = tuple.__new__


class WordCounts(NamedTuple):
    records: Counter[tuple[Scope, str]]
    prominent: Counter[tuple[Scope, str]]


def count_words(entries: Sequence[Entry]) -> WordCounts:
    return WordCounts(_holders(entries), _holders(list(filter(is_prominent, entries))))


def _holders(entries: Sequence[Entry]) -> Counter[tuple[Scope, str]]:
    counts: Counter[tuple[Scope, str]] = Counter(
        [(entry.type, word) for entry in entries for word in name_words(entry)]
    )
    for context, records in Counter([entry.context for entry in entries]).items():
        for word in context_words(context):
            counts["context", word] += records
    return counts


@lru_cache(maxsize=SHARED)
def _thaw_placement(placed: bytes) -> tuple[Placement, list[str]]:
    placement, detours = pickle.loads(placed)
    return placement, list(map(detour_key, detours))


@lru_cache(maxsize=SHARED)
def _shared_asking_keys(outward: bytes) -> str | None:
    said = thaw_outward(outward)
    return None if said.is_part else asking_keys(said.as_authority())


def _make_documents(batch: list[Plain]) -> tuple[list[Plain], WordCounts]:
    made, entries = [], []
    for plain, own, outward, answered, placed in batch:
        stored, authority = _make(Stored, plain), thaw(own, outward)
        placement, detour_keys = _thaw_placement(placed)
        entry = make_entry(stored, authority, placement)
        asking = _shared_asking_keys(outward) or asking_keys(authority)
        for_loads = [answering_keys(answered), asking, *detour_keys, *oai_keys(stored.former)]
        keys = " ".join([search_keys(stored, authority, entry), *for_loads])
        made.append((entry.rank, entry.encode(), keys.encode(), list(map(tuple, filings_of(stored, authority)))))
        entries.append(entry)
    return made, count_words(entries)


def _make_words(batch: list[Plain]) -> list[Plain]:
    return [(scope, tuple(word), keys) for scope, word, keys in starmap(make_word, batch)]


class Writer:
    def __init__(self, staging: Staging, linker: Linker, workers: Workers) -> None:
        self._staging = staging
        self._linker = linker
        self._workers = workers
        self._usual = lru_cache(CACHE)(self._find_usual)
        self._change = WordCounts(Counter(), Counter())
        self.tallies: Counter[tuple[str, str, str]] = Counter()
        """The change in the number of records, by type, source and heading tag."""

    def untally(self, node: Node) -> None:
        self.tallies[node.authority.type, node.stored.source, node.authority.tag] -= 1

    def documents(self, ids: Iterable[str] | None) -> Iterator[list[Document]]:
        """Of these records or else of all, in batches. Their words are counted on the way."""
        jobs = (self._placed(batch) for batch in batches(self._staging.spooled(ids), BATCH))
        for originals, (made, counts) in self._workers.map(_make_documents, jobs):
            for total, more in zip(self._change, counts, strict=True):
                total.update(more)
            if len(self._change.records) > WORDS_IN_MEMORY:
                self._spool_counts()
            yield [
                Document(stored, rank, entry, keys, [_make(Filing, line) for line in filings])
                for stored, (rank, entry, keys, filings) in zip(originals, made, strict=True)
            ]

    def _placed(self, batch: list[Spooled]) -> tuple[list[Stored], list[Plain]]:
        job = []
        for stored, own, outward, answered in batch:
            labels, placed, excepted = self._usual(outward, stored.source)
            self.tallies[labels] += 1
            if not placed or stored.id in excepted or self._staging.is_linked_to(stored.id):
                placed = pickle.dumps(self._linker.place(Node(stored, thaw(own, outward))))
            without_original = (*stored[:3], "", *stored[4:])
            job.append((without_original, own, outward, answered, placed))
        return [stored for stored, _, _, _ in batch], job

    def _find_usual(self, outward: bytes, source: str) -> tuple[tuple[str, str, str], bytes, frozenset[str]]:
        """What such records are tallied under; their placement, if they share one; and those that do not."""
        said = thaw_outward(outward)
        labels = (said.type, source, said.tag)
        if said.is_part:
            return labels, b"", frozenset()
        placement, detours, excepted = self._linker.place_any(said, source)
        return labels, pickle.dumps((placement, detours)), excepted

    def forget(self, entries: Sequence[Entry]) -> None:
        """Take away the words of entries that are replaced or removed."""
        for total, fewer in zip(self._change, count_words(entries), strict=True):
            total.subtract(fewer)

    def words(self, old: Snapshot | None) -> Iterator[list[WordDocument]]:
        """The words whose counts differ from those in `old`, in batches."""
        self._spool_counts()
        for _, made in self._workers.map(_make_words, ((None, batch) for batch in self._recounted(old))):
            yield [WordDocument(scope, _make(Word, word), keys) for scope, word, keys in made]

    def _recounted(self, old: Snapshot | None) -> Iterator[list[Plain]]:
        for scope, changes in groupby(self._staging.counted_words(), key=lambda change: change[0]):
            for batch in batches(changes, BATCH):
                known = old.words(scope, [text for _, text, _, _ in batch]) if old else {}
                recounted = []
                for _, text, records, prominent in batch:
                    if word := known.get(text):
                        records, prominent = records + word.records, prominent + word.prominent
                    recounted.append((scope, text, records, prominent))
                yield recounted

    def _spool_counts(self) -> None:
        self._staging.count_words(*self._change)
        self._change = WordCounts(Counter(), Counter())
