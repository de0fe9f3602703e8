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
    """Queries a second for unidecode and RapidFuzz's quickest scan: for the one best among the distinct names."""
    names = [
        unidecode(split_heading(field["a"])[0]).lower()
        for record in read_marc(path)
        for field in record.get_fields("151", "451")
    ]
    names = list(dict.fromkeys(names))
    sample = queries[:: max(1, len(queries) // SCANNED_QUERIES)]
    started = perf_counter()
    for query in sample:
        process.extractOne(unidecode(query).lower(), names, scorer=fuzz.ratio)
    return len(sample) / (perf_counter() - started)
