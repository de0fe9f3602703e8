"""Turning linked records into documents, and keeping the vocabulary in step with them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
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
from indexer.loading.references import Node, detour_key, link_keys
from indexer.loading.spooling import thaw
from indexer.loading.workers import Workers
from indexer.loading.workspace import Workspace

BATCH = 1000
WORDS_IN_MEMORY = 100_000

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


def _make_documents(batch: list[Plain]) -> tuple[list[Plain], WordCounts]:
    made, entries = [], []
    for plain, frozen, answered, placement, detours in batch:
        stored, authority = _make(Stored, plain), thaw(frozen)
        entry = make_entry(stored, authority, _make(Placement, placement))
        keys = [search_keys(stored, authority, entry), link_keys(authority, answered), *map(detour_key, detours)]
        filings = list(map(tuple, filings_of(stored, authority)))
        made.append((entry.rank, entry.encode(), " ".join(keys).encode(), filings))
        entries.append(entry)
    return made, count_words(entries)


def _make_words(batch: list[Plain]) -> list[Plain]:
    return [(scope, tuple(word), keys) for scope, word, keys in starmap(make_word, batch)]


class Writer:
    def __init__(self, workspace: Workspace, linker: Linker, workers: Workers) -> None:
        self._workspace = workspace
        self._linker = linker
        self._workers = workers
        self._change = WordCounts(Counter(), Counter())
        self.tallies: Counter[tuple[str, str, str]] = Counter()
        """The change in the number of records, by type, source and heading tag."""

    def tally(self, node: Node, change: int) -> None:
        self.tallies[node.authority.type, node.stored.source, node.authority.tag] += change

    def documents(self, ids: Iterable[str] | None) -> Iterator[list[Document]]:
        """Of these records or else of all, in batches. Their words are counted on the way."""
        jobs = (self._placed(batch) for batch in batches(self._workspace.spooled(ids), BATCH))
        for originals, (made, counts) in self._workers.map(_make_documents, jobs):
            for total, more in zip(self._change, counts, strict=True):
                total.update(more)
            if len(self._change.records) > WORDS_IN_MEMORY:
                self._spool_counts()
            yield [
                Document(stored, rank, card, keys, [_make(Filing, line) for line in filings])
                for stored, (rank, card, keys, filings) in zip(originals, made, strict=True)
            ]

    def _placed(self, batch: list[tuple[Stored, bytes, str]]) -> tuple[list[Stored], list[Plain]]:
        job = []
        for stored, frozen, answered in batch:
            node = Node(stored, thaw(frozen))
            self.tally(node, 1)
            placement, detours = self._linker.place(node)
            without_original = (*stored[:3], "", *stored[4:])
            job.append((without_original, frozen, answered, tuple(placement), detours))
        return [stored for stored, _, _ in batch], job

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
        for scope, changes in groupby(self._workspace.counted_words(), key=lambda change: change[0]):
            for batch in batches(changes, BATCH):
                known = old.words(scope, [text for _, text, _, _ in batch]) if old else {}
                recounted = []
                for _, text, records, prominent in batch:
                    if word := known.get(text):
                        records, prominent = records + word.records, prominent + word.prominent
                    recounted.append((scope, text, records, prominent))
                yield recounted

    def _spool_counts(self) -> None:
        self._workspace.count_words(*self._change)
        self._change = WordCounts(Counter(), Counter())
