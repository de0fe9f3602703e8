"""`/find`."""

from typing import Any
from urllib.parse import parse_qs

import orjson
from fastapi import APIRouter, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, Field, ValidationError

from api.finding.types import DEFAULT_LIMIT, MAX_TEXT_LENGTH
from api.http.replies import JsonResponse
from api.http.rights import needs
from api.http.routes.search import SearchResult
from api.http.state import catalogue_of, in_turns, settings_of
from api.matching.types import Query
from api.messages import Language, current_language
from indexer.errors import InputError, LimitError
from indexer.records.model import EntityType

router = APIRouter(tags=["Lookup"])

FORM, JSON = "application/x-www-form-urlencoded", "application/json"
_MOST_FIELDS = 100


class Text(BaseModel):
    text: str = Field(description=f"At most {MAX_TEXT_LENGTH:,} characters.", examples=["План города Твери"])
    within: list[str] = Field([], description="Where the places may lie. It counts only for those that do.")
    type: EntityType | None = Field(None, description="Only names of this type.")
    year: int | None = Field(None, ge=1, le=9999, description="The year spoken of, in place of any in the text.")
    limit: int = Field(DEFAULT_LIMIT, ge=1, description="Results for each name.")
    threshold: float | None = Field(None, ge=0, le=100, description="The least score of an automatic match.")
    language: Language | None = Field(None, description="Of the messages. By default, Accept-Language decides.")


class Mention(BaseModel):
    start: int = Field(description="In code points of the text as it was sent.")
    end: int
    text: str
    results: list[SearchResult]


class Mentions(BaseModel):
    mentions: list[Mention]


_SCHEMA = Text.model_json_schema()
_PARAMETERS = [
    {"name": name, "in": "query", "required": name == "text", "schema": schema}
    for name, schema in _SCHEMA["properties"].items()
]
_BODY = {JSON: {"schema": _SCHEMA}, FORM: {"schema": _SCHEMA}, "text/plain": {"schema": {"type": "string"}}}


@router.get("/find", response_model=Mentions, summary="Find names in a text", openapi_extra={"parameters": _PARAMETERS})
@needs("read")
async def find(request: Request) -> Response:
    """The places, persons and organisations that a title or a query names, in the order of the text."""
    return await _answer(request, {})


@router.post(
    "/find",
    response_model=Mentions,
    summary="Find names in a long text",
    openapi_extra={"requestBody": {"required": True, "content": _BODY}},
)
@needs("read")
async def find_in_body(request: Request) -> Response:
    """The same parameters as JSON or a form, or the text itself in UTF-8. Those of the URL count too."""
    media = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    try:
        body = (await request.body()).decode()
        given = _fields(body) if media == FORM else orjson.loads(body) if media == JSON else {"text": body}
    except UnicodeDecodeError:
        raise InputError("The request's body is not in UTF-8.") from None
    except orjson.JSONDecodeError as error:
        raise InputError("The request's body is not JSON: see character {:,}.", error.pos + 1) from None
    if not isinstance(given, dict):
        raise InputError("The request's body must be a JSON object with the key text.")
    return await _answer(request, given)


def _fields(form: str) -> dict[str, Any]:
    try:
        fields = parse_qs(form, keep_blank_values=True, max_num_fields=_MOST_FIELDS)
    except ValueError:
        raise LimitError("A request has at most {} parameters.", _MOST_FIELDS) from None
    return {name: values if name == "within" else values[-1] for name, values in fields.items()}


async def _answer(request: Request, body: dict[str, Any]) -> Response:
    try:
        asked = Text.model_validate(_fields(request.scope["query_string"].decode(errors="replace")) | body)
    except ValidationError as error:
        raise RequestValidationError([one | {"loc": ("", *one["loc"])} for one in error.errors()]) from None
    if asked.limit > (most := settings_of(request).limits.results):
        raise LimitError("limit: at most {} results can be asked for.", most)
    query = Query(
        asked.text,
        tuple(filter(None, asked.within)),
        asked.type,
        asked.year,
        asked.limit,
        threshold=asked.threshold,
        language=asked.language or current_language(),
    )
    (mentions,) = await in_turns(request, [query], catalogue_of(request).finding)
    return JsonResponse({"mentions": [mention.as_json() for mention in mentions]})
