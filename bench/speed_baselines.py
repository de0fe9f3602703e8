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
    sample = queries[:: max(1, len(queries) // SCANNED_QUERIES)]

    def rate(scan: Callable[[str], object]) -> float:
        started = perf_counter()
        for query in sample:
            scan(unidecode(query).lower())
        return len(sample) / (perf_counter() - started)

    return (
        rate(lambda query: process.extract(query, names, scorer=fuzz.ratio, limit=5)),
        rate(lambda query: process.extractOne(query, distinct, scorer=fuzz.ratio)),
    )
