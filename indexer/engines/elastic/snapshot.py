"""The engine interface's reads, as searches."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from indexer.engines.base import Filing, Find, Get, Groups, Near, Request, Snapshot, Stored, Summary, Word
from indexer.engines.elastic import layout
from indexer.engines.elastic.cluster import Json
from indexer.engines.elastic.searcher import PAGE, Searcher, hits_of
from indexer.entry import Entry
from indexer.keys import Scope

FIRST_WORDS = 500
"""Enough for nearly every `Near`. Elasticsearch sets room aside for as many hits as are asked for."""

_BARE: Json = {"track_total_hits": False, "stored_fields": "_none_"}
_CARDS: Json = {**_BARE, "docvalue_fields": ["card"], "sort": "order"}


def _by_id(ids: Sequence[str], shape: Json) -> list[Json]:
    pages = (ids[start : start + PAGE] for start in range(0, len(ids), PAGE))
    return [{**shape, "query": {"ids": {"values": page}}, "size": len(page)} for page in pages]


def _source_only(field: str) -> Json:
    return {"track_total_hits": False, "_source": [field]}


def _first_page(request: Find | Near) -> Json | None:
    """None where the answer is empty whatever the index holds."""
    if isinstance(request, Near):
        query = layout.holding_any("word_keys", request.keys)
        return {**_CARDS, "query": query, "size": FIRST_WORDS} if request.keys else None
    if request.limit <= 0 or not all(request.groups):
        return None
    return {**_CARDS, "query": layout.selecting(request.groups), "size": min(request.limit, PAGE)}


class ElasticSnapshot(Snapshot):
    def __init__(self, index: str, summary: Summary, searcher: Searcher) -> None:
        self.index = index
        self.summary = summary
        self._searcher = searcher

    def run(self, requests: Sequence[Request]) -> list[list[Any]]:
        searches = [
            (position, request, body)
            for position, request in enumerate(requests)
            if not isinstance(request, Get) and (body := _first_page(request))
        ]
        ids = {identifier for request in requests if isinstance(request, Get) for identifier in request.ids}
        bodies = [body for _, _, body in searches] + _by_id([layout.record_id(one) for one in ids], _CARDS)
        replies = self._searcher.many(bodies, only_cards=True)

        answers: list[list[Any]] = [[] for _ in requests]
        for (position, request, body), reply in zip(searches, replies, strict=False):
            hits = hits_of(reply)
            limit = request.limit if isinstance(request, Find) else None
            if len(hits) == body["size"] != limit:
                hits = list(self._searcher.stream(body, limit))
            answers[position] = list(map(layout.word_of if limit is None else layout.entry_of, hits))
        entries = (layout.entry_of(hit) for reply in replies[len(searches) :] for hit in hits_of(reply))
        found = {entry.id: entry for entry in entries}
        for position, wanted in enumerate(requests):
            if isinstance(wanted, Get):
                answers[position] = [found[identifier] for identifier in wanted.ids if identifier in found]
        return answers

    def stored(self, ids: Sequence[str]) -> dict[str, Stored]:
        hits = self._fetch([layout.record_id(identifier) for identifier in ids], _source_only("original"))
        return {stored.id: stored for stored in map(layout.stored_of, hits)}

    def words(self, scope: Scope, texts: Sequence[str]) -> dict[str, Word]:
        hits = self._fetch([layout.word_id(scope, text) for text in texts], _CARDS)
        return {word.text: word for word in map(layout.word_of, hits)}

    def count(self, groups: Groups = ()) -> int:
        reply = self._searcher.one({"query": layout.selecting(groups), "size": 0, "track_total_hits": True})
        return int(reply["hits"]["total"]["value"])

    def scan(self, groups: Groups = ()) -> Iterator[Entry]:
        return map(layout.entry_of, self._searcher.stream({**_CARDS, "query": layout.selecting(groups)}))

    def scan_stored(self, groups: Groups = ()) -> Iterator[Stored]:
        body = {**_source_only("original"), "query": layout.selecting(groups), "sort": "sequence"}
        return map(layout.stored_of, self._searcher.stream(body))

    def listed(self, groups: Groups, offset: int, limit: int) -> list[Entry]:
        body = {"query": layout.selecting(groups), "sort": "heading_key"}
        if offset > 0 and limit > 0:
            # `from` stops at the result window, so walk to the offset, reading sort keys alone.
            last = next(islice(self._searcher.stream({**_BARE, **body}, offset), offset - 1, None), None)
            if last is None:
                return []
            body["search_after"] = last["sort"]
        return [layout.entry_of(hit) for hit in self._searcher.stream({**_CARDS, **body}, limit)]

    def filings(self, start: str, limit: int, *, backwards: bool = False, type: str | None = None) -> list[Filing]:
        query = {"match_all": {}} if type is None else {"term": {"filing_type": type}}
        after = layout.filing_term(start)
        lines: list[Filing] = []
        # An aggregation starts after a key, never at it, so going forwards that line is looked up by name.
        unlisted = [] if backwards else [after]
        while len(lines) < limit:
            size = min(limit - len(lines), PAGE - 1)
            terms = self._filing_terms(query, after, size, backwards)
            lines += self._lines(query, unlisted + terms)
            if len(terms) < size:
                break
            after, unlisted = terms[-1], []
        return lines[:limit]

    def _filing_terms(self, query: Json, after: str, size: int, backwards: bool) -> list[str]:
        source = {"key": {"terms": {"field": "filing_keys", "order": "desc" if backwards else "asc"}}}
        page = {"composite": {"sources": [source], "size": size, "after": {"key": after}}}
        reply = self._searcher.one({"query": query, "size": 0, "track_total_hits": False, "aggs": {"page": page}})
        return [bucket["key"]["key"] for bucket in reply["aggregations"]["page"]["buckets"]]

    def _lines(self, query: Json, terms: Sequence[str]) -> list[Filing]:
        holders = {"bool": {"filter": [query, layout.holding_any("filing_keys", terms)]}}
        hits = hits_of(self._searcher.one({**_source_only("filings"), "query": holders, "size": len(terms)}))
        lines = {layout.filing_term(line[0]): line for hit in hits for line in hit["_source"]["filings"]}
        return [Filing(*lines[term]) for term in terms if term in lines]

    def _fetch(self, ids: Sequence[str], shape: Json) -> Iterator[Json]:
        for body in _by_id(ids, shape):
            yield from hits_of(self._searcher.one(body))
