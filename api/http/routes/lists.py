"""Upload a list or a MARC file, watch it being reconciled, and download the result."""

import asyncio
import re
import secrets
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Annotated
from urllib.parse import quote

from fastapi import APIRouter, FastAPI, HTTPException, Query, Request, Response
from fastapi.responses import FileResponse
from starlette.background import BackgroundTask
from starlette.concurrency import run_in_threadpool

from api.http.replies import PRIVATE, JsonResponse
from api.http.rights import needs
from api.http.routes.lists_shapes import FILE, MEDIA_TYPES, NEVER, JobChoices, ListJob, ListJobs
from api.http.state import catalogue_of, settings_of
from api.http.visitors import visitor_of
from api.lists.batches import Database
from api.lists.choices import Format
from api.lists.jobs.launcher import Launcher
from api.lists.jobs.review import Review
from api.lists.jobs.runner import Runner
from api.lists.jobs.saved import ACTIVE, Jobs, TooManyJobsError, expiry, local_name
from api.messages import translation
from indexer.engines.store import Json
from indexer.errors import InputError, SverkaError
from indexer.messages import say, spoken

NULLS = {"type_column": 0, "year_column": 0, "born_column": 0, "died_column": 0, "type": "any"}
"""What a null stands for in these choices. Leaving one out is different: it is then detected."""
SHOWN = ("name", "kind", "state", "error", "sheet", "sheets", "columns", "done", "total", "kept", "created", "by")


@asynccontextmanager
async def lifespan(app: FastAPI) -> AsyncIterator[None]:
    settings, folder = app.state.settings, app.state.work_folder / "lists"
    folder.mkdir(mode=0o700, exist_ok=True)
    database = Database(settings.db, settings.threshold, settings.abbreviations, settings.agency)
    app.state.launcher = Launcher(Jobs(app.state.catalogue.workspace), database, folder)
    app.state.runner = Runner(app.state.launcher)
    running = asyncio.create_task(app.state.runner.serve())
    try:
        yield
    finally:
        running.cancel()
        await asyncio.wait([running])


router = APIRouter(prefix="/lists", tags=["Lists"], lifespan=lifespan)


def jobs_of(request: Request) -> Jobs:
    return launcher_of(request).jobs


def launcher_of(request: Request) -> Launcher:
    launcher: Launcher = request.app.state.launcher
    return launcher


def runner_of(request: Request) -> Runner:
    runner: Runner = request.app.state.runner
    return runner


def formats_of(job: Json) -> list[Format]:
    return [form for form in MEDIA_TYPES if form != "marc" or job["kind"] != "list"]


def job_json(request: Request, job: Json) -> Json:
    review, expires = Review(catalogue_of(request), job), expiry(job)
    hindrance = runner_of(request).hindrances.get(job["id"]) if job["state"] in ACTIVE else None
    return {
        "job": job["id"],
        **{key: job[key] for key in SHOWN},
        **({"state": "queued", "error": hindrance} if hindrance else {}),
        "choices": {key: None if value == NULLS.get(key) else value for key, value in job["choices"].items()},
        "summary": review.summary(),
        "set_aside": review.set_aside(),
        "temporary": settings_of(request).temporary,
        "formats": formats_of(job),
        "expires": datetime.fromtimestamp(expires, UTC).strftime("%Y-%m-%dT%H:%M:%SZ") if expires else NEVER,
    }


