"""Fetch what has changed since the last harvest, and load it in one step."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock, Timeout

from indexer.engines.base import Engine, Summary
from indexer.errors import InputError, SverkaError, UnavailableError
from indexer.harvesting.connection import Connection, Refusal
from indexer.harvesting.download import Download
from indexer.harvesting.repository import Repository, moment_of
from indexer.keys import digest
from indexer.loading import LoadReport, Progress, load
from indexer.loading.bookmarks import Bookmark, bookmark_of
from indexer.loading.loader import check_source_name, command_line
from indexer.loading.report import Loss
from indexer.messages import say


@dataclass(frozen=True)
class Harvest:
    url: str
    source: str = ""
    sets: Sequence[str] = ()
    prefix: str = ""
    start: datetime | None = None
    """Where a first harvest begins. Later ones go on from the last."""
    full: bool = False
    replace: bool = False


class HarvestReport(NamedTuple):
    address: str
    since: str | None
    """The earliest datestamp asked for; None if everything was."""
    load: LoadReport


def harvest(
    engine: Engine,
    wanted: Harvest,
    folder: Path,
    *,
    warn: Callable[[str], None],
    progress: Progress,
    rejects: Path | None = None,
    confirm: Callable[[Loss], bool] | None = None,
) -> HarvestReport:
    """The pages wait in a folder within `folder` until they are loaded."""
    check_source_name(wanted.source)
    summary = engine.snapshot().summary if engine.exists() else Summary()
    connection = Connection(wanted.url, warn)
    repository = Repository(connection)
    identity = repository.identify()
    prefix = wanted.prefix or connection.arguments.get("metadataPrefix") or repository.marc_prefix()
    is_full = wanted.full or wanted.replace
    if not (identity.keeps_deletions or wanted.replace):
        warn(say("{} does not report deletions. Harvest it with --replace from time to time.", connection.address))

    downloads, bookmarks, starts = [], [], []
    with _own_folder(folder / f"harvest-{digest(f'{engine.location} {wanted.source} {connection.name}')}") as own:
        for name in dict.fromkeys(wanted.sets or [connection.arguments.get("set", "")]):
            label = digest(f"{connection.name} {prefix} {name}")
            last = None if is_full else bookmark_of(summary, wanted.source, label)
            start = moment_of(last) - identity.overlap if last else None if is_full else wanted.start
            starts.append(identity.datestamp(start) if start else "")
            arguments = {"metadataPrefix": prefix, "set": name, "from": starts[-1]}
            download = Download(own / label, arguments, identity.now.isoformat())
            try:
                download.finish(repository, warn, lambda done, total: progress("fetching", done, total))
            except (UnavailableError, Refusal) as error:
                if not download.items:
                    raise
                raise SverkaError("{} Nothing was loaded. The same command will go on from here.", error) from None
            downloads.append(download)
            if download.items:
                bookmarks.append(Bookmark(label, last, download.started))
            elif name and not last:
                repository.check_set(name)

        report = LoadReport(summary=summary)
        try:
            if bookmarks or wanted.replace:
                report = load(
                    engine,
                    [file for download in downloads if download.items for file in download.files],
                    source=wanted.source,
                    replace=wanted.replace,
                    rejects=rejects,
                    bookmarks=bookmarks,
                    progress=progress,
                    command=command_line("harvest", [connection.address], wanted.source, wanted.replace),
                    confirm=confirm,
                )
        except InputError:  # these pages would be refused again, where a busy database may take them later
            _discard(downloads)
            raise
        _discard(downloads)
    return HarvestReport(connection.address, min(starts) or None, report)


def _discard(downloads: list[Download]) -> None:
    for download in downloads:
        download.discard()


@contextmanager
def _own_folder(folder: Path) -> Iterator[Path]:
    lock = folder / "lock"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        held = FileLock(lock).acquire(blocking=False)
    except Timeout:
        raise InputError("The same harvest is running already, in {}.", folder) from None
    except OSError as error:
        raise InputError("Cannot keep the pages in {}: {}. Name another with --folder.", folder.parent, error) from None
    try:
        with held:
            yield folder
    finally:
        with suppress(OSError):
            if {*folder.iterdir()} <= {lock}:
                lock.unlink(missing_ok=True)
                folder.rmdir()
