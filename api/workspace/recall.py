"""Puts remembered decisions into the results of a search."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from api.matching.explaining import reason
from api.matching.matcher import Matcher
from api.matching.rounds import Steps, Task, gather, side_by_side
from api.matching.types import REFUSED, Query, Result
from api.workspace.remembered import Memory, successor
from indexer.entry import Entry

_SEEN = 30


def with_memories(
    matcher: Matcher, queries: Sequence[Query], memories: Mapping[int, Sequence[Memory]]
) -> Steps[list[list[Result]]]:
    """`memories` are by the query's position."""
    # Enough results to show a namesake of another type, however few are wanted.
    wider = [replace(one, limit=max(one.limit, _SEEN)) if at in memories else one for at, one in enumerate(queries)]
    results = yield from matcher.searching(wider)
    tasks = [_recall(queries[at], some, results[at]) for at, some in memories.items()]
    for at, recalled in zip(memories, (yield from side_by_side(tasks, matcher.snapshot)), strict=True):
        results[at] = recalled
    return results


def _recall(query: Query, memories: Sequence[Memory], results: list[Result]) -> Task[list[Result]]:
    """A decision made for the query's own type counts; where there is none in force, those for other types do."""
    own = [memory for memory in memories if memory.query.type == query.type]
    others = [memory for memory in memories if memory not in own and None in (query.type, memory.query.type)]
    for some in (own, others):
        chosen = yield from gather([successor(memory.chosen) for memory in some if memory.chosen])
        usable = {entry.id: entry for entry in chosen if entry and _is_wanted(query, entry)}
        if len(usable) == 1:
            (entry,) = usable.values()
            # That `Пушкин` is the town in a list of places does not say that it is never the poet.
            is_open = some is others and not query.type and any(one.exact and one.type != entry.type for one in results)
            return _led_by(entry, query, results, sure=not is_open)
        refused = yield from gather([successor(cited) for memory in some for cited in memory.refused])
        if ids := {entry.id for entry in refused if entry}:
            shown = results[: query.limit]
            return [one for one in shown if one.id not in ids] + [
                _refused(one, query) for one in shown if one.id in ids
            ]
    return results[: query.limit]


def _is_wanted(query: Query, entry: Entry) -> bool:
    return query.type in (None, entry.type) and (not query.inside or query.inside in entry.ancestors)


def _led_by(entry: Entry, query: Query, results: Sequence[Result], *, sure: bool) -> list[Result]:
    unfound = Result(entry, 0.0, False, entry.forms[0].text, "heading", False, False, ())
    found = next((result for result in results if result.id == entry.id), unfound)
    reasons = (reason("remembered", query.language), *(one for one in found.reasons if one.code != "rival"))
    of_type = 100.0 if sure else min(sum(result.score for result in results if result.type == entry.type), 99.9)
    first = replace(found, score=round(of_type, 1), match=sure, conflict=False, reasons=reasons)
    rest = [
        replace(result, match=False, score=0.0 if sure or result.type == entry.type else result.score)
        for result in results
        if result.id != entry.id
    ]
    return sorted([first, *rest], key=lambda result: -result.score)[: query.limit]


def _refused(result: Result, query: Query) -> Result:
    return replace(result, score=0.0, match=False, reasons=(reason(REFUSED, query.language), *result.reasons))
