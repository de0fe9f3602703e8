"""Every route of the OpenAPI file, against every kind of visitor."""

import json
import re
import shutil

import pytest
from fastapi import APIRouter
from fastapi.testclient import TestClient
from typer.testing import CliRunner

from api.cli.main import app
from api.http.app import create_app
from api.http.routes import status
from api.http.settings import Settings
from api.workspace.watched import until_seen
from indexer.errors import ConflictError
from tests.conftest import CASES, load_files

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
        # Bad parameters and a bad body, so that a route which lets the client in does no work.
        asked = {"params": {"queries": "{}", "limit": "x", "name": "x" * 300}, "content": b"x", **options}
        reply = client.request(method, re.sub(r"\{\w+\}", "1", path), **asked)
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


def sverka(*arguments, db):
    return CliRunner().invoke(app, [*arguments, "--db", db], catch_exceptions=False).stdout


def bearer(token):
    return {"Authorization": f"Bearer {token.strip()}"}


@pytest.fixture(scope="module")
def staffed(local_db, tmp_path_factory):
    db = str(shutil.copytree(local_db, tmp_path_factory.mktemp("staffed") / "db"))
    roles = ("reader", "cataloguer", "editor")
    return db, {role: sverka("tokens", "create", f"A {role}", "--role", role, db=db).strip() for role in roles}


@pytest.mark.parametrize("settings", [{}, {"public": True}, {"token": TOKEN}])
def test_every_route_against_every_role(staffed, open_client, settings):
    db, tokens = staffed
    client = open_client(db, **settings)
    assert allowed(client) == (among_routes("read") if "public" in settings else {"anyone"})
    assert allowed(client, headers=bearer(tokens["reader"])) == among_routes("read")
    assert allowed(client, headers=bearer(tokens["cataloguer"])) == among_routes("read", "tools", "staff")
    assert allowed(client, headers=bearer(tokens["editor"])) == set(OPERATIONS.values())


def test_no_page_of_the_staff_is_shown_to_a_reader(staffed, open_client):
    db, tokens = staffed
    client = open_client(db, public=True)
    views = [rule.path for rule in SERVICE.state.rules.all if re.fullmatch(r"/ui/\w+", rule.path)]
    for headers in ({}, bearer(tokens["reader"])):
        shown = {path for path in views if client.get(path, headers=headers).status_code == 200}
        assert shown <= {"/ui/record", "/ui/browse", "/ui/example", "/ui/find"}
    assert all(client.get(path, headers=bearer(tokens["cataloguer"])).is_success for path in views)


def test_a_remembered_password_gives_another_site_only_reading(staffed, open_client):
    db, tokens = staffed
    client, auth = open_client(db), ("", tokens["editor"])
    assert allowed(client, auth=auth, headers={"Origin": "http://localhost:1"}) == among_routes("read")
    assert allowed(client, auth=auth, headers={"Origin": "http://localhost"}) == set(OPERATIONS.values())
    assert client.get("/reconcile/suggest/type?callback=f", auth=auth).status_code == 400


@pytest.mark.parametrize(
    "headers",
    [
        {"X-Forwarded-For": "127.0.0.1"},
        {"Forwarded": "for=127.0.0.1"},
        {"Host": "pointed-at-loopback.example"},
        {"Origin": "null"},
        {"Origin": "http://localhost:1", "Sec-Fetch-Site": "same-site"},
    ],
)
def test_with_no_token_a_proxy_or_another_site_gets_only_what_was_released(local_db, open_client, headers):
    assert allowed(open_client(local_db), headers=headers) == among_routes("read", "tools")


def test_with_no_token_only_the_machines_own_user_has_every_right(local_db, open_client):
    assert allowed(open_client(local_db), headers={"Host": "[::1]:8000"}) == set(OPERATIONS.values())
    assert allowed(open_client(local_db, root_path="/sverka")) == among_routes("read", "tools")
    assert allowed(open_client(local_db, public=True)) == among_routes("read")
    with TestClient(create_app(Settings(local_db)), "http://localhost", client=("192.0.2.1", 1)) as remote:
        assert allowed(remote) == among_routes("read", "tools")


def test_a_running_server_follows_tokens_as_they_are_made_and_withdrawn(new_db, open_client):
    db = load_files(new_db(), [CASES / "marc21.txt"])
    client = open_client(db)
    assert client.get("/search?q=a").status_code == 200
    token = sverka("tokens", "create", "Анна", "--role", "reader", db=db).strip()
    assert client.get("/search?q=a").status_code == 401
    assert client.get(f"/token/{token}/search?q=a").status_code == 200
    assert token[-20:] not in str(list(client.app.state.catalogue.workspace.store.everything()))
    with pytest.raises(ConflictError, match="has a token already"):
        sverka("tokens", "create", "анна", "--role", "editor", db=db)

    sverka("tokens", "withdraw", "анна", db=db)
    assert [client.get("/search?q=a", headers=headers).status_code for headers in ({}, bearer(token))] == [401, 401]
    (listed,) = json.loads(sverka("tokens", "list", "--json", db=db))["tokens"]
    assert (listed["name"], listed["role"], bool(listed["withdrawn"])) == ("Анна", "reader", True)
    again = sverka("tokens", "create", "Анна", "--role", "editor", db=db)
    assert [client.get("/metrics", headers=bearer(each)).status_code for each in (token, again)] == [401, 200]


def test_tokens_that_cannot_be_read_do_not_open_the_server(staffed, tmp_path, open_client):
    db = shutil.copytree(staffed[0], tmp_path / "db")
    running = open_client(str(db))
    assert running.get("/ui/browse").status_code == 401
    (db / "workspace.sqlite").write_bytes(b"damaged" * 1000)
    until_seen()
    assert running.get("/ui/browse").status_code == 401
    assert open_client(str(db)).get("/ui/browse", headers={"X-Real-IP": "192.0.2.1"}).status_code == 503


def test_the_manifest_is_open_and_says_how_to_send_a_token(staffed, local_db, open_client):
    db, tokens = staffed
    client = open_client(db)
    scheme = client.get("/reconcile").json()["authentication"]
    assert (scheme["type"], scheme["in"]) == ("apiKey", "query")
    assert client.post("/reconcile", params={scheme["name"]: tokens["reader"]}, data={"queries": "{}"}).json() == {}
    for asked in ("token=wrong", "queries={}", "%71ueries={}", "extend="):
        assert client.get(f"/reconcile?{asked}").status_code == 401
    assert "authentication" not in open_client(local_db).get("/reconcile").json()


def test_where_reading_is_public_no_link_holds_a_token(staffed, open_client, capsys):
    db, tokens = staffed
    client, token = open_client(db, public=True, request_log=True), tokens["editor"]
    for path in ("reconcile", "opensearch.xml", "suggest/opensearch?q=Тве", "ui/example", "records/tver?format=skos"):
        reply = client.get(f"/token/{token}/{path}")
        assert "http://localhost/" in reply.text and token not in reply.text and "apiKey" not in reply.text
    client.get(f"/{token}/search")
    assert token not in capsys.readouterr().err
