"""The parts of the speed benchmark. Each yields its figures beside their targets."""

import os
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import cycle, islice
from pathlib import Path
from statistics import median
from threading import Event
from time import perf_counter, sleep
from typing import NamedTuple
from unittest.mock import patch
from urllib.parse import urlencode

from bench.generate import generate
from bench.soak import soak
from bench.speed_baselines import bare_parse_seconds, name_scan_rate, scan_rates, tagged_names
from bench.speed_client import (
    PLACES_SETS,
    Client,
    Row,
    batch_form,
    keystroke_paths,
    list_file,
    percentile,
    read_set,
    search_path,
)
from bench.speed_processes import Usage, resident_megabytes, run_command, serving
from bench.speed_sizes import await_merge

LOADS = 3
BATCH = 25
LONG_BATCH = 1000
TYPED_NAMES = 200
TYPED = 25
UPLOADED_ROWS = 50_000
ALLOWED_GROWTH = 1.05
CORES = os.cpu_count() or 1


class Figure(NamedTuple):
    work: str
    measured: str
    target: str = ""
    met: bool | None = None


@dataclass
class Run:
    places: Path
    queries: Path
    db: str
    loaded: bool
    """`db` holds the places already."""
    work: Path
    rows: int | None
    times: int
    minutes: float
    merges: list[float] = field(default_factory=list)

    @cached_property
    def asked(self) -> list[Row]:
        return [row for name in PLACES_SETS for row in read_set(self.queries, f"places-{name}", self.rows)]

    @cached_property
    def keystrokes(self) -> list[str]:
        return keystroke_paths(read_set(self.queries, "typeahead", self.rows))

    @cached_property
    def loading(self) -> Usage:
        return self.load(self.places, "places")

    @cached_property
    def loadings(self) -> list[tuple[float, Usage]]:
        """Loads into new databases, each with the time of a bare parse just before it."""
        timed = [(bare_parse_seconds(self.places), self.loading)]
        for number in range(1, LOADS):
            bare = bare_parse_seconds(self.places)
            timed.append((bare, self.load(self.places, f"again-{number}")))
        return timed

    @cached_property
    def large(self) -> tuple[Path, Usage]:
        path = self.work / "large.mrc.gz"
        print(f"Generated {generate(self.places, path, self.times)}", file=sys.stderr)
        return path, self.load(path, "large")

    @property
    def loading_target(self) -> int:
        return 9 if "://" in self.db else 8

    def load(self, path: Path, name: str) -> Usage:
        usage = run_command("index", path, "--db", self.new_db(name))
        self.merges.append(await_merge(self.new_db(name)))
        return usage

    def new_db(self, name: str) -> str:
        return f"{self.db}-{name}" if "://" in self.db else str(self.work / f"{name}.db")

    @cached_property
    def places_db(self) -> str:
        if self.loaded:
            return self.db
        _ = self.loading
        return self.new_db("places")


def reconcile_rate(rows: list[Row], port: int, clients: int = 1) -> float:
    """Each connection takes the next batch when it is free, as those of a client's pool do."""

    def send(waiting: Iterator[bytes]) -> None:
        with Client(port) as client:
            for form in waiting:
                client.reconcile(form)

    shared = iter([batch_form(rows[at : at + BATCH]) for at in range(0, len(rows), BATCH)])
    started = perf_counter()
    with ThreadPoolExecutor(clients) as pool:
        list(pool.map(send, [shared] * clients))
    return len(rows) / (perf_counter() - started)


def loading(run: Run) -> Iterator[Figure]:
    bare = median(seconds for seconds, _ in run.loadings)
    times = sorted(usage.seconds for _, usage in run.loadings)
    ratio = median(times) / bare
    taken = f"{median(times):.0f} s ({times[0]:.0f}-{times[-1]:.0f})"
    measured = f"{taken}, {ratio:.1f} times the bare parse ({bare:.1f} s)"
    yield Figure("Loading", measured, f"at most {run.loading_target} times", ratio <= run.loading_target)
    peak = max(usage.peak_megabytes for _, usage in run.loadings)
    yield Figure("Loading, peak memory", f"{peak:.0f} MB", "under 1 GB", peak < 1000)


def reconciling(run: Run) -> Iterator[Figure]:
    baseline, quickest = scan_rates(run.places, [row["query"] for row in run.asked])
    with serving(run.places_db) as server:
        rate = reconcile_rate(run.asked, server.port)
        memory = resident_megabytes(server.process)
    measured = f"{rate:.0f} a second, {rate / baseline:.1f} times the scan ({baseline:.0f})"
    yield Figure(f"Reconciling {len(run.asked):,} queries over HTTP", measured, "10 times", rate >= 10 * baseline)
    yield Figure("The same, beside the quickest scan", f"{rate / quickest:.1f} times ({quickest:.0f})", "")
    yield Figure("Server memory after them", f"{memory:.0f} MB", "under 400 MB", memory < 400)
    if "://" in run.db:
        yield Figure(f"Round trips for a batch of {BATCH}", f"{round_trips(run):.1f}", "a few")


