"""The one-writer lock: a document that its holder keeps rewriting.

A rival watches the document instead of comparing times, so the machines' clocks need not agree.
"""

import secrets
import socket
import threading
import time
from contextlib import suppress
from types import TracebackType

from indexer.engines.elastic.cluster import Cluster, Json, Refusal
from indexer.errors import DatabaseError, UnavailableError
from indexer.processes import has_died, this_process

RENEWAL_SECONDS = 1.0
LEASE_SECONDS = 20.0
_ID = "writer"


def _version(held: Json) -> Json:
    return {"if_seq_no": held["_seq_no"], "if_primary_term": held["_primary_term"]}


class Lease:
    def __init__(self, cluster: Cluster, mark: Json) -> None:
        self._cluster = cluster
        self._mark = mark
        self._index = f"{cluster.settings.name}.lock"
        self._holder = {
            "token": secrets.token_hex(16),
            "host": socket.gethostname(),
            **this_process(),
        }
        self._released = threading.Event()
        self._renewer = threading.Thread(target=self._keep_renewing, name="sverka-lease", daemon=True)

    def __enter__(self) -> "Lease":
        self._make_index()
        while not self._is_mine(held := self._read()):
            if held is None or self._is_abandoned(held):
                self._write_over(held)
        self._renewer.start()
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        self._released.set()
        self._renewer.join()
        with suppress(DatabaseError):  # then the lease runs out by itself
            if (held := self._read()) and self._is_mine(held):
                self._cluster.read(lambda client: client.delete(index=self._index, id=_ID, **_version(held)))

    def check(self) -> None:
        if not self._is_mine(self._read(patiently=True)):
            raise DatabaseError(
                "This load stalled, and another took over {}; nothing was changed", self._cluster.settings.location
            )

    def _make_index(self) -> None:
        try:
            self._cluster.read(
                lambda client: client.indices.create(
                    index=self._index,
                    settings={"number_of_shards": 1, "auto_expand_replicas": "0-1"},
                    mappings={"_meta": self._mark, "enabled": False},
                )
            )
        except Refusal as refusal:
            if refusal.kind != "resource_already_exists_exception":
                raise
            found = self._cluster.read(lambda client: client.indices.get_mapping(index=self._index))
            if found[self._index]["mappings"].get("_meta") != self._mark:
                raise DatabaseError("The index {} was not made by Sverka; choose another name", self._index) from None

    def _is_mine(self, held: Json | None) -> bool:
        return held is not None and held["_source"]["token"] == self._holder["token"]

    def _is_abandoned(self, held: Json) -> bool:
        """True once the holder is known to be gone, False if it lets go; an error if it shows signs of life."""
        holder = held["_source"]
        deadline = time.monotonic() + LEASE_SECONDS
        while time.monotonic() < deadline and not has_died(holder):
            time.sleep(RENEWAL_SECONDS / 5)
            now = self._read()
            if now is None:
                return False
            if _version(now) != _version(held):
                writer = now["_source"]
                raise DatabaseError(
                    "Another load is writing to {} (process {} on {}); try again when it has finished",
                    self._cluster.settings.location,
                    writer["pid"],
                    writer["host"],
                )
        return True

    def _read(self, *, patiently: bool = False) -> Json | None:
        ask = self._cluster.write if patiently else self._cluster.read
        try:
            # A replica may lag behind a write in progress; `_write_over` then meets a conflict.
            held: Json = ask(lambda client: client.get(index=self._index, id=_ID)).body
        except Refusal as refusal:
            if refusal.status != 404 or refusal.index_is_missing:
                raise
            return None
        return held

    def _write_over(self, held: Json | None) -> None:
        """Write only if the document is still as it was read. Reading it again tells who won."""
        condition: Json = _version(held) if held else {"op_type": "create"}
        try:
            self._cluster.read(
                lambda client: client.index(index=self._index, id=_ID, document=self._holder, **condition)
            )
        except Refusal as refusal:
            if refusal.status != 409:
                raise

    def _keep_renewing(self) -> None:
        while not self._released.wait(RENEWAL_SECONDS):
            try:
                held = self._read()
                if not self._is_mine(held):
                    return
                self._write_over(held)
            except UnavailableError:
                continue
            except DatabaseError:
                return  # `check` reports it before anything is published
