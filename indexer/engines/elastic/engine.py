"""A database as an alias on a cluster."""

import math
import os
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from functools import partial

from indexer.engines.base import FORMAT, Draft, Engine, Summary
from indexer.engines.elastic import mapping
from indexer.engines.elastic.bulk import BulkWriter
from indexer.engines.elastic.cluster import Cluster, Json, Refusal
from indexer.engines.elastic.draft import ElasticDraft
from indexer.engines.elastic.indices import Indices, draft_alias
from indexer.engines.elastic.lease import Lease
from indexer.engines.elastic.searcher import Searcher, hits_of, search_index
from indexer.engines.elastic.settings import read_settings
from indexer.engines.elastic.snapshot import ElasticSnapshot
from indexer.engines.elastic.store import ElasticStore
from indexer.errors import DatabaseError, UnavailableError

TRUST_SECONDS = 0.2
"""How long a reader trusts its last look at the alias. A writer waits this out, so a finished load is seen by all."""


class ElasticEngine(Engine):
    local = False

    def __init__(self, url: str) -> None:
        settings = read_settings(url, os.environ)
        self.location = settings.location
        self._cluster = Cluster(settings)
        self.store = ElasticStore(self._cluster)
        self._indices = Indices(self._cluster)
        self._lease: Lease | None = None
        self._snapshot: ElasticSnapshot | None = None
        self._looked_at = -math.inf
        self._guard = threading.Lock()

    def exists(self) -> bool:
        return self._published() is not None

    def snapshot(self) -> ElasticSnapshot:
        if time.monotonic() - self._looked_at < TRUST_SECONDS and self._snapshot:
            return self._snapshot
        return self._look()

    @contextmanager
    def lock(self) -> Iterator[None]:
        self._published()  # make nothing beside an index that is not ours
        with Lease(self._cluster, self._indices.mark) as lease:
            self._lease = lease
            self._looked_at = -math.inf
            try:
                self._indices.discard_drafts()
                yield
            finally:
                self._lease = None

    @contextmanager
    def draft(self, *, empty: bool) -> Iterator[Draft]:
        lease = self._lease
        if lease is None:
            raise RuntimeError("A draft needs the lock")
        current = self._look().index if self.exists() else None
        lease.check()
        source = None if empty else current
        index = self._indices.start_draft(source)

        def go_live() -> None:
            self._indices.seal(index)
            lease.check()
            self._indices.swap(current, index)
            trusted_until = time.monotonic() + TRUST_SECONDS
            with suppress(DatabaseError):  # the load has succeeded, and the next one will try again
                self._indices.delete_unused()
            if source is None:
                with suppress(DatabaseError):
                    self._indices.start_merging(index)
            time.sleep(max(0, trusted_until - time.monotonic()))

        writer = BulkWriter(self._cluster, draft_alias(index))
        draft = ElasticDraft(writer, go_live)
        try:
            with closing(writer):
                yield draft
        finally:
            if not draft.published:
                with suppress(DatabaseError):  # keep the error that stopped the load; the next load cleans up
                    self._indices.discard(index)

    def close(self) -> None:
        self._cluster.close()

    def _published(self) -> Json | None:
        """The hit for the summary. A search finds it without a master, and only if every shard is there."""
        name = self._cluster.settings.name
        try:
            (reply,) = search_index(self._cluster, name, [{"query": {"ids": {"values": [mapping.SUMMARY_ID]}}}])
        except Refusal as refusal:
            if refusal.index_is_missing:
                return None
            raise
        hits = hits_of(reply)
        if len(hits) > 1:
            raise DatabaseError("The alias {} names several indices; it must name one", self.location)
        summary = hits[0].get("_source", {}).get("summary") if hits and hits[0]["_index"] != name else None
        if not isinstance(summary, dict) or not isinstance(summary.get("format"), int):
            raise DatabaseError("{} is not the alias of a Sverka database; choose another name", self.location)
        return hits[0]

    def _look(self) -> ElasticSnapshot:
        started = time.monotonic()
        hit = self._published()
        if hit is None:
            raise DatabaseError("There is no database at {}; load one with `sverka index`", self.location)
        fields = hit["_source"]["summary"]
        if fields["format"] > FORMAT:
            raise DatabaseError(
                "The database at {} was made by a newer release of Sverka (format {}; this release reads format {})",
                self.location,
                fields["format"],
                FORMAT,
            )
        with self._guard:
            if self._snapshot and started < self._looked_at:
                return self._snapshot  # another thread has looked since
            if self._snapshot is None or self._snapshot.index != hit["_index"]:
                summary = Summary(**fields)
                searcher = Searcher(self._cluster, hit["_index"], partial(self._successor, summary))
                self._snapshot = ElasticSnapshot(hit["_index"], summary, searcher)
            self._looked_at = started
            return self._snapshot

    def _successor(self, outdated: Summary) -> str:
        current = self._look()
        if current.summary.fingerprint != outdated.fingerprint:
            raise UnavailableError("Another release of Sverka has just rebuilt {}; try again", self.location)
        return current.index
