"""The replies of the cataloguer's routes, as the OpenAPI file describes them."""

from typing import Literal

from pydantic import BaseModel, Field

from api.cataloguing.audit.report import Certainty, Kind
from api.cataloguing.check.answer import Outcome
from api.cataloguing.conventions import Convention
from api.http.routes.candidates_shapes import PendingSubmission
from api.http.routes.search import Reason, SearchResult, SeeAlso
from indexer.entry import FormKind
from indexer.records.model import EntityType, Status


class CitingField(BaseModel):
    use: Literal["subject", "author"]
    line: str


class ProposedField(BaseModel):
    form: str
    line: str


class CheckedRecord(SearchResult):
    fields: list[CitingField] = Field(description="To paste into a bibliographic record.")
    proposals: list[ProposedField] = Field(description="A 4xx for each given form that the record lacks.")


class DraftRecord(BaseModel):
    id: str
    heading: str
    marc: list[str] = Field(description="In the line form.")


class Check(BaseModel):
    outcome: Outcome
    message: str
    heading: str = Field(description="The record's, or else the draft's.")
    type: EntityType
    convention: Convention
    record: CheckedRecord | None
    candidates: list[CheckedRecord] = Field(description="The records to look at, or a new name's namesakes.")
    draft: DraftRecord | None
    pending: list[PendingSubmission] = Field(description="Submitted, but not in the file yet. Never a match.")
    warnings: list[Reason]


class ListLine(BaseModel):
    text: str
    kind: FormKind = Field(description="`heading`, or the kind of a reference, which leads to `heading`.")
    id: str
    heading: str
    type: EntityType
    status: Status
    see_also: list[SeeAlso]
    notes: list[str] = Field(description="Those of an explanatory record.")


class Page(BaseModel):
    lines: list[ListLine]
    previous: str | None
    next: str | None


class CitedRecord(BaseModel):
    id: str
    heading: str


class NamePeriod(CitedRecord):
    since: int | None
    until: int | None
    attested: int | None
    current: bool = Field(description="This is the heading of the record asked about.")


class Children(BaseModel):
    total: int
    offset: int
    items: list[CitedRecord]


class Hierarchy(CitedRecord):
    type: EntityType
    parents: list[CitedRecord]
    ancestors: list[CitedRecord] = Field(description="Nearest first.")
    history: list[NamePeriod] = Field(description="Oldest first.")
    children: Children


class AuditFinding(BaseModel):
    certainty: Certainty
    detail: str
    total: int = Field(description="How many records it concerns.")
    records: list[CitedRecord]


class AuditGroup(BaseModel):
    kind: Kind
    title: str
    advice: str
    total: int
    certainties: dict[Certainty, int]
    findings: list[AuditFinding]


class Audit(BaseModel):
    status: Literal["done"]
    records: int
    total: int
    groups: list[AuditGroup]


class Running(BaseModel):
    status: Literal["running"]
