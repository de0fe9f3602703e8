"""The records that a query finds, best first, and the memory that lets a client page through them."""

from collections.abc import Sequence
from itertools import zip_longest
from time import monotonic
from typing import NamedTuple

from api.catalogue import Catalogue
from api.http.sru.cql import ANY, Alternatives, Term
from api.matching.limits import MAX_RESULTS
from api.matching.recent import Recent
from api.matching.types import Query, Result
from api.suggest import MOST_SUGGESTIONS, suggest

KEPT_SEARCHES = 500
KEPT_SECONDS = 600
_MISFITS = frozenset({"extra_word", "unplaced", "unknown", "contradicts"})
"""Reasons which say that a part of the query is not in the record."""


class Found(NamedTuple):
    ids: list[str]
    loaded: str
    """The state of the database that was searched."""
    until: float


class Searches:
    """Koha asks for the count, and then for each record by itself, sending the whole query every time."""

    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._recent: Recent[Alternatives, Found] = Recent(KEPT_SEARCHES)

    def ids(self, query: Alternatives, *, goes_on: bool) -> list[str]:
        """A client that `goes_on` from an earlier page keeps its list, even if a load has come between."""
        loaded = self._catalogue.snapshot().summary.loaded
        found = self._recent.get(query)
        if not found or found.until < monotonic() or not (goes_on or found.loaded == loaded):
            found = Found(search(self._catalogue, query), loaded, monotonic() + KEPT_SECONDS)
            self._recent.put(query, found)
        return found.ids


def search(catalogue: Catalogue, query: Alternatives) -> list[str]:
    in_turn = zip_longest(*(_fitting_all(catalogue, terms) for terms in query))
    return list(dict.fromkeys(filter(None, (each for row in in_turn for each in row))))[:MAX_RESULTS]


def _fitting_all(catalogue: Catalogue, terms: Sequence[Term]) -> list[str]:
    """The terms may be parts of one name (`Бостон and США`), or each a name of the record (`Загорск and Посад`)."""
    if len(terms) == 1:
        return _fitting(catalogue, terms[0], wholly=False)
    typed = {term.field.type: term.field for term in terms if term.field.type}
    if len(typed) > 1:
        return []
    names = [term for term in terms if not (term.field.is_id or term.exact)]
    lists = [_fitting(catalogue, term, wholly=True) for term in terms if term not in names]
    if names:
        text, truncated = " ".join(term.text for term in names), any(term.truncated for term in names)
        together = _fitting(catalogue, Term(next(iter(typed.values()), ANY), text, truncated), wholly=True)
        apart = _common([_fitting(catalogue, term, wholly=True) for term in names]) if len(names) > 1 else []
        lists.insert(0, together + apart)
    return _common(lists)


def _common(lists: Sequence[list[str]]) -> list[str]:
    return [record_id for record_id in lists[0] if all(record_id in other for other in lists[1:])]


def _fitting(catalogue: Catalogue, term: Term, *, wholly: bool) -> list[str]:
    if term.field.is_id:
        return [result.id for result in catalogue.search(Query("", identifiers=(term.text,), limit=MAX_RESULTS))]
    if term.truncated:
        return [row.id for row in suggest(catalogue, term.text, type=term.field.type, limit=MOST_SUGGESTIONS)]
    return [
        result.id
        for result in catalogue.search(Query(term.text, type=term.field.type, limit=MAX_RESULTS))
        # A library system shows no status, and would import a deleted heading like any other.
        if result.entry.status != "deleted" and (result.exact or not term.exact) and not (wholly and _misfits(result))
    ]


def _misfits(result: Result) -> bool:
    return result.conflict or any(reason.code in _MISFITS for reason in result.reasons)
