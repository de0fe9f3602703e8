"""Asks again with what else the text says: where a name lies, when, and who was named in full."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from analyzers.grammar.known_places import country_of
from analyzers.text import words
from api.finding.lookup import Found, Lookup
from api.finding.periods import Period, periods
from api.finding.phrases import term_after, term_before
from api.finding.words import LONGEST_RUN, Text
from api.matching.explaining import reason
from api.matching.history import is_renamed
from api.matching.lexicon import Reach
from api.matching.rounds import Task, gather
from api.matching.types import Query, Result
from indexer.prominence import PROMINENT

_NEARBY = 15
"""Words. What stands further off says little of a name."""
_PLACES_TRIED = 3
_AGREES = ("agrees_region", "agrees_district", "agrees_parish", "agrees_place")


class Context:
    def __init__(self, text: Text, found: Sequence[Found], asked: Query, lookup: Lookup) -> None:
        self._text, self._asked, self._lookup = text, asked, lookup
        self._named = {one.results[0].id for one in found}
        self._persons = {one.results[0].id for one in found if one.results[0].match and one.span.type == "person"}

    def settle(self, found: Found) -> Task[Found]:
        query = replace(self._asked, text=found.span.query, type=found.span.type, within=(), year=None)
        if found.span.type == "person":
            return found._replace(results=(yield from self._of_person(found, query)))
        results = found.results
        if not results[0].match or results[0].entry.context:
            query, results = yield from self._locate(found, query)
        # A country is too large to single a village out.
        located = any(not country_of(" ".join(words(one))) for one in query.within) and _agrees(results[0])
        return found._replace(results=(yield from self._date(found, query, results)), located=located)

    def _ask(self, query: Query) -> Task[list[Result]]:
        return (yield from self._lookup.answer((query,), Reach.FAR)).results

    def _of_person(self, found: Found, query: Query) -> Task[list[Result]]:
        results = found.results
        if results[0].match:
            return results
        if len(known := [one for one in results if one.id in self._persons and not one.conflict]) == 1:
            first = replace(known[0], reasons=(*known[0].reasons, reason("named_in_full", query.language)))
            return [first, *[one for one in results if one.id != first.id]]
        if len(results) > 1 and results[0].entry.dates and (years := self._years(found)):
            # Books about a person go on appearing, so a year only puts namesakes in order.
            dated = yield from self._ask(replace(query, year=years[0]))
            if dated and dated[0].id != results[0].id and not dated[0].conflict:
                return [replace(one, match=False) for one in dated]
        return results

    def _locate(self, found: Found, query: Query) -> Task[tuple[Query, list[Result]]]:
        """A location that is attached to the name counts either way. Any other place counts only if it agrees."""
        first = found.results[0]
        if not any(one.entry.context for one in found.results):
            return query, found.results
        if attached := self._attached(found):
            located = replace(query, within=(attached,))
            if results := (yield from self._ask(located)):
                return located, results
        if first.match and first.entry.rank >= PROMINENT:
            return query, found.results
        tried = [replace(query, within=(place,)) for place in (*self._asked.within, *self._places_near(found))]
        answers = yield from gather([self._ask(one) for one in tried])
        agreeing = [
            (one, results) for one, results in zip(tried, answers, strict=True) if results and _agrees(results[0])
        ]
        if len({results[0].id for _, results in agreeing if results[0].match}) > 1:
            return query, found.results
        return max(agreeing, key=lambda pair: pair[1][0].score, default=(query, found.results))

    def _attached(self, found: Found) -> str:
        """`Брест (Франция)`, `Ростов Ярославской области`, and of a small thing `в Томске`."""
        text, at, entry = self._text, found.span.end, found.results[0].entry
        if at == len(text.words):
            return ""
        word = text.words[at]
        small = entry.type == "organisation" or entry.rank < PROMINENT or "улица" in entry.heading
        bound = word.gap.strip() == "(" or (small and word.link == " ")
        if small and word.link and word.text in ("в", "во", "in"):
            at, bound = at + 1, True
        place = self._places.get(at)
        if place is None:
            return ""
        term = text.words[place - 1].term
        is_area = (
            term
            and term.terms[0].kind == "area"
            and word.gap.strip() in ("", ",")
            and not any(
                one.term and one.term.terms[0].kind == "area" for one in text.words[found.span.start : found.span.end]
            )
        )
        return text.wording(at, place) if bound or (is_area and (word.link or small)) else ""

    @cached_property
    def _places(self) -> dict[int, int]:
        """Where the names of places start and end, whether or not they have records."""
        text, found = self._text, {}
        for at, word in enumerate(text.words):
            after = term_after(text, at + 1) if word.sense.of_place else None
            before = term_before(text, at) if word.nameable else None
            if after or before or (word.nameable and word.sense.place):
                start, end = at, after.end if after else at + 1
                while at - start < LONGEST_RUN and text.linked(start) and text.words[start].link == "-":
                    start -= 1
                while not after and end - at < LONGEST_RUN and text.linked(end) and text.words[end].link == "-":
                    end += 1
                found[before.start if before and not after else start] = end
        return found

    def _places_near(self, found: Found) -> Iterator[str]:
        span = found.span
        starts = [*range(span.end, span.end + _NEARBY), *range(span.start - _NEARBY, span.start)]
        near = [at for at in starts if at in self._places and not at < span.start < self._places[at]]
        near.sort(key=lambda at: at - span.end if at >= span.end else span.start - self._places[at] + 0.5)
        return (self._text.wording(at, self._places[at]) for at in near[:_PLACES_TRIED])

    @cached_property
    def _periods(self) -> dict[int, Period]:
        return {period.at: period for period in periods(self._text)}

    def _years(self, found: Found) -> list[int]:
        """The first, the middle and the last of those near the name."""
        if self._asked.year is not None:
            return [self._asked.year]
        span = found.span
        near = [self._periods[at] for at in range(span.start - _NEARBY, span.end + _NEARBY) if at in self._periods]
        near = [one for one in near if not span.start <= one.at < span.end]
        if not near:
            return []
        first, last = min(one.first for one in near), max(one.last for one in near)
        return sorted({first, (first + last) // 2, last})

    def _date(self, found: Found, query: Query, results: list[Result]) -> Task[list[Result]]:
        first = results[0].entry
        renamed = is_renamed(first) and self._named.isdisjoint([link.id for link in first.relations])
        if not (renamed or any(one.entry.dates for one in results)) or not (years := self._years(found)):
            return results
        answers = yield from gather([self._ask(replace(query, year=year)) for year in years])
        agreed = all(dated and dated[0].match and dated[0].id == answers[0][0].id for dated in answers)
        return answers[0] if agreed else results


def _agrees(result: Result) -> bool:
    return not result.conflict and any(reason.code in _AGREES for reason in result.reasons)
