"""The benchmark's query sets with their databases, whole or thinned.

A set is named as in the benchmark, `places-lists`, or with a size before it: `sparse/places-lists` runs against the
file that the benchmark's `thin.py` makes, and `tiny/places-lists` against about 500 records of that.
`namesakes/places-lists` holds the queries that `thin.py` drops, since the sparse file has only a namesake of what they
mean. No record is right for them.
"""

import csv
import runpy
import zlib
from fnmatch import fnmatch
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from api.catalogue import Catalogue
from api.lists.evaluation import SHOWN, Example
from api.matching.types import Query
from indexer.engines import open_engine
from indexer.loading import load

ROOT = Path(__file__).parents[1]
BENCHMARK = ROOT.parent / "shared" / "bench"
DATABASES = ROOT / "build" / "bench"
SIZES = ("", "sparse", "tiny", "namesakes")
_SPARSE_PERCENT = 10
"""Of the files that `thin.py` leaves alone."""
_TINY = 500


class QuerySet(NamedTuple):
    name: str
    catalogue: Catalogue
    examples: list[Example]


def set_names(pattern: str) -> list[str]:
    """Those that a pattern such as `sparse/places-*` stands for."""
    size, slash, name = pattern.rpartition("/")
    stems = sorted(path.stem for path in (BENCHMARK / "queries").glob("*-*.tsv") if not path.stem.endswith("-texts"))
    found = [size + slash + stem for stem in stems if fnmatch(stem, name) and size in SIZES]
    if not found:
        raise SystemExit(f"No query set in {BENCHMARK} is called {pattern}")
    return found


def open_set(name: str, half: int | None = None) -> QuerySet:
    size, _, stem = name.rpartition("/")
    file = stem.partition("-")[0]
    with (BENCHMARK / "queries" / f"{stem}.tsv").open(encoding="utf-8", newline="") as lines:
        rows = list(enumerate(csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE), 2))
    # Halves part by record, since a set may ask for one record many times.
    rows = [(at, row) for at, row in rows if half in (None, zlib.adler32((row["truth"] or row["query"]).encode()) % 2)]
    if size == "namesakes":
        size, lost = "sparse", {"truth": "", "acceptable": ""}
        rows = [(at, row | lost) for at, row in rows if not _thin()["relabel"](row, _records(size, file))]
    elif size:
        rows = [(at, kept) for at, row in rows if (kept := _thin()["relabel"](row, _records(size, file)))]
    return QuerySet(name, _catalogue(size, file), [_example(at, row) for at, row in rows])


def _example(number: int, row: dict[str, Any]) -> Example:
    query = Query(row["query"], (row["within"],) if row["within"] else (), row["type"], limit=SHOWN)
    return Example(number, query, row["truth"], frozenset(filter(None, row["acceptable"].split("|"))))


@cache
def _thin() -> dict[str, Any]:
    return runpy.run_path(str(BENCHMARK / "thin.py"))


@cache
def _records(size: str, file: str) -> dict[str, bytes]:
    if size == "tiny":
        sparse = _records("sparse", file)
        return {key: sparse[key] for key in sorted(sparse, key=lambda key: zlib.crc32(key[::-1].encode()))[:_TINY]}
    thin = _thin()
    thin["KEPT_PERCENT"].setdefault(file, _SPARSE_PERCENT)
    every = thin["records"](BENCHMARK / f"{file}.mrc.gz")
    return {key: record for key, record in every if thin["is_kept"](file, key, record)}


@cache
def _catalogue(size: str, file: str) -> Catalogue:
    db = DATABASES / f"{size or 'whole'}-{file}"
    engine = open_engine(str(db))
    if not engine.exists():
        DATABASES.mkdir(parents=True, exist_ok=True)
        source = db.with_suffix(".mrc") if size else BENCHMARK / f"{file}.mrc.gz"
        if size:
            source.write_bytes(b"".join(_records(size, file).values()))
        load(engine, [source])
    engine.close()
    return Catalogue(str(db))
