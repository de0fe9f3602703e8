"""Prometheus metrics. With several workers they are summed through files, whichever worker is asked."""

import os
from functools import cache
from typing import NamedTuple

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector, generate_latest
from prometheus_client.multiprocess import MultiProcessCollector

from indexer.engines.base import Summary

SECONDS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10, 60)
METHODS = frozenset({"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"})
OUTCOMES = ("matched", "unsure", "nothing", "refused")


class Series(NamedTuple):
    requests: Counter
    seconds: Histogram


class Metrics:
    def __init__(self) -> None:
        self.registry = CollectorRegistry()
        ProcessCollector(registry=self.registry)
        self.requests = Counter(
            "sverka_requests", "Requests answered.", ["route", "method", "status"], registry=self.registry
        )
        self.seconds = Histogram(
            "sverka_request_duration_seconds", "Time to answer.", ["route"], buckets=SECONDS, registry=self.registry
        )
        queries = Counter(
            "sverka_queries", "Search and reconciliation queries, by outcome.", ["outcome"], registry=self.registry
        )
        self.outcomes = {outcome: queries.labels(outcome) for outcome in OUTCOMES}
        self.records = Gauge(
            "sverka_records", "Records in the database.", registry=self.registry, multiprocess_mode="mostrecent"
        )
        self.ready = Gauge(
            "sverka_ready", "1 while the database answers.", registry=self.registry, multiprocess_mode="mostrecent"
        )
        self.series = cache(self.find_series)

    def find_series(self, route: str, method: str, status: int) -> Series:
        return Series(self.requests.labels(route, method, str(status)), self.seconds.labels(route))

    def count_request(self, route: str, method: str, status: int, seconds: float) -> None:
        """`route` is a template, so that clients cannot make the number of series grow."""
        series = self.series(route, method if method in METHODS else "other", status)
        series.requests.inc()
        series.seconds.observe(seconds)

    def count_query(self, outcome: str) -> None:
        self.outcomes[outcome].inc()

    def render(self, summary: Summary | None) -> bytes:
        self.ready.set(summary is not None)
        if summary is not None:
            self.records.set(summary.records)
        if "PROMETHEUS_MULTIPROC_DIR" not in os.environ:
            return generate_latest(self.registry)
        of_all_workers = CollectorRegistry()
        MultiProcessCollector(of_all_workers)  # type: ignore[no-untyped-call]
        return generate_latest(of_all_workers)


def outcome_of(found: bool, matched: bool) -> str:
    return "matched" if matched else "unsure" if found else "nothing"
