"""The three ways to change a database: load, rebuild, set usage counts. Each is all or nothing."""

import re
import sqlite3
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from itertools import islice
from pathlib import Path

from indexer.batches import batches
from indexer.documents import fingerprint
from indexer.engines.base import Engine, Snapshot, Stored, Summary
from indexer.errors import DatabaseError, InputError
from indexer.loading.bookmarks import Bookmark, moved
from indexer.loading.intake import Intake
from indexer.loading.linker import Linker
from indexer.loading.references import node_of
from indexer.loading.rejects import Rejects, may_overwrite, whereabouts
from indexer.loading.report import LoadReport, Progress, Stage, UsageReport
from indexer.loading.serialisation import parse_stored
from indexer.loading.staging import Staging
from indexer.loading.update import Plan, TooWide, Update
from indexer.loading.workers import Workers
from indexer.loading.writer import BATCH, Writer
from indexer.messages import say

# An update is worked out in memory, so it may touch a third of the records, within these bounds.
UPDATE_LIMITS = (2_000, 50_000)
_SOURCE_NAME = re.compile(r"[\w.-]{0,40}")


def _silent(stage: Stage, done: int, total: int | None) -> None:
    pass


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
) -> LoadReport:
    _check_arguments(files, source, rejects)
    report = LoadReport()
    with _change(engine, progress, create=True) as change:
        intake = Intake(change.staging, change.old, report, Rejects(rejects, report), source, replace, make_ids)
        intake.take(files, encoding, change.workers, change.progress)
        if report.rejected and (strict or report.rejected == report.read):
            raise InputError(_refusal(report))
        if replace:
            if report.read == intake.notices.received:
                raise InputError("The files hold no records, so --replace would empty the source. Nothing was changed.")
            intake.remove_the_rest()
        change.next_sequence = intake.next_sequence
        change.bookmarks = moved(change.bookmarks, source, bookmarks, replace=replace)
        report.summary, report.relinked = change.publish()
    return report


def rebuild(engine: Engine, *, progress: Progress | None = None, if_stale: bool = False) -> Summary:
    """Make the index anew from the stored records; with `if_stale`, only if other analyzers made it."""
    with _change(engine, progress) as change:
        return change.publish(anew=not if_stale)[0]


def set_usage(engine: Engine, counts: Mapping[str, int], *, progress: Progress | None = None) -> UsageReport:
    """Replace all usage counts. A record that is not listed has none."""
    with _change(engine, progress) as change:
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
        change.publish()
    return UsageReport(counted, changed, list(unknown))


def check_source_name(source: str) -> None:
    if not _SOURCE_NAME.fullmatch(source):
        raise InputError("A source's name is up to 40 letters, digits, dots, hyphens or underscores, not {!r}.", source)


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


@contextmanager
def _change(engine: Engine, progress: Progress | None, *, create: bool = False) -> Iterator["Change"]:
    if not create:
        engine.snapshot()  # say that there is no database before the lock makes its folder
    try:
        with engine.lock(), closing(Staging()) as staging, closing(Workers()) as workers:
            yield Change(engine, staging, workers, progress or _silent)
    except sqlite3.Error as error:
        raise DatabaseError(
            "Cannot write temporary files: {}. The database is as it was. TMPDIR says where they go.", error
        ) from error


class Change:
    """One step from the current state to the next. Staging holds what is new, changed and removed."""

    def __init__(self, engine: Engine, staging: Staging, workers: Workers, progress: Progress) -> None:
        self._engine = engine
        self.staging = staging
        self.workers = workers
        self.progress = progress
        self.old = engine.snapshot() if engine.exists() else None
        self.next_sequence = self.old.summary.next_sequence if self.old else 0
        self.bookmarks = self.old.summary.bookmarks if self.old else {}

    def publish(self, *, anew: bool = False) -> tuple[Summary, int]:
        """Returns the new summary, and how many unchanged records an update relinked."""
        old = self.old
        if old and not anew and old.summary.fingerprint == fingerprint():
            least, most = UPDATE_LIMITS
            limit = min(max(old.summary.records // 3, least), most)
            removed = list(islice(self.staging.removed(), limit + 1))
            touched = self.staging.count() + len(removed)
            if not touched and self.bookmarks == old.summary.bookmarks:
                return old.summary, 0
            if touched <= limit:
                with suppress(TooWide):
                    self.progress("linking", 0, None)
                    linker = Linker(self.staging)
                    plan = Update(self.staging, old, linker, limit).plan(removed)
                    return self._update(old, linker, plan, removed), len(plan.relinked)
        return self._build(), 0

    def _build(self) -> Summary:
        if self.old:
            for batch, parsed in self.workers.map(parse_stored, ((batch, batch) for batch in self._the_rest(self.old))):
                self.staging.put_parsed(list(zip(batch, parsed, strict=True)))
        self.progress("linking", 0, None)
        linker = Linker(self.staging)
        for node in self.staging.nodes(only_sideways=True):
            linker.turn_links_round(node)
        return self._write(Writer(self.staging, linker, self.workers), None, None, [])

    def _the_rest(self, old: Snapshot) -> Iterator[list[Stored]]:
        """The stored records that this change leaves as they are."""
        for number, batch in enumerate(batches(old.scan_stored(), BATCH)):
            self.progress("linking", number * BATCH, old.summary.records)
            settled = self.staging.settled(stored.id for stored in batch)
            yield [stored for stored in batch if stored.id not in settled]

    def _update(self, old: Snapshot, linker: Linker, plan: Plan, removed: list[str]) -> Summary:
        writer = Writer(self.staging, linker, self.workers)
        for node in (*plan.superseded, *map(self.staging.node, plan.relinked)):
            writer.untally(node)
        rewritten = plan.changed + plan.relinked
        for ids in batches(rewritten + removed, BATCH):
            writer.forget(old.get(ids))
        return self._write(writer, old, rewritten, removed)

    def _write(self, writer: Writer, base: Snapshot | None, ids: list[str] | None, removed: list[str]) -> Summary:
        """Publish these records on top of `base`; with neither, all the staged records and nothing else."""
        done, total = 0, self.staging.count() if ids is None else len(ids)
        with self._engine.draft(empty=base is None) as draft:
            if removed:
                draft.remove(removed)
            for documents in writer.documents(ids):
                draft.put(documents)
                done += len(documents)
                self.progress("indexing", done, total)
            self.progress("saving", 0, None)
            for words in writer.words(base):
                draft.put_words(words)
            summary = self._summary(base.summary if base else Summary(), writer.tallies)
            draft.publish(summary)
        return summary

    def _summary(self, before: Summary, tallies: Counter[tuple[str, str, str]]) -> Summary:
        totals = [Counter(before.types), Counter(before.sources), Counter(before.tags)]
        for labels, change in tallies.items():
            for total, label in zip(totals, labels, strict=True):
                total[label] += change
        types, sources, tags = (dict(sorted((+total).items())) for total in totals)
        return Summary(
            fingerprint=fingerprint(),
            next_sequence=self.next_sequence,
            types=types,
            sources=sources,
            tags=tags,
            bookmarks=self.bookmarks,
            loaded=datetime.now(UTC).isoformat(timespec="milliseconds"),
        )
