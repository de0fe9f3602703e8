"""Bringing a backup back: first the records, all or nothing, and then the workspace."""

from collections.abc import Iterator
from contextlib import ExitStack, suppress
from typing import NamedTuple

from api.backup.archive import Archive
from api.workspace import tokens
from indexer.engines.base import Engine, Stored, Summary
from indexer.engines.store import NEW, Item, Store
from indexer.errors import ConflictError, DatabaseError, InputError
from indexer.loading import Progress
from indexer.loading.change import changing
from indexer.loading.history import Before, Load, read_load

PROGRESS_STEP = 2000


class Restored(NamedTuple):
    summary: Summary
    tokens_kept: int
    """Those that the database had already."""


def restore(engine: Engine, archive: Archive, *, replace: bool, keep_workspace: bool, progress: Progress) -> Restored:
    store = engine.store
    with ExitStack() as stack:
        try:
            change = stack.enter_context(changing(engine, progress, create=True))
        except DatabaseError as error:
            raise DatabaseError("{}\nA backup can also be restored into a new --db.", error) from error
        records = change.old.summary.records if change.old else 0
        work = sum(store.count(name) for name in store.collections() if name != tokens.COLLECTION)
        if not replace and (records or (work and not keep_workspace)):
            raise InputError(
                "{} is not empty. Records: {:,}; documents of the workspace: {:,}. Restore into a new --db, or back"
                " this one up and give --replace. Nothing was changed.",
                engine.location,
                records,
                work,
            )
        loads: list[Load] = []
        saved_tokens: list[Item] = []

        def originals() -> Iterator[Stored]:
            for done, (kind, *values) in enumerate(archive.lines("record", "load", "before", "document")):
                if kind == "record":
                    yield Stored(*values)
                    if not done % PROGRESS_STEP:
                        progress("reading", done, archive.contents.records)
                elif kind == "load":
                    loads.append(read_load(*values))
                elif kind == "before":
                    change.staging.add_page(Before(values[0], [Stored(*each) for each in values[1]]).encode())
                elif values[0] == tokens.COLLECTION:
                    saved_tokens.append(Item(*values[1:]))

        change.put(originals())
        kept = store.count(tokens.COLLECTION)
        if not keep_workspace:
            _add_tokens(store, saved_tokens)
        change.next_sequence, change.bookmarks = archive.about["next_sequence"], archive.about["bookmarks"]
        summary = change.publish_alone(loads)
        try:
            if not keep_workspace:
                _replace_workspace(store, archive)
        except DatabaseError as error:
            raise DatabaseError(
                "{} The records are restored, but not all of the workspace. Restore again, with --replace.", error
            ) from error
    return Restored(summary, kept)


def _add_tokens(store: Store, saved: list[Item]) -> None:
    """Before the records, and never over another: a restore must not open a server, or revive a withdrawn token."""
    for key, value, _ in saved:
        with suppress(ConflictError):
            store.put(tokens.COLLECTION, key, value, NEW)


def _replace_workspace(store: Store, archive: Archive) -> None:
    for collection in store.collections():
        if collection != tokens.COLLECTION:
            store.clear(collection)
    documents = ((collection, Item(*item)) for _, collection, *item in archive.lines("document"))
    store.put_back(document for document in documents if document[0] != tokens.COLLECTION)
