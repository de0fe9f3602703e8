"""Upload a list or a MARC file, watch it being reconciled, settle doubtful rows, and download the result."""

import asyncio
import re
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated, Any

from fastapi import APIRouter, FastAPI, HTTPException, Query, Request, Response
from fastapi import Path as InPath
from fastapi.responses import FileResponse
from starlette.background import BackgroundTask
from starlette.concurrency import run_in_threadpool

from api.http.replies import JsonResponse
from api.http.rights import needs
from api.http.routes.lists_shapes import JobChoices, JobRow, JobRows, ListJob, RowDecision
from api.http.state import catalogue_of, quick
from api.lists.batches import Database
from api.lists.choices import Format
from api.lists.jobs.folders import Job, Jobs, TooManyJobsError
from api.lists.jobs.launcher import Launcher
from api.lists.jobs.store import Row
from api.lists.verdicts import UNSETTLED, Candidate, Finding, Verdict
from api.messages import speaking, translation
from indexer.errors import InputError, NotFoundError
from indexer.messages import name_of, say, spoken

SWEEP_SECONDS = 300
LONGEST_PAGE = 100
LAST_ROW = 2**53
MEDIA_TYPES: dict[Format, str] = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "tsv": "text/tab-separated-values; charset=utf-8",
    "marc": "application/octet-stream",
}
FILE = {"schema": {"type": "string", "format": "binary"}}
NULLS = {"type_column": 0, "year_column": 0, "born_column": 0, "died_column": 0, "type": "any"}
"""What a null stands for in these choices. Leaving one out is different: it is then detected."""
PRIVATE = {"Cache-Control": "no-store"}

RowNumber = Annotated[int, InPath(ge=1, le=LAST_ROW)]


@asynccontextmanager
async def lifespan(app: FastAPI) -> AsyncIterator[None]:
    settings = app.state.settings
    app.state.jobs = Jobs(app.state.work_folder / "lists")
    app.state.launcher = Launcher(Database(settings.db, settings.threshold, settings.abbreviations, settings.agency))
    sweeper = asyncio.create_task(keep_sweeping(app.state.jobs))
    try:
        yield
    finally:
        sweeper.cancel()
        await app.state.launcher.stop()


async def keep_sweeping(jobs: Jobs) -> None:
    while True:
        await asyncio.sleep(SWEEP_SECONDS)
        with suppress(OSError):
            await run_in_threadpool(jobs.sweep)


router = APIRouter(prefix="/lists", tags=["Lists"], lifespan=lifespan)


def jobs_of(request: Request) -> Jobs:
    jobs: Jobs = request.app.state.jobs
    return jobs


def launcher_of(request: Request) -> Launcher:
    launcher: Launcher = request.app.state.launcher
    return launcher


def job_json(job: Job) -> dict[str, Any]:
    with job.store() as store:
        facts, summary = store.facts(), store.summary()
    return {
        "job": job.id,
        **{
            key: facts[key] for key in ("name", "kind", "state", "error", "sheet", "sheets", "columns", "done", "total")
        },
        "choices": {key: None if value == NULLS.get(key) else value for key, value in facts["choices"].items()},
        "summary": summary,
        "formats": [form for form in MEDIA_TYPES if form != "marc" or facts["kind"] != "list"],
        "expires": datetime.fromtimestamp(job.expires, UTC).strftime("%Y-%m-%dT%H:%M:%SZ"),
    }


def row_json(row: Row) -> dict[str, Any]:
    final, accepted = row.final, row.final.accepted
    offered = row.found.candidates
    # In the matcher's order whatever was decided, so that a candidate keeps its place on the page.
    candidates = [*offered, accepted] if accepted and all(one.id != accepted.id for one in offered) else offered
    return {
        "row": row.row,
        "text": row.text,
        "context": row.context,
        "cells": row.cells,
        "verdict": final.verdict,
        "reason": final.reason,
        "id": accepted and accepted.id,
        "heading": accepted and accepted.heading,
        "candidates": [candidate._asdict() for candidate in candidates],
    }


async def receive(request: Request, path: Path) -> None:
    try:
        with path.open("wb") as file:
            async for chunk in request.stream():
                await run_in_threadpool(file.write, chunk)
    except OSError as error:
        raise HTTPException(507, say("The upload cannot be saved: {}.", error)) from None


@router.post(
    "",
    status_code=201,
    response_model=ListJob,
    summary="Upload a list or a MARC file",
    openapi_extra={"requestBody": {"required": True, "content": {"application/octet-stream": FILE}}},
)
@needs("tools")
async def upload_list(
    request: Request,
    name: Annotated[str, Query(max_length=255, description="The file's name.")] = "list",
    encoding: Annotated[str | None, Query(max_length=40, description="Where the detected one is wrong.")] = None,
    sheet: Annotated[str | None, Query(max_length=100, description="A workbook's sheet.")] = None,
) -> Response:
    if request.headers.get("content-type", "").lower().startswith("multipart/"):
        raise HTTPException(415, say("Send the file itself as the body, not a form: `curl --data-binary @FILE`."))
    name = "".join(filter(str.isprintable, re.split(r"[/\\]", name)[-1])) or "list"
    try:
        job = await run_in_threadpool(jobs_of(request).create)
    except TooManyJobsError as error:
        raise HTTPException(429, str(error)) from None

    def note(*, create: bool = False, **facts: object) -> None:
        with job.store(create=create) as store:
            store.note(**facts)

    try:
        await receive(request, job.upload(name))
        await run_in_threadpool(note, create=True, name=name, encoding=encoding or None, sheet=sheet or None)
        found = await launcher_of(request).inspect(job, {"within": []})
        await run_in_threadpool(lambda: note(**found, state="uploaded", error=None, done=0, total=None))
    except BaseException:
        job.delete()
        raise
    return JsonResponse(await run_in_threadpool(job_json, job), 201, PRIVATE)


