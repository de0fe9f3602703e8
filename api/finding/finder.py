"""Finds the names in texts: proposes stretches, keeps the longest that records explain, and weighs them in context."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from api.finding.context import Context
from api.finding.doubts import Doubt, Setting
from api.finding.holdings import Holdings
from api.finding.lookup import Found, Lookup
from api.finding.spans import Span, Spans
from api.finding.types import Mention
from api.finding.words import Text
from api.matching.explaining import reason
from api.matching.matcher import Matcher
from api.matching.rounds import Steps, side_by_side
from api.matching.types import Query, Result

_RIVALS = 5
"""Results that the context may choose among, however few were asked for."""
_IN_DOUBT = 0.5
"""The share of its score that a doubted name keeps."""

Stretch = tuple[int, int]


class Finder:
    """Belongs to one snapshot. All the texts of a batch, and all their names, share each round trip."""

    def __init__(self, matcher: Matcher, threshold: float) -> None:
        self.snapshot, self._threshold = matcher.snapshot, threshold
        self._holdings = Holdings(matcher.snapshot.summary.types)
        self._lookup = Lookup(matcher)

    def finding(self, queries: Sequence[Query]) -> Steps[list[list[Mention]]]:
        readings = []
        for query in queries:
            threshold = self._threshold if query.threshold is None else query.threshold
            readings.append(_Reading(replace(query, threshold=threshold, limit=max(query.limit, _RIVALS))))
            yield
        proposing = [Spans(one.text, self._holdings).propose() for one in readings]
        for reading, spans in zip(readings, (yield from side_by_side(proposing, self.snapshot)), strict=True):
            for span in spans:
                reading.pending[span.start, span.end].append(span)
        while wave := [(one, spans) for one in readings for spans in one.longest()]:
            asking = [self._lookup.explain(one.text, spans, one.asked) for one, spans in wave]
            answers = zip(wave, (yield from side_by_side(asking, self.snapshot)), strict=True)
            explained = [(reading, found) for (reading, _), found in answers if found]
            for reading, found in sorted(explained, key=lambda pair: -pair[1].score):
                reading.take(found)
        contexts = [Context(one.text, one.found, one.asked, self._lookup) for one in readings]
        settling = [
            context.settle(found) for one, context in zip(readings, contexts, strict=True) for found in one.found
        ]
        settled = iter((yield from side_by_side(settling, self.snapshot)))
        return [
            one.mentions([next(settled) for _ in one.found], query)
            for one, query in zip(readings, queries, strict=True)
        ]


class _Reading:
    """The work on one text."""

    def __init__(self, asked: Query) -> None:
        self.asked, self.text = asked, Text(asked.text)
        self.pending: dict[Stretch, list[Span]] = defaultdict(list)
        self.found: list[Found] = []
        self._owners: list[Found | None] = [None] * len(self.text.words)

    def longest(self) -> list[list[Span]]:
        """Takes out the stretches that no longer one overlaps."""
        lengths = [0] * len(self._owners)
        for start, end in list(self.pending):
            if any(self._owners[start:end]):
                del self.pending[start, end]
            else:
                lengths[start:end] = [max(length, end - start) for length in lengths[start:end]]
        due = [(start, end) for start, end in self.pending if max(lengths[start:end]) == end - start]
        return [self.pending.pop(stretch) for stretch in due]

    def take(self, found: Found) -> None:
        start, end = found.span.start, found.span.end
        if not any(self._owners[start:end]):
            self._owners[start:end] = [found] * (end - start)
            self.found.append(found)

    def mentions(self, settled: Sequence[Found], query: Query) -> list[Mention]:
        mentions = []
        for found in sorted(settled, key=lambda found: found.span.start):
            doubt = Setting(self.text, found, self._owners).doubt()
            if doubt != "no_name" and query.type in (None, found.results[0].type):
                start, end = self.text.extent(found.span.start, found.span.end)
                results = [_doubted(one, doubt, query) for one in found.results if query.type in (None, one.type)]
                mentions.append(Mention(start, end, query.text[start:end], results[: query.limit]))
        return mentions


def _doubted(result: Result, doubt: Doubt, query: Query) -> Result:
    if not doubt:
        return replace(result)  # the lookup remembers the original
    reasons = (*[one for one in result.reasons if one.code != doubt], reason(doubt, query.language))
    return replace(result, match=False, score=round(result.score * _IN_DOUBT, 1), reasons=reasons)
