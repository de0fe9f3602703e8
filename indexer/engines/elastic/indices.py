"""The life of a database's indices: made or cloned as a draft, published by moving an alias, and deleted.

For a database NAME, each index is called NAME.TIME-RANDOM, and its alias says what it is:

    NAME            the one that serves; it never changes
    NAME.previous   the one before, kept so that reads in progress can finish
    INDEX.draft     one being loaded. Writing and publishing both need this alias, so taking it away stops a
                    writer that was thought dead but is not.
"""

import re
import secrets
import time

from elasticsearch import Elasticsearch

from indexer.engines.elastic import mapping
from indexer.engines.elastic.cluster import Cluster, Json, Refusal
from indexer.errors import DatabaseError, UnavailableError

COPYING_SECONDS = 900
"""How long replicas may take to fill before an index is published without them."""
MERGING_SECONDS = 0.2


def draft_alias(index: str) -> str:
    return f"{index}.draft"


class Indices:
    def __init__(self, cluster: Cluster) -> None:
        self._cluster = cluster
        self._name = cluster.settings.name
        self._previous = f"{self._name}.previous"
        self.mark = {"sverka": self._name}
        """In the mapping of every index that Sverka makes."""

    def start_draft(self, source: str | None) -> str:
        """Make an empty index, or a clone of `source`, and return its name."""
        index = f"{self._name}.{time.strftime('%Y%m%d%H%M%S', time.gmtime())}-{secrets.token_hex(4)}"
        aliases: Json = {draft_alias(index): {}}
        replicas = self._cluster.settings.replicas
        settings: Json = {
            "auto_expand_replicas": "0-1" if replicas is None else "false",
            "number_of_replicas": replicas or 0,
        }

        def make(client: Elasticsearch) -> None:
            if source is None:
                client.indices.create(
                    index=index,
                    aliases=aliases,
                    settings={**settings, **mapping.INDEX_SETTINGS, "number_of_shards": self._cluster.settings.shards},
                    mappings={"_meta": self.mark, "dynamic": "strict", "properties": mapping.PROPERTIES},
                )
            else:
                unblocked = {**settings, "blocks.write": False}
                client.indices.clone(index=source, target=index, aliases=aliases, settings=unblocked)

        try:
            self._cluster.write(make)
        except Refusal as refusal:
            if refusal.kind != "resource_already_exists_exception":  # made by an attempt whose reply was lost
                raise
        return index

    def seal(self, index: str) -> None:
        """Make a draft searchable, durable and unchangeable, and let its replicas catch up."""
        write = self._cluster.write
        write(lambda client: self._check_no_failure(client.indices.refresh(index=index).body))
        write(lambda client: client.indices.put_settings(index=index, settings={"blocks.write": True}))
        write(lambda client: client.indices.flush(index=index))
        self._await_copies(index)
        write(lambda client: self._check_no_failure(client.indices.refresh(index=index).body))

    def start_merging(self, index: str) -> None:
        """One segment makes every lookup cheaper. A merge that outlasts the wait goes on by itself."""
        self._cluster.read(
            lambda client: client.options(request_timeout=MERGING_SECONDS, max_retries=0).indices.forcemerge(
                index=index, max_num_segments=1
            )
        )

    def swap(self, old: str | None, new: str) -> None:
        """Move the alias in one step, unless another writer has moved it or has taken the draft away."""
        actions: list[Json] = [
            {"remove": {"index": new, "alias": draft_alias(new), "must_exist": True}},
            # An alias may have one write index only, so of two first loads one fails.
            {"add": {"index": new, "alias": self._name, "is_write_index": True}},
        ]
        if old is not None:
            actions.append({"remove": {"index": old, "alias": self._name, "must_exist": True}})
            actions.append({"add": {"index": old, "alias": self._previous}})

        def move(client: Elasticsearch) -> None:
            releases = [
                {"remove": {"index": index, "alias": self._previous}}
                for index, aliases in self._own().items()
                if self._previous in aliases and index != old
            ]
            reply = client.options(ignore_status=(400, 404, 500)).indices.update_aliases(actions=actions + releases)
            # A repeated attempt fails even if the first one worked, so the alias itself has the last word.
            if reply.meta.status != 200 and self._name not in self._own().get(new, ()):
                raise DatabaseError(
                    "Another load changed {} while this one ran, so this one was not published. {}",
                    self._cluster.settings.location,
                    self._cluster.failure(400, reply.get("error")),
                )

        self._cluster.write(move)

    def discard(self, index: str) -> None:
        """Delete a draft, unless it turns out to have been published."""
        try:
            self._cluster.read(lambda client: client.indices.delete_alias(index=index, name=draft_alias(index)))
        except Refusal as refusal:
            if refusal.status != 404:
                raise
        if self._own().get(index) == set():
            self._delete(index)

    def discard_drafts(self) -> None:
        """Clean up after loads that were killed. Only the holder of the lock may."""
        for index, aliases in self._own().items():
            if draft_alias(index) in aliases:
                self.discard(index)

    def delete_unused(self) -> None:
        """An index to which someone has given an alias of their own is kept."""
        for index, aliases in self._own().items():
            if not aliases:
                self._delete(index)

    def _own(self) -> dict[str, set[str]]:
        """The indices that have both Sverka's form of name and its mark, with their aliases."""
        found = self._cluster.read(lambda client: client.indices.get(index=f"{self._name}.*"))
        form = re.compile(re.escape(self._name) + r"\.\d{14}-[0-9a-f]{8}")
        return {
            index: set(about["aliases"])
            for index, about in found.items()
            if form.fullmatch(index) and about["mappings"].get("_meta") == self.mark
        }

    def _delete(self, index: str) -> None:
        self._cluster.read(lambda client: client.indices.delete(index=index, ignore_unavailable=True))

    def _check_no_failure(self, reply: Json) -> None:
        """A replica that has no node to live on is counted in the total, and is no failure."""
        for failure in reply["_shards"].get("failures", ()):
            raise self._cluster.failure(503, failure.get("reason"))

    def _await_copies(self, index: str) -> None:
        deadline = time.monotonic() + COPYING_SECONDS
        while True:
            health = self._cluster.write(
                lambda client: client.options(ignore_status=408).cluster.health(
                    index=index, wait_for_status="yellow", wait_for_no_initializing_shards=True, timeout="60s"
                )
            )
            if health["status"] == "red":
                raise UnavailableError(
                    "Elasticsearch at {} has no node for a shard of {}", self._cluster.settings.location, index
                )
            if not health["timed_out"] or time.monotonic() > deadline:
                return