@router.get("", response_model=ListJobs, summary="The saved lists, the latest first")
@needs("staff")  # a job's id is all that guards it on a server with no token
def list_lists(
    request: Request, offset: Annotated[int, Query(ge=0)] = 0, limit: Annotated[int, Query(ge=1, le=100)] = 20
) -> Response:
    jobs = jobs_of(request)
    found = jobs.listed()
    shown = [job_json(request, job) for job in found[offset : offset + limit]]
    return JsonResponse({"total": len(found), "jobs": shown, "cannot_save": jobs.store.obstacle()}, headers=PRIVATE)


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
    decisions_from: Annotated[
        str | None, Query(max_length=100, description="An earlier job, whose decisions unchanged rows get.")
    ] = None,
) -> Response:
    if request.headers.get("content-type", "").lower().startswith("multipart/"):
        raise HTTPException(415, say("Send the file itself as the body, not a form: `curl --data-binary @FILE`."))
    name = "".join(filter(str.isprintable, re.split(r"[/\\]", name)[-1])) or "list"
    jobs, launcher, catalogue = jobs_of(request), launcher_of(request), catalogue_of(request)
    earlier = await run_in_threadpool(jobs.get, decisions_from) if decisions_from else None
    facts = {"name": name, "encoding": encoding or None, "sheet": sheet or None, "by": visitor_of(request).name}

    def save(upload: Path, found: Json) -> Json:
        if earlier and {earlier["kind"], found["kind"]} != {"list"}:
            raise InputError("Decisions can be carried over only from one list to another, not between MARC files.")
        job = jobs.create(upload, facts | found)
        if earlier:
            try:
                Review(catalogue, job).inherit(Review(catalogue, earlier))
            except SverkaError:
                jobs.delete(job["id"])
                raise
        return job_json(request, jobs.get(job["id"]))

    with launcher.scratch() as folder:
        await receive(request, upload := folder / local_name(name))
        found = await launcher.inspect(facts | {"choices": {"within": []}}, upload)
        try:
            return JsonResponse(await run_in_threadpool(save, upload, found), 201, PRIVATE)
        except TooManyJobsError as error:
            raise HTTPException(429, str(error)) from None


@router.post("/{job}/start", response_model=ListJob, summary="Start reconciling, or start again with other choices")
@needs("tools")
async def start_list(request: Request, job: str, choices: JobChoices | None = None) -> Response:
    found = await run_in_threadpool(jobs_of(request).get, job)
    if choices:
        spoken.set(translation(choices.language))  # the job keeps it to the end
    given = choices.model_dump(exclude_unset=True) if choices else {}
    given |= {key: nothing for key, nothing in NULLS.items() if key in given and given[key] is None}
    settled = await launcher_of(request).inspect(found | {"choices": {"within": [], **given}})
    queued = await run_in_threadpool(jobs_of(request).queue, job, settled)
    runner_of(request).wake()
    return JsonResponse(await run_in_threadpool(job_json, request, queued), headers=PRIVATE)


@router.get("/{job}", response_model=ListJob, summary="A job's state, progress and summary")
@needs("tools")
def read_list(request: Request, job: str) -> Response:
    return JsonResponse(job_json(request, jobs_of(request).get(job)), headers=PRIVATE)


@router.delete("/{job}", status_code=204, summary="Stop a job and delete it, with its decisions")
@needs("tools")
async def delete_list(request: Request, job: str) -> Response:
    await run_in_threadpool(jobs_of(request).delete, job)
    runner_of(request).abandon(job)
    return Response(status_code=204)


@router.get(
    "/{job}/download",
    response_class=FileResponse,
    responses={200: {"description": "The file.", "content": dict.fromkeys(MEDIA_TYPES.values(), FILE)}},
    summary="The result, with the decisions",
)
@needs("tools")
async def download_list(request: Request, job: str, form: Annotated[Format, Query(alias="format")] = "csv") -> Response:
    state = await run_in_threadpool(jobs_of(request).get, job)
    if state["state"] != "done":
        raise HTTPException(409, say("The job has no result: its state is “{}”.", state["state"]))
    if form not in formats_of(state):
        raise InputError("A list can be downloaded as {}.", ", ".join(formats_of(state)))
    out = launcher_of(request).folder / f"{secrets.token_hex(8)}.out"
    try:
        written = await launcher_of(request).write(state, out, form)
    except BaseException:
        out.unlink(missing_ok=True)
        raise
    notice = {"Sverka-Notice": quote(written["notice"])} if written["notice"] else {}
    return FileResponse(
        out,
        headers={**PRIVATE, **notice, "Sverka-Unlinked-Records": str(written["unlinked"])},
        media_type=MEDIA_TYPES[form],
        filename=f"{Path(state['name']).stem}-reconciled{written['ending']}",
        background=BackgroundTask(out.unlink, missing_ok=True),
    )
