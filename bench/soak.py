"""A long mixed load: every kind of request at once, watched for errors and for growth in memory."""

import random
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPException
from statistics import median
from time import monotonic, sleep
from typing import NamedTuple
from urllib.parse import urlencode

import orjson

from bench.speed_client import BadReply, Client, Row, batch_form, keystroke_paths, list_file, search_path
from bench.speed_processes import MEGABYTE, Server

BAD_REQUESTS = ("/search", "/search?q=a&year=never", "/records/no-such-id", "/reconcile?queries=%7B", "/no/such/page")
SAMPLES = 100


class Soaked(NamedTuple):
    actions: int
    errors: list[str]
    middle_megabytes: float
    final_megabytes: float


class Visitor:
    """One connection that repeats one kind of work."""

    def __init__(self, port: int, rows: Sequence[Row], seed: int) -> None:
        self.client = Client(port)
        self.rows = rows
        self.chance = random.Random(seed)

    def row(self) -> Row:
        """Half have a new slip in them, so that a cache with no bound would show."""
        row = self.chance.choice(self.rows)
        text, at = row["query"], self.chance.randrange(len(row["query"]))
        if self.chance.random() < 0.5:
            text = text[:at] + self.chance.choice(self.chance.choice(self.rows)["query"]) + text[at + 1 :]
        return {**row, "query": text}

    def reconcile(self) -> None:
        self.client.reconcile(batch_form([self.row() for _ in range(25)]))

    def type_ahead(self) -> None:
        for path in keystroke_paths([self.row()])[:10]:
            self.client.call("GET", path)
            sleep(0.01)

    def read(self) -> None:
        row = self.row()
        for result in orjson.loads(self.client.call("GET", search_path(row)))["results"][:1]:
            form = self.chance.choice(("view", "marcxml", "iso2709", "skos"))
            record = urlencode({"id": result["id"]})
            extend = {"ids": [result["id"]], "properties": [{"id": "parents"}, {"id": "romanised"}]}
            self.client.call("GET", f"/record?{record}&format={form}")
            self.client.call("GET", f"/hierarchy?{record}")
            self.client.call("GET", f"/reconcile/preview?{record}")
            self.client.call("GET", "/reconcile?" + urlencode({"extend": orjson.dumps(extend)}))
        for path in ("/browse?", "/check?"):
            self.client.call("GET", path + urlencode({"q": row["query"]}))
        for path in ("/", "/health", "/metrics"):
            self.client.call("GET", path)
        path = self.chance.choice(BAD_REQUESTS)
        if (status := self.client.exchange("GET", path)[0]) // 100 != 4:
            raise BadReply(f"{path}: status {status}, where a refusal was due")

    def upload(self) -> None:
        job = self.client.start_list(list_file(self.row() for _ in range(200)))
        while not self.client.list_is_done(job):
            pass
        self.client.call("GET", f"{job}/download?format=csv")
        self.client.call("DELETE", job)
        sleep(3)

    def repeat(self, action: Callable[["Visitor"], None], until: float, errors: list[str]) -> int:
        done = 0
        with self.client:
            while monotonic() < until:
                try:
                    action(self)
                except (BadReply, HTTPException, OSError) as error:
                    errors.append(f"{action.__name__}: {error}")
                    self.client.connection.close()
                    sleep(0.1)
                done += 1
        return done


def own_megabytes(server: Server) -> float:
    """Without the pages of the database's files, which the system lends and takes back."""
    memory = server.process.memory_info()
    return float(memory.rss - getattr(memory, "shared", 0)) / MEGABYTE


def soak(server: Server, rows: Sequence[Row], seconds: float) -> Soaked:
    """The first half lets the bounded caches fill; memory is compared between the middle and the end."""
    until = monotonic() + seconds
    errors: list[str] = []
    actions = (Visitor.reconcile, Visitor.type_ahead, Visitor.read, Visitor.upload)
    with ThreadPoolExecutor(len(actions)) as pool:
        visits = [
            pool.submit(Visitor(server.port, rows, seed).repeat, action, until, errors)
            for seed, action in enumerate(actions)
        ]
        memory = []
        for _ in range(SAMPLES):
            sleep(seconds / SAMPLES)
            memory.append(own_megabytes(server))
    return Soaked(sum(visit.result() for visit in visits), errors, median(memory[45:55]), median(memory[-10:]))
