"""Works out each record's parents, ancestors and relations from the links of all.

The outcome depends only on the records, never on the order in which they came.
"""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from indexer.documents import Placement, labels, make_entry
from indexer.engines.base import Stored
from indexer.entry import Relation
from indexer.loading.references import Node, Outward, lies_somewhere
from indexer.loading.relations import MAX_INCOMING, OPPOSITES, merged, turned_round
from indexer.loading.resolver import CACHE, Candidate, Resolver
from indexer.loading.staging import Staging

MAX_ANCESTORS = 200


class Above(NamedTuple):
    """Ids of what a record points up to, deleted records included."""

    linked: tuple[str, ...]
    implied: tuple[str, ...]
    """By its qualifiers, or by its heading's being a part of another."""


class Lineage(NamedTuple):
    parents: tuple[str, ...]
    ancestors: tuple[str, ...]
    context: tuple[str, ...]
    detours: frozenset[str]
    """The deleted records that were passed on the way up, for their replacements."""


class Linker:
    def __init__(self, staging: Staging) -> None:
        self._staging = staging
        self._resolver = Resolver(staging)
        self._above_id = lru_cache(CACHE)(self._find_above)
        self._replacement = lru_cache(CACHE)(self._find_replacement)
        self._reach = lru_cache(CACHE)(lambda record_id: self._climb(self._above_id(record_id), record_id)[0])
        self.labels = lru_cache(CACHE)(self._find_labels)
        self._shared_lineage = lru_cache(CACHE)(self._lineage)
        staging.clear_incoming()

    def turn_links_round(self, node: Node) -> None:
        """Tell the records that this one links to. Call it once for each, before placing any that it links to."""
        stored, authority = node
        if authority.status == "deleted":
            return
        for link in authority.links:
            if link.kind in OPPOSITES and (target := self._resolver.target(link, node)):
                relation = turned_round(link, authority.links, stored.id, authority.heading.display)
                self._staging.add_incoming(target.id, relation, bool(link.since or link.until))

    def next_up(self, record_id: str) -> list[str]:
        """The records that must be linked before this one, or one below it, can be placed."""
        linked, implied = self._above_id(record_id)
        replacement = self._replacement(record_id)
        return [*linked, *implied, *([replacement] if replacement else [])]

    def place(self, node: Node) -> tuple[Placement, frozenset[str]]:
        """The record's placement, and its detours."""
        stored, authority = node
        targets = [self._resolver.target(link, node) for link in authority.links]
        above = self._above(node, targets)
        lineage = self._shared_lineage(above, "")
        if stored.id in lineage.ancestors:  # a cycle
            lineage = self._lineage(above, stored.id)
        own = []
        for link, target in zip(authority.links, targets, strict=True):
            if target is None:
                own.append(Relation(link.kind, "", link.name.display or link.id, link.since, link.until))
            elif link.kind not in ("broader", "narrower"):
                own.append(Relation(link.kind, target.id, target.heading, link.since, link.until))
        incoming = self._staging.incoming(stored.id, MAX_INCOMING)
        relations = merged(own, incoming) if own or incoming else ()
        return Placement(lineage.parents, lineage.ancestors, lineage.context, relations), lineage.detours

    def place_any(self, outward: Outward, source: str) -> tuple[Placement, frozenset[str], frozenset[str]]:
        """As `place`, for all the records that say this and that nothing links to. Third come the ids it excepts."""
        node = Node(Stored("", source, "", "", 0), outward.as_authority())
        placement, detours = self.place(node)
        rivals = [rival.id for link in outward.links for rival in self._resolver.rivals(link, node)]
        return placement, detours, detours.union(placement.ancestors, rivals)

    def _find_above(self, record_id: str) -> Above:
        node = self._staging.node(record_id)
        links = node.authority.links
        return self._above(node, [self._resolver.target(link, node) for link in links])

    def _above(self, node: Node, targets: list[Candidate | None]) -> Above:
        stored, authority = node
        resolved = zip(authority.links, targets, strict=True)
        linked = [target.id for link, target in resolved if target and link.kind == "broader"]
        linked += self._staging.claiming_as_child(stored.id)
        implied: tuple[str, ...] = ()
        if lies_somewhere(authority):
            heading = authority.heading
            if heading.qualifiers:
                implied = self._resolver.locations(heading.qualifiers, stored.source)
                if stored.id in implied:
                    implied = tuple([place for place in implied if place != stored.id])
            if (heading.parts or heading.subdivisions) and (whole := self._resolver.whole(node)):
                implied = (whole.id, *implied)
        return Above(tuple(linked), implied)

    def _find_replacement(self, record_id: str) -> str | None:
        """The one record that replaces a deleted one. A heading that was split keeps its children."""
        node = self._staging.node(record_id)
        if node.authority.status != "deleted":
            return None
        targets = [self._resolver.target(link, node) for link in node.authority.links if link.kind == "replacement"]
        ids = {target.id if target else None for target in targets}
        return ids.pop() if len(ids) == 1 else None

    def _standing(self, ids: Iterable[str], detours: set[str]) -> list[str]:
        """The ids, with each deleted record's replacement in its stead."""
        found = []
        for record_id in ids:
            passed = set()
            while record_id not in passed and (replacement := self._replacement(record_id)):
                passed.add(record_id)
                record_id = replacement
            detours |= passed
            found.append(record_id)
        return list(dict.fromkeys(found))

    def _climb(self, above: Above, own_id: str) -> tuple[tuple[str, ...], set[str]]:
        """Everything above, breadth first, and the detours taken."""
        detours: set[str] = set()
        found = [each for each in self._standing(above.linked + above.implied, detours) if each != own_id]
        seen = {own_id, *found}
        for record_id in found:
            if len(found) >= MAX_ANCESTORS:
                break
            linked, implied = self._above_id(record_id)
            further = [each for each in self._standing(linked + implied, detours) if each not in seen]
            seen.update(further)
            found += further
        return tuple(found), detours

    def _lineage(self, above: Above, own_id: str) -> Lineage:
        reached, detours = self._climb(above, own_id)
        linked = self._standing(above.linked, detours)
        direct = [each for each in self._standing(above.linked + above.implied, detours) if each != own_id]
        # A qualifier names the country as well as the district, but only the district is a parent.
        parents = [
            each
            for each in direct
            if each in linked
            or not any(each in self._reach(other) and other not in self._reach(each) for other in direct)
        ]
        further = sorted(set(reached).difference(parents), key=lambda each: (-len(self._reach(each)), each))
        ancestors = (*parents, *further)
        context = tuple([label for ancestor in ancestors for label in self.labels(ancestor)])
        return Lineage(tuple(parents), ancestors, context, frozenset(detours))

    def _find_labels(self, record_id: str) -> tuple[str, ...]:
        stored, authority = self._staging.node(record_id)
        return labels(make_entry(stored, authority, Placement()))
