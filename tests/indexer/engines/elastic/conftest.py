import json
import os
import threading
import uuid
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import httpx
import pytest

from indexer.engines.base import Document, Filing, Stored, Summary
from indexer.engines.elastic import ElasticEngine, cluster
from indexer.entry import Entry


@pytest.fixture
def server():
    """A plain HTTP client of the real cluster."""
    url = os.environ.get("SVERKA_TEST_ELASTICSEARCH", "").rstrip("/")
    if not url:
        (pytest.fail if os.environ.get("SVERKA_TEST_REQUIRE") else pytest.skip)("SVERKA_TEST_ELASTICSEARCH is not set")
    with httpx.Client(base_url=url, timeout=60) as client:
        yield client


@pytest.fixture
def name(server):
    name = f"sverka-test-{uuid.uuid4().hex[:12]}"
    yield name
    for index in server.get(f"/{name}*/_alias").json():
        server.delete(f"/{index}")


@pytest.fixture
def connect(server, name, monkeypatch):
    """Opens one more engine on the test's database, as another process would."""
    monkeypatch.setattr(cluster, "FIRST_PAUSE", 0.01)
    engines = []

    def open_one(base=None):
        engines.append(ElasticEngine(f"{base or str(server.base_url).rstrip('/')}/{name}"))
        return engines[-1]

    yield open_one
    for engine in engines:
        engine.close()


@pytest.fixture
def document():
    def make(number, keys=("t:g",), identifier=None, filing_key=None):
        identifier = identifier or f"r{number}"
        entry = Entry(identifier, f"Место {number}", "place", "established", 0, (), (), (), (), (), "", None)
        filing = Filing(filing_key or f"место {number:06}", identifier, entry.heading, "heading", "place")
        return Document(Stored(identifier, "", "", "[]", number), 0, entry.encode(), " ".join(keys).encode(), [filing])

    return make


@pytest.fixture
def publish():
    def load(engine, documents, *, words=(), empty=False, summary=None):
        with engine.lock(), engine.draft(empty=empty) as draft:
            draft.put(documents)
            draft.put_words(words)
            draft.publish(summary or Summary())

    return load


@pytest.fixture
def relay(server):
    """Stands between an engine and the real cluster. A test sets `meddle(path, body, forward)` to cause a fault."""

    class Handler(BaseHTTPRequestHandler):
        def handle_any(self):
            body = self.rfile.read(int(self.headers.get("content-length", 0)))
            relay.seen.append((self.path, self.headers))

            def forward(content=body):
                headers = {name: self.headers[name] for name in ("content-type", "accept") if name in self.headers}
                reply = server.request(self.command, self.path, content=content, headers=headers)
                return reply.status_code, reply.json()

            answer = relay.meddle(self.path, body, forward)
            if answer is None:
                return  # hang up
            data = json.dumps(answer[1]).encode()
            self.send_response(answer[0])
            self.send_header("content-type", "application/json")
            self.send_header("content-length", str(len(data)))
            self.end_headers()
            self.wfile.write(data)

        do_GET = do_POST = do_PUT = do_DELETE = handle_any

        def log_message(self, *args):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as relay:
        relay.url = f"http://127.0.0.1:{relay.server_port}"
        relay.seen = []
        relay.meddle = lambda path, body, forward: forward()
        threading.Thread(target=relay.serve_forever, args=(0.02,), daemon=True).start()
        yield relay
        relay.shutdown()
