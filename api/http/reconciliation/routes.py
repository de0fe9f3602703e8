"""The routes under `/reconcile`. Parameters that they do not know are ignored, as OpenRefine sends many."""

from functools import partial
from typing import Any, Literal
from urllib.parse import unquote

from fastapi import APIRouter, Request, Response
from fastapi.responses import HTMLResponse
from starlette.datastructures import QueryParams
from starlette.types import Scope

from api.http.metrics import outcome_of
from api.http.reconciliation import shapes
from api.http.reconciliation.batches import answer_queries
from api.http.reconciliation.extension import extend_rows, read_extension
from api.http.reconciliation.manifest import AUTHENTICATION, DATA_PROPERTIES, PROPERTIES, TYPE_WORDS, TYPES, manifest
from api.http.reconciliation.preview import PREVIEW_HEADERS, card, preview_page, record_card
from api.http.reconciliation.queries import TYPE_NAMES, read_count, text_of
from api.http.reconciliation.transport import read_json, read_parameters, reply
from api.http.rights import needs
from api.http.state import base_url, catalogue_of, in_turns, metrics_of, public_url, quick, settings_of
from api.http.visitors import reading_needs_token
from api.records.view import View, record_view
from api.suggest import suggest
from indexer.errors import InputError, LimitError, NotFoundError
from indexer.messages import say

SUGGESTIONS = 10

router = APIRouter(prefix="/reconcile", tags=["Reconciliation API"])


@router.get("/suggest/entity", response_model=shapes.SuggestResult, summary="Suggest records")
@needs("read")
async def suggest_entities(request: Request, prefix: str = "", type: str = "", cursor: str = "") -> Response:
    """`cursor` is the number of suggestions to skip."""
    skip = read_count(cursor, 0)
    limit = min(skip + SUGGESTIONS, settings_of(request).limits.results)
    catalogue = catalogue_of(request)
    found = await quick(request, lambda: suggest(catalogue, prefix, type=TYPE_NAMES.get(type), limit=limit))
    headings = [item.heading for item in found]
    result = [
        {
            "id": item.id,
            "name": f"{item.heading} [{item.detail or item.id}]" if headings.count(item.heading) > 1 else item.heading,
            "description": "; ".join(filter(None, ("" if item.matched in item.heading else item.matched, item.detail))),
            "notable": [TYPES[item.type]],
        }
        for item in found[skip:]
    ]
    return reply(request, {"result": result})


def asks_for_manifest(scope: Scope) -> bool:
    """It needs no token, as it is where a client learns to send one."""
    return scope["method"] == "GET" and not {"queries", "extend"} & QueryParams(scope["query_string"]).keys()


@router.post("", response_model=shapes.SERVICE_REPLY, openapi_extra=shapes.IN_FORM, summary="Reconcile or extend")
@router.get("", response_model=shapes.SERVICE_REPLY, openapi_extra=shapes.IN_URL, summary="Manifest, or as POST")
@needs("read", unless=asks_for_manifest)
async def service(request: Request) -> Response:
    """Answers the batch in `queries` or the data extension in `extend`. With neither, gives the manifest."""
    parameters = await read_parameters(request)
    if "queries" in parameters:
        content = await reconcile(request, read_json("queries", parameters["queries"]))
    elif "extend" in parameters:
        content = await extend(request, read_json("extend", parameters["extend"]))
    else:
        content = manifest(base_url(request), public_url(request), settings_of(request).limits.batch)
        if reading_needs_token(request):
            content["authentication"] = AUTHENTICATION
    return reply(request, content, parameters.get("callback"))


async def reconcile(request: Request, batch: Any) -> dict[str, Any]:
    settings = settings_of(request)
    if not isinstance(batch, dict):
        raise InputError('queries must be an object, such as {"q0": {"query": "Tver"}}.')
    if len(batch) > settings.limits.batch:
        raise LimitError("The batch has {} queries; the limit is {}.", len(batch), settings.limits.batch)
    answers = await in_turns(request, list(batch.values()), partial(answer_queries, catalogue_of(request), settings))
    metrics = metrics_of(request)
    for answer in answers:
        found = answer["result"]
        metrics.count_query("refused" if "error" in answer else outcome_of(bool(found), found and found[0]["match"]))
    return dict(zip(map(text_of, batch), answers, strict=True))


async def extend(request: Request, raw: Any) -> dict[str, Any]:
    ids, columns = read_extension(raw, settings_of(request).limits.batch)
    rows = await in_turns(request, ids, partial(extend_rows, catalogue_of(request), columns))
    return {"meta": [column.meta() for column in columns], "rows": dict(zip(ids, rows, strict=True))}


def begins(prefix: str, words: str) -> bool:
    """Whether each typed word begins one of the words."""
    known = words.casefold().replace("_", " ").split()
    return all(any(word.startswith(typed) for word in known) for typed in prefix.casefold().replace("_", " ").split())


@router.get("/suggest/type", response_model=shapes.SuggestResult, summary="Suggest types")
@needs("read")
async def suggest_types(request: Request, prefix: str = "", cursor: str = "") -> Response:
    found = [TYPES[name] for name, words in TYPE_WORDS.items() if begins(prefix, words)]
    return reply(request, {"result": found[read_count(cursor, 0) :]})


@router.get("/suggest/property", response_model=shapes.SuggestResult, summary="Suggest properties")
@needs("read")
async def suggest_properties(request: Request, prefix: str = "", cursor: str = "") -> Response:
    """Those of queries, then those of data extension."""
    found = [one.as_json() for one in PROPERTIES.values() if begins(prefix, f"{one.id} {one.name} {one.russian}")]
    return reply(request, {"result": found[read_count(cursor, 0) :]})


@router.get("/properties", response_model=shapes.Proposal, summary="Propose properties for data extension")
@needs("read")
async def propose_properties(request: Request, type: str = "", limit: str = "") -> Response:
    known = TYPE_NAMES.get(type)
    found = [one.as_json() for one in DATA_PROPERTIES if known is None or known in one.types]
    return reply(request, {"type": type, "properties": found[: read_count(limit, len(found))]})


async def view_of(request: Request, record_id: str) -> View:
    catalogue = catalogue_of(request)
    try:
        return await quick(request, lambda: record_view(catalogue, record_id))
    except NotFoundError:
        # OpenRefine leaves `+` and `&` in an id unescaped.
        literal = unquote(request.scope["query_string"].decode("latin-1").partition("id=")[2])
        if literal == record_id:
            raise
        return await quick(request, lambda: record_view(catalogue, literal))


@router.get("/preview", response_class=HTMLResponse, summary="A record's card, as a page")
@needs("read")
async def preview(request: Request, id: str) -> Response:
    return HTMLResponse(preview_page(await view_of(request, id)), headers=PREVIEW_HEADERS)


@router.get("/flyout/{kind}", response_model=shapes.Flyout, summary="A suggestion's card")
@needs("read")
async def flyout(request: Request, kind: Literal["entity", "property", "type"], id: str) -> Response:
    if kind == "entity":
        html = record_card(await view_of(request, id))
    elif kind == "property" and id in PROPERTIES:
        html = card(PROPERTIES[id].name, say(PROPERTIES[id].description), {})
    elif kind == "type" and id in TYPE_NAMES:
        html = card(TYPES[TYPE_NAMES[id]]["name"], say("A type of authority record"), {})
    else:
        raise NotFoundError("No {} has the id {!r}", kind, id)
    return reply(request, {"id": id, "html": html})
