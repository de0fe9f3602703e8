"""A body weighed against a query."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from analyzers.names.body_words import Word
from analyzers.spelling.likeness import Likeness, Way
from api.matching.explaining import notes_of_evidence, notes_of_form, notes_of_words
from api.matching.kinds.base import Candidate
from api.matching.kinds.body.alignment import Heading, Pair
from api.matching.kinds.body.comparison import (
    CONFLICTS,
    DISTINGUISHING,
    MISSING_ONLY_IF_NAMED,
    NEVER_EXTRA,
    NEVER_MISSING,
    change,
)
from api.matching.types import Note

_DOUBTS = {
    *(f"extra_{name}" for name in NEVER_EXTRA),
    *(f"missing_{name}" for name in NEVER_MISSING),
    "another_word",
    "related_kind",
    "parts_crossed",
    "common_noun",
    "town_for_person",
    "address_unplaced",
    "scope_conflict",
    "other_initials",
    "period_unstated",
}
_REWORDED = (
    "translation",
    "loose",
    "abbreviation",
    "acronym",
    "spelling",
    "typo",
    "another_word",
    "romanised",
    "joined",
)
_TOLD_AS = {
    **{f"extra_{name}": "extra_word" for name in ("subject", "place", "proper", "acronym", "kind")},
    **{f"missing_{name}": "missing_word" for name in ("subject", "place", "proper", "kind")},
    **{f"missing_{name}": "missing_formal" for name in ("status", "scope", "dedication")},
    "acronym": "abbreviation",
    "loose": "translation",
    "related_kind": "term_different",
    "kind_conflict": "term_different",
    "scope_conflict": "place_conflict",
    "proper_conflict": "subject_conflict",
    "other_initials": "dedication_conflict",
}
"""The reasons that tell finer pieces of evidence."""
_FITS_WELL = 1.5
_FAR_BEHIND = 5.0
_ODD = 1.0


@dataclass(slots=True)
class BodyCandidate(Candidate):
    words: Sequence[Word]
    """The query's."""
    heading: Heading
    pairs: Sequence[Pair]

    def has(self, piece: str) -> bool:
        if piece == "extra_word":
            return any(self.evidence.get(f"extra_{name}") for name in ("subject", "place", "proper"))
        return bool(self.evidence.get(piece))

    def is_complete(self) -> bool:
        return self.has("complete")

    def is_literal(self) -> bool:
        changed = ("acronym", "translation", "spelling", "typo", "adjective", "ending", "inflection", "another_word")
        return self.has("exact") and not any(map(self.has, changed)) and not self.conflicts()

    def is_exact(self) -> bool:
        unlike = (*_REWORDED, "adjective", "missing_parent", "extra_parent", "missing_dedication")
        return self.has("exact") and not any(map(self.has, unlike))

    def conflicts(self) -> bool:
        return not CONFLICTS.isdisjoint(self.evidence)

    def fits_well(self) -> bool:
        return self.score > _FITS_WELL and self._may_be_meant()

    def leaves_no_room(self) -> bool:
        """It has just the query's words, so no record that lacks one can do better."""
        return self.has("exact") and not self.conflicts() and not self.has("odd_acronym")

    def is_safe(self, rivals: Sequence[Candidate]) -> bool:
        if not self._may_be_meant() or any(self._is_contested_by(rival) for rival in rivals):
            return False
        if self.has("missing_kind") and self.has("kind_agrees") and self.has("number_agrees"):
            return False  # a kindergarten, and a school with a kindergarten, are numbered apart
        is_stretched = self.has("loose") or self.evidence.get("odd_acronym", 0) >= _ODD
        return not is_stretched or self.has("dedication_agrees") or self.has("number_agrees")

    def _may_be_meant(self) -> bool:
        if self.conflicts() or not _DOUBTS.isdisjoint(self.evidence):
            return False
        return self.has("missing_beside_name") or not any(self.has(f"missing_{name}") for name in MISSING_ONLY_IF_NAMED)

    def _is_contested_by(self, rival: Candidate) -> bool:
        """The query is also what people would call another body: `Министерство обороны`, `детский сад № 284`."""
        if not isinstance(rival, BodyCandidate) or rival.entry is self.entry or rival.score < self.score - _FAR_BEHIND:
            return False
        is_generic = DISTINGUISHING.isdisjoint(self.evidence)
        is_short_form = rival.has("number_agrees") or (is_generic and not rival.has("missing_subject"))
        return is_short_form and not rival.evidence.get("share_extra") and not rival.conflicts()

    def notes(self) -> Iterable[Note]:
        changes = []
        for _, way, asked, held in self.pairs:
            typed, word = self.words[asked[0]], self.heading.words[held[0]].token.word
            if way == "own" and typed.text == typed.token.word and typed.part != "address":
                changed = change(typed.text, word)
                changes.append((typed.text, word, Likeness(0.0, changed if changed != "ending" else "inflection")))
            elif way not in ("own", "joined"):
                changes.append((typed.text, word, Likeness(0.0, _WAYS[way])))
        found = [*notes_of_form(self.form), *notes_of_words(changes)]
        pieces = [(_TOLD_AS.get(piece, piece), value) for piece, value in self.evidence.items()]
        found = [*(found or [("heading" if self.has("exact") else "words", "")]), *notes_of_evidence(pieces)]
        located = [word for word in self.words if word.part == "address" and word.role != "minor"]
        address = " ".join(dict.fromkeys(word.token.written for word in located))
        if self.has("address_conflict"):
            found.append(("contradicts", address) if address else ("place_conflict", ""))
        return [*found, ("unplaced", address)] if self.has("address_unplaced") else found


_WAYS: dict[str, Way] = {
    "translation": "translation", "loose": "translation", "abbreviation": "abbreviation", "acronym": "abbreviation",
    "number": "number", "spelling": "spelling", "typo": "typo", "another_word": "typo",
}  # fmt: skip
