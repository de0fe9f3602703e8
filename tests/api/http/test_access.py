import asyncio
import json

import httpx
import pytest

from api.http.app import create_app
from api.http.settings import Limits, Settings

TOKEN = "s3cret-token"


def manifest_address(client, path="/reconcile", **headers):
    headers = {name.replace("_", "-"): value for name, value in headers.items()}
    return client.get(path, headers=headers).json()["suggest"]["entity"]["service_url"]


@pytest.fixture
def guarded(local_db, open_client):
    return open_client(local_db, token=TOKEN, request_log=True)


def test_every_route_but_health_needs_the_token(guarded):
    described = guarded.app.openapi()["paths"]
    requests = [(method, path) for path, methods in described.items() for method in methods if path != "/health"]
    for method, path in [*requests, ("GET", "/"), ("GET", "/docs"), ("GET", "/health/../search?q=a")]:
        assert guarded.request(method, path, params={"queries": "{}"}).status_code == 401, path
    assert guarded.get("/health").status_code == 200


def test_every_way_of_giving_the_token(guarded):
    for token, status in ((TOKEN, 200), ("wrong", 401), ("", 401)):
        assert guarded.get("/search?q=a", headers={"Authorization": f"Bearer {token}"}).status_code == status
        assert guarded.get("/search?q=a", auth=("anyone", token)).status_code == status
        assert guarded.get(f"/search?q=a&token={token}").status_code == status
        assert guarded.get(f"/token/{token}/search?q=a").status_code == status
    assert guarded.get("/search?q=a", headers={"Authorization": "Basic ???x"}).status_code == 401
    assert guarded.get("/reconcile?callback=f", auth=("anyone", TOKEN)).status_code == 400


def test_links_carry_a_token_from_the_url_but_identifiers_do_not(guarded):
    assert manifest_address(guarded, f"/reconcile?token={TOKEN}") == f"http://localhost/token/{TOKEN}/reconcile"
    assert guarded.get(f"/token/{TOKEN}/reconcile").json()["identifierSpace"] == "http://localhost/records/"
    assert TOKEN not in guarded.get(f"/token/{TOKEN}/records/tver?format=skos").text
    assert TOKEN not in guarded.get("/reconcile", headers={"Authorization": f"Bearer {TOKEN}"}).text


def test_the_log_holds_no_secret_and_no_query(guarded, capsys, monkeypatch):
    def fail(query):
        raise RuntimeError(f"at https://user:{'hunter' + '2'}@cluster with {TOKEN}")

    guarded.get(f"/token/{TOKEN}/records/tver")
    guarded.get(f"/token/{TOKEN}x/search?q=private")
    monkeypatch.setattr(guarded.app.state.catalogue, "search", fail)
    reply = guarded.get(f"/search?q=private&token={TOKEN}")
    assert reply.status_code == 500 and reply.headers["access-control-allow-origin"] == "*"
    log = capsys.readouterr().err
    assert not any(secret in log + reply.text for secret in (TOKEN, "hunter2", "private"))
    lines = [json.loads(line) for line in log.splitlines()]
    assert [(line["path"], line["status"]) for line in lines if line["event"] == "request"] == [
        ("/records/tver", 200),
        ("/search", 401),
        ("/search", 500),
    ]
    assert "RuntimeError" in lines[2]["traceback"]


def test_cors_on_every_kind_of_reply(guarded):
    asked = guarded.options("/reconcile", headers={"Access-Control-Request-Headers": "authorization"})
    assert asked.headers["access-control-allow-headers"] == "authorization"
    for reply in (asked, guarded.get("/health"), guarded.get("/search"), guarded.get(f"/nowhere?token={TOKEN}")):
        assert reply.headers["access-control-allow-origin"] == "*"


def test_links_behind_a_proxy(local_db, open_client):
    client = open_client(local_db, root_path="/sverka")
    for path in ("/reconcile", "/sverka/reconcile"):
        assert manifest_address(client, path) == "http://localhost/sverka/reconcile"
    assert "/sverka/openapi.json" in client.get("/docs").text
    assert client.get("/docs/static/swagger-ui.css").status_code == 200

    client = open_client(local_db)
    forwarded = {"x_forwarded_proto": "https", "x_forwarded_host": "example.org:8443", "x_forwarded_prefix": "/a/"}
    assert manifest_address(client, **forwarded) == "https://example.org:8443/a/reconcile"
    assert manifest_address(client, x_forwarded_host='"><', x_forwarded_prefix="//x") == "http://localhost/reconcile"

    client = open_client(local_db, public_url="https://example.org/b")
    assert manifest_address(client, **forwarded) == "https://example.org/b/reconcile"


def test_size_limits(local_db, open_client):
    client = open_client(local_db, limits=Limits(url_bytes=100, request_bytes=1000, upload_bytes=5000))
    assert client.get("/search?q=" + "a" * 100).status_code == 414
    assert client.post("/reconcile", content=b"a" * 1000).status_code == 200
    for body in (b"a" * 1001, iter([b"a" * 600] * 2)):
        reply = client.post("/reconcile", content=body)
        assert reply.status_code == 413 and "1000 bytes" in reply.json()["error"]
    assert client.post("/lists?name=a.txt", content=b"Tver\n" * 1000).status_code == 201
    for body in (b"Tver\n" * 1001, iter([b"Tver\n" * 600] * 2)):
        assert client.post("/lists?name=a.txt", content=body).status_code == 413


def test_metrics_count_by_template(local_db, open_client):
    client = open_client(local_db)
    for path in ("/records/tver", "/records/oka", "/nowhere/at/all", "/search?q=Тверь", "/search?q=Бостон"):
        client.get(path)
    text = client.get("/metrics").text
    assert 'sverka_requests_total{method="GET",route="/records/{id}",status="200"} 2.0' in text
    assert 'sverka_queries_total{outcome="matched"} 1.0' in text
    assert 'sverka_queries_total{outcome="unsure"} 1.0' in text
    assert "nowhere" not in text


def test_a_long_batch_lets_other_requests_through(local_db):
    app = create_app(Settings(local_db))
    form = {"queries": json.dumps({f"q{number}": {"query": f"Nischni Nowgorod {number}"} for number in range(200)})}

    async def count_keystrokes():
        async with httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url="http://localhost") as client:
            batch = asyncio.create_task(client.post("/reconcile", data=form))
            keystrokes = 0
            while not batch.done():
                keystrokes += (await client.get("/reconcile/suggest/entity?prefix=Тв")).is_success
                await asyncio.sleep(0)
            assert len(batch.result().json()) == 200
            return keystrokes

    assert asyncio.run(count_keystrokes()) > 20
    app.state.catalogue.close()
