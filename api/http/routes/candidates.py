"""`/candidates`: submit a new record or an edit, and lead it through the editor's queue."""

import io
from collections import Counter
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing
from dataclasses import replace
from typing import Annotated, get_args

from fastapi import APIRouter, Depends, FastAPI, Path, Query, Request, Response
from starlette.concurrency import run_in_threadpool

from api.cataloguing.candidates.download import accepted_records
from api.cataloguing.candidates.queue import Queue
from api.cataloguing.candidates.review import reviewed
from api.cataloguing.candidates.submission import MOVES, Action, Kind, State
from api.cataloguing.check.question import Question
from api.cataloguing.check.verdict import check
from api.http.replies import PRIVATE, JsonResponse, loss_headers
from api.http.rights import needs
from api.http.routes import candidates_shapes as shapes
from api.http.routes.cataloguing import DRAFT_BODY, DRAFT_REPLY, circumstances, record_question, refuse_past_limits
from api.http.state import actor_of, catalogue_of, queue_of
from indexer.errors import InputError
from indexer.formats.marc.character_set import Misfits
from indexer.formats.marc.forms import ENDINGS, Encoding, Form
from indexer.formats.marc.writer import media_type, write_records
from indexer.records.model import EntityType, Flavour

Number = Annotated[int, Path(ge=1, le=10**11)]


@asynccontextmanager
async def lifespan(app: FastAPI) -> AsyncIterator[None]:
    with closing(Queue(app.state.catalogue)) as app.state.queue:
        yield


router = APIRouter(prefix="/candidates", tags=["Candidates"], lifespan=lifespan)


@router.post(
    "",
    status_code=201,
    response_model=shapes.Submission,
    openapi_extra={"requestBody": {**DRAFT_BODY["requestBody"], "required": False}},
    summary="Submit a new record, or an edit",
)
@needs("staff")
async def submit(
    request: Request,
    question: Annotated[Question, Depends(circumstances)],
    q: Annotated[str, Query(description="The name as the source has it; or else send a draft as the body.")] = "",
    variant: Annotated[list[str] | None, Query(description="Another form of the name.")] = None,
    type: Annotated[EntityType | None, Query(description="By default it is told from the name.")] = None,
    id: Annotated[str, Query(description="Propose the forms for this record.")] = "",
    anyway: Annotated[bool, Query(description="You have looked at the similar records and candidates.")] = False,
    comment: Annotated[str, Query(description="For the editor.")] = "",
) -> Response:
    """Takes what `/check` takes, and submits its draft, or its proposals for a record that lacks the form."""
    if bool(q) == bool(await request.body()):
        raise InputError("Give either the parameter q, or a draft record as the body.")
    question = replace(question, heading=q, variants=tuple(variant or ()), type=type)
    if not q:
        question = await record_question(request, question)
    queue, actor = queue_of(request), actor_of(request)

    def hand_in() -> Response:
        new = queue.proposed(question, check(queue.catalogue, question), record_id=id, anyway=anyway)
        return JsonResponse(queue.submit(new, actor, comment).as_json(actor), 201, PRIVATE)

    return await run_in_threadpool(hand_in)


@router.get("", response_model=shapes.Submissions, summary="The queue, oldest first")
@needs("staff")
def list_candidates(
    request: Request,
    state: Annotated[list[State] | None, Query(description="By default `pending`.")] = None,
    kind: Kind | None = None,
    by: Annotated[str, Query(description="Only those that this person submitted.")] = "",
    after: Annotated[int, Query(ge=0, description="Only those numbered above this.")] = 0,
    limit: Annotated[int, Query(ge=1)] = 50,
) -> Response:
    refuse_past_limits(request, limit)
    chosen, actor = queue_of(request).selected(kind, by), actor_of(request)
    counts = Counter(one.state for one in chosen)
    chosen = [one for one in chosen if one.state in (state or ["pending"])]
    rest = [one for one in chosen if one.number > after]
    content = {
        "counts": {name: counts[name] for name in get_args(State)},
        "total": len(chosen),
        "next": rest[limit - 1].number if len(rest) > limit else None,
        "candidates": [one.as_json(actor) for one in rest[:limit]],
    }
    return JsonResponse(content, headers=PRIVATE)


@router.get("/download", response_class=Response, responses=DRAFT_REPLY, summary="The accepted ones, as MARC")
@needs("edit")
def download(
    request: Request,
    format: Form = "iso2709",
    encoding: Encoding = "utf-8",
    flavour: Annotated[Flavour | None, Query(alias="as", description="Convert the records to this flavour.")] = None,
    kind: Kind | None = None,
    number: Annotated[list[int] | None, Query(description="Only these.")] = None,
) -> Response:
    records = accepted_records(queue_of(request), number or (), kind, flavour, catalogue_of(request).agency)
    out, misfits = io.BytesIO(), Misfits()
    write_records(records, out, format, encoding, misfits)
    headers = {**PRIVATE, "Content-Disposition": f'attachment; filename="accepted{ENDINGS[format]}"'}
    return Response(
        out.getvalue(), headers=headers | loss_headers(misfits.counts), media_type=media_type(format, encoding)
    )


@router.get("/{number}", response_model=shapes.ReviewedSubmission, summary="One, with the records that resemble it")
@needs("staff")
def read_candidate(request: Request, number: Number) -> Response:
    one = queue_of(request).get(number)
    return JsonResponse(reviewed(catalogue_of(request), one, actor_of(request)), headers=PRIVATE)


@router.put("/{number}", response_model=shapes.Submission, summary="Amend it")
@needs("staff")
def amend(request: Request, number: Number, body: shapes.AmendmentBody) -> Response:
    """A cataloguer may amend her own until it is accepted."""
    actor = actor_of(request)
    one = queue_of(request).amend(number, "\n".join(body.marc), actor, body.revision, body.comment)
    return JsonResponse(one.as_json(actor), headers=PRIVATE)


def add_action(action: Action, summary: str) -> None:
    @router.post(f"/{{number}}/{action}", response_model=shapes.Submission, summary=summary, name=action)
    @needs("staff" if MOVES[action].by_author else "edit")
    def act(request: Request, number: Number, body: shapes.ActionBody) -> Response:
        actor = actor_of(request)
        one = queue_of(request).act(number, action, actor, body.revision, body.comment, body.id)
        return JsonResponse(one.as_json(actor), headers=PRIVATE)


add_action("accept", "Accept it")
add_action("return", "Return it, with a comment")
add_action("resubmit", "Submit it again")
add_action("withdraw", "Withdraw it")
add_action("close", "Close it, as the file has the record")
