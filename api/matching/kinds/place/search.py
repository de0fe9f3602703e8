"""Tries the readings of a query, the plainest first."""

from collections.abc import Sequence
from dataclasses import replace

from api.matching.context import Surrounding
from api.matching.kinds.base import Candidate, Inquiry, Kind
from api.matching.kinds.place.candidate import PlaceCandidate
from api.matching.kinds.place.reading import Reading, first_readings, further_readings, retyped_readings
from api.matching.kinds.place.retrieval import is_found_well, look_up_words, retrieve
from api.matching.kinds.place.scoring import Scorer
from api.matching.lexicon import Reach
from api.matching.rounds import Task, gather
from indexer.records.model import EntityType

_WORTH_A_THIRD_TRY = ("order", "joined")


class PlaceSearch(Kind):
    def __init__(self, inquiry: Inquiry, type: EntityType) -> None:
        super().__init__(inquiry, type)
        self._first = first_readings(inquiry.tokens, type, inquiry.lexicon.equivalents)
        self._further: list[Reading] = []

    def find(self, reach: Reach) -> Task[list[Candidate]]:
        plain = [one for one in self._first if not one.guess]
        tries: list[tuple[Reading, Reach]]
        if reach == Reach.CLOSE:
            tries = [(one, reach) for one in self._first]
        elif reach == Reach.FAR:
            if len(self.inquiry.tokens) > 1:
                self._further = further_readings(self.inquiry.tokens, self.type)
            tries = [*((one, reach) for one in plain), *((one, Reach.CLOSE) for one in self._further)]
        else:
            tries = [(one, Reach.CLOSE) for one in retyped_readings(self.inquiry.query.text, self.type)]
            tries += [(one, Reach.FAR) for one in self._further if one.guess in _WORTH_A_THIRD_TRY]
            tries += [(one, reach) for one in plain if self.type == "place"]
        found = yield from gather([self._try(*one) for one in tries])
        return [candidate for some in found for candidate in some]

    def _try(self, reading: Reading, reach: Reach) -> Task[list[PlaceCandidate]]:
        inquiry, kind = self.inquiry, self.type
        if inquiry.budget.spent():
            return []
        similar = yield from look_up_words(reading, kind, inquiry.lexicon, reach)
        if kind == "place" and not reach and not reading.guess and not is_found_well(reading, similar):
            return []  # the next step finds the same and more
        surroundings = inquiry.within
        if reading.context:
            if not any(one.matches for one in similar):
                return []
            named = yield from inquiry.surroundings.resolve_all(reading.context, far=reading.guess != "split")
            if reading.guess == "split" and not _is_credible(named):
                return []
            surroundings = [*named, *surroundings]
        found = yield from retrieve(inquiry.query, kind, reading, similar, surroundings, reach)
        scorer = Scorer(inquiry.query, kind, reading, similar, surroundings)
        scored = {}
        for number, entry in enumerate(found.entries.values()):
            if number % 16 == 15 and inquiry.budget.spent():
                break
            if (candidate := scorer.score(entry)) and _is_allowed(candidate):
                scored[entry.id] = candidate
        candidates = list(scored.values())
        if found.unseen > 1 and (seen := [scored[entry.id] for entry in found.like_unseen if entry.id in scored]):
            candidates.append(replace(min(seen, key=lambda one: one.score), count=found.unseen))
        return candidates


def _is_credible(named: Sequence[Surrounding]) -> bool:
    """Words cut off a name pass for context only if the file knows them as places, or a term says that they are."""
    return any(one.known for one in named) and all(one.known or one.level != "place" for one in named)


def _is_allowed(candidate: PlaceCandidate) -> bool:
    """Initials made from a query's words can only mean a heading that is itself in capitals."""
    return candidate.reading.guess != "acronym" or (candidate.name.complete and candidate.form.text.isupper())
