"""A person's record, weighed against the query."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from analyzers.names.person_roles import SURNAME
from analyzers.spelling.likeness import Likeness
from api.matching.context import Surrounding, Verdict
from api.matching.explaining import notes_of_evidence, notes_of_form, notes_of_verdicts, notes_of_words
from api.matching.kinds.base import Candidate
from api.matching.kinds.person.alignment import Alignment
from api.matching.kinds.person.parts import CONTRADICTIONS, DOUBTS, MAY_BE_LEFT_OUT, SETTLED_BY, UNEXPLAINED
from api.matching.types import Note

_INCOMPLETE = MAY_BE_LEFT_OUT.union(
    UNEXPLAINED,
    CONTRADICTIONS - {"dates_conflict"},
    ["missing_forenames", "skipped_forename", "extra_first_name", "extra_middle_name"],
    ["missing_number", "missing_generation", "extra_generation", "missing_word", "extra_surname"],
)
_NOT_LITERAL = CONTRADICTIONS | UNEXPLAINED | {"guess", "missing_word", "missing_number"}
_WORTH_A_WIDER_SEARCH = (CONTRADICTIONS | UNEXPLAINED | DOUBTS).union(
    ["lone_national_ending", "other_surname", "sole_name"]
) - {"missing_forenames", "missing_generation", "extra_generation", "missing_number"}
_PLAIN = 1.0
_LITERAL = 4.0
_TOLD_AS = {
    "extra_first_name": "extra_word",
    "extra_middle_name": "extra_word",
    "inflected_heading": "may_be_a_woman",
    "clipped_forename": "short_forename",
}


@dataclass(slots=True)
class PersonCandidate(Candidate):
    alignment: Alignment
    verdicts: Sequence[tuple[Surrounding, Verdict]] = ()

    def _has_any(self, pieces: frozenset[str]) -> bool:
        return any(map(self.evidence.get, pieces.intersection(self.evidence)))

    def is_complete(self) -> bool:
        return not self._has_any(_INCOMPLETE)

    def is_literal(self) -> bool:
        fits = [pair.fit for pair in self.alignment.pairs]
        plain = all(fit.way in ("exact", "romanised") and fit.cost < _LITERAL and not fit.piece for fit in fits)
        return plain and not self._has_any(_NOT_LITERAL)

    def is_exact(self) -> bool:
        fits = [pair.fit for pair in self.alignment.pairs]
        same = all((fit.way in ("exact", "inflection") and not fit.cost) or fit.piece == "same_initial" for fit in fits)
        return same and self.is_complete() and not any(map(self.has, ("guess", "joined", "may_be_a_woman")))

    def conflicts(self) -> bool:
        return self._has_any(CONTRADICTIONS) or any(said.standing == "contradicts" for _, said in self.verdicts)

    def fits_well(self) -> bool:
        if self._has_any(_WORTH_A_WIDER_SEARCH) or self.evidence.get("surname_spelling", 0.0) > _PLAIN:
            return False
        return not self.has("missing_forenames") or not self.has("romanised")

    def is_safe(self, rivals: Sequence[Candidate]) -> bool:
        if self.conflicts() or self._has_any(UNEXPLAINED):
            return False
        settled = [doubts for piece, doubts in SETTLED_BY.items() if self.has(piece)]
        return self.has("dates_agree") or not self._has_any(DOUBTS.difference(*settled))

    def notes(self) -> Iterable[Note]:
        found, name = self.alignment, self.alignment.name
        pairs = [
            (name.tokens[asked].word, found.words[held], Likeness(fit.cost, fit.way))
            for fit, asked, held, _ in sorted(found.pairs, key=lambda pair: found.roles[pair.held] != SURNAME)
            if fit.piece not in ("same_initial", "short_forename", "clipped_forename", "national_forename")
        ]
        notes = notes_of_form(self.form) + ([(name.guess, "")] if name.guess else []) + notes_of_words(pairs)
        if not notes and not any(map(self.has, ("short_forename", "clipped_forename", "national_forename", "joined"))):
            notes = [("heading" if self.is_complete() else "words", "")]
        told = [(_TOLD_AS.get(piece, piece), value) for piece, value in self.evidence.items()]
        return [*notes, *notes_of_evidence(told), *notes_of_verdicts(self.verdicts)]
