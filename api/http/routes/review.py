"""A list's rows, and settling the doubtful ones."""

from collections.abc import Sequence
from typing import Annotated

from fastapi import APIRouter, Path, Query, Request, Response

from api.http.replies import PRIVATE, JsonResponse
from api.http.rights import needs
from api.http.routes.lists_shapes import JobRow, JobRows, RowDecision
from api.http.state import catalogue_of
from api.http.visitors import visitor_of
from api.lists.jobs.review import Review, Reviewed, Selection, Wish
from api.lists.jobs.saved import Jobs
from api.lists.verdicts import UNSETTLED, Candidate, Verdict
from api.matching.types import point_json
from indexer.engines.store import Json

LONGEST_PAGE = 100
LAST_ROW = 2**53

RowNumber = Annotated[int, Path(ge=1, le=LAST_ROW)]
Group = Annotated[str | None, Query(pattern="^[0-9a-f]{16}$", description="A row's `group`.")]

router = APIRouter(prefix="/lists", tags=["Lists"])


def review_of(request: Request, job: str) -> Review:
    catalogue = catalogue_of(request)
    return Review(catalogue, Jobs(catalogue.workspace).get(job))


def _candidates(one: Reviewed) -> Sequence[Candidate]:
    """In the matcher's order whatever was decided, so that a candidate keeps its place on the page."""
    offered, accepted = one.row.found.candidates, one.final.accepted
    return [*offered, accepted] if accepted and all(other.id != accepted.id for other in offered) else offered


def rows_json(request: Request, rows: Sequence[Reviewed]) -> list[Json]:
    ids = list({candidate.id for one in rows for candidate in _candidates(one) if candidate.type == "place"})
    entries = catalogue_of(request).snapshot().get(ids) if ids else []
    points = {entry.id: point_json(entry.coordinates) for entry in entries}
    return [_row_json(one, points) for one in rows]


def _row_json(one: Reviewed, points: Json) -> Json:
    row, accepted, decision = one.row, one.final.accepted, one.settlement.of(one.row.row)
    return {
        "row": row.row,
        "text": row.text,
        "context": row.context,
        "cells": row.cells,
        "coordinates": point_json(row.asked["coordinates"] if row.asked else None),
        "verdict": one.final.verdict,
        "reason": one.final.reason,
        "id": accepted and accepted.id,
        "heading": accepted and accepted.heading,
        "candidates": [each._asdict() | {"coordinates": points.get(each.id)} for each in _candidates(one)],
        "group": row.group,
        "alike": one.alike,
        "apart": row.row in one.settlement.own,
        "version": one.settlement.version,
        "by": decision and decision.by,
        "at": decision and decision.at,
        "remembered": one.remembered,
        "can_remember": row.asked is not None,
        "can_propose": bool(row.asked and row.asked["text"]),
    }


@router.get("/{job}/rows", response_model=JobRows, summary="A page of rows with their candidates")
@needs("tools")
def read_rows(
    request: Request,
    job: str,
    verdict: Annotated[list[Verdict] | None, Query(description="By default, `doubtful` and `conflict`.")] = None,
    undecided: Annotated[bool, Query(description="Leave out the rows that have been decided.")] = False,
    group: Group = None,
    after: Annotated[int, Query(ge=0, le=LAST_ROW, description="Only rows numbered above this.")] = 0,
    limit: Annotated[int, Query(ge=1, le=LONGEST_PAGE)] = 50,
) -> Response:
    wanted, review = Selection(verdict or UNSETTLED, undecided, group), review_of(request, job)
    rows, total = review.page(wanted, after, limit + 1), review.count(wanted)
    following = rows[limit - 1].row.row if len(rows) > limit else None
    return JsonResponse({"total": total, "next": following, "rows": rows_json(request, rows[:limit])}, headers=PRIVATE)


@router.put("/{job}/rows/{row}", response_model=JobRow, summary="Choose a row's record, or reject them all")
@needs("tools")
def decide_row(request: Request, job: str, row: RowNumber, decision: RowDecision) -> Response:
    visitor = visitor_of(request)
    if decision.remember:
        visitor.demand("staff")
    wish = Wish(
        visitor.name, decision.version, decision.group, decision.together, decision.remember, visitor.may("staff")
    )
    return JsonResponse(rows_json(request, [review_of(request, job).decide(row, decision.id, wish)])[0])


@router.delete("/{job}/rows/{row}", response_model=JobRow, summary="Take a decision back")
@needs("tools")
def undo_row(
    request: Request,
    job: str,
    row: RowNumber,
    version: Annotated[str | None, Query(max_length=100, description="The row's, as you saw it.")] = None,
    group: Group = None,
) -> Response:
    visitor = visitor_of(request)
    wish = Wish(visitor.name, version, group, may_remember=visitor.may("staff"))
    return JsonResponse(rows_json(request, [review_of(request, job).take_back(row, wish)])[0])
