"""Leads a query from its plainest reading to its most far-fetched, and stops as soon as a record fits well."""

from collections.abc import Sequence
from dataclasses import replace

from analyzers.grammar.equivalents import Equivalents
from analyzers.text import tokens
from api.matching.chunks import Chunk, chunks_of_text
from api.matching.context import Surrounding, Surroundings, surrounding_of_record
from api.matching.deciding import decide
from api.matching.ids import find_by_id, is_surely_an_id, with_id_as_a_guess
from api.matching.lexicon import Lexicon, Reach
from api.matching.limits import DEADLINE, MAX_CONTEXT_PARTS, MAX_NAME_WORDS
from api.matching.reading import Reading, first_readings, further_readings, retyped_readings
from api.matching.retrieval import is_found_well, look_up_words, retrieve
from api.matching.rounds import Budget, Steps, Task, gather, side_by_side
from api.matching.scoring import Candidate, Scorer
from api.matching.types import Query, Result
from indexer.engines.base import Get, Snapshot
from indexer.entry import Entry
from indexer.records.model import ENTITY_TYPES, EntityType

Readings = Sequence[tuple[EntityType, Reading]]

_COSTS = ("romanisation", "spelling", "typo", "ending", "adjective", "translation", "abbreviation", "guess")
_FITS_WELL = {"place": 2.5, "person": 1.0, "organisation": 3.0, "other": 3.0}
"""The most that a complete name may cost for the search to stop at it."""
_HOPELESS_BELOW = 0.0
_WORTH_A_THIRD_TRY = ("order", "joined")
_UNEXPLAINED = (
    "contradicts_region",
    "contradicts_district",
    "contradicts_place",
    "unplaced_region",
    "unplaced_district",
    "term_different",
    "term_narrows",
    "missing_area_term",
    "split_unconfirmed",
    "context_unconfirmed",
    "dates_conflict",
    "far_away",
)


class Matcher:
    """Belongs to one snapshot."""

    def __init__(self, snapshot: Snapshot, equivalents: Equivalents, threshold: float) -> None:
        self.snapshot = snapshot
        self.lexicon = Lexicon(equivalents)
        self.surroundings = Surroundings(self.lexicon)
        self.kinds = [kind for kind in ENTITY_TYPES if snapshot.summary.types.get(kind)]
        self._threshold = threshold

    def searching(self, queries: Sequence[Query]) -> Steps[list[list[Result]]]:
        tasks = []
        for query in queries:
            search = Search(self, query)
            threshold = self._threshold if query.threshold is None else query.threshold
            tasks.append(search.budget.charge(search.results(threshold)))
        return side_by_side(tasks, self.snapshot)


