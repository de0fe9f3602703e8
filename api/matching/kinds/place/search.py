"""Tries the readings of a query, the plainest first."""

from collections.abc import Sequence
from dataclasses import replace

from analyzers.names.place import PlaceText
from api.matching.context import Surrounding
from api.matching.kinds.base import Candidate, Inquiry, Kind
from api.matching.kinds.place import readings
from api.matching.kinds.place.absence import find_gaps
from api.matching.kinds.place.candidate import PlaceCandidate
from api.matching.kinds.place.readings import Reading
from api.matching.kinds.place.retrieval import is_found_well, look_up_words, retrieve
from api.matching.kinds.place.weighing import Scales
from api.matching.lexicon import Reach
from api.matching.rounds import Task, gather
from indexer.prominence import PROMINENT
from indexer.records.model import EntityType

_WORTH_A_THIRD_TRY = ("order", "joined")


class PlaceSearch(Kind):
    def __init__(self, inquiry: Inquiry, type: EntityType) -> None:
        super().__init__(inquiry, type)
        self._text = PlaceText(inquiry.query.text, inquiry.tokens)
        self._plain = (place := self._text.plainest()) and readings.reading_of(place)
        self._further: list[Reading] = []

    def find(self, reach: Reach) -> Task[list[Candidate]]:
        plain, inquiry = self._plain, self.inquiry
        if not plain:
            return []
        close: list[Reading]
        far: list[Reading] = []
        if reach == Reach.CLOSE:
            close = readings.first_readings(plain, inquiry.lexicon.equivalents)
        elif reach == Reach.FAR:
            self._further = readings.further_readings(self._text, plain)
            close = [one for one in self._further if one.guess != "inflection"]
            far = [one for one in self._further if one.guess == "inflection"]
        else:
            close = readings.retyped_readings(inquiry.query.text)
            far = [one for one in self._further if one.guess in _WORTH_A_THIRD_TRY]
            far += [] if inquiry.within else readings.uninflected_readings(plain)
        tries = [(plain, reach), *[(one, Reach.CLOSE) for one in close], *[(one, Reach.FAR) for one in far]]
        found = yield from gather([self._try(*one) for one in tries])
        return [candidate for some in found for candidate in some]

    def _try(self, reading: Reading, reach: Reach) -> Task[list[PlaceCandidate]]:
        inquiry, place = self.inquiry, reading.place
        similar = yield from look_up_words(place, inquiry.lexicon, reach)
        if not reach and not reading.guess and not is_found_well(place, similar):
            return []  # the next step finds the same and more
        surroundings = inquiry.within
        if place.location:
            if not any(one.matches for one in similar):
                return []
            named = yield from inquiry.surroundings.resolve_all(place.location, far=reading.guess != "split")
            if reading.guess == "split" and not _is_credible(named):
                return []
            surroundings = [*named, *surroundings]
        found = yield from retrieve(inquiry.query, reading, similar, surroundings, reach)
        gaps = yield from find_gaps(inquiry.lexicon, inquiry.records["place"])
        scales = Scales(inquiry.query, reading, similar, surroundings, gaps)
        weighed = {}
        for number, entry in enumerate(found.entries.values()):
            if number % 16 == 15 and inquiry.budget.spent():
                break
            if (candidate := scales.weigh(entry)) and _is_allowed(candidate):
                weighed[entry.id] = candidate
        candidates = list(weighed.values())
        if found.unseen > 1 and (seen := [weighed[entry.id] for entry in found.like_unseen if entry.id in weighed]):
            candidates.append(replace(min(seen, key=lambda one: one.score), count=found.unseen))
        return candidates


def _is_credible(named: Sequence[Surrounding]) -> bool:
    """Words cut off a name pass for its location only if the file or a term says that they are places."""
    return any(one.known for one in named) and all(one.known or one.level != "place" for one in named)


def _is_allowed(candidate: PlaceCandidate) -> bool:
    """Words that the query does not hold can only mean certain records."""
    guess = candidate.reading.guess
    if guess == "acronym":
        return candidate.name.complete and candidate.form.text.isupper()
    if guess in ("demonym", "former_name"):
        named = any(map(candidate.has, ("known_place", "regular_adjective", "named_after")))
        return named and candidate.name.complete and candidate.entry.rank >= PROMINENT
    return True
