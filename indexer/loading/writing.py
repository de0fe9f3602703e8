"""Turning linked records into documents, and keeping the vocabulary in step with them."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby

from indexer.batches import batches
from indexer.documents import is_prominent, make_document, make_word, vocabulary
from indexer.engines.base import Document, Snapshot, WordDocument
from indexer.entry import Entry
from indexer.keys import Scope
from indexer.loading.linker import Linker
from indexer.loading.references import Node, answers, detour_key, link_keys
from indexer.loading.workspace import Workspace

BATCH = 1000
WORDS_IN_MEMORY = 100_000


def document_of(node: Node, linker: Linker) -> Document:
    placement, detours = linker.place(node)
    document = make_document(node.stored, node.authority, placement)
    keys = [*document.keys, *link_keys(node.authority, " ".join(answers(node))), *map(detour_key, detours)]
    return document._replace(keys=keys)


class VocabularyChange:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._records: Counter[tuple[Scope, str]] = Counter()
        self._prominent: Counter[tuple[Scope, str]] = Counter()

    def add(self, entries: Iterable[Entry]) -> None:
        for entry in entries:
            words = list(vocabulary(entry))
            self._records.update(words)
            if is_prominent(entry):
                self._prominent.update(words)
        if len(self._records) > WORDS_IN_MEMORY:
            self._spool()

    def subtract(self, entries: Iterable[Entry]) -> None:
        for entry in entries:
            words = list(vocabulary(entry))
            self._records.subtract(words)
            if is_prominent(entry):
                self._prominent.subtract(words)

    def _spool(self) -> None:
        self._workspace.count_words(self._records, self._prominent)
        self._records.clear()
        self._prominent.clear()

    def words(self, old: Snapshot | None) -> Iterator[list[WordDocument]]:
        """The words whose counts differ from those in `old`, in batches."""
        self._spool()
        for scope, changes in groupby(self._workspace.counted_words(), key=lambda change: change[0]):
            for batch in batches(changes, BATCH):
                known = old.words(scope, [text for _, text, _, _ in batch]) if old else {}
                documents = []
                for _, text, records, prominent in batch:
                    if word := known.get(text):
                        records, prominent = records + word.records, prominent + word.prominent
                    documents.append(make_word(scope, text, records, prominent))
                yield documents
