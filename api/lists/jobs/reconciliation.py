"""The background work that needs the database: reconciling an upload, and writing the result."""

import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from itertools import islice
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from api.lists.batches import Database, answer_parts, processes_for
from api.lists.choices import Format
from api.lists.jobs.folders import RUNNING_JOBS, Job
from api.lists.jobs.store import Row, Store
from api.lists.jobs.upload import open_upload
from api.lists.output import open_writer
from api.lists.source import Source
from indexer.errors import InputError

UNSAVED_ROWS = 1000
WAIT_SECONDS = 0.5


@contextmanager
def _turn(job: Job) -> Iterator[None]:
    """Wait until fewer than RUNNING_JOBS are running, among all the server's workers."""
    locks = [FileLock(job.folder.parent / f"running-{number}.lock") for number in range(RUNNING_JOBS)]
    while True:
        for lock in locks:
            with suppress(Timeout), lock.acquire(blocking=False):
                yield
                return
        job.keep()
        time.sleep(WAIT_SECONDS)


def run(job: Job, database: Database) -> None:
    with open_upload(job) as (store, source), _turn(job):
        store.note(state="running")
        _reconcile(job, store, source, database)
        store.note(state="done")


def _reconcile(job: Job, store: Store, source: Source, database: Database) -> None:
    store.note(total=source.total)
    rows: list[Row] = []

    def save(done: int | None = None) -> None:
        store.add(rows)
        rows.clear()
        if done:
            store.note(done=done)
        job.keep()

    with closing(database.open()) as catalogue:
        catalogue.snapshot()
        with closing(answer_parts(source.parts(), catalogue, database, processes_for(source.total), save)) as answered:
            for part, findings in source.reviewed(answered):
                for item, finding in zip(part.items, findings, strict=True):
                    rows.append(Row(item.row, item.text, item.context, item.cells, finding))
                if len(rows) >= UNSAVED_ROWS:
                    save()
    save()


def write(job: Job, database: Database, path: Path, form: Format) -> dict[str, Any]:
    warnings: list[str] = []
    with (
        open_upload(job) as (store, source),
        closing(database.open()) as catalogue,
        path.open("wb") as out,
        open_writer(source, out, form, None, catalogue, warnings.append) as put,
    ):
        findings = store.final_findings()
        for part in source.parts():
            own = list(islice(findings, len(part.items)))
            if len(own) < len(part.items):
                raise InputError("The job was started again while its result was being written.")
            put(part, own)
    return {"ending": source.marc_ending if form == "marc" else f".{form}", "unlinked": len(warnings)}
