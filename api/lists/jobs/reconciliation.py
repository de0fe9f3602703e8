"""The background work that needs the database: reconciling an upload, and writing the result."""

import time
from contextlib import closing
from itertools import islice
from pathlib import Path

from api.catalogue import Catalogue
from api.lists.batches import Database, answer_parts, processes_for
from api.lists.choices import Format
from api.lists.jobs.review import Review
from api.lists.jobs.rows import Row, Run, clear_earlier_runs
from api.lists.jobs.saved import Jobs
from api.lists.jobs.upload import open_upload
from api.lists.output import open_writer
from api.lists.source import Item, Kind, Question, Source
from api.lists.titles import TitleQuestion
from api.lists.verdicts import Finding
from api.workspace.remembered import query_json
from api.workspace.sameness import context_of, digest, plain_name
from indexer.engines.store import Json
from indexer.errors import ConflictError

UNSAVED_ROWS = 2000
UNSAVED_SECONDS = 1.0


def run(job: Json, upload: Path, database: Database) -> None:
    """Go on from the last stretch that was saved."""
    with open_upload(job, upload) as source, closing(database.open()) as catalogue:
        jobs = Jobs(catalogue.workspace)
        jobs.note(job, state="running", error=None)
        clear_earlier_runs(jobs.store, job)
        jobs.note(job, total=source.total)
        catalogue.snapshot()
        _reconcile(job, jobs, source, catalogue, database)
        Review(catalogue, jobs.get(job["id"])).follow_records()
        jobs.note(job, state="done", done=source.total)


def _reconcile(job: Json, jobs: Jobs, source: Source, catalogue: Catalogue, database: Database) -> None:
    saved = Run(jobs.store, job)
    # An authority record's verdict depends on all the others, so those are looked up again, and only not saved again.
    skipped = 0 if source.kind == "authority" else saved.parts
    rows: list[Row] = []
    reached, saved_at = saved.parts, time.monotonic()

    def save() -> None:
        if reached > saved.parts:
            saved.add(rows, reached)
            rows.clear()

    def progress(done: int) -> None:
        nonlocal saved_at
        if time.monotonic() - saved_at > UNSAVED_SECONDS:
            save()
            jobs.note(job, done=skipped + done)
            saved_at = time.monotonic()

    parts, processes = islice(source.parts(), skipped, None), processes_for(source.total - skipped)
    with closing(answer_parts(parts, catalogue, database, processes, progress)) as answered:
        for position, (part, findings) in enumerate(source.reviewed(answered), skipped + 1):
            if position > reached:
                rows += (_row(item, finding, source.kind) for item, finding in zip(part.items, findings, strict=True))
                reached = position
                if len(rows) >= UNSAVED_ROWS:
                    save()
    save()


def _row(item: Item, finding: Finding, kind: Kind) -> Row:
    name, asked = plain_name(item.text), None
    if isinstance(item.question, TitleQuestion):
        group = digest("title", name, plain_name(item.context), 0 if kind == "list" else item.row)
    elif not isinstance(item.question, Question):
        group = digest(item.row, item.cells)
    else:
        query = item.question.queries[0 if kind == "authority" else -1]
        if kind == "list":
            group = digest(name, plain_name(item.context), context_of(query))
            is_whole = not item.question.doubts
        else:  # two authority records are two things, but many books cite one heading
            group = digest(name, query.type, context_of(query), item.row if kind == "authority" else 0)
            is_whole = kind == "authority" or name == plain_name(query.text)
        asked = query_json(query) if is_whole and finding.verdict != "error" else None
    return Row(item.row, item.text, item.context, item.cells, finding, group, asked)


def write(job: Json, upload: Path, database: Database, path: Path, form: Format) -> Json:
    warnings: list[str] = []
    with (
        open_upload(job, upload) as source,
        closing(database.open()) as catalogue,
        path.open("wb") as out,
        open_writer(source, out, form, None, catalogue, warnings.append) as put,
    ):
        # Row by row, as a later release may read the file otherwise than the one that ran it.
        results = Review(catalogue, job).findings()
        for part in source.parts():
            own = list(islice(results, len(part.items)))
            if [number for number, _ in own] != [item.row for item in part.items]:
                raise ConflictError("The saved result does not fit the file. Start the job again: decisions are kept.")
            put(part, [finding for _, finding in own])
    ending, unlinked = (source.marc_ending, len(warnings)) if form == "marc" else (f".{form}", 0)
    return {"ending": ending, "unlinked": unlinked, "notice": "".join(warnings[:1])[:300]}
