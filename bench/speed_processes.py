"""Runs Sverka as users do, in processes of its own, and watches their time and memory."""

import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryFile
from time import perf_counter, sleep
from typing import NamedTuple

import psutil

from bench.speed_client import Client

SVERKA = (sys.executable, "-m", "api.cli")
MEGABYTE = 1 << 20
START_TIMEOUT = 600


def family(process: psutil.Process) -> list[psutil.Process]:
    try:
        return [process, *process.children(recursive=True)]
    except psutil.Error:
        return []


def resident_megabytes(process: psutil.Process) -> float:
    """Of the process and its children. Pages that they share count for each, so this errs on the high side."""
    total = 0
    for member in family(process):
        with suppress(psutil.Error):
            total += member.memory_info().rss
    return total / MEGABYTE


class Usage(NamedTuple):
    seconds: float
    peak_megabytes: float
    cores: float
    """Processor time over elapsed time."""


def children_cpu_seconds() -> float:
    times = psutil.Process().cpu_times()
    return times.children_user + times.children_system


def run_command(*arguments: str | Path) -> Usage:
    started, cpu_before, peak = perf_counter(), children_cpu_seconds(), 0.0
    with TemporaryFile() as log, subprocess.Popen([*SVERKA, *arguments], stdout=log, stderr=log) as child:
        watched = psutil.Process(child.pid)
        while child.returncode is None:
            peak = max(peak, resident_megabytes(watched))
            with suppress(subprocess.TimeoutExpired):
                child.wait(0.01 if perf_counter() - started < 2 else 0.5)
        seconds = perf_counter() - started
        if child.returncode:
            log.seek(0)
            raise SystemExit(f"sverka {arguments[0]} failed:\n{log.read().decode(errors='replace')}")
    return Usage(seconds, peak, (children_cpu_seconds() - cpu_before) / seconds)


class Server(NamedTuple):
    port: int
    process: psutil.Process
    ready_seconds: float


@contextmanager
def serving(db: str, *options: str) -> Iterator[Server]:
    """A new server on loopback, so that nothing is warm; its request log is on, as by default."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = [*SVERKA, "serve", "--db", db, "--port", str(port), *options]
    started = perf_counter()
    with TemporaryFile() as log, subprocess.Popen(command, stdout=log, stderr=log) as child:
        try:
            while not is_ready(port):
                if child.poll() is not None or perf_counter() - started > START_TIMEOUT:
                    log.seek(0)
                    raise SystemExit(f"sverka serve did not start:\n{log.read().decode(errors='replace')}")
                sleep(0.02)
            yield Server(port, psutil.Process(child.pid), perf_counter() - started)
        finally:
            child.terminate()


def is_ready(port: int) -> bool:
    try:
        with Client(port) as client:
            return client.exchange("GET", "/health")[0] == 200
    except OSError:
        return False
