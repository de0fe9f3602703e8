"""What Sverka is measured against: the simplest programs that do each job."""

from collections.abc import Sequence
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


def scan_rate(path: Path, queries: Sequence[str]) -> float:
    """Queries a second for unidecode and a RapidFuzz scan of every name, in memory, on an even sample."""
    names = [
        unidecode(split_heading(field["a"])[0]).lower()
        for record in read_marc(path)
        for field in record.get_fields("151", "451")
    ]
    sample = queries[:: max(1, len(queries) // SCANNED_QUERIES)]
    started = perf_counter()
    for query in sample:
        process.extract(unidecode(query).lower(), names, scorer=fuzz.ratio, limit=5)
    return len(sample) / (perf_counter() - started)
