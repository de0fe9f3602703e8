"""A place weighed against a query, and the reasons that a user is given for it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from analyzers.spelling.likeness import EXACT, INFLECTED
from api.matching.context import Surrounding, Verdict
from api.matching.evidence import weights_of
from api.matching.explaining import notes_of_evidence, notes_of_form, notes_of_verdicts, notes_of_words
from api.matching.kinds.base import Candidate
from api.matching.kinds.place import rules
from api.matching.kinds.place.name import NameMatch
from api.matching.kinds.place.readings import Reading
from api.matching.types import Note

_PLAIN = 4.0
_COSTS = ("romanisation", "spelling", "typo", "ending", "adjective", "translation", "abbreviation", "guess")
_FITS_WELL = 2.5
"""The most that a complete name may cost for the search to stop at it."""
_UNEXPLAINED = rules.CONTRADICTIONS | {
    "unplaced_region",
    "unplaced_district",
    "term_narrows",
    "missing_area_term",
    "missing_own_term",
    "missing_street_term",
    "split_unconfirmed",
    "context_unconfirmed",
    "humble_namesake",
}
_SAID_OF_A_GUESS = {"acronym": "abbreviation", "order": "", "split": "", "former_name": ""}
_SAID_AS = {
    "region_unconfirmed": "named_after",
    "centre_elsewhere": "named_after",
    "imprint_of_no_town": "term_different",
    "missing_own_term": "missing_name_term",
    "missing_street_term": "missing_name_term",
}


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

    def found(self) -> frozenset[str]:
        return frozenset([piece for piece, value in self.pieces() if value])

    def lead_by_rank(self) -> float:
        weights = weights_of("place")
        return max(0.0, sum(weights[piece] * value for piece, value in self.evidence.items() if "prominence" in piece))

    def year_named(self) -> int | None:
        dates = self.reading.place.dates
        return dates.years[0] if dates and len(dates.years) == 1 else None

    def is_complete(self) -> bool:
        return self.name.complete

    def is_literal(self) -> bool:
        if not self.name.complete or self.reading.guess or self.conflicts():
            return False
        return all(way in ("exact", "romanised") and cost < _PLAIN for (cost, way), *_ in self.name.pairs)

    def is_exact(self) -> bool:
        plain = self.name.complete and self.reading.guess in ("", "order", "split")
        return plain and all(pair.likeness in (EXACT, INFLECTED) for pair in self.name.pairs)

    def conflicts(self) -> bool:
        return any(map(self.has, rules.CONTRADICTIONS.intersection([*self.name.evidence, *self.evidence])))

    def fits_well(self) -> bool:
        cost = sum([self.name.evidence.get(piece, 0.0) for piece in _COSTS])
        return self.name.complete and cost <= _FITS_WELL and _UNEXPLAINED.isdisjoint(self.found())

    def is_safe(self, rivals: Sequence[Candidate]) -> bool:
        if rules.forbids_a_match(self.found()):
            return False
        others = [one for one in rivals if one is not self and one.is_complete()]
        return not (self._wins_by_default(others) or self._wins_by_fame(others))

    def _wins_by_fame(self, others: Sequence[Candidate]) -> bool:
        """Prominence may not choose a town over a closer name."""
        changed = self.has("adjective") or self.has("ending") or self.reading.guess == "adjective"
        return changed and self.reading.guess != "demonym" and any(one.is_literal() for one in others)

    def _wins_by_default(self, others: Sequence[Candidate]) -> bool:
        """The location does not bear this record out; it leads only because its namesakes are ruled out."""
        if self.has("unplaced_district"):
            return bool(others)
        if not self.verdicts or any(verdict.standing == "agrees" for _, verdict in self.verdicts):
            return False
        return any(one.conflicts() for one in others)

    def notes(self) -> Iterable[Note]:
        name, reading = self.name, self.reading
        found = notes_of_form(self.form)
        if code := _SAID_OF_A_GUESS.get(reading.guess, reading.guess):
            found.append((code, ""))
        words = []
        for likeness, asked, start, end in name.pairs:
            if end - start > 1 and likeness.way != "abbreviation":
                found.append(("joined", ""))
            else:
                words.append((reading.place.words[asked].word, name.own.words[start], likeness))
        found += notes_of_words(words)
        if not found and not self.has("former_name"):
            found.append(("heading" if name.complete else "words", ""))
        pieces = [(_SAID_AS.get(piece, piece), value) for piece, value in self.pieces() if value]
        return [*found, *notes_of_evidence(pieces), *notes_of_verdicts(self.verdicts)]
