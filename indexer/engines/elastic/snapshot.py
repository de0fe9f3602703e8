"""The engine interface's reads, as searches."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from indexer.engines.base import Filing, Find, Get, Groups, Near, Request, Snapshot, Stored, Summary, Word
from indexer.engines.elastic import mapping
from indexer.engines.elastic.cluster import Json
from indexer.engines.elastic.searcher import PAGE, Searcher, hits_of
from indexer.entry import Entry
from indexer.keys import Scope

NEARS_PER_SEARCH = 24
"""Starting a search costs more than its few hits do. A `Near` has no limit, so several can share one."""

_BARE: Json = {"track_total_hits": False, "stored_fields": "_none_"}
_PAYLOADS: Json = {**_BARE, "docvalue_fields": ["payload"], "sort": "order"}


def _by_id(ids: Sequence[str], shape: Json) -> list[Json]:
    pages = (ids[start : start + PAGE] for start in range(0, len(ids), PAGE))
    return [{**shape, "query": {"ids": {"values": page}}, "size": len(page)} for page in pages]


def _source_only(field: str) -> Json:
    return {"track_total_hits": False, "_source": [field]}


def _find_search(find: Find) -> Json:
    return {**_PAYLOADS, "query": mapping.selecting(find.groups), "size": min(find.limit, PAGE)}


def _near_searches(nears: Sequence[tuple[int, Near]]) -> list[Json]:
    """Each clause is named after its request's position, and each hit says which clauses it matched."""
    clauses = [
        {"terms": {"word_keys": list(mapping.key_terms(near.keys)), "_name": str(position)}} for position, near in nears
    ]
    pools = (clauses[start : start + NEARS_PER_SEARCH] for start in range(0, len(clauses), NEARS_PER_SEARCH))
    return [{**_PAYLOADS, "query": {"bool": {"should": pool}}, "size": PAGE} for pool in pools]


class ElasticSnapshot(Snapshot):
    def __init__(self, index: str, summary: Summary, searcher: Searcher) -> None:
        self.index = index
        self.summary = summary
        self._searcher = searcher

    def run(self, requests: Sequence[Request]) -> list[list[Any]]:
        numbered = list(enumerate(requests))
        finds = [(at, one) for at, one in numbered if isinstance(one, Find) and one.limit > 0 and all(one.groups)]
        gets = [(at, one) for at, one in numbered if isinstance(one, Get)]
        find_searches = [_find_search(find) for _, find in finds]
        near_searches = _near_searches([(at, one) for at, one in numbered if isinstance(one, Near) and one.keys])
        get_searches = _by_id(list({mapping.record_id(one) for _, get in gets for one in get.ids}), _PAYLOADS)
        replies = iter(self._searcher.many(find_searches + near_searches + get_searches, only_payloads=True))

        answers: list[list[Any]] = [[] for _ in requests]
        for (at, find), search in zip(finds, find_searches, strict=True):
            answers[at] = list(map(mapping.entry_of, self._all_hits(search, next(replies), find.limit)))
        for search in near_searches:
            for hit in self._all_hits(search, next(replies), None):
                word = mapping.word_of(hit)
                for name in hit["matched_queries"]:
                    answers[int(name)].append(word)
        entries = {entry.id: entry for reply in replies for entry in map(mapping.entry_of, hits_of(reply))}
        for at, get in gets:
            answers[at] = [entries[identifier] for identifier in get.ids if identifier in entries]
        return answers

    def stored(self, ids: Sequence[str]) -> dict[str, Stored]:
        hits = self._fetch([mapping.record_id(identifier) for identifier in ids], _source_only("original"))
        return {stored.id: stored for stored in map(mapping.stored_of, hits)}

    def words(self, scope: Scope, texts: Sequence[str]) -> dict[str, Word]:
        hits = self._fetch([mapping.word_id(scope, text) for text in texts], _PAYLOADS)
        return {word.text: word for word in map(mapping.word_of, hits)}

    def count(self, groups: Groups = ()) -> int:
        reply = self._searcher.one({"query": mapping.selecting(groups), "size": 0, "track_total_hits": True})
        return int(reply["hits"]["total"]["value"])

    def scan(self, groups: Groups = ()) -> Iterator[Entry]:
        return map(mapping.entry_of, self._searcher.stream({**_PAYLOADS, "query": mapping.selecting(groups)}))

    def scan_stored(self, groups: Groups = ()) -> Iterator[Stored]:
        body = {**_source_only("original"), "query": mapping.selecting(groups), "sort": "sequence"}
        return map(mapping.stored_of, self._searcher.stream(body))

    def listed(self, groups: Groups, offset: int, limit: int) -> list[Entry]:
        body = {"query": mapping.selecting(groups), "sort": "heading_key"}
        if offset > 0 and limit > 0:
            # `from` stops at the result window, so walk to the offset, reading sort keys alone.
            last = next(islice(self._searcher.stream({**_BARE, **body}, offset), offset - 1, None), None)
            if last is None:
                return []
            body["search_after"] = last["sort"]
        return [mapping.entry_of(hit) for hit in self._searcher.stream({**_PAYLOADS, **body}, limit)]

    def filings(self, start: str, limit: int, *, backwards: bool = False, type: str | None = None) -> list[Filing]:
        query = {"match_all": {}} if type is None else {"term": {"filing_type": type}}
        after = mapping.filing_term(start)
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

    def attachment(self, name: str) -> bytes | None:
        hits = self._fetch([mapping.attachment_id(name)], _source_only("attachment"))
        return next(map(mapping.attachment_of, hits), None)

    def _all_hits(self, search: Json, reply: Json, limit: int | None) -> Iterable[Json]:
        """Only an answer of more than a page takes further round trips."""
        hits = hits_of(reply)
        return self._searcher.stream(search, limit) if len(hits) == search["size"] != limit else hits

    def _filing_terms(self, query: Json, after: str, size: int, backwards: bool) -> list[str]:
        # Going back from beyond a shard's last key crashes 8.19's pruning, which `missing_bucket` turns off.
        terms = {"field": "filing_keys", "order": "desc" if backwards else "asc", "missing_bucket": backwards}
        source = {"key": {"terms": terms}}
        page = {"composite": {"sources": [source], "size": size, "after": {"key": after}}}
        reply = self._searcher.one({"query": query, "size": 0, "track_total_hits": False, "aggs": {"page": page}})
        return [key for bucket in reply["aggregations"]["page"]["buckets"] if (key := bucket["key"]["key"]) is not None]

    def _lines(self, query: Json, terms: Sequence[str]) -> list[Filing]:
        holders = {"bool": {"filter": [query, mapping.holding_any("filing_keys", terms)]}}
        hits = hits_of(self._searcher.one({**_source_only("filings"), "query": holders, "size": len(terms)}))
        lines = {mapping.filing_term(line[0]): line for hit in hits for line in hit["_source"]["filings"]}
        return [Filing(*lines[term]) for term in terms if term in lines]

    def _fetch(self, ids: Sequence[str], shape: Json) -> Iterator[Json]:
        for body in _by_id(ids, shape):
            yield from hits_of(self._searcher.one(body))
