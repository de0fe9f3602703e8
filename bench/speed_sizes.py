"""How much room a database takes, on either engine."""

from pathlib import Path
from time import perf_counter, sleep
from urllib.request import ProxyHandler, build_opener

import orjson

LONGEST_MERGE = 7200


def _primaries(db: str) -> dict[str, dict[str, int]]:
    with build_opener(ProxyHandler({})).open(f"{db}/_stats/store,segments") as reply:
        primaries: dict[str, dict[str, int]] = orjson.loads(reply.read())["_all"]["primaries"]
        return primaries


def await_merge(db: str) -> float:
    """Seconds for which a cluster goes on working after a full load, and would slow whatever is measured next."""
    started = perf_counter()
    while "://" in db and _primaries(db)["segments"]["count"] > 1 and perf_counter() - started < LONGEST_MERGE:
        sleep(0.2)
    return perf_counter() - started


def file_sizes(folder: str) -> dict[Path, int]:
    return {path: path.stat().st_size for path in Path(folder).iterdir()}


def database_bytes(db: str) -> int:
    return _primaries(db)["store"]["size_in_bytes"] if "://" in db else sum(file_sizes(db).values())
