"""`/expand`."""

from typing import Annotated, Literal

import fastapi
from fastapi import APIRouter, Request, Response
from fastapi.responses import PlainTextResponse
from pydantic import BaseModel, Field

from api.http.replies import JsonResponse
from api.http.rights import needs
from api.http.routes.records import Period
from api.http.state import catalogue_of, quick, settings_of
from api.matching.types import Query
from api.records.expansion import DEFAULT_INSIDE, Page, expand
from indexer.errors import LimitError
from indexer.records.model import EntityType

router = APIRouter(tags=["Lookup"])


class PlaceInside(BaseModel):
    id: str
    heading: str
    names: list[str]


class PlacesInside(BaseModel):
    total: int
    offset: int
    limit: int
    next: int | None = Field(description="The offset of the next page; null on the last.")
    items: list[PlaceInside]


class ExpansionCandidate(BaseModel):
    id: str
    heading: str
    score: float


class Expansion(BaseModel):
    id: str | None = Field(description="Null where `q` is no sure match.")
    heading: str | None
    type: EntityType | None
    variants: list[str]
    earlier: list[Period]
    later: list[Period]
    inside: PlacesInside | None
    names: list[str] = Field(description="All the names to search for. With no sure match, `q` as it was typed.")
    ids: list[str] = Field(description="The records that bear them.")
    cql: str
    lucene: str
    candidates: list[ExpansionCandidate] = Field(description="What `q` may mean, where it is no sure match.")


@router.get(
    "/expand", response_model=Expansion, responses={200: {"content": {"text/plain": {}}}}, summary="Widen a search"
)
@needs("read")
async def expansion(
    request: Request,
    id: Annotated[str | None, fastapi.Query(description="A record's id.")] = None,
    q: Annotated[str | None, fastapi.Query(description="Or a name in any script and form.")] = None,
    within: Annotated[list[str] | None, fastapi.Query(description="With `q`: where it lies.")] = None,
    type: Annotated[EntityType | None, fastapi.Query(description="With `q`: only records of this type.")] = None,
    form: Annotated[
        Literal["json", "cql", "lucene"], fastapi.Query(alias="format", description="JSON, or one clause as text.")
    ] = "json",
    field: Annotated[str, fastapi.Query(description="The catalogue's search field for the names.")] = "",
    id_field: Annotated[str, fastapi.Query(description="Its search field for authority ids.")] = "",
    inside: Annotated[bool, fastapi.Query(description="Add the places inside it, at any depth.")] = False,
    limit: Annotated[int, fastapi.Query(ge=1, description="How many places inside.")] = DEFAULT_INSIDE,
    offset: Annotated[int, fastapi.Query(ge=0, description="How many places inside to skip.")] = 0,
) -> Response:
    """Every name under which a catalogue should search for a record."""
    if offset > (deepest := settings_of(request).limits.offset):
        raise LimitError("offset: paging stops at {:,}.", deepest)
    query = None if q is None else Query(q, tuple(filter(None, within or ())), type, limit=5)
    page = Page(offset, limit) if inside else None
    found = await quick(request, lambda: expand(catalogue_of(request), id, query, page))
    if form == "json":
        return JsonResponse(found.as_json(field, id_field))
    reply = PlainTextResponse(found.clause(form, field, id_field))
    if found.inside:
        reply.headers["X-Total-Count"] = str(found.inside.total)
        reply.headers["Access-Control-Expose-Headers"] = "X-Total-Count"
    return reply
