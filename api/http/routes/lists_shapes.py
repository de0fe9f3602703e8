"""The JSON that the routes of list jobs take and give."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from api.lists.choices import Format, Links
from api.lists.source import Kind
from api.lists.verdicts import Verdict
from api.messages import Language, current_language
from indexer.records.model import EntityType

State = Literal["uploaded", "queued", "running", "done", "failed"]

Text = Annotated[str, Field(max_length=500)]
Number = Annotated[int, Field(ge=0, le=1_000_000)]
Columns = Annotated[list[Number | Text], Field(max_length=20)]


class JobChoices(BaseModel):
    """A choice that is left out is detected. Columns go by number, from 1, or by name."""

    model_config = ConfigDict(extra="forbid")

    header: Number | None = Field(None, description="The header's row; 0 for none.")
    column: Number | Text | None = Field(None, description="The names to look up.")
    forename_columns: Columns | None = Field(None, description="Added to the surnames in `column`.")
    within_columns: Columns | None = None
    type_column: Number | Text | None = Field(None, description="Null for none.")
    year_column: Number | Text | None = Field(None, description="Null for none.")
    coordinate_columns: Columns | None = Field(None, description="One for both, or latitude and longitude.")
    born_column: Number | Text | None = Field(None, description="Of birth, or of both years of life. Null for none.")
    died_column: Number | Text | None = Field(None, description="Null for none.")
    identifier_columns: Columns | None = Field(None, description="A title such as `VIAF` says whose the numbers are.")
    within: Annotated[list[Text], Field(max_length=20)] = Field([], description="Context for every row.")
    type: EntityType | None = Field(None, description="For rows that give none; null for any.")
    year: int | None = Field(None, ge=1, le=9999, description="For rows that give none.")
    links: Links = Field("standard", description="For bibliographic records: `$3` or `$0`, or Koha's `$9`.")
    threshold: float | None = Field(None, ge=0, le=100)
    language: Language = Field(default_factory=current_language, description="By default that of this request.")


class JobColumn(BaseModel):
    number: int
    name: str
    examples: list[str]


class ListJob(BaseModel):
    job: str
    name: str
    kind: Kind
    state: State
    error: str | None
    sheet: str | None = Field(description="The sheet of a workbook that is read.")
    sheets: list[str]
    columns: list[JobColumn]
    choices: JobChoices
    done: int
    total: int | None
    summary: dict[Verdict, int]
    formats: list[Format]
    expires: str


class RowCandidate(BaseModel):
    id: str
    heading: str
    type: EntityType
    score: float | None
    reason: str


class JobRow(BaseModel):
    row: int
    text: str
    context: str
    cells: list[str]
    verdict: Verdict
    reason: str
    id: str | None = Field(description="Of the record matched or chosen.")
    heading: str | None
    candidates: list[RowCandidate]


class JobRows(BaseModel):
    total: int
    next: int | None = Field(description="The `after` of the next page.")
    rows: list[JobRow]


class RowDecision(BaseModel):
    id: Text | None = Field(description="The right record, or null where none is.")
