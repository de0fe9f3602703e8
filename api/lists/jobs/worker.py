"""The process that performs one step of a job, at low priority. It reads its order from standard input."""

import os
import signal
import sys
import threading
import time
from pathlib import Path
from typing import Any

import orjson

from api.lists.choices import Choices
from api.lists.jobs.folders import Job
from api.lists.jobs.store import Store
from indexer import errors

NICENESS = 10
WATCH_SECONDS = 0.3


def _end_with_server(job: Job) -> None:
    """The server holds our standard input open for as long as it lives."""
    while os.read(sys.stdin.fileno(), 1):
        pass
    job.fail("The server was stopped.")
    os._exit(1)


def _end_with_job(job: Job) -> None:
    while job.folder.exists():
        time.sleep(WATCH_SECONDS)
    os._exit(1)


def _step(job: Job, store: Store, facts: dict[str, Any], order: dict[str, Any]) -> object:
    # Imported only now, to be loaded at low priority too; and an inspection need not wait for the matcher.
    from api.lists.detection import open_source
    from api.lists.jobs.preview import inspect

    choices = Choices(**(order["choices"] if order["step"] == "inspect" else facts["choices"]))
    name = facts["name"]
    source = open_source(job.upload(name), name, choices, encoding=facts["encoding"], sheet=facts["sheet"])
    if order["step"] == "inspect":
        return inspect(source, choices)

    from api.lists.batches import Database
    from api.lists.jobs import reconciliation

    db, threshold, abbreviations = order["database"]
    database = Database(db, threshold, abbreviations and Path(abbreviations))
    if order["step"] == "write":
        return reconciliation.write(store, source, database, Path(order["out"]), order["format"])
    reconciliation.run(job, store, source, database)
    return None


def _perform(job: Job, order: dict[str, Any]) -> dict[str, Any]:
    name = ""
    try:
        with job.store() as store:
            facts = store.facts()
            name = facts["name"]
            return {"result": _step(job, store, facts, order)}
    except errors.SverkaError as error:
        kind = next(kind for kind in type(error).__mro__ if kind.__module__ == errors.__name__)
        return {"kind": kind.__name__, "error": str(error).replace(str(job.upload(name)), name)}
    except OSError as error:
        return {"kind": "UnavailableError", "error": f"The job's files cannot be used: {error.strerror}"}


def main() -> None:
    if hasattr(os, "nice"):
        os.nice(NICENESS)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Ctrl-C, the server ends us
    order = orjson.loads(sys.stdin.buffer.readline())
    job = Job(Path(order["job"]))
    for watch in (_end_with_server, _end_with_job):
        threading.Thread(target=watch, args=[job], daemon=True).start()
    outcome = _perform(job, order)
    if job.folder.exists():
        Path(order["reply"]).write_bytes(orjson.dumps(outcome))


if __name__ == "__main__":
    main()
