"""`/check`, `/browse`, `/hierarchy` and `/audit`."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import replace
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, FastAPI, Query, Request, Response
from starlette.concurrency import run_in_threadpool

from api.cataloguing.audit.launcher import Auditor
from api.cataloguing.audit.report import Kind
from api.cataloguing.browse import browse
from api.cataloguing.check.answer import Answer
from api.cataloguing.check.question import Question, with_draft
from api.cataloguing.check.verdict import check
from api.cataloguing.conventions import Convention
from api.http.replies import PRIVATE, JsonResponse, loss_headers
from api.http.rights import needs
from api.http.routes import cataloguing_shapes as shapes
from api.http.state import LanguageParameter, actor_of, catalogue_of, queue_of, quick, settings_of
from api.http.visitors import visitor_of
from api.records.hierarchy import hierarchy
from indexer.errors import LimitError, NotFoundError
from indexer.formats.marc.character_set import Misfits
from indexer.formats.marc.forms import ENDINGS, MEDIA_TYPES, Encoding, Form
from indexer.formats.marc.writer import media_type
from indexer.formats.reader import read_bytes
from indexer.messages import say
from indexer.records.model import EntityType

MAX_DRAFT_BYTES = 500_000
DRAFT_BODY = {
    "requestBody": {
        "required": True,
        "description": "One authority record, in any form that can be loaded.",
        "content": {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}},
    }
}
DRAFT_REPLY: dict[int | str, dict[str, Any]] = {200: {"content": {media: {} for media in MEDIA_TYPES.values()}}}


@asynccontextmanager
async def lifespan(app: FastAPI) -> AsyncIterator[None]:
    app.state.auditor = Auditor(app.state.settings.db, app.state.work_folder / "audit")
    try:
        yield
    finally:
        await app.state.auditor.stop()


router = APIRouter(tags=["Cataloguing"], lifespan=lifespan)


async def circumstances(
    within: Annotated[list[str] | None, Query(description="Where it lies: a name or a record's id.")] = None,
    year: Annotated[int | None, Query(ge=1, le=9999, description="The year that the document describes.")] = None,
    convention: Annotated[Convention | None, Query(description="By default the file's own.")] = None,
    citation: Annotated[str, Query(description="The source of the name, for 810 or 670.")] = "",
    agency: Annotated[str, Query(description="Your library, for 801 or 040; by default the server's.")] = "",
    language: LanguageParameter = None,
) -> Question:
    return Question("", (), None, tuple(within or ()), year, convention, citation, agency)


async def heading_question(
    question: Annotated[Question, Depends(circumstances)],
    q: Annotated[str, Query(description="The name as the source has it.", examples=["оз. Балатон, Венгрия"])],
    variant: Annotated[list[str] | None, Query(description="Another form of the name.")] = None,
    type: Annotated[EntityType | None, Query(description="By default it is told from the name.")] = None,
) -> Question:
    return replace(question, heading=q, variants=tuple(variant or ()), type=type)


async def record_question(request: Request, question: Annotated[Question, Depends(circumstances)]) -> Question:
    body, name = await request.body(), say("The request's body")
    if len(body) > MAX_DRAFT_BYTES:
        raise LimitError("A draft record may take at most {:,} bytes.", MAX_DRAFT_BYTES)
    return await run_in_threadpool(lambda: with_draft(question, read_bytes(body, name), name))


def check_reply(request: Request, question: Question) -> Response:
    answer, actor = check(catalogue_of(request), question), actor_of(request)
    waiting = queue_of(request).waiting(question, answer) if visitor_of(request).may("staff") else []
    return JsonResponse(answer.as_json() | {"pending": [one.as_json(actor) for one in waiting]}, headers=PRIVATE)


def draft_file(answer: Answer, form: Form, encoding: Encoding) -> Response:
    if answer.draft is None:
        raise NotFoundError("There is no draft, since the record exists: {}", answer.heading)
    headers = {"Content-Disposition": f'attachment; filename="draft{ENDINGS[form]}"'}
    misfits = Misfits()
    content = answer.draft.render(form, encoding, misfits)
    return Response(content, headers=headers | loss_headers(misfits.counts), media_type=media_type(form, encoding))


@router.get("/check", response_model=shapes.Check, summary="Check a heading")
@needs("tools")
def check_heading(request: Request, question: Annotated[Question, Depends(heading_question)]) -> Response:
    """Whether it has a record, with the fields to paste; or else a draft of one."""
    return check_reply(request, question)


@router.post("/check", response_model=shapes.Check, openapi_extra=DRAFT_BODY, summary="Check a draft record")
@needs("tools")
def check_record(request: Request, question: Annotated[Question, Depends(record_question)]) -> Response:
    """Nothing is stored."""
    return check_reply(request, question)


@router.get("/check/draft", response_class=Response, responses=DRAFT_REPLY, summary="Download a heading's draft")
@needs("tools")
def heading_draft(
    request: Request,
    question: Annotated[Question, Depends(heading_question)],
    format: Form = "line",
    encoding: Encoding = "utf-8",
) -> Response:
    return draft_file(check(catalogue_of(request), question), format, encoding)


@router.post(
    "/check/draft",
    response_class=Response,
    responses=DRAFT_REPLY,
    openapi_extra=DRAFT_BODY,
    summary="Download a draft record, completed",
)
@needs("tools")
def record_draft(
    request: Request,
    question: Annotated[Question, Depends(record_question)],
    format: Form = "line",
    encoding: Encoding = "utf-8",
) -> Response:
    return draft_file(check(catalogue_of(request), question), format, encoding)


def refuse_past_limits(request: Request, limit: int, offset: int = 0) -> None:
    limits = settings_of(request).limits
    if limit > limits.results:
        raise LimitError("limit: a page holds at most {} lines.", limits.results)
    if offset > limits.offset:
        raise LimitError("offset: paging stops at {:,}.", limits.offset)


@router.get("/browse", response_model=shapes.Page, summary="Read the alphabetical list")
@needs("read")
async def browse_list(
    request: Request,
    q: Annotated[str, Query(description="Where to open the list.")] = "",
    backwards: Annotated[bool, Query(description="Give what stands before `q`.")] = False,
    cursor: Annotated[str | None, Query(description="An earlier page's `previous` or `next`.")] = None,
    type: Annotated[EntityType | None, Query(description="Only records of this type.")] = None,
    limit: Annotated[int, Query(ge=1)] = 20,
) -> Response:
    refuse_past_limits(request, limit)
    catalogue = catalogue_of(request)
    page = await quick(
        request, lambda: browse(catalogue, q, backwards=backwards, cursor=cursor, type=type, limit=limit)
    )
    return JsonResponse(page.as_json())


@router.get("/hierarchy", response_model=shapes.Hierarchy, summary="Get parents, children and the history of names")
@needs("read")
async def read_hierarchy(
    request: Request,
    id: Annotated[str, Query(description="A record's id.")],
    offset: Annotated[int, Query(ge=0, description="Children to skip.")] = 0,
    limit: Annotated[int, Query(ge=1, description="Children to give.")] = 20,
) -> Response:
    refuse_past_limits(request, limit, offset)
    catalogue = catalogue_of(request)
    found = await quick(request, lambda: hierarchy(catalogue.snapshot(), id, offset=offset, limit=limit))
    return JsonResponse(found.as_json())


@router.get(
    "/audit",
    response_model=shapes.Audit,
    responses={200: {"content": {"text/csv": {}}}, 202: {"model": shapes.Running, "description": "Ask again."}},
    summary="Audit the file",
)
@needs("tools")
async def audit_file(
    request: Request,
    kind: Annotated[list[Kind] | None, Query(description="Only findings of these kinds.")] = None,
    limit: Annotated[int, Query(ge=0, le=10**9, description="Findings of each kind; 0 gives all, as CSV does.")] = 20,
    format: Literal["json", "csv"] = "json",
    language: LanguageParameter = None,
) -> Response:
    """The first request starts the audit, and the report is kept until the next load."""
    auditor: Auditor = request.app.state.auditor
    snapshot = await quick(request, catalogue_of(request).snapshot)
    report = await auditor.report(snapshot.summary)
    if report is None:
        return JsonResponse({"status": "running"}, 202, {"Retry-After": "2"})
    content = await auditor.render(report, format, kind or [], limit)
    if format == "json":
        return Response(content, media_type="application/json")
    headers = {"Content-Disposition": 'attachment; filename="audit.csv"'}
    return Response(content, headers=headers, media_type="text/csv; charset=utf-8")
