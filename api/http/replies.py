"""JSON replies, and the one shape that every error takes."""

from collections.abc import Iterable, Mapping
from typing import Any

import orjson
from fastapi import FastAPI
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, Field
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse

from api.messages import retell
from indexer.errors import (
    ConflictError,
    DatabaseError,
    InputError,
    LimitError,
    NotAllowedError,
    NotFoundError,
    NotSavedError,
    SverkaError,
)

STATUSES = (
    (LimitError, 413),
    (InputError, 400),
    (NotAllowedError, 403),
    (NotFoundError, 404),
    (ConflictError, 409),
    (NotSavedError, 507),
    (DatabaseError, 503),
)
LONGEST_MESSAGE = 1000
PRIVATE = {"Cache-Control": "no-store"}


class JsonResponse(JSONResponse):
    """Return it from a route directly, so that FastAPI does not walk and validate the content first."""

    def render(self, content: Any) -> bytes:
        return orjson.dumps(content)


class Error(BaseModel):
    error: str = Field(description="The cause, in words.")


# Spelt out, as FastAPI would give a model the media type of each route's successful reply.
ERROR_CONTENT = {"application/json": {"schema": Error.model_json_schema()}}
ERROR_RESPONSES: dict[int | str, dict[str, Any]] = {
    "4XX": {"content": ERROR_CONTENT, "description": "The request is unusable, lacks the token or is past a limit."},
    503: {"content": ERROR_CONTENT, "description": "The database cannot answer now."},
}


def error_response(status: int, message: str, headers: Mapping[str, str] | None = None) -> JsonResponse:
    # A message may quote input, which may be long or hold half a surrogate pair.
    return JsonResponse({"error": message[:LONGEST_MESSAGE].encode(errors="replace").decode()}, status, headers)


def handle_errors(app: FastAPI) -> None:
    @app.exception_handler(SverkaError)
    async def explain(request: Request, error: SverkaError) -> JsonResponse:
        status = next((status for kind, status in STATUSES if isinstance(error, kind)), 400)
        return error_response(status, str(error), {"Retry-After": "5"} if status == 503 else None)

    @app.exception_handler(RequestValidationError)
    async def name_parameters(request: Request, error: RequestValidationError) -> JsonResponse:
        faults = [
            f"{'.'.join(map(str, fault['loc'][1:] or fault['loc']))}: {retell(fault['msg'])}"
            for fault in error.errors()[:10]
        ]
        return error_response(422, "; ".join(faults))

    @app.exception_handler(HTTPException)
    async def reshape(request: Request, error: HTTPException) -> JsonResponse:
        return error_response(error.status_code, retell(error.detail), error.headers)


def loss_headers(replaced: Iterable[str], unknown: Iterable[str] = ()) -> dict[str, str]:
    """For a MARC file: the characters that its encoding lacks, and the mandatory data that it lacks."""
    codes = [f"U+{ord(character):04X}" for character in replaced][:200]  # a proxy limits a header's length
    headers = {"Sverka-Replaced-Characters": " ".join(codes), "Sverka-Unknown-Data": ", ".join(unknown)}
    return {name: value for name, value in headers.items() if value}
