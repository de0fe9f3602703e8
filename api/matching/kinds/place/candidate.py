"""A place weighed against a query: what contradicts it, and what forbids an automatic match however high the score."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from analyzers.spelling.likeness import EXACT, INFLECTED
from api.matching.context import Surrounding, Verdict
from api.matching.evidence import weights_of
from api.matching.explaining import notes_of_evidence, notes_of_form, notes_of_verdicts, notes_of_words
from api.matching.kinds.base import Candidate
from api.matching.kinds.place.name_evidence import NameMatch
from api.matching.kinds.place.reading import Reading
from api.matching.types import Note

_CONFLICTS = frozenset(
    [
        "name_conflict",
        "number_conflict",
        "extra_number",
        "dates_conflict",
        "term_different",
        "contradicts_region",
        "contradicts_district",
        "contradicts_place",
        "far_away",
    ]
)
_DOUBTS = (
    "missing_part",
    "missing_surname",
    "another_word",
    "extra_word",
    "term_narrows",
    "term_other_area",
    "period_unstated",
    "split_unconfirmed",
    "context_unconfirmed",
)
"""Not against the record, but never safe either."""
_PLAIN = 4.0
_FAR_FETCHED = {"romanised": 6.0, "adjective": 4.0}
_COSTS = ("romanisation", "spelling", "typo", "ending", "adjective", "translation", "abbreviation", "guess")
_FITS_WELL = {"place": 2.5, "person": 1.0, "organisation": 3.0, "other": 3.0}
"""The most that a complete name may cost for the search to stop at it."""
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
_GUESSES = {"joined", "layout", "look-alike", "abbreviation", "translation", "number"}


@dataclass(slots=True)
class PlaceCandidate(Candidate):
    reading: Reading
    name: NameMatch
    """Its evidence is kept apart, since namesakes share it."""
    verdicts: list[tuple[Surrounding, Verdict]]

    def pieces(self) -> Iterable[tuple[str, float]]:
        return (*self.name.evidence.items(), *self.evidence.items())

    def has(self, piece: str) -> bool:
        return bool(self.evidence.get(piece) or self.name.evidence.get(piece))

    def lead_by_rank(self) -> float:
        weights = weights_of("place")
        lead = sum(weights[piece] * value for piece, value in self.evidence.items() if "prominence" in piece)
        return max(0.0, lead) if self.entry.type == "place" else 0.0

    def year_named(self) -> int | None:
        dates = self.reading.dates
        return dates.years[0] if dates and len(dates.years) == 1 and self.entry.type != "person" else None

    def is_complete(self) -> bool:
        return self.name.complete

    def is_literal(self) -> bool:
        name = self.name
        ways = all(pair.likeness.way in ("exact", "romanised") and pair.likeness.cost < _PLAIN for pair in name.pairs)
        whole = name.complete or self.has("missing_forenames")
        return (
            whole and ways and not (name.leftover or self.reading.guess or self.has("missing_part") or self.conflicts())
        )

    def is_exact(self) -> bool:
        plain = self.name.complete and self.reading.guess in ("", "order", "split")
        return plain and all(pair.likeness in (EXACT, INFLECTED) for pair in self.name.pairs)

    def conflicts(self) -> bool:
        return any(map(self.has, (self.evidence.keys() | self.name.evidence.keys()) & _CONFLICTS))

    def fits_well(self) -> bool:
        name, kind = self.name.evidence, self.entry.type
        if not self.name.complete and (kind != "person" or self.name.leftover or "full_name" not in name):
            return False
        if kind == "person" and "romanised" in name and len(self.name.pairs) == 1:
            return False  # a lone foreign name has too many possible Russian spellings
        cost = sum([name.get(piece, 0.0) for piece in _COSTS])
        return cost <= _FITS_WELL[kind] and not any(map(self.has, _UNEXPLAINED))

    def is_safe(self, rivals: Sequence[Candidate]) -> bool:
        if self.conflicts() or any(map(self.has, _DOUBTS)) or _may_be_a_namesake(self):
            return False
        return not (_is_far_fetched(self) or _wins_by_default(self, rivals) or _wins_by_fame(self, rivals))

    def notes(self) -> Iterable[Note]:
        name, reading = self.name, self.reading
        found = notes_of_form(self.form)
        if reading.guess in _GUESSES or reading.guess == "acronym":
            found.append(("abbreviation" if reading.guess == "acronym" else reading.guess, ""))
        words = []
        for likeness, asked, start, end in name.pairs:
            if end - start > 1 and likeness.way != "abbreviation":
                found.append(("joined", ""))
            else:
                words.append((reading.name[asked].word, name.own.words[start], likeness))
        found = [*found, *notes_of_words(words)] or [("heading" if name.complete else "words", "")]
        return [*found, *notes_of_evidence(self.pieces()), *notes_of_verdicts(self.verdicts)]


def _is_far_fetched(best: PlaceCandidate) -> bool:
    """A place that is not in the file often has a name this near to one that is: `Ливан`, `Ливия`."""
    if best.entry.type != "place" or any(verdict.standing == "agrees" for _, verdict in best.verdicts):
        return False
    costs = [pair.likeness for pair in best.name.pairs]
    return not best.has("adjective_of_area") and any(cost > _FAR_FETCHED.get(way, cost) for cost, way in costs)


def _wins_by_fame(best: PlaceCandidate, rivals: Sequence[Candidate]) -> bool:
    """Prominence may not choose a town over a closer name."""
    changed = best.has("adjective") or best.has("ending")
    return changed and any(one is not best and one.is_complete() and one.is_literal() for one in rivals)


def _may_be_a_namesake(best: PlaceCandidate) -> bool:
    """Different people share a surname, or have names one letter apart: only dates can vouch for those."""
    vague = best.has("typo") or best.has("ending") or best.has("missing_forenames")
    return best.entry.type == "person" and vague and not best.has("dates_agree")


def _wins_by_default(best: PlaceCandidate, rivals: Sequence[Candidate]) -> bool:
    """The context does not bear this record out; it leads only because its namesakes are ruled out."""
    if best.has("unplaced_district"):
        return any(one is not best and one.is_complete() for one in rivals)
    if not best.verdicts or any(verdict.standing == "agrees" for _, verdict in best.verdicts):
        return False
    return any(one is not best and one.is_complete() and one.conflicts() for one in rivals)