def other_names(kind: str, target: float, run: Run) -> Iterator[Figure]:
    """Persons, single names or bodies: every query of their sets, and the beginnings of some as keystrokes."""
    records, db = run.places.with_name(f"{kind}.mrc.gz"), run.new_db(kind)
    sets = [read_set(run.queries, path.stem, run.rows) for path in sorted(run.queries.glob(f"{kind}-*.tsv"))]
    asked = [row for rows in sets for row in rows]
    run_command("index", records, "--db", db)
    baseline = name_scan_rate(records, [row["query"] for row in asked])
    with serving(db) as server, Client(server.port) as client:
        rate = reconcile_rate(asked, server.port)
        memory = resident_megabytes(server.process)
        typed = [{"query": row["query"][:TYPED]} for row in asked[:: max(1, len(asked) // TYPED_NAMES)]]
        times = [client.milliseconds(path) for path in keystroke_paths(typed)]
    measured = f"{rate:.0f} a second, {rate / baseline:.2g} times the scan ({baseline:.0f}); {memory:.0f} MB"
    work = f"Reconciling {len(asked):,} {kind} over HTTP"
    yield Figure(work, measured, f"{target:g} times", rate >= target * baseline)
    yield Figure(f"Type-ahead over HTTP, {kind}", spread(times), "p99 5 ms", percentile(times, 0.99) <= 5)


def texts(run: Run) -> Iterator[Figure]:
    """Each way has a server of its own, so that neither warms the other's caches."""
    db, rows = run.new_db("news"), read_set(run.queries, "news-texts", run.rows)
    run_command("index", run.places.with_name("news.mrc.gz"), "--db", db)

    def rate(ask: Callable[[Client, str], object]) -> float:
        with serving(db) as server, Client(server.port) as client:
            started = perf_counter()
            for row in rows:
                ask(client, row["text"])
            return len(rows) / (perf_counter() - started)

    own, tag = rate(lambda client, text: client.call("GET", "/find?" + urlencode({"text": text}))), tagged_names()
    work = f"Finding the names in {len(rows):,} sentences"
    if tag is None:
        yield Figure(work, f"{own:.0f} a second", "`pip install natasha` to compare")
        return

    def tag_and_reconcile(client: Client, text: str) -> None:
        if names := [{"query": name, "type": type, "within": ""} for name, type in tag(text)]:
            client.reconcile(batch_form(names))

    tagged = rate(tag_and_reconcile)
    measured = f"{own:.0f} a second, {own / tagged:.1f} times a tagger before `/reconcile` ({tagged:.0f})"
    yield Figure(work, measured, "2 times", own >= 2 * tagged)


def round_trips(run: Run) -> float:
    from elastic_transport import Transport

    from api.catalogue import Catalogue
    from api.matching.types import Query

    queries = [Query(row["query"], (row["within"],) if row["within"] else (), "place", limit=5) for row in run.asked]
    batches = [queries[at : at + BATCH] for at in range(0, len(queries), 10 * BATCH)]
    with closing(Catalogue(run.places_db)) as catalogue:
        catalogue.snapshot()
        with patch.object(Transport, "perform_request", autospec=True, side_effect=Transport.perform_request) as sent:
            for batch in batches:
                catalogue.search_many(batch)
    return sent.call_count / len(batches)


def spread(times: list[float]) -> str:
    return f"p99 {percentile(times, 0.99):.1f} ms (median {median(times):.1f}, longest {max(times):.0f})"


def type_ahead(run: Run) -> Iterator[Figure]:
    with serving(run.places_db) as server, Client(server.port) as client:
        pairs = [(client.milliseconds(path), client.milliseconds("/health")) for path in run.keystrokes]
    times = [pair[0] for pair in pairs]
    health = percentile([pair[1] for pair in pairs], 0.99)
    target = f"p99 5 ms, or 5 times that of `/health` ({health:.1f} ms)"
    yield Figure("Type-ahead over HTTP", spread(times), target, percentile(times, 0.99) <= max(5, 5 * health))


def under_load(run: Run) -> Iterator[Figure]:
    long_batch = batch_form(list(islice(cycle(run.asked[::5]), LONG_BATCH)))
    long_list = list_file(islice(cycle(run.asked), UPLOADED_ROWS))

    def send_batch(client: Client, stop: Event) -> None:
        client.reconcile(long_batch)

    def upload(client: Client, stop: Event) -> None:
        job = client.start_list(long_list)
        while not (stop.is_set() or client.list_is_done(job)):
            pass
        client.call("DELETE", job)

    yield Figure(f"Type-ahead beside batches of {LONG_BATCH:,}", spread(type_beside(run, send_batch)), "no stall")
    yield Figure(f"Type-ahead beside a list of {UPLOADED_ROWS:,}", spread(type_beside(run, upload)), "no stall")


def type_beside(run: Run, load: Callable[[Client, Event], None]) -> list[float]:
    stop = Event()

    def keep_loading(port: int) -> None:
        with Client(port) as client:
            while not stop.is_set():
                load(client, stop)

    with serving(run.places_db) as server, Client(server.port) as client, ThreadPoolExecutor(1) as pool:
        background = pool.submit(keep_loading, server.port)
        times = []
        try:
            for path in run.keystrokes:
                sleep(0.005)  # so that keystrokes arrive at any moment of the other work
                times.append(client.milliseconds(path))
        finally:
            stop.set()
        background.result()
    return times


def starting(run: Run) -> Iterator[Figure]:
    ready = []
    for _ in range(3):
        with serving(run.places_db) as server:
            ready.append(server.ready_seconds)
    yield Figure("Server ready", f"{median(ready):.2f} s", "2 s", median(ready) <= 2)
    texts = ("Nischni Nowgorod", "в Нижнем Новгороде", "Gorkij", "г. Н. Новгород")
    slowest = max(
        median(run_command("search", text, "--db", run.places_db).seconds for _ in range(3)) for text in texts
    )
    yield Figure("`sverka search`", f"{slowest:.2f} s", "1 s", slowest <= 1)


def every_core(run: Run) -> Iterator[Figure]:
    rates = []
    for workers in (1, CORES):
        with serving(run.places_db, "--workers", str(workers)) as server:
            sleep(server.ready_seconds)  # one worker has answered; let the others start
            rates.append(reconcile_rate(run.asked, server.port, clients=8 * CORES))
    measured = f"{rates[1]:.0f} a second, {rates[1] / rates[0]:.1f} times one worker"
    yield Figure(f"Reconciling with `--workers {CORES}`", measured, "every core")
    path, rows = run.work / "list.csv", run.asked * 3
    path.write_bytes(list_file(rows))
    usage = run_command("reconcile", path, "-o", run.work / "reconciled.csv", "--db", run.places_db)
    measured = f"{len(rows) / usage.seconds:.0f} rows a second, on {usage.cores:.1f} of {CORES} cores"
    yield Figure("`sverka reconcile`", measured, "every core")


def query_p99(run: Run, db: str) -> float:
    with serving(db) as server, Client(server.port) as client:
        return percentile([client.milliseconds(search_path(row)) for row in run.asked], 0.99)


def scale(run: Run) -> Iterator[Figure]:
    label = f"{run.times} times the records"
    small = sorted(usage for _, usage in run.loadings)[LOADS // 2]
    _, large = run.large
    ratio, most = large.seconds / small.seconds, 1.2 * run.times
    yield Figure(f"{label}: loading", f"{large.seconds:.0f} s, {ratio:.1f} times", f"at most {most:g}", ratio <= most)
    ratio = large.peak_megabytes / small.peak_megabytes
    yield Figure(f"{label}: its memory", f"{large.peak_megabytes:.0f} MB, {ratio:.1f} times", "at most 2", ratio <= 2)
    before, after = query_p99(run, run.new_db("places")), query_p99(run, run.new_db("large"))
    measured = f"{after:.1f} ms, {after / before:.1f} times ({before:.1f} ms)"
    yield Figure(f"{label}: query p99", measured, "at most 3", after <= 3 * before)


def mixed_load(run: Run) -> Iterator[Figure]:
    with serving(run.places_db) as server:
        actions, errors, middle, final = soak(server, run.asked, 60 * run.minutes)
    for error in errors[:10]:
        print(error, file=sys.stderr)
    label = f"Mixed load for {run.minutes:g} minutes"
    yield Figure(label, f"{len(errors)} errors in {actions:,} visits", "no error", not errors)
    measured = f"{middle:.0f} MB half-way, {final:.0f} MB at the end"
    yield Figure(f"{label}: memory", measured, "no growth (within 5%)", final <= ALLOWED_GROWTH * middle)


PARTS: dict[str, Callable[[Run], Iterator[Figure]]] = {
    "load": loading,
    "reconcile": reconciling,
    "persons": partial(other_names, "persons", 6),
    "names": partial(other_names, "names", 6),
    "bodies": partial(other_names, "bodies", 0.4),
    "texts": texts,
    "typeahead": type_ahead,
    "busy": under_load,
    "start": starting,
    "cores": every_core,
    "scale": scale,
    "soak": mixed_load,
}
