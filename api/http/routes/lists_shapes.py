"""The JSON that the routes of list jobs take and give."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from api.http.routes.records import Coordinates
from api.lists.choices import Format, Links
from api.lists.source import Kind
from api.lists.verdicts import Verdict
from api.messages import Language, current_language
from indexer.records.model import EntityType

State = Literal["uploaded", "queued", "running", "done", "failed"]

MEDIA_TYPES: dict[Format, str] = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "tsv": "text/tab-separated-values; charset=utf-8",
    "marc": "application/octet-stream",
}
FILE = {"schema": {"type": "string", "format": "binary"}}
NEVER = "9999-12-31T23:59:59Z"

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
    titles: bool = Field(False, description="`column` holds titles, to be searched for the names inside.")
    subjects: bool = Field(False, description="For bibliographic records: report the subjects that a title names.")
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
    expires: str = Field(description=f"{NEVER} for a job that is `kept`.")
    kept: bool = Field(description="A person has decided something in it, so it stays until it is deleted.")
    temporary: bool = Field(description="The server is a demonstration, and keeps nothing once it stops.")
    set_aside: int = Field(description="Decisions that settle no row now: the row has changed, or the record is gone.")
    created: str
    by: str


class ListJobs(BaseModel):
    total: int
    jobs: list[ListJob]
    cannot_save: str | None = Field(description="Why nothing can be saved just now, if so.")


class RowCandidate(BaseModel):
    id: str
    heading: str
    type: EntityType
    score: float | None
    reason: str
    coordinates: Coordinates | None
    mention: str = Field(description="Where a title was searched, the words of it that name the record.")
    sure: bool = Field(description="That mention is a match.")
    field: str = Field(description="The subject heading that is proposed, in the line form.")


class JobRow(BaseModel):
    row: int
    text: str
    context: str
    cells: list[str]
    coordinates: Coordinates | None = Field(description="Those that the row itself gives.")
    verdict: Verdict
    reason: str
    id: str | None = Field(description="Of the record matched or chosen.")
    heading: str | None
    candidates: list[RowCandidate]
    group: str = Field(description="The same for rows with the same name and context.")
    alike: int = Field(description="How many other rows are in its group.")
    apart: bool = Field(description="Its decision is its own, and not the group's.")
    version: str = Field(description="Send it back with a decision, so as to overwrite nobody's unseen.")
    by: str | None
    at: str | None
    remembered: bool
    can_remember: bool
    can_propose: bool = Field(description="`text` is known to be a name alone, and so may be proposed as a variant.")


class JobRows(BaseModel):
    total: int
    next: int | None = Field(description="The `after` of the next page.")
    rows: list[JobRow]


class RowDecision(BaseModel):
    id: Text | None = Field(description="The right record, or null where none is.")
    version: Text | None = Field(None, description="The row's, as you saw it; 409 if it was settled otherwise since.")
    group: Text | None = Field(None, description="The row's, as you saw it; 409 if a new run has changed the row.")
    together: bool | None = Field(None, description="For all the rows of its group, or for this one alone.")
    remember: bool | None = Field(None, description="Give this answer in later lists, search and reconciliation too.")
