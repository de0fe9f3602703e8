"""Which record a link or a qualifier means. Where two fit equally well, neither does."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from analyzers.grammar.terms import TERMS
from indexer.loading import link_keys
from indexer.loading.references import HEADING, Node, locations, names, wholes
from indexer.loading.staging import Staging
from indexer.loading.versions import bare_id
from indexer.records.model import EntityType, Link, Name

CACHE = 30_000
HANDLES_CACHED = 2_000
_NUMBERS = re.compile(r"\d+|\b[IVX]+\b")


class Asker(NamedTuple):
    """The record that has the link, reduced to what may change where the link leads."""

    source: str
    tag: str


class Setting(NamedTuple):
    """What tells homonyms apart."""

    places: frozenset[tuple[str, str]]
    """Each qualifier's bare wording, with its term if that is part of the wording."""
    dates: frozenset[str]


class Known(NamedTuple):
    """One name of a candidate."""

    directness: int
    handles: list[str]
    setting: Setting
    is_whole: bool
    """It is not a direction, a stretch or a period of something: `Норвегия`, but not `Норвегия (сев.)`."""


class Candidate(NamedTuple):
    id: str
    bare_id: str
    source: str
    type: EntityType
    tag: str
    heading: str
    deleted: bool
    names: list[Known]


@lru_cache(maxsize=8192)
def setting_of(qualifiers: tuple[str, ...], dates: str) -> Setting:
    wordings = [link_keys.wording(link_keys.qualifier_name(qualifier)) for qualifier in qualifiers]
    places = frozenset([(each.bare, each.term if each.bare == each.whole else "") for each in wordings])
    return Setting(places, frozenset(_NUMBERS.findall(dates)))


def agree(one: Setting, other: Setting) -> bool:
    """Whether neither says anything against the other."""
    if not (one.dates <= other.dates or other.dates <= one.dates):
        return False
    if one.places <= other.places or other.places <= one.places:
        return True
    # `(Свердловская область; РФ)` and `(Россия, Свердловская область)`: one region, and no two different districts.
    rival_terms = {term for _, term in one.places - other.places} & {term for _, term in other.places - one.places}
    return any(term for _, term in one.places & other.places) and not any(rival_terms)


def _is_region(term: str) -> bool:
    return term in TERMS and TERMS[term].kind == "area" and TERMS[term].prominence >= link_keys.LANDMARK_PROMINENCE


