"""Routes for those who run the server."""

from typing import Literal

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field

from api.http.replies import JsonResponse
from api.http.rights import needs
from api.http.state import catalogue_of, metrics_of, quick
from indexer.errors import DatabaseError

router = APIRouter(tags=["Status"])


class Health(BaseModel):
    status: Literal["ok"]
    records: int
    types: dict[str, int] = Field(description="Records by type.")
    loaded: str = Field(description="The time of the last load, in ISO 8601.")


@router.get("/health", response_model=Health, summary="Whether the server is ready")
@router.head("/health", include_in_schema=False)
@needs("anyone")
async def health(request: Request) -> Response:
    """200 once the database answers, 503 while it does not. Needs no token."""
    summary = (await quick(request, catalogue_of(request).snapshot)).summary
    return JsonResponse({"status": "ok", "records": summary.records, "types": summary.types, "loaded": summary.loaded})


@router.get("/metrics", response_class=Response, responses={200: {"content": {"text/plain": {}}}})
@needs("tools")
async def metrics(request: Request) -> Response:
    """Counters of all the workers, in Prometheus's text format."""
    try:
        summary = (await quick(request, catalogue_of(request).snapshot)).summary
    except DatabaseError:
        summary = None
    return Response(metrics_of(request).render(summary), media_type="text/plain; version=0.0.4")
