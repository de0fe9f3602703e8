"""Remembered decisions: list, withdraw and export them."""

from io import BytesIO
from typing import Annotated

from fastapi import APIRouter, Path, Query, Request, Response
from pydantic import BaseModel, Field

from api.http.replies import PRIVATE, JsonResponse
from api.http.rights import needs
from api.http.routes.lists_shapes import FILE, MEDIA_TYPES
from api.http.state import catalogue_of
from api.records.remembered import Standing, TableFormat, described, write_table
from indexer.records.model import EntityType

router = APIRouter(prefix="/remembered", tags=["Lists"])


class RefusedRecord(BaseModel):
    id: str
    heading: str


class RememberedDecision(BaseModel):
    decision: str = Field(description="Its own id.")
    text: str
    within: list[str]
    type: EntityType | None
    year: int | None
    born: int | None
    died: int | None
    coordinates: tuple[float, float] | None
    identifiers: list[str]
    id: str | None = Field(description="Of the record that is the answer; null where none was right.")
    heading: str | None
    standing: Standing
    refused: list[RefusedRecord] = Field(description="Where none was right, the records that were offered.")
    by: str
    at: str
    list: str = Field(description="The name of the list in which it was made.")


class RememberedDecisions(BaseModel):
    total: int
    decisions: list[RememberedDecision]


@router.get("", response_model=RememberedDecisions, summary="Remembered decisions, the latest first")
@needs("staff")
def list_remembered(
    request: Request,
    q: Annotated[str, Query(max_length=500, description="Only names that contain this.")] = "",
    offset: Annotated[int, Query(ge=0)] = 0,
    limit: Annotated[int, Query(ge=1, le=100)] = 50,
) -> Response:
    catalogue = catalogue_of(request)
    found = catalogue.workspace.remembered.listed(q)
    shown = list(described(catalogue, found[offset : offset + limit]))
    return JsonResponse({"total": len(found), "decisions": shown}, headers=PRIVATE)


@router.get(
    "/export",
    response_class=Response,
    responses={200: {"description": "The table.", "content": {MEDIA_TYPES[f]: FILE for f in ("csv", "tsv", "xlsx")}}},
    summary="Remembered decisions as a table that `sverka evaluate` reads",
)
@needs("staff")
def export_remembered(request: Request, form: Annotated[TableFormat, Query(alias="format")] = "csv") -> Response:
    write_table(catalogue_of(request), table := BytesIO(), form)
    headers = {**PRIVATE, "Content-Disposition": f'attachment; filename="remembered.{form}"'}
    return Response(table.getvalue(), media_type=MEDIA_TYPES[form], headers=headers)


@router.delete("/{decision}", status_code=204, summary="Withdraw a remembered decision")
@needs("staff")
def withdraw_remembered(request: Request, decision: Annotated[str, Path(max_length=100)]) -> Response:
    catalogue_of(request).workspace.remembered.withdraw(decision)
    return Response(status_code=204)
