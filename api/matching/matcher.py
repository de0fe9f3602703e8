"""Leads a query from its plainest reading to its most far-fetched, and stops as soon as a record fits well."""

import re
from collections.abc import Sequence
from dataclasses import replace

from analyzers.comparing.equivalents import Equivalents
from analyzers.scripts import is_cyrillic
from analyzers.text import tokens
from api.matching import history
from api.matching.chunks import Chunk, chunks_of_text
from api.matching.context import Surrounding, Surroundings, surrounding_of_record
from api.matching.deciding import decide
from api.matching.explaining import reason
from api.matching.lexicon import Lexicon, Reach
from api.matching.limits import DEADLINE, MAX_CONTEXT_PARTS, MAX_NAME_WORDS
from api.matching.reading import Reading, first_readings, further_readings
from api.matching.retrieval import look_up_words, retrieve
from api.matching.rounds import Budget, Task, gather, run
from api.matching.scoring import Candidate, Scorer
from api.matching.types import Query, Result
from indexer import keys
from indexer.engines.base import Find, Get, Snapshot
from indexer.entry import Entry
from indexer.records.model import ENTITY_TYPES, EntityType

_LOOKS_LIKE_AN_ID = re.compile(r"[^\s,]*[\d\\:_][^\s,]*|[a-z]{1,3} +\d+")
_SHORT_NUMBER = re.compile(r"\d{1,4}")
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

    def search_many(self, queries: Sequence[Query]) -> list[list[Result]]:
        tasks = []
        for query in queries:
            search = Search(self, query)
            threshold = self._threshold if query.threshold is None else query.threshold
            tasks.append(search.budget.charge(search.results(threshold)))
        return run(gather(tasks), self.snapshot)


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
        text = self._query.text.strip()
        if (
            _LOOKS_LIKE_AN_ID.fullmatch(text)
            and not _SHORT_NUMBER.fullmatch(text)
            and (found := (yield from self._by_id(text)))
        ):
            return found
        candidates = yield from self.candidates()
        whole = not self.budget.ran_out and len(self._tokens) <= MAX_NAME_WORDS
        results = yield from decide(self._query, candidates, threshold, whole)
        if (
            text
            and " " not in text
            and text.isascii()
            and text == text.lower()
            and not (results and results[0].score >= 50)
        ):
            # An id that is also a word or a small number yields to a name.
            by_id = [replace(result, match=False, score=50.0) for result in (yield from self._by_id(text))[:1]]
            rest = [replace(one, score=round(one.score / 2, 1)) for one in results if by_id and one.id != by_id[0].id]
            return [*by_id, *rest][: self._query.limit] if by_id else results
        return results

    def candidates(self) -> Task[list[Candidate]]:
        if not self._tokens:
            return []
        if self._query.within:
            self._given = yield from self._resolve_within()
        equivalents = self._matcher.lexicon.equivalents
        first = [(kind, one) for kind in self._kinds for one in first_readings(self._tokens, kind, equivalents)]
        yield from gather([self._try(kind, reading, Reach.CLOSE) for kind, reading in first])
        if not self._fits_well():
            text = self._query.text
            further = [(kind, one) for kind in self._kinds for one in further_readings(text, self._tokens, kind)]
            tasks = [self._try(kind, reading, Reach.FAR) for kind, reading in first if not reading.guess]
            yield from gather(tasks + [self._try(kind, reading, Reach.CLOSE) for kind, reading in further])
            if all(candidate.score < _HOPELESS_BELOW for candidate in self._best.values()):
                tasks = [self._try(kind, one, Reach.FAR) for kind, one in further if one.guess in _WORTH_A_THIRD_TRY]
                if "place" in self._kinds and not is_cyrillic(self._tokens[-1].word):
                    plain = [one for kind, one in first if kind == "place" and not one.guess]
                    tasks += [self._try("place", one, Reach.DESPERATE) for one in plain]
                yield from gather(tasks)
        return [*self._best.values(), *self._unseen.values()]

    def _resolve_within(self) -> Task[list[Surrounding]]:
        texts = [text.strip() for text in self._query.within]
        ids = [text for text in texts if _LOOKS_LIKE_AN_ID.fullmatch(text) or (text.isascii() and " " not in text)]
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
        surroundings = self._given
        if reading.context:
            if not any(one.matches for one in similar):
                return
            named = yield from self._resolve(reading.context, far=reading.guess != "split")
            if reading.guess == "split" and not _is_credible(named):
                return
            surroundings = [*named, *surroundings]
        found = yield from retrieve(self._query, kind, reading, similar, surroundings, wide=reach > Reach.CLOSE)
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

    def _by_id(self, text: str) -> Task[list[Result]]:
        query = self._query
        exact, loose = yield [Get([text]), Find([[keys.control_number_key(text)]], query.limit + 1)]
        entries: list[Entry] = [
            entry
            for entry in exact or loose
            if query.type in (None, entry.type) and (not query.inside or query.inside in entry.ancestors)
        ]
        results = []
        for entry in entries[: query.limit]:
            current = yield from history.replacement(entry)
            reasons = [reason("id", query.language)]
            if current is not entry:
                reasons.append(reason("replaces", query.language, entry.heading))
            if current.status in ("deleted", "explanatory"):
                reasons.append(reason(current.status, query.language))
            sure = len(entries) == 1 and current.status in ("established", "provisional")
            score = round(100 / len(entries), 1)
            results.append(Result(current, score, sure, entry.id, "heading", True, False, tuple(reasons)))
        return results


def _is_credible(named: Sequence[Surrounding]) -> bool:
    """Words cut off a name pass for context only if the file knows them as places, or a term says that they are."""
    return any(one.known for one in named) and all(one.known or one.level != "place" for one in named)


def _is_allowed(candidate: Candidate) -> bool:
    """Initials made from a query's words can only mean a heading that is itself in capitals."""
    return candidate.reading.guess != "acronym" or (candidate.name.complete and candidate.name.form.text.isupper())
