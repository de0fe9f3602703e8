"""A client light enough that the figures are the server's, and the work that it sends."""

import csv
import io
import json
from collections.abc import Iterable, Sequence
from http.client import HTTPConnection
from pathlib import Path
from time import perf_counter, sleep
from typing import Any, Self
from urllib.parse import urlencode

PLACES_SETS = ("spellings", "schemes", "former", "in-region", "typos", "lists")
FORM = "application/x-www-form-urlencoded"

Row = dict[str, str]


class BadReply(Exception):
    pass


def read_set(folder: Path, name: str, rows: int | None) -> list[Row]:
    with (folder / f"{name}.tsv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))[:rows]


def batch_form(rows: Sequence[Row]) -> bytes:
    queries = {
        f"q{number}": {
            "query": row["query"],
            "type": row["type"],
            "limit": 5,
            "properties": [{"pid": "within", "v": row["within"]}] if row["within"] else [],
        }
        for number, row in enumerate(rows)
    }
    return urlencode({"queries": json.dumps(queries)}).encode()


def list_file(rows: Iterable[Row]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([("name", "region"), *((row["query"], row["within"]) for row in rows)])
    return text.getvalue().encode()


def search_path(row: Row) -> str:
    return "/search?" + urlencode({"q": row["query"], "within": row["within"], "type": row["type"], "limit": 5})


def keystroke_paths(rows: Iterable[Row]) -> list[str]:
    """A request for every letter of every name."""
    prefixes = (row["query"][: end + 1] for row in rows for end in range(len(row["query"])))
    return ["/reconcile/suggest/entity?" + urlencode({"prefix": prefix}) for prefix in prefixes]


def percentile(values: Sequence[float], share: float) -> float:
    return sorted(values)[min(len(values) - 1, int(len(values) * share))]


class Client:
    def __init__(self, port: int) -> None:
        self.connection = HTTPConnection("127.0.0.1", port, timeout=600)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.connection.close()

    def exchange(self, method: str, path: str, body: bytes | None = None, media_type: str = FORM) -> tuple[int, bytes]:
        self.connection.request(method, path, body, {"Content-Type": media_type} if body else {})
        response = self.connection.getresponse()
        return response.status, response.read()

    def call(self, method: str, path: str, body: bytes | None = None, media_type: str = FORM) -> bytes:
        status, content = self.exchange(method, path, body, media_type)
        if status >= 300:
            raise BadReply(f"{method} {path[:100]}: status {status}: {content[:200].decode(errors='replace')}")
        return content

    def milliseconds(self, path: str) -> float:
        started = perf_counter()
        self.call("GET", path)
        return 1000 * (perf_counter() - started)

    def reconcile(self, form: bytes) -> bytes:
        content = self.call("POST", "/reconcile", form)
        if b'"error":' in content:  # a refused query is quick, and must not count as an answered one
            raise BadReply(f"a query failed: {content.partition(b'error')[2][:200].decode(errors='replace')}")
        return content

    def start_list(self, content: bytes) -> str:
        """Upload a list and start its job. Returns the job's path."""
        job = json.loads(self.call("POST", "/lists?name=list.csv", content, "text/csv"))["job"]
        self.call("POST", f"/lists/{job}/start", b"{}", "application/json")
        return f"/lists/{job}"

    def list_is_done(self, job: str) -> bool:
        sleep(0.25)
        state: dict[str, Any] = json.loads(self.call("GET", job))
        if state["state"] == "failed":
            raise BadReply(f"a list failed: {state['error']}")
        return bool(state["state"] == "done")