class Search:
    def __init__(self, matcher: Matcher, query: Query) -> None:
        self.budget = Budget(DEADLINE)
        self._matcher, self._query = matcher, query
        self._tokens = tokens(query.text)
        self._kinds = [kind for kind in matcher.kinds if query.type in (None, kind)]
        self._given: list[Surrounding] = []
        self._best: dict[str, Candidate] = {}
        self._unseen: dict[EntityType, Candidate] = {}

    def results(self, threshold: float) -> Task[list[Result]]:
        query = self._query
        if is_surely_an_id(query.text) and (found := (yield from find_by_id(query))):
            return found
        candidates = yield from self.candidates()
        whole = not self.budget.ran_out and len(self._tokens) <= MAX_NAME_WORDS
        return (yield from with_id_as_a_guess(query, (yield from decide(query, candidates, threshold, whole))))

    def candidates(self) -> Task[list[Candidate]]:
        if not self._tokens:
            return []
        if self._query.within:
            self._given = yield from self._resolve_within()
        equivalents = self._matcher.lexicon.equivalents
        first = [(kind, one) for kind in self._kinds for one in first_readings(self._tokens, kind, equivalents)]
        yield from self._try_all(first, Reach.CLOSE)
        if not self._fits_well():
            yield from self._look_further([(kind, one) for kind, one in first if not one.guess])
        return [*self._best.values(), *self._unseen.values()]

    def _look_further(self, plain: Readings) -> Task[None]:
        several = self._kinds if len(self._tokens) > 1 else ()
        further = [(kind, one) for kind in several for one in further_readings(self._tokens, kind)]
        yield from gather([self._try_all(plain, Reach.FAR), self._try_all(further, Reach.CLOSE)])
        if all(candidate.score < _HOPELESS_BELOW for candidate in self._best.values()):
            retyped = [(kind, one) for kind in self._kinds for one in retyped_readings(self._query.text, kind)]
            yield from gather(
                [
                    self._try_all(retyped, Reach.CLOSE),
                    self._try_all([(kind, one) for kind, one in further if one.guess in _WORTH_A_THIRD_TRY], Reach.FAR),
                    self._try_all([(kind, one) for kind, one in plain if kind == "place"], Reach.DESPERATE),
                ]
            )

    def _try_all(self, readings: Readings, reach: Reach) -> Task[object]:
        return gather([self._try(kind, reading, reach) for kind, reading in readings])

    def _resolve_within(self) -> Task[list[Surrounding]]:
        texts = [text.strip() for text in self._query.within]
        ids = [text for text in texts if is_surely_an_id(text) or (text.isascii() and " " not in text)]
        records: dict[str, Entry] = {entry.id: entry for entry in (yield [Get(ids)])[0]} if ids else {}
        named = [chunk for text in texts if text not in records for chunk in chunks_of_text(text)]
        return [*map(surrounding_of_record, records.values()), *(yield from self._resolve(named, far=True))]

    def _resolve(self, chunks: Sequence[Chunk], far: bool) -> Task[list[Surrounding]]:
        resolve = self._matcher.surroundings.resolve
        return gather([resolve(chunk, far) for chunk in chunks[:MAX_CONTEXT_PARTS]])

    def _try(self, kind: EntityType, reading: Reading, reach: Reach) -> Task[None]:
        if self.budget.spent():
            return
        similar = yield from look_up_words(reading, kind, self._matcher.lexicon, reach)
        if kind == "place" and not reach and not reading.guess and not is_found_well(reading, similar):
            return  # the next step finds the same and more
        surroundings = self._given
        if reading.context:
            if not any(one.matches for one in similar):
                return
            named = yield from self._resolve(reading.context, far=reading.guess != "split")
            if reading.guess == "split" and not _is_credible(named):
                return
            surroundings = [*named, *surroundings]
        found = yield from retrieve(self._query, kind, reading, similar, surroundings, reach)
        scorer = Scorer(self._query, kind, reading, similar, surroundings)
        scored = {}
        for number, entry in enumerate(found.entries.values()):
            if number % 16 == 15 and self.budget.spent():
                break
            if (candidate := scorer.score(entry)) and _is_allowed(candidate):
                scored[entry.id] = candidate
                if entry.id not in self._best or candidate.score > self._best[entry.id].score:
                    self._best[entry.id] = candidate
        if found.unseen > 1 and (seen := [scored[entry.id] for entry in found.like_unseen if entry.id in scored]):
            stand_in = replace(min(seen, key=lambda one: one.score), count=found.unseen)
            if kind not in self._unseen or stand_in.score > self._unseen[kind].score:
                self._unseen[kind] = stand_in

    def _fits_well(self) -> bool:
        if not self._best:
            return False
        best = max(self._best.values(), key=lambda candidate: candidate.score)
        name, kind = best.name.evidence, best.entry.type
        if not best.name.complete and (kind != "person" or best.name.leftover or "full_name" not in name):
            return False
        if kind == "person" and "romanised" in name and len(best.name.pairs) == 1:
            return False  # a lone foreign name has too many possible Russian spellings
        cost = sum([name.get(piece, 0.0) for piece in _COSTS])
        return cost <= _FITS_WELL[kind] and not any(map(best.has, _UNEXPLAINED))


def _is_credible(named: Sequence[Surrounding]) -> bool:
    """Words cut off a name pass for context only if the file knows them as places, or a term says that they are."""
    return any(one.known for one in named) and all(one.known or one.level != "place" for one in named)


def _is_allowed(candidate: Candidate) -> bool:
    """Initials made from a query's words can only mean a heading that is itself in capitals."""
    return candidate.reading.guess != "acronym" or (candidate.name.complete and candidate.name.form.text.isupper())
