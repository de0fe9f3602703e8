"""Answers the queries of a batch. A query that cannot be answered gets an empty result, and fails no other."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from api.catalogue import Catalogue
from api.http.logs import log_fault
from api.http.reconciliation.candidate_names import distinct_names, parent_headings, twins
from api.http.reconciliation.manifest import TYPES
from api.http.reconciliation.queries import Asked, read_query
from api.http.settings import Settings
from api.matching.rounds import Steps
from api.matching.types import Query, Result
from indexer.errors import DatabaseError, SverkaError
from indexer.messages import say

Answer = dict[str, Any]


def answer_queries(catalogue: Catalogue, settings: Settings, raw_queries: Sequence[Any]) -> Steps[list[Answer]]:
    def answer(part: Sequence[Any]) -> Steps[list[Answer]]:
        return answer_readable(catalogue, [read_query(raw, settings.limits.results) for raw in part])

    return isolating_failures(answer, raw_queries, settings)


def isolating_failures(
    answer: Callable[[Sequence[Any]], Steps[list[Answer]]], raw_queries: Sequence[Any], settings: Settings
) -> Steps[list[Answer]]:
    """Halve a failing batch until the failing query stands alone, so that the rest still share round trips."""
    try:
        return (yield from answer(raw_queries))
    except DatabaseError:
        raise  # an empty result would say that there is no such record
    except Exception as error:
        if len(raw_queries) == 1:
            if isinstance(error, SverkaError):
                return [{"result": [], "error": str(error)}]
            log_fault(error, settings)
            return [{"result": [], "error": say("An internal fault; the server's log has the details.")}]
    middle = len(raw_queries) // 2
    found: list[Answer] = []
    for half in filter(None, (raw_queries[:middle], raw_queries[middle:])):
        found += yield from isolating_failures(answer, half, settings)
    return found


def answer_readable(catalogue: Catalogue, asked: list[Asked]) -> Steps[list[Answer]]:
    found = yield from catalogue.searching(with_references(catalogue, asked))
    kept = [
        [result for result in results if result.type in one.types][: one.limit] if one.types else results
        for one, results in zip(asked, found, strict=True)
    ]
    alike = [entry for results in kept for group in twins([result.entry for result in results]) for entry in group]
    parents = parent_headings(catalogue, alike)
    return [{"result": candidates(results, parents)} for results in kept]


def with_references(catalogue: Catalogue, asked: list[Asked]) -> list[Query]:
    """A reconciled cell counts by its id if the id is ours. Its name counts unless it only repeats that heading."""
    ids = list({reference.id for one in asked for reference in one.references if reference.id})
    headings = {entry.id: entry.heading for entry in catalogue.snapshot().get(ids)} if ids else {}
    queries = []
    for one in asked:
        further = []
        for record_id, name in one.references:
            if record_id in headings:
                further.append(record_id)
            if name and not (record_id in headings and name.startswith(headings[record_id])):
                further.append(name)
        queries.append(replace(one.query, within=(*one.query.within, *further)) if further else one.query)
    return queries


def candidates(results: list[Result], parents: dict[str, str]) -> list[dict[str, Any]]:
    names = distinct_names([result.entry for result in results], parents)
    return [
        {
            "id": result.id,
            "name": name,
            "description": result.reason,
            "score": result.score,
            "match": result.match,
            "type": [TYPES[result.type]],
            "features": [{"id": reason.code, "value": True} for reason in result.reasons],
        }
        for result, name in zip(results, names, strict=True)
    ]
