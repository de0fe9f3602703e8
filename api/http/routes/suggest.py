"""`/suggest`, and the same for a browser's search box."""

from typing import Annotated
from urllib.parse import quote
from xml.sax.saxutils import escape, quoteattr

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field

from api.http.replies import JsonResponse
from api.http.rights import needs
from api.http.state import base_url, catalogue_of, quick
from api.suggest import DEFAULT_LIMIT, suggest
from api.suggest.rows import MatchedKind
from indexer.messages import say
from indexer.records.model import EntityType, Status

SUGGESTIONS_TYPE = "application/x-suggestions+json"
DESCRIPTION_TYPE = "application/opensearchdescription+xml"
DESCRIPTION = """<?xml version="1.0" encoding="UTF-8"?>
<OpenSearchDescription xmlns="http://a9.com/-/spec/opensearch/1.1/">
  <ShortName>Sverka</ShortName>
  <Description>{description}</Description>
  <InputEncoding>UTF-8</InputEncoding>
  <Url type="text/html" template={search}/>
  <Url type="{suggestions_type}" template={suggestions}/>
</OpenSearchDescription>
"""

router = APIRouter(tags=["Type-ahead"])

Prefix = Annotated[str, Query(description="What has been typed so far.", examples=["Nizhn"])]
OnlyType = Annotated[EntityType | None, Query(description="Only records of this type.")]
Limit = Annotated[int, Query(ge=1)]


class Suggestion(BaseModel):
    id: str
    heading: str
    type: EntityType
    status: Status
    matched: str = Field(description="The heading, or the variant that the input begins.")
    matched_kind: MatchedKind
    highlight: list[tuple[int, int]] = Field(description="Starts and ends in `matched`, in code points.")
    detail: str = Field(description="What tells the record from its namesakes, where the heading does not.")


class Suggestions(BaseModel):
    results: list[Suggestion]


class OpenSearchResponse(JsonResponse):
    media_type = SUGGESTIONS_TYPE


class DescriptionResponse(Response):
    media_type = DESCRIPTION_TYPE


@router.get("/suggest", response_model=Suggestions, summary="Suggest records")
@needs("read")
async def suggestions(request: Request, q: Prefix, type: OnlyType = None, limit: Limit = DEFAULT_LIMIT) -> Response:
    """One row for each record that the input may be leading to, best first."""
    rows = await quick(request, lambda: suggest(catalogue_of(request), q, type=type, limit=limit))
    return JsonResponse({"results": [row.as_json() for row in rows]})


@router.get(
    "/suggest/opensearch",
    response_model=list[str | list[str]],
    summary="Suggest records, as OpenSearch Suggestions",
    response_class=OpenSearchResponse,
)
@needs("read")
async def opensearch_suggestions(
    request: Request, q: Prefix, type: OnlyType = None, limit: Limit = DEFAULT_LIMIT
) -> Response:
    """The input, then the headings, their descriptions and the addresses of their pages."""
    rows = await quick(request, lambda: suggest(catalogue_of(request), q, type=type, limit=limit))
    page = f"{base_url(request)}/ui/record?id="
    descriptions = [
        "; ".join(filter(None, ("" if row.matched_kind == "heading" else row.matched, row.detail))) for row in rows
    ]
    return OpenSearchResponse(
        [q, [row.heading for row in rows], descriptions, [page + quote(row.id, safe="") for row in rows]]
    )


@router.get("/opensearch.xml", response_class=DescriptionResponse, summary="The OpenSearch description")
@needs("read")
async def opensearch_description(request: Request) -> Response:
    """Lets a browser add this server as a search engine."""
    base = base_url(request)
    return DescriptionResponse(
        DESCRIPTION.format(
            search=quoteattr(base + "/?q={searchTerms}"),
            suggestions=quoteattr(base + "/suggest/opensearch?q={searchTerms}"),
            description=escape(say("Search library authority records")),
            suggestions_type=SUGGESTIONS_TYPE,
        )
    )
