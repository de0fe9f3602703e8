"""Leads a query from its plainest reading to its most far-fetched, and stops as soon as a record fits well."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from analyzers.grammar.equivalents import Equivalents
from analyzers.names.location import chunks_of_text
from analyzers.text import tokens
from api.matching.context import Surrounding, Surroundings, surrounding_of_record
from api.matching.deciding import decide
from api.matching.identified import answer
from api.matching.ids import is_surely_an_id
from api.matching.kinds.base import Candidate, Inquiry, Kind
from api.matching.kinds.body.search import BodySearch
from api.matching.kinds.person.search import PersonSearch
from api.matching.kinds.place.search import PlaceSearch
from api.matching.lexicon import Lexicon, Reach
from api.matching.limits import DEADLINE, MAX_NAME_WORDS
from api.matching.rounds import Budget, Steps, Task, gather, side_by_side
from api.matching.types import Query, Result
from indexer.engines.base import Get, Snapshot
from indexer.entry import Entry
from indexer.records.model import EntityType

KINDS: dict[EntityType, type[Kind]] = {
    "place": PlaceSearch,
    "person": PersonSearch,
    "organisation": BodySearch,
    "other": BodySearch,
}
_HOPELESS_BELOW = 0.0


class Matcher:
    """Belongs to one snapshot."""

    def __init__(self, snapshot: Snapshot, equivalents: Equivalents, threshold: float) -> None:
        self.snapshot = snapshot
        self.lexicon = Lexicon(equivalents)
        self.surroundings = Surroundings(self.lexicon)
        self._threshold = threshold

    def searching(self, queries: Sequence[Query]) -> Steps[list[list[Result]]]:
        tasks = []
        for inquiry in map(self.inquiry, queries):
            threshold = self._threshold if inquiry.query.threshold is None else inquiry.query.threshold
            tasks.append(inquiry.budget.charge(answer(inquiry.query, threshold, partial(_by_name, inquiry, threshold))))
        return side_by_side(tasks, self.snapshot)

    def inquiry(self, query: Query) -> Inquiry:
        records = self.snapshot.summary.types
        return Inquiry(query, tokens(query.text), self.lexicon, self.surroundings, records, Budget(DEADLINE))


def _by_name(inquiry: Inquiry, threshold: float, query: Query) -> Task[list[Result]]:
    if query is not inquiry.query:  # its identifiers were taken out
        inquiry = replace(inquiry, query=query, tokens=tokens(query.text))
    candidates = yield from find_candidates(inquiry)
    whole = not inquiry.budget.ran_out and len(inquiry.tokens) <= MAX_NAME_WORDS
    return (yield from decide(query, candidates, threshold, whole))


def find_candidates(inquiry: Inquiry, furthest: Reach = Reach.DESPERATE) -> Task[list[Candidate]]:
    if not inquiry.tokens:
        return []
    if inquiry.query.within:
        inquiry.within = yield from _resolve_within(inquiry)
    asked = inquiry.query.type
    kinds = [kind(inquiry, type) for type, kind in KINDS.items() if asked in (None, type) and inquiry.records.get(type)]
    best: dict[str, Candidate] = {}
    stand_ins: dict[str, Candidate] = {}
    for reach in Reach:
        for found in (yield from gather([kind.find(reach) for kind in kinds])):
            for one in found:
                kept, key = (best, one.entry.id) if one.count == 1 else (stand_ins, one.entry.type)
                if key not in kept or one.score > kept[key].score:
                    kept[key] = one
        leader = max(best.values(), key=lambda one: one.score, default=None)
        enough = leader and (leader.fits_well() if reach == Reach.CLOSE else leader.score >= _HOPELESS_BELOW)
        if enough or reach == furthest or inquiry.budget.spent():
            break
    return [*best.values(), *stand_ins.values()]


def _resolve_within(inquiry: Inquiry) -> Task[list[Surrounding]]:
    texts = [text.strip() for text in inquiry.query.within]
    ids = [text for text in texts if is_surely_an_id(text) or (text.isascii() and " " not in text)]
    records: dict[str, Entry] = {entry.id: entry for entry in (yield [Get(ids)])[0]} if ids else {}
    named = [chunk for text in texts if text not in records for chunk in chunks_of_text(text)]
    resolved = yield from inquiry.surroundings.resolve_all(named, far=True)
    return [*map(surrounding_of_record, records.values()), *resolved]
