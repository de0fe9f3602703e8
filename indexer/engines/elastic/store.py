"""Users' work on a cluster: the index NAME.workspace-1, of one shard, behind the alias NAME.workspace.

Writes go through the alias and insist on it, so that the cluster never makes the index with a mapping of its own.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from hashlib import blake2b
from typing import Any

from elasticsearch import Elasticsearch

from indexer.engines.elastic.cluster import Cluster, Refusal
from indexer.engines.store import NEW, STORE_FORMAT, Encoded, Item, Json, Store
from indexer.errors import DatabaseError, NotSavedError, UnavailableError

PROPERTIES = {
    "collection": {"type": "keyword"},
    "key": {"type": "keyword"},
    "version": {"type": "object", "enabled": False},
    "value": {"type": "object", "enabled": False},
}
LONGEST_PAGE = 5000
SCROLL_PAGE, SCROLL_LIFE = 50, "5m"


def _id(collection: str, key: str) -> str:
    """An id may have only 512 bytes."""
    return blake2b(f"{collection}\0{key}".encode(), digest_size=20).hexdigest()


def _item(hit: Json) -> Item:
    return Encoded(*(hit["_source"][field] for field in Encoded._fields)).decoded()


def _scroll(cursor: str, client: Elasticsearch) -> Json:
    reply: Json = client.scroll(scroll_id=cursor, scroll=SCROLL_LIFE).body
    return reply


def _selection(collection: str, prefix: str = "") -> Json:
    filters: list[Json] = [{"term": {"collection": collection}}]
    if prefix:
        filters.append({"prefix": {"key": prefix}})
    return {"bool": {"filter": filters}}


class ElasticStore(Store):
    def __init__(self, cluster: Cluster) -> None:
        self._cluster = cluster
        self._alias = f"{cluster.settings.name}.workspace"

    def get_many(self, collection: str, keys: Sequence[str]) -> dict[str, Item]:
        return {item.key: item for item in map(_item, self._documents(collection, keys))}

    def page(
        self, collection: str, prefix: str = "", *, after: str = "", limit: int = 100, backwards: bool = False
    ) -> list[Item]:
        body: Json = {"query": _selection(collection, prefix), "sort": [{"key": "desc" if backwards else "asc"}]}
        if after:
            body["search_after"] = [after]
        reply = self._search({**body, "size": min(limit, LONGEST_PAGE), "track_total_hits": False})
        found = [_item(hit) for hit in reply["hits"]["hits"]] if reply else []
        if len(found) == LONGEST_PAGE < limit:
            found += self.page(collection, prefix, after=found[-1].key, limit=limit - len(found), backwards=backwards)
        return found

    def count(self, collection: str, prefix: str = "") -> int:
        reply = self._search({"query": _selection(collection, prefix), "size": 0, "track_total_hits": True})
        return reply["hits"]["total"]["value"] if reply else 0

    def stamp(self, collection: str) -> str:
        """A write makes another document the latest, and a deletion alone lowers the count."""
        latest = {"size": 1, "sort": [{"_seq_no": "desc"}], "_source": ["version"], "track_total_hits": True}
        reply = self._search({"query": _selection(collection), **latest})
        if not reply or not (hits := reply["hits"])["hits"]:
            return ""
        return f"{hits['total']['value']}-{hits['hits'][0]['sort'][0]}-{hits['hits'][0]['_source']['version']}"

    def collections(self) -> list[str]:
        reply = self._search({"size": 0, "aggs": {"all": {"terms": {"field": "collection", "size": 10_000}}}})
        return sorted(bucket["key"] for bucket in reply["aggregations"]["all"]["buckets"]) if reply else []

    def everything(self) -> Iterator[tuple[str, Item]]:
        """By a scroll, which sees the index as it was when it began."""
        body = {"sort": ["collection", "key"], "size": SCROLL_PAGE, "track_total_hits": True}
        reply = self._read(lambda client: client.search(index=self._alias, body=body, scroll=SCROLL_LIFE).body)
        if reply is None:
            return
        left, cursor = reply["hits"]["total"]["value"], reply["_scroll_id"]
        try:
            while True:
                self._cluster.check_whole(reply)
                hits, cursor = reply["hits"]["hits"], reply.get("_scroll_id", cursor)
                yield from ((hit["_source"]["collection"], _item(hit)) for hit in hits)
                if not (left := left - len(hits)):
                    return
                if not hits:  # a request that is repeated skips a page
                    raise UnavailableError("A part of the workspace was lost on the way; try again")
                reply = self._cluster.read(partial(_scroll, cursor))
        finally:
            with suppress(DatabaseError):
                self._cluster.read(lambda client: client.clear_scroll(scroll_id=cursor))

    def clear(self, collection: str, prefix: str = "") -> None:
        body = {"query": _selection(collection, prefix), "size": LONGEST_PAGE, "_source": False}
        while (reply := self._search(body)) and (hits := reply["hits"]["hits"]):
            self._bulk([{"delete": {"_id": hit["_id"]}} for hit in hits])

    def _swap(self, collection: str, key: str, new: Encoded | None, expected: str | None) -> bool:
        target: Json = {"_id": _id(collection, key)}
        if expected is not None or new is None:
            old = next(iter(self._documents(collection, [key])), None)
            if expected is not None and expected != (old["_source"]["version"] if old else NEW):
                return False
            if not old and not new:
                return True
            if old and expected:
                target |= {"if_seq_no": old["_seq_no"], "if_primary_term": old["_primary_term"]}
        if new is None:
            operations: list[Json] = [{"delete": target}]
        else:
            operations = [
                {"create" if expected == NEW else "index": target},
                {"collection": collection, **new._asdict()},
            ]
        if self._bulk(operations):
            return True
        # A request that is repeated because its reply was lost conflicts with itself.
        now = self.get(collection, key)
        return (now and now.version) == (new and new.version)

    def _write(self, collection: str, batch: Sequence[Encoded]) -> None:
        operations: list[Json] = []
        for document in batch:
            operations.append({"index": {"_id": _id(collection, document.key)}})
            operations.append({"collection": collection, **document._asdict()})
        self._bulk(operations)

    def _documents(self, collection: str, keys: Sequence[str]) -> list[Json]:
        def fetch(client: Elasticsearch) -> list[Json]:
            found: list[Json] = client.mget(index=self._alias, ids=[_id(collection, key) for key in keys])["docs"]
            for document in found:
                if error := document.get("error"):
                    raise self._cluster.failure(404 if error.get("type") == "index_not_found_exception" else 503, error)
            return [document for document in found if document["found"]]

        return (self._read(fetch) or []) if keys else []

    def _search(self, body: Json) -> Json | None:
        def search(client: Elasticsearch) -> Json:
            reply: Json = client.search(index=self._alias, body=body).body
            self._cluster.check_whole(reply)
            return reply

        found: Json | None = self._read(search)
        return found

    def _read(self, action: Callable[[Elasticsearch], Any]) -> Any:
        """None where nothing has been saved yet."""
        try:
            return self._cluster.read(action)
        except Refusal as refusal:
            if refusal.index_is_missing:
                return None
            raise

    def _bulk(self, operations: list[Json]) -> bool:
        """False if a condition did not hold."""

        def send(client: Elasticsearch) -> bool:
            reply = client.bulk(index=self._alias, operations=operations, refresh=True, require_alias=True)
            failed = [outcome for item in reply["items"] for outcome in item.values() if "error" in outcome]
            for outcome in failed:
                if outcome["status"] != 409:
                    raise self._cluster.failure(outcome["status"], outcome["error"])
            return not failed

        with self._saving():
            if (written := self._read(send)) is None:
                self._make_index()
                written = self._cluster.read(send)
        return bool(written)

    @contextmanager
    def _saving(self) -> Iterator[None]:
        try:
            yield
        except DatabaseError as error:
            if isinstance(error, UnavailableError) and "cluster_block_exception" not in str(error):
                raise  # with no answer, it is not known whether the write took place
            raise NotSavedError("This was not saved: {}. What was saved before is safe.", error) from None

    def _make_index(self) -> None:
        replicas = self._cluster.settings.replicas
        try:
            self._cluster.read(
                lambda client: client.indices.create(
                    index=f"{self._alias}-{STORE_FORMAT}",
                    aliases={self._alias: {}},
                    settings={
                        "number_of_shards": 1,
                        "auto_expand_replicas": "0-1" if replicas is None else "false",
                        "number_of_replicas": replicas or 0,
                        "translog.durability": "request",
                    },
                    mappings={
                        "_meta": {"sverka_workspace": self._cluster.settings.name},
                        "dynamic": "strict",
                        "properties": PROPERTIES,
                    },
                )
            )
        except Refusal as refusal:
            if refusal.kind != "resource_already_exists_exception":
                raise
