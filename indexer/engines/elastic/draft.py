"""The engine interface's writes, to an index that no reader sees yet."""

from collections.abc import Callable, Iterable

from indexer.engines.base import Document, Draft, Summary, WordDocument
from indexer.engines.elastic import mapping
from indexer.engines.elastic.bulk import BulkWriter


class ElasticDraft(Draft):
    def __init__(self, writer: BulkWriter, go_live: Callable[[], None]) -> None:
        self._writer = writer
        self._go_live = go_live
        self.published = False

    def remove(self, ids: Iterable[str]) -> None:
        for identifier in ids:
            self._writer.delete(mapping.record_id(identifier))

    def put(self, documents: Iterable[Document]) -> None:
        for document in documents:
            self._writer.put(mapping.record_id(document.stored.id), mapping.record_source(document))

    def put_words(self, words: Iterable[WordDocument]) -> None:
        for document in words:
            word_id = mapping.word_id(document.scope, document.word.text)
            if document.word.records > 0:
                self._writer.put(word_id, mapping.word_source(document))
            else:
                self._writer.delete(word_id)

    def attach(self, name: str, content: bytes | None) -> None:
        if content is None:
            self._writer.delete(mapping.attachment_id(name))
        else:
            self._writer.put(mapping.attachment_id(name), mapping.attachment_source(content))

    def publish(self, summary: Summary) -> None:
        self._writer.put(mapping.SUMMARY_ID, mapping.summary_source(summary))
        self._writer.flush()
        self._go_live()
        self.published = True
