"""`/search`."""

from typing import Annotated

import fastapi
from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field

from api.http.metrics import outcome_of
from api.http.replies import JsonResponse
from api.http.rights import needs
from api.http.routes.records import Coordinates
from api.http.state import LanguageParameter, catalogue_of, metrics_of, quick, settings_of
from api.matching.properties import with_particulars
from api.matching.types import Query
from indexer.entry import FormKind
from indexer.errors import LimitError
from indexer.records.model import EntityType, LinkKind, Status

router = APIRouter(tags=["Lookup"])


class Reason(BaseModel):
    code: str = Field(description="Stable, for programs.")
    text: str


class SeeAlso(BaseModel):
    kind: LinkKind
    id: str
    heading: str


class SearchResult(BaseModel):
    id: str
    heading: str
    type: EntityType
    score: float = Field(description="The probability, 0-100, that this is the record meant.")
    match: bool = Field(description="Safe to accept without a look. Only the first result can be.")
    status: Status
    matched: str = Field(description="The form that matched.")
    matched_kind: FormKind
    reason: str = Field(description="Why, in a cataloguer's words.")
    reasons: list[Reason]
    coordinates: Coordinates | None
    see_also: list[SeeAlso]


class SearchResults(BaseModel):
    results: list[SearchResult]


@router.get("/search", response_model=SearchResults, summary="Find records")
@needs("read")
async def search(
    request: Request,
    q: Annotated[str, fastapi.Query(description="A name in any script and form.", examples=["Nischni Nowgorod"])],
    within: Annotated[
        list[str] | None, fastapi.Query(description="Where it lies: a name or a record's id. It ranks, not filters.")
    ] = None,
    type: Annotated[EntityType | None, fastapi.Query(description="Only records of this type.")] = None,
    year: Annotated[int | None, fastapi.Query(ge=1, le=9999, description="Prefer the heading in use then.")] = None,
    born: Annotated[str, fastapi.Query(description="A person's year or date of birth, as people write it.")] = "",
    died: Annotated[str, fastapi.Query(description="A person's year or date of death.")] = "",
    identifier: Annotated[
        list[str] | None, fastapi.Query(description="A VIAF, ISNI or other number in any spelling, or a record's id.")
    ] = None,
    limit: Annotated[int, fastapi.Query(ge=1)] = 10,
    inside: Annotated[str | None, fastapi.Query(description="A record's id: only what lies within it.")] = None,
    threshold: Annotated[
        float | None, fastapi.Query(ge=0, le=100, description="The least score of an automatic match.")
    ] = None,
    language: LanguageParameter = None,
) -> Response:
    """The best records first, each with a score and the reasons for it."""
    most = settings_of(request).limits.results
    if limit > most:
        raise LimitError("limit: at most {} results can be asked for.", most)
    query = Query(
        q,
        within=tuple(filter(None, within or ())),
        type=type,
        year=year,
        limit=limit,
        inside=inside or None,
        threshold=threshold,
    )
    query = with_particulars(query, born, died, identifier or ())
    results = await quick(request, lambda: catalogue_of(request).search(query))
    if inside and not results:  # a mistyped id must not pass for an empty place
        await quick(request, lambda: catalogue_of(request).entry(inside))
    metrics_of(request).count_query(outcome_of(bool(results), bool(results) and results[0].match))
    return JsonResponse({"results": [result.as_json() for result in results]})
