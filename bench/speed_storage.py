"""The part of the speed benchmark on what it costs to keep a database current."""

import gzip
import resource
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from statistics import median

from pymarc import Field, Indicators, Record, Subfield

from bench.generate import read_marc
from bench.speed_parts import Figure, Run, reconcile_rate
from bench.speed_processes import run_command, serving
from bench.speed_sizes import database_bytes, file_sizes

UPDATES = 5
CHANGED = 100


def marc_bytes(path: Path) -> int:
    with (gzip.open if path.suffix == ".gz" else open)(path, "rb") as file:
        return sum(map(len, iter(lambda: file.read(1 << 20), b"")))


def renamed(run: Run, sizes: list[int]) -> list[Path]:
    """Files of so many settlements from all over the places, each with a new heading and the old one as a variant."""
    records = list(read_marc(run.places))
    parents = {field["a"] for record in records for field in record.get_fields("551")}
    leaves = [record for record in records if record["151"]["a"] not in parents]
    chosen: Iterator[Record] = iter(leaves[:: max(1, len(leaves) // sum(sizes))])
    paths = [run.work / f"update-{number}.mrc" for number in range(len(sizes))]
    for path, size in zip(paths, sizes, strict=True):
        with path.open("wb") as out:
            for record in islice(chosen, size):
                heading = record["151"]["a"]
                record["151"]["a"] = "Ново" + heading[0].lower() + heading[1:]
                record.add_ordered_field(Field("451", Indicators(" ", " "), [Subfield("a", heading)]))
                out.write(record.as_marc())
    return paths


def bytes_written(path: Path, db: str) -> int:
    """As the system counts them, temporary files included. It counts none in memory, so new files are the floor."""
    before, blocks = file_sizes(db), resource.getrusage(resource.RUSAGE_CHILDREN).ru_oublock
    run_command("index", path, "--db", db)
    counted = 512 * (resource.getrusage(resource.RUSAGE_CHILDREN).ru_oublock - blocks)
    return max(counted, sum(size for file, size in file_sizes(db).items() if file not in before))


def size_figure(work: str, db: str, records: Path) -> Figure:
    size, marc = database_bytes(db), marc_bytes(records)
    measured = f"{size / 1e6:,.0f} MB, {size / marc:.1f} times ({marc / 1e6:,.0f} MB)"
    return Figure(work, measured, "at most 3.5 times", size <= 3.5 * marc)


def storage(run: Run) -> Iterator[Figure]:
    bare = median(seconds for seconds, _ in run.loadings)
    seconds = median(usage.seconds for _, usage in run.loadings)
    measured = f"{seconds:.0f} s, {seconds / bare:.1f} times the bare parse ({bare:.1f} s)"
    yield Figure("A full load", measured, f"at most {run.loading_target} times", seconds <= run.loading_target * bare)
    if "://" in run.db:
        yield Figure("The cluster's merge after it, while it serves", f"{median(run.merges):.0f} s")

    untouched, small, large = run.new_db("again-1"), run.new_db("again-2"), run.new_db("large")
    yield size_figure("The database beside its uncompressed MARC", small, run.places)
    nine, *updates = renamed(run, [9, *[CHANGED] * UPDATES])
    if "://" not in run.db:
        written = bytes_written(nine, small)
        yield Figure("Written for a load of nine records", f"{written / 1e6:.2f} MB", "under 20 MB", written < 20e6)

    label = f"{run.times} times the records"
    yield size_figure(f"{label}: the database", large, run.large[0])
    timed = [[run_command("index", path, "--db", db).seconds for db in (small, large)] for path in updates]
    before, after = map(median, zip(*timed, strict=True))
    measured = f"{after:.2f} s, {after / before:.2f} times ({before:.2f} s)"
    yield Figure(f"{label}: {CHANGED} changed records", measured, "at most 1.5 times", after <= 1.5 * before)

    rates = []
    for db in (untouched, small):
        with serving(db) as server:
            rates.append(reconcile_rate(run.asked, server.port))
    yield Figure("Reconciling after those updates", f"{rates[1]:.0f} a second, {rates[1] / rates[0]:.2f} times as many")
