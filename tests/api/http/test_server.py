"""`sverka serve` and `sverka demo` as real processes."""

import json
import signal
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlencode, urlsplit

import httpx
import pytest


def connect(server):
    return socket.create_connection(("127.0.0.1", urlsplit(server.url).port), timeout=60)


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT])
def test_shutdown_finishes_the_request_under_way_and_cleans_up(running_sverka, local_db, stop):
    body = urlencode({"queries": '{"q": {"query": "Tver"}}'}).encode()
    head = b"POST /reconcile HTTP/1.1\r\nHost: x\r\nExpect: 100-continue\r\nContent-Length: %d\r\n\r\n" % len(body)
    with running_sverka("serve", "--db", local_db) as server, connect(server) as connection:
        assert server.url.startswith("http://127.0.0.1:")
        connection.sendall(head)
        assert connection.recv(1000).startswith(b"HTTP/1.1 100")
        server.process.send_signal(stop)
        time.sleep(0.3)
        connection.sendall(body)
        assert b'"id":"tver"' in connection.makefile("rb").read()
        assert server.process.wait(60) == 0
    assert not list(server.temporary.iterdir())
    assert json.loads(server.log.read_text().splitlines()[-1])["status"] == 200


def test_workers_share_settings_and_metrics(running_sverka, local_db):
    options = ("--workers", 2, "--root-path", "sverka/", "--no-request-log")
    with running_sverka("serve", "--db", local_db, *options, SVERKA_TOKEN="s3cret") as server:
        transport = httpx.HTTPTransport(retries=8, limits=httpx.Limits(max_keepalive_connections=0))
        with httpx.Client(base_url=server.url, transport=transport, timeout=60) as client:
            assert client.get("/search?q=Tver").status_code == 401
            with ThreadPoolExecutor(8) as pool:
                replies = list(pool.map(client.get, ["/search?q=Tver&token=s3cret"] * 60))
            assert {reply.json()["results"][0]["id"] for reply in replies} == {"tver"}
            for _ in range(5):
                assert 'sverka_queries_total{outcome="matched"} 60.0' in client.get("/metrics?token=s3cret").text
        server.process.terminate()
        assert server.process.wait(60) == 0
    assert "s3cret" not in server.log.read_text()
    assert not list(server.temporary.iterdir())


def test_endless_headers_are_refused(running_sverka, local_db):
    with running_sverka("serve", "--db", local_db) as server, connect(server) as connection:
        connection.sendall(b"GET /health HTTP/1.1\r\nHost: x\r\nCookie: " + b"a" * 200_000)
        assert connection.recv(1000).startswith(b"HTTP/1.1 4")


def test_a_cluster_that_is_down_gives_503_and_no_password(running_sverka):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        db = f"http://reader:hunter2@127.0.0.1:{closed.getsockname()[1]}/places"
        with running_sverka("serve", SVERKA_DB=db) as server:
            reply = httpx.get(f"{server.url}/search?q=Tver", timeout=60, trust_env=False)
    assert reply.status_code == 503
    assert "hunter2" not in reply.text + server.log.read_text()


def test_what_stops_a_start_is_said_plainly(run_sverka, local_db, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert (
            f"Cannot listen on 127.0.0.1, port {port}" in run_sverka("serve", "--db", local_db, "--port", port).stderr
        )
    missing = run_sverka("serve", "--db", tmp_path / "none.db", "--port", 0)
    assert missing.returncode == 1 and "none.db" in missing.stderr and "Traceback" not in missing.stderr
    (tmp_path / "token").write_text("\n")
    assert "holds no token" in run_sverka("serve", "--db", local_db, "--token-file", tmp_path / "token").stderr


def test_the_demo_finds_what_it_shows_and_leaves_nothing(running_sverka):
    with running_sverka("demo") as server:
        reply = httpx.get(f"{server.url}/search?q=Gorkij", timeout=60, trust_env=False)
        assert reply.json()["results"][0]["heading"].startswith(("Нижний Новгород", "Горький"))
    shown = server.log.read_text("utf-8")
    assert all(name in shown for name in ("Нижний Новгород", "Сергиев Посад", "Ленинград", "Чайковский"))
    assert "Nothing found" not in shown
    assert not list(server.temporary.iterdir())
