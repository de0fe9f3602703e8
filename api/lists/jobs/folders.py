"""Uploaded files and their state: one folder a job, shared by all the workers of a server."""

import re
import secrets
import shutil
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock

from api.lists.jobs.store import Store
from indexer.errors import DatabaseError, NotFoundError, SverkaError
from indexer.messages import N_

MAX_JOBS = 32
RUNNING_JOBS = 2
"""Two, so that a short list need not wait for the end of a long one."""
KEPT_SECONDS = 24 * 3600
KEPT_UNSTARTED_SECONDS = 3600

_ID = re.compile(r"[0-9a-f]{32}")
_GONE = N_("There is no such job: it may have expired or been deleted.")


class TooManyJobsError(SverkaError):
    """The server holds as many jobs as it may."""


@dataclass(frozen=True)
class Job:
    folder: Path

    @property
    def id(self) -> str:
        return self.folder.name

    def upload(self, name: str) -> Path:
        """Readers take hints from a file's extension, so it is kept; the rest of the user's name never is."""
        suffix = re.search(r"(\.[A-Za-z0-9]{1,8}){1,2}\Z", name)
        return self.folder / ("upload" + (suffix[0] if suffix else ""))

    def scratch(self, suffix: str) -> Path:
        return self.folder / (secrets.token_hex(8) + suffix)

    @contextmanager
    def store(self, *, create: bool = False) -> Iterator[Store]:
        try:
            with closing(Store(self.folder / "job.sqlite", create=create)) as store:
                yield store
        except (sqlite3.Error, FileNotFoundError) as error:
            if not self.folder.exists():
                raise NotFoundError(_GONE) from None
            raise DatabaseError("The job's state cannot be read or saved: {}", error) from None

    def keep(self) -> None:
        """Put off expiry."""
        with suppress(FileNotFoundError):
            (self.folder / "used").touch()

    def mark_started(self) -> None:
        (self.folder / "started").touch()

    @property
    def expires(self) -> float:
        kept = KEPT_SECONDS if (self.folder / "started").exists() else KEPT_UNSTARTED_SECONDS
        try:
            return (self.folder / "used").stat().st_mtime + kept
        except FileNotFoundError:
            return 0

    def fail(self, cause: str) -> None:
        """Say why a job that is queued or running will never finish."""
        with suppress(SverkaError), self.store() as store, store.transaction():
            if store.facts().get("state") in ("queued", "running"):
                store.note(state="failed", error=cause)

    def delete(self) -> None:
        """The job's processes watch the folder, and end when it is gone."""
        aside = self.folder.with_suffix(".deleted")
        with suppress(FileNotFoundError):
            self.folder.rename(aside)
        shutil.rmtree(aside, ignore_errors=True)


class Jobs:
    def __init__(self, folder: Path) -> None:
        folder.mkdir(mode=0o700, exist_ok=True)
        self.folder = folder

    def _all(self) -> list[Job]:
        return [Job(path) for path in self.folder.iterdir() if _ID.fullmatch(path.name)]

    def _sweep(self) -> None:
        for job in self._all():
            if job.expires < time.time():
                job.delete()

    def sweep(self) -> None:
        with FileLock(self.folder / "jobs.lock"):
            self._sweep()

    def create(self) -> Job:
        with FileLock(self.folder / "jobs.lock"):
            self._sweep()
            if len(self._all()) >= MAX_JOBS:
                raise TooManyJobsError("The server already holds {} jobs: delete one, or try again later.", MAX_JOBS)
            job = Job(self.folder / secrets.token_hex(16))
            job.folder.mkdir()
            job.keep()
        return job

    def get(self, job_id: str) -> Job:
        job = Job(self.folder / job_id)
        if not _ID.fullmatch(job_id) or job.expires < time.time():
            raise NotFoundError(_GONE)
        job.keep()
        return job
