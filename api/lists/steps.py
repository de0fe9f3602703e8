"""The heavy steps of a job: looking at the upload, reconciling it, and writing the result."""

import re
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import asdict
from itertools import islice
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from api.lists.answering import Database, answer_parts, processes_for
from api.lists.choices import Choices, Format
from api.lists.jobs import RUNNING_JOBS, Job
from api.lists.layout import values_below
from api.lists.opening import open_source
from api.lists.output import open_writer
from api.lists.source import Source
from api.lists.store import Row, Store
from api.lists.table import Table
from indexer.errors import InputError

EXAMPLES = 3
LONGEST_EXAMPLE = 100
UNSAVED_ROWS = 1000
WAIT_SECONDS = 0.5


def perform(job: Job, order: dict[str, Any]) -> Any:
    db, threshold, abbreviations = order["database"]
    database = Database(db, threshold, abbreviations and Path(abbreviations))
    with job.store() as store:
        facts = store.facts()
        upload = job.upload(facts["name"])
        try:
            choices = Choices(**(order["choices"] if "choices" in order else facts["choices"]))
            if order["step"] == "run":
                with _turn(job):
                    store.note(state="running")
                    return run(job, store, _open(upload, facts, choices), database)
            source = _open(upload, facts, choices)
            if order["step"] == "write":
                return write(store, source, database, Path(order["out"]), order["format"])
            return inspect(source, choices)
        except InputError as error:
            # Readers name the file as it lies on the server.
            message = re.sub(f"{re.escape(str(upload))}|^{re.escape(upload.name)}", lambda _: facts["name"], str(error))
            raise type(error)(message) from None


def _open(upload: Path, facts: dict[str, Any], choices: Choices) -> Source:
    return open_source(upload, facts["name"], choices, encoding=facts["encoding"], sheet=facts["sheet"])


def inspect(source: Source, choices: Choices) -> dict[str, Any]:
    if not isinstance(source, Table):
        return {"kind": source.kind, "columns": [], "choices": asdict(choices)}
    layout = source.layout
    columns = [
        {
            "number": number,
            "name": name[:LONGEST_EXAMPLE],
            "examples": [
                value[:LONGEST_EXAMPLE] for value in values_below(source.head, layout.header, number)[:EXAMPLES]
            ],
        }
        for number, name in enumerate(layout.names, 1)
    ]
    return {"kind": source.kind, "columns": columns, "choices": asdict(layout.applied_to(choices))}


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


def run(job: Job, store: Store, source: Source, database: Database) -> None:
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
    store.note(state="done")


def write(store: Store, source: Source, database: Database, path: Path, form: Format) -> dict[str, Any]:
    warnings: list[str] = []
    findings = store.final_findings()
    with (
        closing(database.open()) as catalogue,
        path.open("wb") as out,
        open_writer(source, out, form, None, catalogue, warnings.append) as put,
    ):
        for part in source.parts():
            own = list(islice(findings, len(part.items)))
            if len(own) < len(part.items):
                raise InputError("The job was started again while its result was being written.")
            put(part, own)
    return {"ending": source.marc_ending if form == "marc" else f".{form}", "unlinked": len(warnings)}
