"""One step from the current state of a database to the next, all or nothing, and noted in its history."""

import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from datetime import UTC, datetime
from itertools import islice

from indexer.batches import batches
from indexer.documents import fingerprint
from indexer.engines.base import Draft, Engine, Snapshot, Stored, Summary
from indexer.errors import DatabaseError
from indexer.loading.history import LIST, Before, Load, encode_history, history_of, still_kept
from indexer.loading.linker import Linker
from indexer.loading.report import Progress, Stage
from indexer.loading.serialisation import parse_stored
from indexer.loading.staging import Staging
from indexer.loading.update import Plan, TooWide, Update
from indexer.loading.workers import Workers
from indexer.loading.writer import BATCH, Writer

# An update is worked out in memory, so it may touch a third of the records, within these bounds.
UPDATE_LIMITS = (2_000, 50_000)
LONGEST_COMMAND = 300


def _silent(stage: Stage, done: int, total: int | None) -> None:
    pass


@contextmanager
def changing(engine: Engine, progress: Progress | None, *, create: bool = False) -> Iterator["Change"]:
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
        self._history = history_of(self.old) if self.old else []
        self.load: Load | None = None
        """Its line in the history, once it is published. A change that alters no record has none."""

    def put(self, records: Iterable[Stored]) -> None:
        """Stage records just as they are, with their own sequences."""
        for batch, parsed in self.workers.map(parse_stored, ((batch, batch) for batch in batches(records, BATCH))):
            self.staging.put_parsed(list(zip(batch, parsed, strict=True)))

    def publish(self, command: str = "", *, undoes: int = 0, anew: bool = False) -> tuple[Summary, int]:
        """Returns the new summary, and how many unchanged records an update relinked."""
        old = self.old
        self.load = self._note_what_goes(command, undoes)
        if old and not anew and old.summary.fingerprint == fingerprint():
            least, most = UPDATE_LIMITS
            limit = min(max(old.summary.records // 3, least), most, old.room)
            removed = list(islice(self.staging.removed(), max(limit, 0) + 1))
            touched = self.staging.count() + len(removed)
            if not touched and not self.load and self.bookmarks == old.summary.bookmarks:
                return old.summary, 0
            if touched <= limit:
                with suppress(TooWide):
                    self.progress("linking", 0, None)
                    linker = Linker(self.staging)
                    plan = Update(self.staging, old, linker, limit).plan(removed)
                    return self._update(old, linker, plan, removed), len(plan.relinked)
        return self._build(), 0

    def publish_alone(self, history: list[Load]) -> Summary:
        """Put what is staged in place of all that the database holds. The pages of `history` are staged too."""
        self.old, self._history = None, history
        return self._build()

    def _note_what_goes(self, command: str, undoes: int) -> Load | None:
        old = self.old
        had = old.summary if old else Summary()
        added = changed = removed = size = 0
        if old and had.records:
            for batch in batches(self.staging.all_stored(), BATCH):
                was = old.stored([stored.id for stored in batch])
                absent = [stored.id for stored in batch if stored.id not in was]
                replaced = [was[stored.id] for stored in batch if was.get(stored.id, stored) != stored]
                added, changed = added + len(absent), changed + len(replaced)
                size += self.staging.add_page(Before(absent, replaced).encode())
            for ids in batches(self.staging.removed(), BATCH):
                gone = list(old.stored(ids).values())
                removed += len(gone)
                size += self.staging.add_page(Before([], gone).encode())
        else:
            added = self.staging.count()
        if not (added or changed or removed or undoes):
            return None
        return Load(
            number=self._history[-1].number + 1 if self._history else 1,
            time="",
            previous_time=had.loaded,
            command=command[:LONGEST_COMMAND].encode(errors="replace").decode(),
            records_before=had.records,
            added=added,
            changed=changed,
            removed=removed,
            undoes=undoes,
            pages=self.staging.page_count(),
            size=size,
            bookmarks_before=had.bookmarks,
        )

    def _write_history(self, draft: Draft, time: str, *, anew: bool) -> None:
        kept = self._history
        if self.load:
            self.load = replace(self.load, time=time)
            kept = still_kept([*kept, self.load])
            for name, page in zip(self.load.page_names, self.staging.pages(), strict=True):
                draft.attach(name, page)
        elif self.old is None:
            names = [name for load in kept for name in load.page_names]
            for name, page in zip(names, self.staging.pages(), strict=True):
                draft.attach(name, page)
        for load in self._history:
            for name in load.page_names:
                if anew and self.old and load in kept:
                    draft.attach(name, self.old.attachment(name))
                elif not anew and load not in kept:
                    draft.attach(name, None)
        draft.attach(LIST, encode_history(kept))

    def _build(self) -> Summary:
        if self.old:
            self.put(self._the_rest(self.old))
        self.progress("linking", 0, None)
        linker = Linker(self.staging)
        for node in self.staging.nodes(only_sideways=True):
            linker.turn_links_round(node)
        return self._write(Writer(self.staging, linker, self.workers), None, None, [])

    def _the_rest(self, old: Snapshot) -> Iterator[Stored]:
        """The stored records that this change leaves as they are."""
        for number, batch in enumerate(batches(old.scan_stored(), BATCH)):
            self.progress("linking", number * BATCH, old.summary.records)
            settled = self.staging.settled(stored.id for stored in batch)
            yield from [stored for stored in batch if stored.id not in settled]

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
            self._write_history(draft, summary.loaded, anew=base is None)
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
            next_sequence=max(self.next_sequence, self.old.summary.next_sequence if self.old else 0),
            types=types,
            sources=sources,
            tags=tags,
            bookmarks=self.bookmarks,
            loaded=datetime.now(UTC).isoformat(timespec="milliseconds"),
        )
