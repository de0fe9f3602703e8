"""Dangling, one-way, circular and reversed links. A link leads where it led when the file was loaded."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from api.cataloguing.audit.graphs import cycles
from api.cataloguing.audit.report import Certainty, Cited, Finding
from api.cataloguing.phrases import Phrase
from indexer.loading import link_keys
from indexer.loading.references import VARIANT, Node
from indexer.loading.relations import OPPOSITES
from indexer.loading.resolver import Candidate, Resolver
from indexer.records.model import Link, LinkKind

_PAIRED = OPPOSITES.keys() - {"narrower", "related"}


class _Edge(NamedTuple):
    kind: LinkKind
    dated: bool
    mutual: bool
    """The rules expect a link back."""


class Links:
    def __init__(self, resolver: Resolver, cited: Mapping[str, Cited]) -> None:
        self._resolver = resolver
        self._cited = cited
        self._edges: dict[tuple[str, str], list[_Edge]] = defaultdict(list)
        self._broken: dict[tuple[Certainty, Phrase], list[Cited]] = defaultdict(list)
        self._missing: dict[str, str] = {}  # one wording for each id, so that all links to it make one finding
        self._found: list[Finding] = []

    def add(self, node: Node) -> None:
        own = self._cited[node.stored.id]
        for link in node.authority.links:
            if node.authority.status == "deleted" and link.kind != "replacement":
                continue
            target = self._resolver.target(link, node)
            if target is None:
                self._add_unresolved(node, link, own)
                continue
            if fault := _fault(link, target):
                self._broken[fault].append(own)
            if link.reversed:
                self._report_reversed("certain", Phrase(f"note_says_{link.kind}", (target.heading,)), own.id, target.id)
            elif link.kind == "broader" and _lies_in(target, node):
                self._report_reversed("likely", Phrase("parent_inside", (target.heading,)), own.id, target.id)
            if not target.deleted or link.kind == "replacement":
                alike = target.type == node.authority.type != "other" and node.authority.status != "explanatory"
                mutual = link.kind in _PAIRED or (link.kind == "related" and alike)
                self._edges[own.id, target.id].append(_Edge(link.kind, bool(link.since or link.until), mutual))

    def linked(self, one: str, other: str) -> bool:
        return (one, other) in self._edges or (other, one) in self._edges

    def findings(self) -> Iterator[Finding]:
        yield from self._found
        for (certainty, detail), records in self._broken.items():
            yield Finding("dangling_link", certainty, detail, tuple(dict.fromkeys(records)))
        yield from self._unanswered()
        yield from self._circles()

    def _add_unresolved(self, node: Node, link: Link, own: Cited) -> None:
        by_id = link.id and link_keys.id_handle(link.id) == link_keys.id_handle(node.authority.id)
        if by_id or (not link.id and link.name.display == own.heading):
            self._found.append(Finding("circular_link", "certain", Phrase("self_link"), (own,)))
        elif link.id:
            name = self._missing.setdefault(link.id, link.name.display)
            self._broken["certain", Phrase("no_such_id", (name, link.id))].append(own)
        else:
            # With no id, it may be a name that was never meant to have a record.
            certainty: Certainty = "likely" if link.kind in ("broader", "replacement") else "possible"
            self._broken[certainty, Phrase("no_such_heading", (link.name.display,))].append(own)

    def _report_reversed(self, certainty: Certainty, detail: Phrase, *ids: str) -> None:
        self._found.append(Finding("reversed_link", certainty, detail, self._cite(*ids)))

    def _cite(self, *ids: str) -> tuple[Cited, ...]:
        return tuple(self._cited[record_id] for record_id in ids)

    def _unanswered(self) -> Iterator[Finding]:
        for (start, end), edges in self._edges.items():
            back = self._edges.get((end, start))
            if not back:
                if mutual := [edge.kind for edge in edges if edge.mutual]:
                    certainty: Certainty = "likely" if mutual[0] in _PAIRED else "possible"
                    yield Finding("one_way_link", certainty, Phrase(f"no_way_back_{mutual[0]}"), self._cite(start, end))
                continue
            kinds = {edge.kind for edge in (*edges, *back)}
            # Dates may show that a name came back, and two pseudonyms of one person do link to each other.
            if start < end and len(kinds) == 1 and not all(edge.dated for edge in (*edges, *back)):
                kind = kinds.pop()
                if kind in ("earlier", "later", "real_name"):
                    yield Finding("reversed_link", "certain", Phrase(f"both_{kind}"), self._cite(start, end))

    def _circles(self) -> Iterator[Finding]:
        for circle in cycles(self._arrows("broader", "narrower")):
            yield Finding("circular_link", "certain", Phrase("circle_broader"), self._cite(*circle))
        for circle in cycles(self._arrows("replacement", None)):
            yield Finding("circular_link", "certain", Phrase("circle_replacement"), self._cite(*circle))
        for circle in cycles(self._arrows("later", "earlier")):
            if len(circle) > 2:  # two that disagree have a reversed link
                yield Finding("circular_link", "possible", Phrase("circle_later"), self._cite(*circle))

    def _arrows(self, forwards: LinkKind, backwards: LinkKind | None) -> set[tuple[str, str]]:
        found = set()
        for (start, end), edges in self._edges.items():
            for edge in edges:
                if edge.kind in (forwards, backwards):
                    found.add((start, end) if edge.kind == forwards else (end, start))
        if forwards == "later":
            return {(start, end) for start, end in found if (end, start) not in found}
        return found


def _fault(link: Link, target: Candidate) -> tuple[Certainty, Phrase] | None:
    """What is wrong with a link that does lead somewhere."""
    if target.deleted and link.kind != "replacement":
        return "certain", Phrase("to_deleted", (target.heading, target.id))
    if not link.id:
        return None
    if link_keys.id_handle(target.bare_id) not in map(link_keys.id_handle, (link.id, link_keys.unwrapped_id(link.id))):
        return "likely", Phrase("wrong_id", (link.name.display, link.id, target.bare_id))
    asked = set(link_keys.asked(link.name))
    if link.name.name and all(asked.isdisjoint(known.handles) for known in target.names if known.directness <= VARIANT):
        return "likely", Phrase("other_heading", (link.name.display, link.id, target.heading))
    return None


def _lies_in(parent: Candidate, node: Node) -> bool:
    """Whether the supposed parent's own heading puts it inside this record."""
    heading, places = node.authority.heading, parent.names[0].setting.places
    if node.authority.type != "place" or len(places) <= len(heading.qualifiers):
        return False
    own = link_keys.wording(heading)
    return any(place in (own.whole, own.bare) for place, _ in places)