class Resolver:
    """Staging must already hold every record that answers to the handles asked for."""

    def __init__(self, staging: Staging) -> None:
        self._staging = staging
        self._candidate = lru_cache(CACHE)(self._read_candidate)
        self._by_name = lru_cache(CACHE)(self._best_by_name)
        self._by_heading = lru_cache(CACHE)(self._best_by_heading)
        self._by_id = lru_cache(CACHE)(self._best_by_id)
        self._answering = lru_cache(HANDLES_CACHED)(self._read_answering)
        self.locations = lru_cache(CACHE)(self._locations)

    def target(self, link: Link, node: Node) -> Candidate | None:
        stored, authority = node
        if link.id and (found := _only(self._by_id(link, stored.source), stored.id)):
            return found
        return _only(self._by_heading(link, stored.source, authority.type, authority.tag), stored.id)

    def rivals(self, link: Link, node: Node) -> list[Candidate]:
        """The records among which `target` chooses."""
        stored, authority = node
        by_id = self._by_id(link, stored.source) if link.id else []
        return by_id + self._by_heading(link, stored.source, authority.type, authority.tag)

    def _best_by_heading(self, link: Link, source: str, entity_type: EntityType, tag: str) -> list[Candidate]:
        if link.name.name:
            for name in (link.name, *(wholes(link.name) if link.kind == "broader" else ())):
                if best := self._best_by_name(name, link.type or entity_type, Asker(source, tag)):
                    return best
        return []

    def whole(self, node: Node) -> Candidate | None:
        """The body that a subdivision stands under, or the place that this is a part of."""
        authority = node.authority
        asker = Asker(node.stored.source, "")
        for name in wholes(authority.heading):
            if best := self._by_name(name, authority.type, asker):
                return _only(best, node.stored.id)
        return None

    def _locations(self, qualifiers: tuple[str, ...], source: str) -> tuple[str, ...]:
        """The places that qualifiers name. Each is told from its homonyms by the others."""
        found = []
        for name in locations(qualifiers):
            others = tuple([other for other in qualifiers if other != name.display and link_keys.is_location(other)])
            best = self._best_by_name(name._replace(qualifiers=others), "place", Asker(source, ""), True)
            if len(best) == 1:
                found.append(best[0].id)
        return tuple(found)

    def _best_by_id(self, link: Link, source: str) -> list[Candidate]:
        ranked = []
        for given in dict.fromkeys((link.id, link_keys.unwrapped_id(link.id))):
            for candidate in self._answering(link_keys.id_handle(given)):
                foreign = candidate.source != source
                # Every agency has a record 1: an id from elsewhere counts only if the name bears it out.
                if (foreign or given != link.id) and not self._bears_out(link, candidate):
                    continue
                ranked.append(((foreign, given != link.id, candidate.bare_id != given), candidate))
        return _best(ranked)

    @staticmethod
    def _bears_out(link: Link, candidate: Candidate) -> bool:
        if not link.name.name:
            return not link_keys.unwrapped_id(link.id).isdigit()
        asked = set(link_keys.asked(link.name))
        return any(not asked.isdisjoint(known.handles) for known in candidate.names)

    def _best_by_name(self, name: Name, wanted: EntityType, asker: Asker, located: bool = False) -> list[Candidate]:
        setting = setting_of(name.qualifiers, name.dates)
        is_region = _is_region(link_keys.wording(name).term)
        ranked = []
        for loose_term, handle in enumerate(link_keys.asked(name, landmark=located)):
            for candidate in self._answering(handle):
                # A state is a place to one cataloguer and a body to another.
                other_type = candidate.type != wanted
                if other_type and (located or loose_term or {candidate.type, wanted} != {"place", "organisation"}):
                    continue
                for known in candidate.names:
                    if handle not in known.handles or not agree(setting, known.setting):
                        continue
                    if located and not known.is_whole:
                        continue
                    # Within one convention `Брест (Франция)` is written so just because it is not `Брест`.
                    unqualified = setting.places and not known.setting.places and known.directness == HEADING
                    if unqualified and candidate.tag == asker.tag and not is_region:
                        continue
                    loose_setting = not known.setting.places <= setting.places if located else known.setting != setting
                    rank = (
                        candidate.source != asker.source,
                        other_type,
                        loose_setting + loose_term,
                        candidate.deleted,
                        known.directness,
                    )
                    ranked.append((rank, candidate))
        return _best(ranked)

    def _read_answering(self, handle: str) -> list[Candidate]:
        return [self._candidate(sequence) for sequence in self._staging.answering(handle)]

    def _read_candidate(self, sequence: int) -> Candidate:
        node = self._staging.node_at(sequence)
        stored, authority = node
        known = [
            Known(
                directness,
                link_keys.answered(name, authority.type),
                setting_of(name.qualifiers, name.dates),
                not name.dates and all(map(link_keys.is_location, name.qualifiers)),
            )
            for directness, name in names(node)
        ]
        heading, deleted = authority.heading.display, authority.status == "deleted"
        return Candidate(
            stored.id, bare_id(stored), stored.source, authority.type, authority.tag, heading, deleted, known
        )


def _best(ranked: Sequence[tuple[tuple[int, ...], Candidate]]) -> list[Candidate]:
    top = min((rank for rank, _ in ranked), default=None)
    # Three are enough to know that there is more than one besides the asker.
    return list({candidate.id: candidate for rank, candidate in ranked if rank == top}.values())[:3]


def _only(best: list[Candidate], own_id: str) -> Candidate | None:
    if len(best) == 2 and own_id in (best[0].id, best[1].id):
        return best[best[0].id == own_id]
    return best[0] if len(best) == 1 and best[0].id != own_id else None
