"""Measure Sverka beside its baselines, and print each figure beside its target as a Markdown table.

    python -m bench.speed                                              every part, on the embedded engine
    python -m bench.speed reconcile typeahead --db places.db           some parts, on a database already loaded
    python -m bench.speed --elasticsearch http://127.0.0.1:9200

The exit code is 1 if a target is missed.
"""

import argparse
import compileall
import platform
import sys
import uuid
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from bench import speed_parts
from bench.speed_parts import CORES, Run
from bench.speed_storage import storage

PARTS = {**speed_parts.PARTS, "storage": storage}
CHECKOUT = Path(__file__).resolve().parents[1]
DATA = CHECKOUT.parent / "shared" / "bench"
VERDICTS = {True: "met", False: "**missed**", None: ""}


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; by default all")
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "--elasticsearch", metavar="URL", help="a cluster; the indices made there are deleted afterwards"
    )
    where.add_argument("--db", help="a database that holds the places already; it is only read")
    parser.add_argument("--places", type=Path, default=DATA / "places.mrc.gz", help="the records, in ISO 2709")
    parser.add_argument("--queries", type=Path, default=DATA / "queries", help="the folder of query sets")
    parser.add_argument("--rows", type=int, help="only the first ROWS of each set")
    parser.add_argument("--times", type=int, default=10, help="how much larger the file of `scale` and `storage` is")
    parser.add_argument("--minutes", type=float, default=10, help="how long `soak` runs")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - PARTS.keys():
        parser.error(f"no part is called {min(unknown)}; choose from {', '.join(PARTS)}")
    for path in (arguments.places, arguments.queries):
        if not path.exists():
            parser.error(f"{path} is missing")
    if arguments.db and "://" in arguments.db and {"load", "scale", "storage"} & set(arguments.parts or PARTS):
        parser.error("load, scale and storage make indices of their own: give --elasticsearch, not --db")
    return arguments


def delete_indices(cluster: str, prefix: str) -> None:
    from elasticsearch import ApiError, Elasticsearch, TransportError

    with suppress(ApiError, TransportError), Elasticsearch(cluster) as client:
        for index in client.indices.get_alias(index=f"{prefix}*"):
            client.indices.delete(index=index)


def main() -> int:
    arguments = read_arguments()
    for package in ("analyzers", "indexer", "api"):
        compileall.compile_dir(CHECKOUT / package, quiet=1)  # as installing does
    prefix = f"sverka-bench-{uuid.uuid4().hex[:8]}"
    db = f"{arguments.elasticsearch.rstrip('/')}/{prefix}" if arguments.elasticsearch else arguments.db or ""
    print(
        f"{'Elasticsearch' if '://' in db else 'Embedded engine'}; {CORES} cores ({platform.machine()}),",
        f"{psutil.virtual_memory().total >> 30} GB, {platform.system()}, Python {platform.python_version()};",
        f"load average {psutil.getloadavg()[0]:.1f} at the start\n\n| Work | Measured | Target | |\n|---|---|---|---|",
    )
    missed = False
    with TemporaryDirectory(prefix="sverka-bench-") as work:
        run = Run(
            places=arguments.places,
            queries=arguments.queries,
            db=db,
            loaded=bool(arguments.db),
            work=Path(work),
            rows=arguments.rows,
            times=arguments.times,
            minutes=arguments.minutes,
        )
        try:
            for name in arguments.parts or PARTS:
                for figure in PARTS[name](run):
                    print(
                        f"| {figure.work} | {figure.measured} | {figure.target} | {VERDICTS[figure.met]} |", flush=True
                    )
                    missed |= figure.met is False
        finally:
            if arguments.elasticsearch:
                delete_indices(arguments.elasticsearch, prefix)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
