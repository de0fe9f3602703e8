"""The alphabetical list as SRU scans it: each form once, with the number of records that have it."""

from collections.abc import Iterator
from itertools import dropwhile, groupby, islice
from typing import NamedTuple

from analyzers.spelling.filing import filing_key
from api.catalogue import Catalogue
from api.cataloguing.browse import Line, browse
from api.http.sru.cql import Term

PAGE = 100
MAX_PAGES = 50


class Scanned(NamedTuple):
    value: str
    records: int
    display: str


def scan(catalogue: Catalogue, start: Term, position: int, count: int) -> list[Scanned]:
    """`position` is where the start stands in the reply, from 1. At 0 it stands just before it."""
    before = list(islice(_terms(catalogue, start, backwards=True), position - 1)) if position > 1 and start.text else []
    after = _terms(catalogue, start, backwards=False)
    if position == 0:
        after = dropwhile(lambda term: filing_key(term.value) == filing_key(start.text), after)
    return [*reversed(before), *islice(after, count - len(before))]


def _terms(catalogue: Catalogue, start: Term, *, backwards: bool) -> Iterator[Scanned]:
    for _, group in groupby(_lines(catalogue, start, backwards), lambda line: filing_key(line.text)):
        lines = list(group)
        first = lines[-1 if backwards else 0]
        records = len({line.entry.id for line in lines})
        is_reference = records == 1 and all(line.kind != "heading" for line in lines)
        yield Scanned(first.text, records, f"{first.text} → {first.entry.heading}" if is_reference else first.text)


def _lines(catalogue: Catalogue, start: Term, backwards: bool) -> Iterator[Line]:
    cursor = None
    for _ in range(MAX_PAGES):
        page = browse(catalogue, start.text, backwards=backwards, cursor=cursor, type=start.field.type, limit=PAGE)
        yield from filter(_leads_somewhere, reversed(page.lines) if backwards else page.lines)
        if not (cursor := page.previous if backwards else page.next):
            return


def _leads_somewhere(line: Line) -> bool:
    return line.entry.status != "deleted" or any(
        link.kind == "replacement" and link.id for link in line.entry.relations
    )
