"""A copy of a job's file, as the background process that works on it opens it."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from api.lists.choices import Choices
from api.lists.detection import open_source
from api.lists.source import Source
from indexer.engines.store import Json
from indexer.errors import SverkaError


@contextmanager
def open_upload(job: Json, path: Path) -> Iterator[Source]:
    """Errors call the file by the user's name for it."""
    try:
        yield open_source(path, job["name"], Choices(**job["choices"]), encoding=job["encoding"], sheet=job["sheet"])
    except SverkaError as error:
        error.args = (str(error).replace(str(path), job["name"]),)
        raise
