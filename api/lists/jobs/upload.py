"""Opens a job's uploaded file, in the background process that works on it."""

import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from api.lists.choices import Choices
from api.lists.detection import open_source
from api.lists.jobs.folders import Job
from api.lists.jobs.store import Store
from api.lists.source import Source
from indexer.errors import SverkaError

WATCH_SECONDS = 0.3


def _end_with_job(job: Job) -> None:
    while job.folder.exists():
        time.sleep(WATCH_SECONDS)
    os._exit(1)


@contextmanager
def open_upload(job: Job, choices: Choices | None = None) -> Iterator[tuple[Store, Source]]:
    """Without `choices`, those that the job was started with. Errors call the file by the user's name for it."""
    threading.Thread(target=_end_with_job, args=[job], daemon=True).start()
    with job.store() as store:
        facts = store.facts()
        name, path, choices = facts["name"], job.upload(facts["name"]), choices or Choices(**facts["choices"])
        try:
            yield store, open_source(path, name, choices, encoding=facts["encoding"], sheet=facts["sheet"])
        except SverkaError as error:
            error.args = (str(error).replace(str(path), name),)
            raise
