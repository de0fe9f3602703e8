"""Searches of one published index: whole answers or an error, and any number of hits."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from elasticsearch import Elasticsearch

from indexer.engines.elastic.cluster import Cluster, Json, Refusal
from indexer.engines.elastic.mapping import to_json
from indexer.errors import UnavailableError

PAGE = 2000
SEARCHES_PER_TRIP = 2000

_HEADER = b'{"allow_partial_search_results":false}\n'
_STATE = ("status", "error", "timed_out", "_shards.total", "_shards.successful", "_shards.failed")
_PAYLOADS = ("hits.hits.fields", "hits.hits.matched_queries")
_THE_REST = ("hits.total", "hits.hits._source", "hits.hits._index", "hits.hits.sort", "aggregations")


def _reply_filter(*parts: str) -> str:
    return ",".join(f"responses.{part}" for part in parts)


_ONLY_PAYLOADS = _reply_filter(*_STATE, *_PAYLOADS)
_WHOLE = _reply_filter(*_STATE, *_PAYLOADS, *_THE_REST)


def hits_of(reply: Json) -> list[Json]:
    hits: list[Json] = reply["hits"].get("hits", []) if "hits" in reply else []
    return hits


def search_index(cluster: Cluster, index: str, bodies: Sequence[Json], *, only_payloads: bool = False) -> list[Json]:
    """One reply for each search."""

    def send(lines: bytes, client: Elasticsearch) -> list[Json]:
        body = client.msearch(
            index=index,
            searches=[lines],  # type: ignore[list-item]  # the client passes bytes on as they are
            filter_path=_ONLY_PAYLOADS if only_payloads else _WHOLE,
        ).body
        if not isinstance(body, dict) or "responses" not in body:
            raise cluster.stranger()
        replies: list[Json] = body["responses"]
        for reply in replies:
            cluster.check_whole(reply)
        return replies

    replies = []
    for start in range(0, len(bodies), SEARCHES_PER_TRIP):
        lines = b"".join([_HEADER + to_json(body) + b"\n" for body in bodies[start : start + SEARCHES_PER_TRIP]])
        replies += cluster.read(partial(send, lines))
    return replies


class Searcher:
    """Reads one index for as long as it exists, and its successor once later loads have deleted it."""

    def __init__(self, cluster: Cluster, index: str, successor: Callable[[], str]) -> None:
        self._cluster = cluster
        self._index = index
        self._successor = successor

    def many(self, bodies: Sequence[Json], *, only_payloads: bool = False) -> list[Json]:
        return self._search(bodies, only_payloads)[1]

    def one(self, body: Json) -> Json:
        return self.many([body])[0]

    def stream(self, body: Json, limit: int | None = None) -> Iterator[Json]:
        """Every hit of a search that sorts by a unique field. The index never changes, so no cursor is held."""
        first_index = None
        while limit is None or limit > 0:
            size = PAGE if limit is None else min(PAGE, limit)
            index, (reply,) = self._search([{**body, "size": size}], only_payloads=False)
            if first_index not in (None, index):
                raise UnavailableError(
                    "The database at {} was loaded twice while it was being read through; try again",
                    self._cluster.settings.location,
                )
            first_index = index
            hits = hits_of(reply)
            yield from hits
            if len(hits) < size:
                return
            body = {**body, "search_after": hits[-1]["sort"]}
            limit = None if limit is None else limit - size

    def _search(self, bodies: Sequence[Json], only_payloads: bool) -> tuple[str, list[Json]]:
        while True:
            index = self._index
            try:
                return index, search_index(self._cluster, index, bodies, only_payloads=only_payloads)
            except Refusal as refusal:
                if not refusal.index_is_missing:
                    raise
                self._index = self._successor()
                if self._index == index:
                    raise
