"""Bulk writing: one request is in flight while the next are gathered, and every item's result is checked."""

from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor

import orjson
from elasticsearch import Elasticsearch

from indexer.engines.elastic.cluster import Cluster, Json
from indexer.errors import DatabaseError, UnavailableError
from indexer.messages import spoken

BATCH_BYTES = 4 << 20
MOST_WAITING = 4


class BulkWriter:
    def __init__(self, cluster: Cluster, alias: str) -> None:
        self._cluster = cluster
        self._alias = alias
        # One action for each id, so that sending some of them again cannot change their order.
        self._batch: dict[str, bytes] = {}
        self._size = 0
        self._sender = ThreadPoolExecutor(1, "sverka-bulk", spoken.set, (spoken.get(),))
        self._waiting: deque[Future[None]] = deque()
        self._closed = False

    def put(self, document_id: str, source: Json) -> None:
        self._add(document_id, b'{"index":{"_id":%b}}\n%b\n' % (orjson.dumps(document_id), orjson.dumps(source)))

    def delete(self, document_id: str) -> None:
        self._add(document_id, b'{"delete":{"_id":%b}}\n' % orjson.dumps(document_id))

    def flush(self) -> None:
        self._dispatch()
        self._wait(0)

    def close(self) -> None:
        """Drop whatever has not been sent."""
        self._closed = True
        self._sender.shutdown(cancel_futures=True)

    def _add(self, document_id: str, action: bytes) -> None:
        self._batch[document_id] = action
        self._size += len(action)
        if self._size >= BATCH_BYTES:
            self._dispatch()

    def _dispatch(self) -> None:
        self._wait(MOST_WAITING - 1)
        pending, self._batch, self._size = self._batch, {}, 0
        if pending:
            self._waiting.append(self._sender.submit(self._cluster.write, lambda client: self._send(client, pending)))

    def _wait(self, until_left: int) -> None:
        while len(self._waiting) > until_left:
            self._waiting[0].result()
            self._waiting.popleft()

    def _send(self, client: Elasticsearch, pending: dict[str, bytes]) -> None:
        """Leave in `pending` what the cluster was too busy to take, for the next attempt."""
        if self._closed:
            return
        reply = client.bulk(
            index=self._alias,
            operations=[b"".join(pending.values())],  # type: ignore[list-item]  # bytes are passed on as they are
            # Or else writing to a draft that was deleted would make a new index of that name.
            require_alias=True,
            filter_path="items.*.status,items.*.error",
        )
        busy = None
        for document_id, item in zip(list(pending), reply["items"], strict=True):
            (result,) = item.values()
            if "error" not in result:
                del pending[document_id]
                continue
            failure = self._cluster.failure(result["status"], result["error"])
            if not isinstance(failure, UnavailableError):
                raise DatabaseError("Cannot store {}. {}", document_id, failure)
            busy = failure
        if busy:
            raise busy
