"""What a check answers."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from api.cataloguing.check.draft import Draft
from api.cataloguing.conventions import Convention
from api.cataloguing.phrases import Phrase
from api.matching.types import Result
from api.records.citations import Citation, Proposal
from indexer.formats.marc.line_writer import line_form
from indexer.records.model import EntityType

Outcome = Literal["exists", "lacks_form", "similar", "new"]


class Candidate(NamedTuple):
    """A record, with what to do if it is the one."""

    result: Result
    fields: list[Citation]
    proposals: list[Proposal]

    def as_json(self) -> dict[str, Any]:
        return {
            **self.result.as_json(),
            "fields": [citation._asdict() for citation in self.fields],
            "proposals": [proposal._asdict() for proposal in self.proposals],
        }


@dataclass
class Answer:
    outcome: Outcome
    heading: str
    """The record's, or else the draft's."""
    type: EntityType
    convention: Convention
    record: Candidate | None = None
    candidates: list[Candidate] = field(default_factory=list)
    draft: Draft | None = None
    warnings: list[Phrase] = field(default_factory=list)

    @property
    def message(self) -> str:
        return Phrase(self.outcome, (self.heading,)).text()

    @property
    def draft_lines(self) -> list[str]:
        return line_form(self.draft.record).strip().splitlines() if self.draft else []

    def as_json(self) -> dict[str, Any]:
        return {
            "outcome": self.outcome,
            "message": self.message,
            "heading": self.heading,
            "type": self.type,
            "convention": self.convention,
            "record": self.record and self.record.as_json(),
            "candidates": [candidate.as_json() for candidate in self.candidates],
            "draft": self.draft and {"id": self.draft.id, "heading": self.draft.heading, "marc": self.draft_lines},
            "warnings": [{"code": warning.code, "text": warning.text()} for warning in self.warnings],
        }
