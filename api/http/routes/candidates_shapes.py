"""The bodies and replies of `/candidates`, as the OpenAPI file describes them."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from api.cataloguing.candidates.submission import LONGEST_COMMENT, Action, Event, Kind, State
from api.http.routes.search import Reason, SearchResult
from indexer.records.model import EntityType


class CandidateStep(BaseModel):
    event: Event
    by: str = Field(description="Empty where a load of records took the step.")
    at: str = Field(description="In ISO 8601.")
    comment: str
    was: list[str] = Field(description="The lines that an amendment replaced.")


class Submission(BaseModel):
    number: int
    revision: int = Field(description="Grows with every step. Send it with the next one.")
    kind: Kind
    state: State
    heading: str = Field(description="The new record's, or that of the record to edit.")
    type: EntityType
    id: str | None = Field(description="The record to edit, or the one that closed a new record.")
    forms: list[str] = Field(description="The names that an edit adds.")
    marc: list[str] = Field(description="In the line form: the whole new record, or the fields to add.")
    history: list[CandidateStep]
    actions: list[Action | Literal["amend"]] = Field(description="What you may do with it now.")


class PendingSubmission(Submission):
    reason: str = Field(description="Why it resembles the question; empty for an edit of a record that was found.")


class ReviewedSubmission(Submission):
    similar: list[SearchResult] = Field(description="What a check of a new record finds now.")
    warnings: list[Reason]


class Submissions(BaseModel):
    counts: dict[State, int]
    total: int
    next: int | None = Field(description="The `after` of the next page.")
    candidates: list[Submission]


class StepBody(BaseModel):
    model_config = ConfigDict(extra="forbid")

    revision: int = Field(ge=1, description="The one that you saw.")
    comment: str = Field("", max_length=LONGEST_COMMENT)


class ActionBody(StepBody):
    id: str = Field("", max_length=1000, description="For `close`: the record that it turned out to be.")


class AmendmentBody(StepBody):
    marc: list[str] = Field(description="All its lines, as they should be.")
