"""What is said about one row: its verdict, and the records that it may mean."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from api.matching.types import REFUSED, Result

Verdict = Literal["match", "linked", "doubtful", "conflict", "none", "empty", "error", "chosen", "rejected"]

VERDICTS: tuple[Verdict, ...] = (
    "match",
    "linked",
    "chosen",
    "doubtful",
    "conflict",
    "none",
    "rejected",
    "empty",
    "error",
)
ACCEPTED: tuple[Verdict, ...] = ("match", "linked", "chosen")
UNSETTLED: tuple[Verdict, ...] = ("doubtful", "conflict")

CANDIDATES = 5
WORTH_A_LOOK = 10.0
"""The chance, in per cent, that one of the candidates is right, from which a person should look at them."""
WORTH_A_MENTION = 0.5
"""The score below which a record of another name is no runner-up."""

ADDED_COLUMNS = ("id", "heading", "score", "verdict", "reason", "runners_up")

Cell = str | float


class Candidate(NamedTuple):
    id: str
    heading: str
    type: str
    score: float | None
    """None for a record that the matcher did not offer: one that a person chose, or that a link cites."""
    reason: str
    mention: str = ""
    """Where a title was searched, the words of it that name the record."""
    sure: bool = False
    """That mention is a match."""
    field: str = ""
    """The subject heading to propose."""

    @classmethod
    def of(cls, result: Result) -> "Candidate":
        return cls(result.id, result.heading, result.type, result.score, result.reason)


class Finding(NamedTuple):
    verdict: Verdict
    reason: str
    candidates: tuple[Candidate, ...] = ()
    """The one accepted, or else the likeliest, first."""

    @property
    def accepted(self) -> Candidate | None:
        return self.candidates[0] if self.verdict in ACCEPTED else None

    def remark(self, remark: str) -> "Finding":
        return self._replace(reason=f"{remark}; {self.reason}" if self.reason else remark)

    def doubt(self, why: str) -> "Finding":
        """The same finding, but no longer safe to accept unseen."""
        return self.remark(why)._replace(verdict="doubtful" if self.verdict == "match" else self.verdict)

    def led_by(self, candidate: Candidate) -> tuple[Candidate, ...]:
        return (candidate, *(other for other in self.candidates if other.id != candidate.id))

    def cells(self) -> list[Cell]:
        """The values of ADDED_COLUMNS."""
        if any(one.mention for one in self.candidates):
            return self._cells_of_title()
        if self.verdict not in ACCEPTED + UNSETTLED or not self.candidates:
            return ["", "", "", self.verdict, self.reason, _listed(self.candidates)]
        best, *others = self.candidates
        return [
            best.id,
            best.heading,
            "" if best.score is None else best.score,
            self.verdict,
            self.reason,
            _listed(others),
        ]

    def _cells_of_title(self) -> list[Cell]:
        """A title may name several records. Those that are in doubt never stand among them."""
        taken = [one for one in self.candidates if one.sure or one is self.accepted]
        ids, headings = (" | ".join(values) for values in ([one.id for one in taken], [one.heading for one in taken]))
        score: Cell = min([one.score for one in taken if one.score is not None], default="")
        others = _listed([one for one in self.candidates if one not in taken])
        return [ids, headings, score, self.verdict, self.reason, others]


def _listed(candidates: Sequence[Candidate]) -> str:
    return " | ".join(
        f"{one.heading} [{one.id}]" + ("" if one.score is None else f" {one.score:g}") for one in candidates
    )


def finding_of(results: Sequence[Result], nothing: str) -> Finding:
    """The verdict on one query's results; `nothing` is the reason where none is worth a look."""
    worthy = [*results[:1], *(result for result in results[1:] if result.exact or result.score >= WORTH_A_MENTION)]
    candidates = tuple(map(Candidate.of, worthy[:CANDIDATES]))
    if results and results[0].match:
        return Finding("match", candidates[0].reason, candidates)
    # Hundreds of namesakes leave each a low score, though one of them is surely meant.
    refusals = {one.id: why.text for one in results for why in one.reasons[:1] if why.code == REFUSED}
    left = [result for result in results if result.id not in refusals]
    if left and (left[0].exact or sum(result.score for result in left) >= WORTH_A_LOOK):
        return Finding("doubtful", candidates[0].reason, candidates)
    return Finding("none", next(iter(refusals.values()), nothing), candidates)
