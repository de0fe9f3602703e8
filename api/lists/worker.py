"""The process that performs one step of a job, at low priority. It reads its order from standard input."""

import os
import signal
import sys
import threading
import time
from pathlib import Path
from typing import Any

import orjson

from api.lists.jobs import Job
from indexer import errors

NICENESS = 15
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


def _perform(job: Job, order: dict[str, Any]) -> dict[str, Any]:
    from api.lists import steps  # only now, so that loading the matcher is at low priority too

    try:
        return {"result": steps.perform(job, order)}
    except errors.SverkaError as error:
        kind = next(kind for kind in type(error).__mro__ if kind.__module__ == errors.__name__)
        return {"kind": kind.__name__, "error": str(error)}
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
