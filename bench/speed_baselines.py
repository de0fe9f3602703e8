"""What Sverka is measured against: the simplest programs that do each job."""

from collections.abc import Callable, Sequence
from pathlib import Path
from time import perf_counter

from rapidfuzz import fuzz, process
from unidecode import unidecode

from bench.generate import read_marc, split_heading

SCANNED_QUERIES = 600


def bare_parse_seconds(path: Path) -> float:
    started = perf_counter()
    for _ in read_marc(path):
        pass
    return perf_counter() - started


def scan_rates(path: Path, queries: Sequence[str]) -> tuple[float, float]:
    """Queries a second for unidecode and RapidFuzz.

    First for the five best of every name, which is the job that Sverka is asked to do; then for the least that a
    scan can do, the one best of the distinct names.
    """
    names = [
        unidecode(split_heading(field["a"])[0]).lower()
        for record in read_marc(path)
        for field in record.get_fields("151", "451")
    ]
    distinct = list(dict.fromkeys(names))
    return (
        _rate(queries, lambda query: process.extract(query, names, scorer=fuzz.ratio, limit=5)),
        _rate(queries, lambda query: process.extractOne(query, distinct, scorer=fuzz.ratio)),
    )


def name_scan_rate(path: Path, queries: Sequence[str]) -> float:
    """The same for the ten best of the headings and variants of persons or bodies."""
    names = [
        unidecode(" ".join(field.get_subfields("a", "b"))).lower()
        for record in read_marc(path)
        for field in record.get_fields("100", "400", "110", "410")
    ]
    return _rate(queries, lambda query: process.extract(query, names, scorer=fuzz.ratio, limit=10))


def _rate(queries: Sequence[str], scan: Callable[[str], object]) -> float:
    sample = queries[:: max(1, len(queries) // SCANNED_QUERIES)]
    started = perf_counter()
    for query in sample:
        scan(unidecode(query).lower())
    return len(sample) / (perf_counter() - started)


def tagged_names() -> Callable[[str], list[tuple[str, str]]] | None:
    """Natasha's tagger, which gives the names in a text with their types; None where it is not installed."""
    try:
        from natasha import NewsEmbedding, NewsNERTagger
    except ImportError:
        return None
    tagger, types = NewsNERTagger(NewsEmbedding()), {"LOC": "place", "PER": "person", "ORG": "organisation"}
    return lambda text: [(text[span.start : span.stop], types[span.type]) for span in tagger(text).spans]
