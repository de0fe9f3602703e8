"""Where lists and candidates meet: the rows that have no record are submitted in bulk."""

import re
from dataclasses import replace

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, ConfigDict, Field

from api.cataloguing.candidates.content import add_particulars
from api.cataloguing.candidates.submission import LONGEST_COMMENT
from api.cataloguing.check.question import Question
from api.cataloguing.check.verdict import check
from api.cataloguing.conventions import Convention
from api.http.replies import PRIVATE, JsonResponse
from api.http.rights import needs
from api.http.routes.review import LAST_ROW, LONGEST_PAGE, review_of
from api.http.state import actor_of, queue_of
from api.lists.jobs.review import Reviewed
from api.matching.limits import MAX_QUERY_LENGTH
from api.workspace.remembered import key_of, read_query
from indexer.engines.store import Json
from indexer.errors import ConflictError, InputError
from indexer.messages import say
from indexer.records.model import EntityType

router = APIRouter(prefix="/lists", tags=["Candidates"])


class BulkSubmission(BaseModel):
    model_config = ConfigDict(extra="forbid")

    after: int = Field(0, ge=0, le=LAST_ROW, description="Only rows numbered above this.")
    limit: int = Field(25, ge=1, le=LONGEST_PAGE)
    citation: str = Field("", max_length=MAX_QUERY_LENGTH, description="The source of the names, for 810 or 670.")
    agency: str = Field("", max_length=MAX_QUERY_LENGTH)
    convention: Convention | None = None
    anyway: bool = Field(False, description="Also the rows that resemble a record or a candidate.")


class SubmittedRow(BaseModel):
    row: int
    q: str = Field(description="With `within`, `type` and `year`, what to give to `/check`.")
    within: list[str]
    type: EntityType | None
    year: int | None
    number: int | None = Field(description="Of the new candidate; null if the row was left out.")
    reason: str = Field(description="Why it was left out.")


class SubmittedRows(BaseModel):
    rows: list[SubmittedRow]
    next: int | None = Field(description="The `after` of the next call.")


def question_of(one: Reviewed) -> Question:
    if not one.row.asked:
        return Question(one.row.text)  # its context may be anything: an unread cell, or a book's number
    query = read_query(one.row.asked)
    years = [f"{-year} до н. э." if year and year < 0 else str(year or "") for year in (query.born, query.died)]
    if any(years) and query.text and query.type in (None, "person"):
        dates = "" if re.search(r"\d{3}", query.text) else f" ({years[0] or '?'}-{years[1]})"
        return Question(query.text + dates, type="person")
    return Question(query.text, type=query.type, within=query.within, year=query.year)


@router.post("/{job}/candidates", response_model=SubmittedRows, summary="Submit the rows that have no record")
@needs("staff")
def submit_rows(request: Request, job: str, wish: BulkSubmission | None = None) -> Response:
    """Each is checked first. Calling it again submits nothing twice."""
    asked = wish or BulkSubmission.model_validate({})
    review, queue, actor = review_of(request, job), queue_of(request), actor_of(request)
    if review.job["state"] != "done":
        raise ConflictError("The job has no result: its state is “{}”.", review.job["state"])
    rows, known = review.without_record(asked.after, asked.limit + 1), list(queue.all())

    def submit(one: Reviewed, question: Question) -> int:
        if not one.row.asked:
            raise InputError("Not all that the row says was part of the search. Check it by hand.")
        question = replace(question, citation=asked.citation, agency=asked.agency, convention=asked.convention)
        answer = check(queue.catalogue, question)
        if not answer.draft:
            raise ConflictError("The record exists: {}", answer.heading)
        query = read_query(one.row.asked)
        add_particulars(answer.draft.record, query)
        refused = [other.id for other in one.row.found.candidates if one.final.verdict == "rejected"]
        new = queue.proposed(question, answer, anyway=asked.anyway, among=known, refused=refused, origin=key_of(query))
        cells = " · ".join(filter(None, one.row.cells))
        # A draft has a type, so no later check can tell the editor that it was a guess.
        guesses = [warning.text() for warning in answer.warnings if warning.code == "type_guessed"]
        comment = " ".join([*guesses, say("From {}, row {}: {}", review.job["name"], one.row.row, cells)])
        return queue.submit(new, actor, comment[:LONGEST_COMMENT], known).number

    def outcome(one: Reviewed) -> Json:
        question = question_of(one)
        told = {"row": one.row.row, "q": question.heading, "within": question.within}
        told |= {"type": question.type, "year": question.year}
        try:
            return told | {"number": submit(one, question), "reason": ""}
        except (ConflictError, InputError) as refusal:
            return told | {"number": None, "reason": str(refusal)}

    following = rows[asked.limit - 1].row.row if len(rows) > asked.limit else None
    return JsonResponse({"rows": [outcome(one) for one in rows[: asked.limit]], "next": following}, headers=PRIVATE)
