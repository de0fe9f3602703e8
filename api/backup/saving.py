"""Writing a backup, with no lock: the server answers and loads go on meanwhile."""

import shutil
from collections.abc import Iterator
from dataclasses import asdict
from importlib.metadata import version
from tempfile import TemporaryFile
from typing import IO

from api.backup.archive import FORMAT, OPENING, Contents, Line, write_section
from api.workspace import now
from indexer.engines.base import Engine, Snapshot
from indexer.errors import DatabaseError, UnavailableError
from indexer.loading import Progress
from indexer.loading.history import Load, before, history_of

ATTEMPTS = 3
PROGRESS_STEP = 2000


def write_backup(engine: Engine, out: IO[bytes], progress: Progress) -> Contents:
    """The records are those of one state of the database, and the workspace that of one later moment."""
    made = now()
    for attempts_left in reversed(range(ATTEMPTS)):
        snapshot = engine.snapshot()  # its index is not needed, so a stale one is not rebuilt
        with TemporaryFile() as spool:  # `out` may be a pipe, from which nothing can be taken back
            try:
                loads = history_of(snapshot)
                write_section(spool, "records", _records(snapshot, loads, made, progress))
            except DatabaseError:
                if attempts_left and engine.snapshot() is not snapshot:
                    continue
                raise
            spool.seek(0)
            shutil.copyfileobj(spool, out)
            break
    lines = (("document", collection, *item) for collection, item in engine.store.everything())
    return Contents(made, snapshot.summary.records, len(loads), write_section(out, "workspace", lines))


def _records(snapshot: Snapshot, loads: list[Load], made: str, progress: Progress) -> Iterator[Line]:
    summary = snapshot.summary
    about = {"made": made, "release": version("sverka"), "records": summary.records, "sources": summary.sources}
    yield OPENING, FORMAT, about | {"next_sequence": summary.next_sequence, "bookmarks": summary.bookmarks}
    count = 0
    for count, stored in enumerate(snapshot.scan_stored(), 1):
        yield "record", *stored
        if not count % PROGRESS_STEP:
            progress("saving", count, summary.records)
    for load in loads:
        yield "load", asdict(load)
        yield from (("before", *page) for page in before(snapshot, load))
    # On a cluster, a snapshot whose index two loads have put away goes on to answer from a newer one.
    if history_of(snapshot) != loads or any(load.time > summary.loaded for load in loads[-1:]):
        raise UnavailableError("The database was loaded again and again while it was being saved; try later.")
    if count != summary.records:
        raise DatabaseError("Only {:,} of the database's {:,} records could be read.", count, summary.records)