@router.post("/{job}/start", response_model=ListJob, summary="Start reconciling, or start again with other choices")
@needs("tools")
async def start_list(request: Request, job: str, choices: JobChoices | None = None) -> Response:
    found = jobs_of(request).get(job)
    if choices:
        spoken.set(translation(choices.language))  # the job keeps it to the end
    given = choices.model_dump(exclude_unset=True) if choices else {}
    given |= {key: nothing for key, nothing in NULLS.items() if key in given and given[key] is None}
    settled = await launcher_of(request).inspect(found, {"within": [], **given})

    def queue() -> None:
        with found.store() as store, store.transaction():
            if store.facts()["state"] in ("queued", "running"):
                raise HTTPException(409, say("The job is already running."))
            store.clear()
            store.note(**settled, state="queued", error=None, done=0, total=None)
            found.mark_started()

    await run_in_threadpool(queue)
    launcher_of(request).start(found)
    return JsonResponse(await run_in_threadpool(job_json, found), headers=PRIVATE)


@router.get("/{job}", response_model=ListJob, summary="A job's state, progress and summary")
@needs("tools")
def read_list(request: Request, job: str) -> Response:
    return JsonResponse(job_json(jobs_of(request).get(job)), headers=PRIVATE)


@router.delete("/{job}", status_code=204, summary="Stop a job and delete its files")
@needs("tools")
def delete_list(request: Request, job: str) -> Response:
    jobs_of(request).get(job).delete()
    return Response(status_code=204)


@router.get("/{job}/rows", response_model=JobRows, summary="A page of rows with their candidates")
@needs("tools")
def read_rows(
    request: Request,
    job: str,
    verdict: Annotated[list[Verdict] | None, Query(description="By default, `doubtful` and `conflict`.")] = None,
    undecided: Annotated[bool, Query(description="Leave out the rows that have been decided.")] = False,
    after: Annotated[int, Query(ge=0, le=LAST_ROW, description="Only rows numbered above this.")] = 0,
    limit: Annotated[int, Query(ge=1, le=LONGEST_PAGE)] = 50,
) -> Response:
    verdicts = verdict or UNSETTLED
    with jobs_of(request).get(job).store() as store:
        rows, total = store.page(verdicts, undecided, after, limit + 1), store.count(verdicts, undecided)
    following = rows[limit - 1].row if len(rows) > limit else None
    return JsonResponse(
        {"total": total, "next": following, "rows": [row_json(row) for row in rows[:limit]]}, headers=PRIVATE
    )


@router.put("/{job}/rows/{row}", response_model=JobRow, summary="Choose a row's record, or reject them all")
@needs("tools")
async def decide_row(request: Request, job: str, row: RowNumber, decision: RowDecision) -> Response:
    found, record_id = jobs_of(request).get(job), decision.id
    chosen = None
    if record_id is not None:
        try:
            entry = await quick(request, lambda: catalogue_of(request).entry(record_id))
        except NotFoundError as error:
            raise InputError(str(error)) from None  # a 404 would say that the job or the row is missing
        if entry.status in ("deleted", "explanatory"):
            raise InputError("The record {} is {}, so nothing can be matched to it.", entry.id, name_of(entry.status))
        chosen = Candidate(entry.id, entry.heading, entry.type, None, "")

    def save() -> Row:
        with found.store() as store, speaking(store.facts()["choices"]["language"]):
            finding = store.row(row).found
            if not chosen:
                return store.decide(row, Finding("rejected", say("a person found no record right"), finding.candidates))
            offered = next((candidate for candidate in finding.candidates if candidate.id == chosen.id), chosen)
            return store.decide(row, Finding("chosen", say("chosen by a person"), finding.led_by(offered)))

    return JsonResponse(row_json(await run_in_threadpool(save)))


@router.delete("/{job}/rows/{row}", response_model=JobRow, summary="Take a decision back")
@needs("tools")
def undo_row(request: Request, job: str, row: RowNumber) -> Response:
    with jobs_of(request).get(job).store() as store:
        return JsonResponse(row_json(store.decide(row, None)))


@router.get(
    "/{job}/download",
    response_class=FileResponse,
    responses={200: {"description": "The file.", "content": dict.fromkeys(MEDIA_TYPES.values(), FILE)}},
    summary="The result, with the decisions",
)
@needs("tools")
async def download_list(request: Request, job: str, form: Annotated[Format, Query(alias="format")] = "csv") -> Response:
    found = jobs_of(request).get(job)
    state = await run_in_threadpool(job_json, found)
    if state["state"] != "done":
        raise HTTPException(409, say("The job has no result: its state is “{}”.", state["state"]))
    if form not in state["formats"]:
        raise InputError("A list can be downloaded as {}.", ", ".join(state["formats"]))
    out = found.scratch(".out")
    try:
        written = await launcher_of(request).write(found, out, form)
    except BaseException:
        out.unlink(missing_ok=True)
        raise
    return FileResponse(
        out,
        headers={**PRIVATE, "Sverka-Unlinked-Records": str(written["unlinked"])},
        media_type=MEDIA_TYPES[form],
        filename=f"{Path(state['name']).stem}-reconciled{written['ending']}",
        background=BackgroundTask(out.unlink, missing_ok=True),
    )
