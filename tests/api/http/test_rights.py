"""Every route of the OpenAPI file, against every kind of visitor."""

import re

import pytest
from fastapi import APIRouter

from api.http.app import create_app
from api.http.routes import status
from api.http.settings import Settings

TOKEN = "s3cret-token"
SERVICE = create_app(Settings("unused.db"))
OPERATIONS = {
    (method.upper(), path): operation["x-right"]
    for path, operations in SERVICE.openapi()["paths"].items()
    for method, operation in operations.items()
}
READING = re.compile(r"/(search|suggest|opensearch|find|expand|records?|browse|hierarchy|reconcile|sru)\b")
RELEASED_TOOLS = re.compile(
    r"GET /(audit|metrics)|\w+ /check(/draft)?|POST /lists|\w+ /lists/\{job\}(/start|/download|/rows|/rows/\{row\})?"
)


def allowed(client, **options):
    """The rights whose routes let the client in. A right's routes must all agree."""
    outcomes = {}
    for (method, path), right in OPERATIONS.items():
        reply = client.request(method, re.sub(r"\{\w+\}", "1", path), params={"queries": "{}", "limit": "x"}, **options)
        assert reply.status_code < 500, (method, path)
        assert outcomes.setdefault(right, reply.status_code in (401, 403)) == (reply.status_code in (401, 403)), path
    return {right for right, refused in outcomes.items() if not refused}


def among_routes(*rights):
    return {"anyone", *rights} & set(OPERATIONS.values())


def test_every_route_declares_its_right():
    assert [rule.path for rule in SERVICE.state.rules.all if not rule.need] == [], "add @needs(...)"


def test_only_reading_is_a_readers_and_no_new_route_is_open_as_the_released_ones_are():
    for (method, path), right in OPERATIONS.items():
        assert (right == "anyone") == (path == "/health"), path
        assert (right == "read") == bool(READING.match(path)), path
        assert right != "tools" or RELEASED_TOOLS.fullmatch(f"{method} {path}"), path


def test_a_route_that_declares_nothing_is_closed(local_db, open_client, monkeypatch):
    router = APIRouter()
    router.get("/forgotten")(lambda: "secret")
    monkeypatch.setattr(status, "router", router)
    assert open_client(local_db).get("/forgotten").status_code == 403
    assert open_client(local_db, token=TOKEN).get(f"/forgotten?token={TOKEN}").status_code == 403


@pytest.mark.parametrize("public", [False, True])
def test_the_single_token_has_every_right_and_a_stranger_at_most_reads(local_db, open_client, public):
    client = open_client(local_db, token=TOKEN, public=public)
    assert allowed(client, headers={"Authorization": f"Bearer {TOKEN}"}) == set(OPERATIONS.values())
    assert allowed(client) == (among_routes("read") if public else {"anyone"})
    assert allowed(client, headers={"Authorization": "Bearer wrong"}) == {"anyone"}
