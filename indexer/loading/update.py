"""Finding the stored records that a small change affects, without reading the rest."""

from collections.abc import Container, Iterable
from typing import NamedTuple

from indexer.batches import batches
from indexer.documents import labels
from indexer.engines.base import Snapshot
from indexer.keys import ancestor_key
from indexer.loading.linker import Linker
from indexer.loading.references import (
    ANSWERS,
    ASKS_SIDEWAYS,
    ASKS_UPWARDS,
    Node,
    answers,
    asks_sideways,
    asks_upwards,
    changed_answers,
    detour_key,
    node_of,
)
from indexer.loading.staging import Staging

BATCH = 500


class TooWide(Exception):
    """The change reaches so many records that building anew is quicker."""


class Plan(NamedTuple):
    changed: list[str]
    relinked: list[str]
    superseded: list[Node]
    """The stored versions of the records changed or removed."""


class Update:
    """Stages just what the linker needs, through the keys for what each record asks and answers."""

    def __init__(self, staging: Staging, old: Snapshot, linker: Linker, limit: int) -> None:
        self._staging = staging
        self._old = old
        self._linker = linker
        self._room = limit - staging.count()
        self._fetched_keys: set[str] = set()
        self._turned: set[str] = set()
        self._prepared: set[str] = set()

    def plan(self, removed: list[str]) -> Plan:
        changed = {node.stored.id: node for node in self._staging.nodes()}
        before = {
            record_id: node_of(stored)
            for ids in batches([*changed, *removed], BATCH)
            for record_id, stored in self._old.stored(ids).items()
        }
        offered: set[str] = set()
        linking: list[Node] = []  # versions whose links may now reach other records, or tell them something else
        for record_id in (*changed, *removed):
            was, now = before.get(record_id), changed.get(record_id)
            differing = changed_answers(was, now)
            offered |= differing
            if differing or (was and now and was.authority.links != now.authority.links):
                linking += filter(None, (was, now))

        self._turn_links_round(changed)
        asking = self._fetch(ASKS_UPWARDS + handle for handle in offered)
        asking_sideways = self._fetch(ASKS_SIDEWAYS + handle for handle in offered)
        self._turn_links_round(asking_sideways)
        linking += [self._staging.node(record_id) for record_id in asking_sideways]
        asked = {handle for node in linking for handle in asks_sideways(node.authority)}
        linked = self._fetch((ANSWERS + handle for handle in asked), again=True)

        suspects = asking | asking_sideways | linked | set(changed)
        relinked, moved = self._compare(suspects, changed)
        moved.update(removed)
        below = self._fetch(key for record_id in moved for key in (ancestor_key(record_id), detour_key(record_id)))
        self._prepare(below)
        return Plan(list(changed), sorted((relinked | below).difference(changed)), list(before.values()))

    def _compare(self, ids: set[str], changed: Container[str]) -> tuple[set[str], set[str]]:
        """Those whose placement is not as stored, and those of them whose descendants feel it."""
        self._prepare(ids)
        differing, moved = set(), set()
        for batch in batches(ids, BATCH):
            for entry in self._old.get(batch):
                node = self._staging.node(entry.id)
                placement, detours = self._linker.place(node)
                relinked = placement.relations != entry.relations
                if (
                    detours
                    or (placement.parents, placement.ancestors) != (entry.parents, entry.ancestors)
                    or (relinked and entry.status == "deleted")
                    or (entry.status == "deleted") != (node.authority.status == "deleted")
                    or (entry.id in changed and labels(entry) != self._linker.labels(entry.id))
                ):
                    moved.add(entry.id)
                if relinked or entry.id in moved:
                    differing.add(entry.id)
        return differing, moved

    def _prepare(self, ids: set[str]) -> None:
        """Fetch all that is needed to place these records, one level of the hierarchy at a time."""
        while ids := ids - self._prepared:
            self._prepared |= ids
            wanted, offered = set(), set()
            for node in map(self._staging.node, ids):
                wanted |= asks_upwards(node.authority) | asks_sideways(node.authority)
                offered |= answers(node)
            self._fetch(ANSWERS + handle for handle in wanted)
            self._turn_links_round(self._fetch(ASKS_SIDEWAYS + handle for handle in offered))
            ids = {above for record_id in ids for above in self._linker.next_up(record_id)}

    def _turn_links_round(self, ids: Iterable[str]) -> None:
        nodes = [self._staging.node(record_id) for record_id in ids if record_id not in self._turned]
        self._fetch({ANSWERS + handle for node in nodes for handle in asks_sideways(node.authority)})
        for node in nodes:
            self._turned.add(node.stored.id)
            self._linker.turn_links_round(node)

    def _fetch(self, keys: Iterable[str], *, again: bool = False) -> set[str]:
        """Bring in the stored holders of keys not yet fetched, and return the ids of those that stay."""
        new_keys = set(keys) if again else set(keys) - self._fetched_keys
        self._fetched_keys |= new_keys
        found: set[str] = set()
        for group in batches(sorted(new_keys), BATCH):
            for batch in batches(self._old.scan_stored([group]), BATCH):
                ids = [stored.id for stored in batch]
                settled = self._staging.settled(ids)
                self._room -= len(ids) - len(settled)
                if self._room < 0:
                    raise TooWide
                self._staging.put([node_of(stored) for stored in batch if stored.id not in settled])
                found.update(self._staging.stored(ids))
        return found
