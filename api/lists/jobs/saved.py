"""The saved lists: each one's facts and file, and how long it is kept."""

import re
import secrets
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from api.workspace import Workspace, now
from indexer.engines.store import Item, Json
from indexer.errors import ConflictError, NotFoundError, NotSavedError, SverkaError
from indexer.messages import N_

LISTS, QUEUE, OUTLINES, ROWS, DECISIONS = "lists", "list-queue", "list-outlines", "list-rows", "list-decisions"
"""Collections. In all but the first, a key begins with the job's id and a slash."""

MAX_JOBS = 256
"""Of those with no decision in them."""
KEPT_SECONDS = 7 * 24 * 3600
KEPT_UNSTARTED_SECONDS = 3600
TOUCH_SECONDS = 300
"""Reading a job puts off its expiry, but at the cost of a write only this often."""
ACTIVE = ("queued", "running")
ABSENT = "absent"
"""The state of a job that is being saved or has been deleted. It expires, and takes with it whatever a killed or
a late process left behind."""

_ID = re.compile(r"[0-9a-f]{32}")
_GONE = N_("There is no such job: it may have expired or been deleted.")


class TooManyJobsError(SverkaError):
    """The workspace holds as many jobs as it may."""


def expiry(job: Json) -> float | None:
    """None once a person has decided anything in it."""
    if job["kept"] and job["state"] != ABSENT:
        return None
    used: float = time.time() if job["state"] in ACTIVE else job["used"]
    return used + TOUCH_SECONDS + (KEPT_UNSTARTED_SECONDS if job["state"] in ("uploaded", ABSENT) else KEPT_SECONDS)


def _has_expired(job: Json) -> bool:
    return (expiry(job) or time.time() + 1) < time.time()


def _is_there(job: Json) -> bool:
    return job["state"] != ABSENT and not _has_expired(job)


def local_name(name: str) -> str:
    """Readers take hints from a file's extension, so it is kept; the rest of the user's name never is."""
    suffix = re.search(r"(\.[A-Za-z0-9]{1,8}){1,2}\Z", name)
    return "upload" + (suffix[0] if suffix else "")


class Jobs:
    def __init__(self, workspace: Workspace) -> None:
        self.store, self._files = workspace.store, workspace.files

    def listed(self) -> list[Json]:
        """The latest first."""
        found = [item.value for item in self.store.scan(LISTS) if _is_there(item.value)]
        return sorted(found, key=lambda job: (job["created"], job["used"]), reverse=True)

    def create(self, upload: Path, facts: Json) -> Json:
        self.sweep()
        if sum(not job["kept"] for job in self.listed()) >= MAX_JOBS:
            raise TooManyJobsError("The server already holds {} jobs: delete one, or try again later.", MAX_JOBS)
        job = {"id": secrets.token_hex(16), "state": ABSENT, "used": time.time(), "kept": False}
        self.store.put(LISTS, str(job["id"]), job)
        try:
            with upload.open("rb") as file:
                self._files.write(f"list-{job['id']}", file)
            job |= {**facts, "state": "uploaded", "created": now(), "run": 0, "error": None, "done": 0, "total": None}
            return self.store.put(LISTS, str(job["id"]), job).value
        except SverkaError:
            with suppress(SverkaError):
                self._clear(str(job["id"]))
            raise

    def get(self, job_id: str) -> Json:
        item = self.store.get(LISTS, job_id) if _ID.fullmatch(job_id) else None
        if not item or not _is_there(item.value):
            raise NotFoundError(_GONE)
        if not item.value["kept"] and item.value["used"] + TOUCH_SECONDS < time.time():
            with suppress(NotSavedError):
                return self.change(job_id, lambda _: {})
        return item.value

    def change(self, job_id: str, changes: Callable[[Json], Json]) -> Json:
        def changed(job: Json | None) -> Json:
            if not job or job["state"] == ABSENT:
                raise NotFoundError(_GONE)
            return job | changes(job) | {"used": time.time()}

        return self.store.update(LISTS, job_id, changed).value

    def note(self, job: Json, **facts: object) -> Json:
        """Of the run in progress. ConflictError says that it is over."""

        def while_active(held: Json) -> Json:
            if held["run"] != job["run"] or held["state"] not in ACTIVE:
                raise ConflictError("The job was started again.")
            return facts

        return self.change(job["id"], while_active)

    def keep(self, job: Json) -> None:
        """Before its first decision is saved, so that no sweep can take one."""
        if not job["kept"]:
            self.change(job["id"], lambda _: {"kept": True})

    def queue(self, job_id: str, facts: Json) -> Json:
        def next_run(job: Json) -> Json:
            if job["state"] in ACTIVE:
                raise ConflictError("The job is already running.")
            self.store.put(QUEUE, f"{job_id}/{job['run'] + 1}", {"holder": None, "queued": time.time()})
            run = {"run": job["run"] + 1, "started": time.time(), "error": None, "done": 0, "total": None}
            return {**facts, **run, "state": "queued"}

        return self.change(job_id, next_run)

    def copy_upload(self, job: Json, folder: Path) -> Path:
        path = folder / local_name(job["name"])
        with path.open("wb") as file:
            self._files.read(f"list-{job['id']}", file)
        return path

    def delete(self, job_id: str) -> None:
        self.get(job_id)
        self._bury(job_id)

    def sweep(self) -> None:
        for item in list(self.store.scan(LISTS)):
            if _has_expired(item.value):
                with suppress(ConflictError):
                    self._expire(item)

    def _expire(self, item: Item) -> None:
        if item.value["state"] == ABSENT:
            self._clear(item.key)
            self.store.delete(LISTS, item.key, item.version)
        else:
            self._bury(item.key, item.version)

    def _bury(self, job_id: str, version: str | None = None) -> None:
        self.store.put(LISTS, job_id, {"id": job_id, "state": ABSENT, "used": time.time(), "kept": False}, version)
        self._clear(job_id)

    def _clear(self, job_id: str) -> None:
        self._files.delete(f"list-{job_id}")
        for collection in (QUEUE, OUTLINES, ROWS, DECISIONS):
            self.store.clear(collection, f"{job_id}/")
