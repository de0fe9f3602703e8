"""Every name under which a catalogue may hold books about one record."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from analyzers.text import words
from api.catalogue import Catalogue
from api.matching.history import replacement
from api.matching.rounds import finish, side_by_side
from api.matching.types import Query, Result
from api.records.clauses import Syntax, check_field, clause, on_one_line
from api.records.hierarchy import Period, cite, name_history
from indexer.engines.base import Snapshot
from indexer.entry import Entry
from indexer.errors import InputError, LimitError
from indexer.keys import ancestor_key, type_key

DEFAULT_INSIDE = 100
MOST_INSIDE = 500

_OTHER_NAMES_OF_A_PERSON = ("pseudonym", "real_name")


class Page(NamedTuple):
    offset: int = 0
    limit: int = DEFAULT_INSIDE


@dataclass(frozen=True)
class Inside:
    page: Page
    total: int
    places: list[list[Entry]]
    """Each with the records of its other names."""

    @property
    def next(self) -> int | None:
        """The offset of the next page."""
        return sum(self.page) if sum(self.page) < self.total else None


@dataclass(frozen=True)
class Expansion:
    entries: list[Entry]
    """The record, then those of its other names. Empty where a query is no sure match."""
    history: list[Period] = field(default_factory=list)
    inside: Inside | None = None
    text: str = ""
    candidates: Sequence[Result] = ()

    def _searched(self) -> list[Entry]:
        return self.entries + [entry for place in (self.inside.places if self.inside else ()) for entry in place]

    @property
    def names(self) -> list[str]:
        """With no sure record, the query as it was typed: a catalogue then finds what it would have found anyway."""
        return names_of(self._searched()) if self.entries else [on_one_line(self.text)]

    @property
    def ids(self) -> list[str]:
        return list(dict.fromkeys(entry.id for entry in self._searched()))

    def clause(self, syntax: Syntax, field: str = "", id_field: str = "") -> str:
        check_field(field)
        check_field(id_field)
        return clause(syntax, self.names, field, self.ids, id_field)

    def as_json(self, field: str = "", id_field: str = "") -> dict[str, Any]:
        own, inside = self.entries[0] if self.entries else None, self.inside
        now = next((at for at, period in enumerate(self.history) if period.current), 0)
        variants = [form for form in (own.forms[1:] if own else ()) if form.kind not in ("earlier", "later")]
        return {
            "id": own and own.id,
            "heading": own and own.heading,
            "type": own and own.type,
            "variants": list(dict.fromkeys(form.text for form in variants)),
            "earlier": list(map(_period, self.history[:now])),
            "later": list(map(_period, self.history[now + 1 :])),
            "inside": inside
            and {
                **inside.page._asdict(),
                "total": inside.total,
                "next": inside.next,
                "items": [{**cite(place[0]), "names": names_of(place)} for place in inside.places],
            },
            "names": self.names,
            "ids": self.ids,
            "cql": self.clause("cql", field, id_field),
            "lucene": self.clause("lucene", field, id_field),
            "candidates": [{"id": one.id, "heading": one.heading, "score": one.score} for one in self.candidates],
        }


def _period(period: Period) -> dict[str, Any]:
    return {"id": period.id, "heading": period.heading, "since": period.since, "until": period.until}


def names_of(entries: Iterable[Entry]) -> list[str]:
    """Without terms and qualifiers, which catalogues write in many ways."""
    names = (on_one_line(form.text) for entry in entries for form in entry.forms if form.words)
    return list(dict.fromkeys(names))


def expand(catalogue: Catalogue, record_id: str | None, query: Query | None, page: Page | None = None) -> Expansion:
    """Give one of `record_id` and `query`. With a `page`, the places inside come too."""
    if page and page.limit > MOST_INSIDE:
        raise LimitError("limit: at most {} places can be asked for at once.", MOST_INSIDE)
    if record_id is not None and query is None:
        return _expand(catalogue.snapshot(), catalogue.entry(record_id), page)
    if record_id is not None or query is None or not words(query.text):
        raise InputError("Give either a record's id or a name to expand")
    results = catalogue.search(query)
    if results and results[0].match:
        return _expand(catalogue.snapshot(), results[0].entry, page)
    return Expansion([], text=query.text, candidates=results)


def _expand(snapshot: Snapshot, asked: Entry, page: Page | None) -> Expansion:
    (entry,) = finish(side_by_side([replacement(asked)], snapshot))
    history = name_history(snapshot, entry)
    entries = _with_others(snapshot, entry, history, asked.id)  # books may still cite a deleted record
    if not page:
        return Expansion(entries, history)
    below = [[ancestor_key(one.id) for one in entries], [type_key("place")]]
    total = snapshot.count(below)
    listed = snapshot.listed(below, *page) if page.offset < total else []
    places = [_with_others(snapshot, one, name_history(snapshot, one)) for one in listed]
    return Expansion(entries, history, Inside(page, total, places))


def _with_others(snapshot: Snapshot, entry: Entry, history: Sequence[Period], *also: str) -> list[Entry]:
    ids = [period.id for period in history]
    ids += [link.id for link in entry.relations if link.kind in _OTHER_NAMES_OF_A_PERSON]
    ids = [id for id in dict.fromkeys([*ids, *also]) if id and id != entry.id]
    return [entry, *(snapshot.get(ids) if ids else ())]
