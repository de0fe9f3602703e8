"""The engine interface's reads, as SQL on the layers of one state."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import fields
from functools import cached_property
from heapq import merge
from itertools import islice
from pathlib import Path
from typing import Any

import orjson

from indexer.engines.base import Filing, Find, Get, Groups, Request, Snapshot, Stored, Summary, Word
from indexer.engines.embedded.layers import Layer, Reader, Select, json_list
from indexer.engines.embedded.schema import SEQUENCE_MASK
from indexer.entry import Entry, decode_entry
from indexer.keys import Scope
from indexer.records.model import ENTITY_TYPES

PAGE = 500
LARGEST = (1 << 63) - 1
# Updates may lie above the full layer until they have changed a tenth of the records, within these bounds.
ROOM_LIMITS = (5_000, 200_000)

# Page caches in KiB. They stand in for mmap, whose pages would count as the server's memory without a bound.
SEARCH_CACHE = 32_000
BROWSE_CACHE = 4_000

# What a request selects from: the records that hold the keys ?1, or all of them. `hit` is the position.
HOLDERS = f"(SELECT rowid AS hit, rowid & {SEQUENCE_MASK} AS sequence FROM {{layer}}.record_keys(?1))"
EVERYONE = f"(SELECT position AS hit, position & {SEQUENCE_MASK} AS sequence FROM {{layer}}.entries)"

# Answers come as one value: sqlite3 gives up the interpreter lock for every row, and may wait long to get it back.
LINES = "CAST(group_concat(entry, char(10)) AS BLOB)"
WORDS = "SELECT CAST('[' || group_concat(word) || ']' AS BLOB) FROM ({})"


def _first_entries(selection: str, condition: str = "1", columns: str = LINES) -> Select:
    hits = f"SELECT hit FROM {selection} WHERE {condition} AND {{shown}} ORDER BY hit LIMIT ?2"
    each = f"SELECT hit, entry FROM ({hits}) CROSS JOIN {{layer}}.entries ON position = hit"
    return Select(each, f"SELECT {columns} FROM ({{}})", "ORDER BY hit LIMIT ?2")


FIND, FIND_ANY = map(_first_entries, (HOLDERS, EVERYONE))
SCAN, SCAN_ALL = (_first_entries(each, "hit > ?3", f"max(hit), {LINES}") for each in (HOLDERS, EVERYONE))
BY_ID = "json_each(?1) AS asked CROSS JOIN {layer}.records ON records.id = asked.value"
GET = Select(
    f"SELECT asked.key AS turn, entry FROM {BY_ID} CROSS JOIN {{layer}}.entries USING (position) WHERE {{shown}}",
    f"SELECT {LINES} FROM ({{}})",
    "ORDER BY turn",
)
NEAR = Select(
    "SELECT word FROM {layer}.word_keys(?1) AS hits CROSS JOIN {layer}.words ON number = hits.rowid WHERE {shown_word}",
    WORDS,
)
WORDS_BY_TEXT = Select(
    "SELECT word FROM json_each(?1) AS asked CROSS JOIN {layer}.words ON scope = ?2 AND text = asked.value"
    " WHERE {shown_word}",
    WORDS,
)
COUNT, COUNT_ALL = (
    Select(f"SELECT count(*) AS records FROM {each} WHERE {{shown}}", "SELECT sum(records) FROM ({})")
    for each in (HOLDERS, "{layer}.records")
)
LISTED, LISTED_ALL = (
    Select(
        f"SELECT id, filing, position FROM {each} WHERE {{shown}}",
        "SELECT id FROM ({}) ORDER BY filing, position LIMIT ?2 OFFSET ?3",
    )
    for each in (HOLDERS + " CROSS JOIN {layer}.records USING (sequence)", "{layer}.records")
)
FILINGS, FILINGS_BACKWARDS = (
    Select(
        f"SELECT key, id, text, kind, type FROM {{layer}}.filings WHERE type = ?1 AND {start} AND {{shown}} {onwards}",
        merged=onwards,
    )
    for start, onwards in (("key >= ?2", "ORDER BY key LIMIT ?3"), ("key < ?2", "ORDER BY key DESC LIMIT ?3"))
)

# Where originals are kept.
KEPT = "SELECT sequence, {number}, block FROM "
KEPT_BY_ID = Select(KEPT + BY_ID + " WHERE {shown}")
KEPT_BY_SEQUENCE = Select(
    KEPT + "json_each(?1) AS asked CROSS JOIN {layer}.records ON sequence = asked.value WHERE {shown}",
    merged="ORDER BY sequence",
)
KEPT_AFTER = Select(
    KEPT + "{layer}.records WHERE sequence > ?1 AND {shown} ORDER BY sequence LIMIT ?2",
    merged="ORDER BY sequence LIMIT ?2",
)
PAGES_OF_SEQUENCES = Select(
    f"SELECT sequence FROM {HOLDERS} WHERE {{shown}}",
    "SELECT json_group_array(sequence) FROM"
    " (SELECT sequence, row_number() OVER (ORDER BY sequence) / ?2 AS page FROM ({})) GROUP BY page ORDER BY page",
)
ATTACHMENT = Select(
    "SELECT {number} AS height, content FROM {layer}.attachments WHERE name = ?1", merged="ORDER BY height DESC LIMIT 1"
)


def match_any(keys: Sequence[str]) -> str:
    return '"' + '" OR "'.join(keys) + '"'


def match_all(groups: Groups) -> str:
    return " AND ".join([f"({match_any(group)})" for group in groups])


def entries(lines: bytes | None) -> list[Entry]:
    return list(map(decode_entry, lines.split(b"\n"))) if lines else []


def words(listed: bytes | None) -> list[Word]:
    make = tuple.__new__
    return [make(Word, word) for word in orjson.loads(listed)] if listed else []


class EmbeddedSnapshot(Snapshot):
    def __init__(self, path: Path, said: dict[str, Any]) -> None:
        """`path` is the top layer, and `said` its summary, which also names all the layers."""
        self.path = path
        self.summary = Summary(**{each.name: said[each.name] for each in fields(Summary) if each.name in said})
        self.layers = [*map(Layer._make, said.get("below", ())), Layer(path.name, said.get("changes", 0))]
        least, most = ROOM_LIMITS
        self.room = min(max(self.summary.records // 10, least), most) - sum(each.changes for each in self.layers[1:])
        paths = [path.with_name(layer.name) for layer in self.layers]
        # Two connections, so that a long listing neither holds up a search nor empties its cache.
        self._search = Reader(paths, SEARCH_CACHE)
        self.reader = Reader(paths, BROWSE_CACHE)

    @cached_property
    def _mentioned(self) -> list[tuple[int, frozenset[str] | None]]:
        found = []
        for number in range(1, len(self.layers)):
            rows = self.reader.rows(f"SELECT packed FROM layer{number}.mentioned")
            found.append((number, frozenset(self.reader.unpacked(rows[0][0])) if rows else None))
        return found

    def _holding(self, groups: Groups) -> tuple[int, ...]:
        """The layers that may have something of every group."""
        asked: tuple[int, ...] = (0,)
        for number, mentioned in self._mentioned:
            if mentioned is None or not any(map(mentioned.isdisjoint, groups)):
                asked += (number,)
        return asked

    def run(self, requests: Sequence[Request]) -> list[list[Any]]:
        return list(self.answers(requests))

    def answers(self, requests: Sequence[Request]) -> Iterator[list[Any]]:
        for request in requests:
            if isinstance(request, Find):
                yield self.find(request.groups, request.limit)
            elif isinstance(request, Get):
                yield self.get(request.ids)
            elif keys := request.keys:
                yield words(self._search.select(NEAR, match_any(keys), asked=self._holding([keys]))[0][0])
            else:
                yield []

    def find(self, groups: Groups, limit: int) -> list[Entry]:
        if limit <= 0 or not all(groups):
            return []
        select = FIND if groups else FIND_ANY
        return entries(self._search.select(select, match_all(groups), limit, asked=self._holding(groups))[0][0])

    def get(self, ids: Sequence[str]) -> list[Entry]:
        return self._get(self._search, ids)

    def _get(self, reader: Reader, ids: Sequence[str]) -> list[Entry]:
        return entries(reader.select(GET, json_list(ids), asked=self._holding([ids]))[0][0]) if ids else []

    def words(self, scope: Scope, texts: Sequence[str]) -> dict[str, Word]:
        found = self._search.select(WORDS_BY_TEXT, json_list(texts), scope, asked=self._holding([texts]))
        return {word.text: word for word in words(found[0][0])}

    def count(self, groups: Groups = ()) -> int:
        if not all(groups):
            return 0
        return int((self.reader.select(COUNT, match_all(groups)) if groups else self.reader.select(COUNT_ALL))[0][0])

    def scan(self, groups: Groups = ()) -> Iterator[Entry]:
        last = -1 if all(groups) else None
        while last is not None:
            last, lines = self.reader.select(SCAN if groups else SCAN_ALL, match_all(groups), PAGE, last)[0]
            yield from entries(lines)

    def listed(self, groups: Groups, offset: int, limit: int) -> list[Entry]:
        if limit <= 0 or offset > LARGEST or not all(groups):
            return []
        page = self.reader.select(LISTED if groups else LISTED_ALL, match_all(groups), limit, offset)
        return self._get(self.reader, [record_id for (record_id,) in page])

    def filings(self, start: str, limit: int, *, backwards: bool = False, type: str | None = None) -> list[Filing]:
        if limit <= 0:
            return []
        select = FILINGS_BACKWARDS if backwards else FILINGS
        by_type = [self.reader.select(select, each, start, limit) for each in ((type,) if type else ENTITY_TYPES)]
        rows = list(islice(merge(*by_type, key=lambda row: row[0], reverse=backwards), limit))
        headings = {each.id: each.heading for each in self._get(self.reader, [r[1] for r in rows if r[2] is None])}
        return [
            Filing(key, record_id, headings[record_id] if text is None else text, kind, entity_type)
            for key, record_id, text, kind, entity_type in rows
        ]

    def sequences(self, ids: Sequence[str]) -> list[int]:
        return [row[0] for row in self.reader.select(KEPT_BY_ID, json_list(ids))]

    def stored(self, ids: Sequence[str]) -> dict[str, Stored]:
        return {each.id: each for each in self._originals(self.reader.select(KEPT_BY_ID, json_list(ids)))}

    def scan_stored(self, groups: Groups = ()) -> Iterator[Stored]:
        if not groups:
            last = -1
            while page := self.reader.select(KEPT_AFTER, last, PAGE):
                yield from self._originals(page)
                last = page[-1][0]
        elif all(groups):
            for (sequences,) in self.reader.select(PAGES_OF_SEQUENCES, match_all(groups), PAGE):
                yield from self._originals(sorted(self.reader.select(KEPT_BY_SEQUENCE, sequences)))

    def _originals(self, kept: list[tuple[int, int, int]]) -> list[Stored]:
        """Each is given by its sequence, layer and block."""
        blocks: dict[int, set[int]] = defaultdict(set)
        for _, layer, block in kept:
            blocks[layer].add(block)
        wanted = {(layer, sequence): None for sequence, layer, _ in kept}
        for layer, numbers in blocks.items():
            sql = f"SELECT packed FROM json_each(?) CROSS JOIN layer{layer}.originals ON block = value"
            for (content,) in self.reader.rows(sql, orjson.dumps(sorted(numbers)).decode()):
                for values in self.reader.unpacked(content):
                    if (layer, values[4]) in wanted:
                        wanted[layer, values[4]] = values
        return [Stored(*values) for values in wanted.values()]  # type: ignore[misc]  # every one has been found

    def attachment(self, name: str) -> bytes | None:
        rows = self.reader.select(ATTACHMENT, name)
        return rows[0][1] if rows else None


class Format1Snapshot(EmbeddedSnapshot):
    """The first release kept its originals as the rows of one table. Its index is stale, so a load migrates it."""

    _SELECT = "SELECT id, source, version, marc, sequence, usage, former FROM stored WHERE "

    def stored(self, ids: Sequence[str]) -> dict[str, Stored]:
        rows = self.reader.rows(self._SELECT + "id IN (SELECT value FROM json_each(?))", json_list(ids))
        return {row[0]: Stored(*row) for row in rows}

    def scan_stored(self, groups: Groups = ()) -> Iterator[Stored]:
        if groups:
            raise ValueError("The keys of format 1 are stale")
        sql, last = self._SELECT + "sequence > ? ORDER BY sequence LIMIT ?", -1
        while page := [Stored(*row) for row in self.reader.rows(sql, last, PAGE)]:
            yield from page
            last = page[-1].sequence

    def attachment(self, name: str) -> None:
        return None


def open_snapshot(path: Path) -> EmbeddedSnapshot:
    top = Reader([path], BROWSE_CACHE)
    is_layer = top.rows("PRAGMA layer0.user_version")[0][0]
    said = orjson.loads(top.rows("SELECT json FROM summary")[0][0])
    return (EmbeddedSnapshot if is_layer else Format1Snapshot)(path, said)
