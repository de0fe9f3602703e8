"""An open database with its matcher: what every command and route works through."""

from collections.abc import Sequence
from dataclasses import replace
from math import isfinite
from pathlib import Path
from threading import Lock
from typing import TYPE_CHECKING, NamedTuple

from analyzers.grammar.equivalents import general_equivalents
from api.finding.types import MAX_TEXT_LENGTH, Mention
from api.matching.abbreviations import read_abbreviations
from api.matching.limits import MAX_QUERY_LENGTH, MAX_RESULTS, MAX_WITHIN
from api.matching.matcher import Matcher
from api.matching.rounds import Steps, finish
from api.matching.types import DEFAULT_THRESHOLD, Query, Result
from api.workspace import Workspace
from api.workspace.recall import with_memories
from indexer.documents import fingerprint
from indexer.engines import open_engine
from indexer.engines.base import Snapshot, Stored
from indexer.entry import Entry
from indexer.errors import InputError, LimitError, NotFoundError
from indexer.records.model import Authority

if TYPE_CHECKING:
    from pymarc import Record

    from api.finding.finder import Finder


class FullRecord(NamedTuple):
    entry: Entry
    stored: Stored
    marc: "Record"
    authority: Authority
    agency: str = ""
    """The library that holds it."""


class Catalogue:
    def __init__(
        self, db: str, *, threshold: float = DEFAULT_THRESHOLD, abbreviations: Path | None = None, agency: str = ""
    ) -> None:
        _check_threshold(threshold)
        self.threshold = threshold
        self.agency = agency
        """The code of the library that runs Sverka, for the records and links that it writes."""
        self._equivalents = general_equivalents(read_abbreviations(abbreviations) if abbreviations else ())
        self.engine = open_engine(db)
        self.workspace = Workspace(self.engine.store)
        self._matcher: Matcher | None = None
        self._finder: Finder | None = None
        self._switching = Lock()

    def alike(self, db: str) -> "Catalogue":
        """Another database, matched with this one's threshold and abbreviations."""
        other = Catalogue(db, threshold=self.threshold)
        other._equivalents = self._equivalents
        return other

    def snapshot(self) -> Snapshot:
        return self.matcher().snapshot

    def matcher(self) -> Matcher:
        """The matcher of the database's current state. An index made by other analyzers is rebuilt first."""
        snapshot, matcher = self.engine.snapshot(), self._matcher
        if matcher is not None and matcher.snapshot is snapshot:
            return matcher
        with self._switching:
            if self.engine.snapshot().summary.fingerprint != fingerprint():
                from indexer.loading import rebuild

                rebuild(self.engine, if_stale=True)
            snapshot = self.engine.snapshot()
            if self._matcher is None or self._matcher.snapshot is not snapshot:
                self._matcher = Matcher(snapshot, self._equivalents, self.threshold)
            return self._matcher

    def search(self, query: Query, *, remembering: bool = True) -> list[Result]:
        return self.search_many([query], remembering=remembering)[0]

    def search_many(self, queries: Sequence[Query], *, remembering: bool = True) -> list[list[Result]]:
        return finish(self.searching(queries, remembering=remembering))

    def searching(self, queries: Sequence[Query], *, remembering: bool = True) -> Steps[list[list[Result]]]:
        """Without `remembering`, the matcher's own answers, whatever people have decided."""
        for query in queries:
            check_query(query)
        matcher = self.matcher()
        memories = self.workspace.remembered.about(queries) if remembering else None
        return with_memories(matcher, queries, memories) if memories else matcher.searching(queries)

    def find(self, query: Query) -> list[Mention]:
        return finish(self.finding([query]))[0]

    def finding(self, queries: Sequence[Query]) -> Steps[list[list[Mention]]]:
        """The names inside each query's text."""
        for query in queries:
            if len(query.text) > MAX_TEXT_LENGTH:
                raise LimitError("The text has {:,} characters; the limit is {:,}", len(query.text), MAX_TEXT_LENGTH)
            check_query(replace(query, text=""))
        matcher, finder = self.matcher(), self._finder
        if finder is None or finder.snapshot is not matcher.snapshot:
            from api.finding.finder import Finder

            finder = self._finder = Finder(matcher, self.threshold)
        return finder.finding(queries)

    def entry(self, record_id: str) -> Entry:
        return _entry(self.snapshot(), record_id)

    def record(self, record_id: str) -> FullRecord:
        from indexer.formats.marc.stored_form import unpack
        from indexer.records.parse import parse_authority

        snapshot = self.snapshot()
        entry = _entry(snapshot, record_id)
        stored = snapshot.stored([entry.id])[entry.id]
        marc = unpack(stored.marc)
        return FullRecord(entry, stored, marc, parse_authority(marc), self.agency)

    def close(self) -> None:
        self.engine.close()


def _entry(snapshot: Snapshot, record_id: str) -> Entry:
    found = snapshot.get([record_id.strip()])
    if not found:
        raise NotFoundError("No record has the id {}", record_id[:200])
    return found[0]


def check_query(query: Query) -> None:
    """Raise InputError for a query that cannot be answered as given."""
    for text in (query.text, *query.within, *query.identifiers):
        if len(text) > MAX_QUERY_LENGTH:
            raise LimitError("A query or its context has {} characters; the limit is {}", len(text), MAX_QUERY_LENGTH)
    if len(query.within) > MAX_WITHIN:
        raise LimitError("A query has {} values of within; the limit is {}", len(query.within), MAX_WITHIN)
    if not 1 <= query.limit <= MAX_RESULTS:
        raise LimitError("The limit must be from 1 to {}, not {}", MAX_RESULTS, query.limit)
    if query.threshold is not None:
        _check_threshold(query.threshold)
    if query.coordinates:
        latitude, longitude = query.coordinates
        if not (isfinite(latitude + longitude) and abs(latitude) <= 90 and abs(longitude) <= 180):
            raise InputError("{}, {} is not a latitude and a longitude in degrees", latitude, longitude)


def _check_threshold(threshold: float) -> None:
    if not 0 <= threshold <= 100:
        raise InputError("The threshold is a score from 0 to 100, not {}", threshold)
