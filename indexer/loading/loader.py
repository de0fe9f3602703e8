"""The ways to change a database: load, undo, rebuild, set usage counts. Each is all or nothing."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path

from indexer.batches import batches
from indexer.engines.base import Engine, Stored, Summary
from indexer.errors import InputError
from indexer.loading.bookmarks import Bookmark, moved
from indexer.loading.change import changing
from indexer.loading.history import before, history_of, standing
from indexer.loading.intake import Intake
from indexer.loading.references import node_of
from indexer.loading.rejects import Rejects, may_overwrite, whereabouts
from indexer.loading.report import LoadReport, Loss, Progress, UndoReport, UsageReport
from indexer.loading.writer import BATCH
from indexer.messages import say

NAMED_FILES = 3
_SOURCE_NAME = re.compile(r"[\w.-]{0,40}")


def load(
    engine: Engine,
    files: Sequence[Path | str],
    *,
    source: str = "",
    replace: bool = False,
    strict: bool = False,
    make_ids: bool = False,
    encoding: str | None = None,
    rejects: Path | None = None,
    bookmarks: Sequence[Bookmark] = (),
    progress: Progress | None = None,
    command: str = "",
    confirm: Callable[[Loss], bool] | None = None,
) -> LoadReport:
    """`command` is what the history will say of it. `confirm` is asked before most of the source is lost."""
    _check_arguments(files, source, rejects)
    report = LoadReport()
    with changing(engine, progress, create=True) as change:
        intake = Intake(change.staging, change.old, report, Rejects(rejects, report), source, replace, make_ids)
        intake.take(files, encoding, change.workers, change.progress)
        if report.rejected and (strict or report.rejected == report.read):
            raise InputError(_refusal(report))
        if replace:
            if report.read == intake.notices.received:
                raise InputError("The files hold no records, so --replace would empty the source. Nothing was changed.")
            intake.remove_the_rest()
        held = change.old.summary.sources.get(source, 0) if change.old else 0
        if 2 * (report.removed + report.retired) > held > 0:
            report.loss = Loss(source, report.removed + report.retired, held)
            if confirm and not confirm(report.loss):
                raise InputError("Nothing was changed.")
        change.next_sequence = intake.next_sequence
        change.bookmarks = moved(change.bookmarks, source, bookmarks, replace=replace)
        command = command or command_line("index", [Path(file).name for file in files], source, replace)
        report.summary, report.relinked = change.publish(command)
        report.load = change.load.number if change.load else None
    return report


def undo(engine: Engine, *, redo: bool = False, progress: Progress | None = None) -> UndoReport:
    """Take back the last load that is still in force; with `redo`, the last undo. Either is itself a load."""
    with changing(engine, progress) as change:
        old = change.old
        assert old
        in_force, undoings = standing(history_of(old))
        if redo and not undoings:
            raise InputError("There is nothing to redo: that is possible only while no load has followed an undo.")
        if not redo and not in_force:
            raise InputError("There is nothing to undo: the history has no load that is still in force.")
        target = (undoings if redo else in_force)[-1]
        if not target.records_before:
            for batch in batches(old.scan_stored(), BATCH):
                change.staging.remove(stored.id for stored in batch)

        def earlier_versions() -> Iterator[Stored]:
            for number, page in enumerate(before(old, target)):
                change.progress("reading", number, target.pages)
                change.staging.remove(page.absent)
                yield from page.stored

        change.put(earlier_versions())
        change.bookmarks = target.bookmarks_before
        summary, _ = change.publish("undo --redo" if redo else "undo", undoes=target.number)
        assert change.load
    return UndoReport(target, change.load, summary)


def rebuild(engine: Engine, *, progress: Progress | None = None, if_stale: bool = False) -> Summary:
    """Make the index anew from the stored records; with `if_stale`, only if other analyzers made it."""
    with changing(engine, progress) as change:
        return change.publish(anew=not if_stale)[0]


def set_usage(engine: Engine, counts: Mapping[str, int], *, progress: Progress | None = None) -> UsageReport:
    """Replace all usage counts. A record that is not listed has none."""
    with changing(engine, progress) as change:
        assert change.old
        unknown = dict(counts)
        counted = 0
        for batch in batches(change.old.scan_stored(), BATCH):
            recounted = []
            for stored in batch:
                usage = unknown.pop(stored.id, 0)
                counted += usage > 0
                if usage != stored.usage:
                    recounted.append(node_of(stored._replace(usage=usage)))
            change.staging.put(recounted)
        if counts and len(unknown) == len(counts):
            raise InputError(
                "No record has any of the ids given, such as {}. Nothing was changed. Records loaded with --source"
                " NAME have ids of the form NAME:001.",
                next(iter(counts)),
            )
        changed = change.staging.count()
        change.publish("usage")
    return UsageReport(counted, changed, list(unknown))


def check_source_name(source: str) -> None:
    if not _SOURCE_NAME.fullmatch(source):
        raise InputError("A source's name is up to 40 letters, digits, dots, hyphens or underscores, not {!r}.", source)


def command_line(command: str, inputs: Sequence[str], source: str = "", replace: bool = False) -> str:
    """A load as the history shows it."""
    names = [*inputs[:NAMED_FILES], *["…"] * (len(inputs) > NAMED_FILES)]
    return " ".join([command, *names, *["--source", source] * bool(source), *["--replace"] * replace])


def _check_arguments(files: Sequence[Path | str], source: str, rejects: Path | None) -> None:
    check_source_name(source)
    for path in (Path(file) for file in files if str(file) != "-"):
        if not path.exists():
            raise InputError("{}: there is no such file.", path)
        if rejects and may_overwrite(rejects, path):
            raise InputError("{} is both a file to load and the rejects file. Name another with --rejects.", path)


def _refusal(report: LoadReport) -> str:
    lines = [say("Nothing was loaded: {} of {} record(s) rejected.", report.rejected, report.read)]
    lines += [f"  {problem}" for problem in report.problems[:10]]
    if report.rejects:
        lines.append(whereabouts(report.rejects))
    return "\n".join(lines)
