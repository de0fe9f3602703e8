"""The steps of docs/cataloguer/openrefine.md, clicked through in OpenRefine. They need SVERKA_TEST_OPENREFINE=1."""

import json
import os
import shutil
import socket
import subprocess
import time
from urllib.parse import urlsplit

import httpx
import pytest

pytestmark = pytest.mark.skipif(
    not os.environ.get("SVERKA_TEST_OPENREFINE"), reason="SVERKA_TEST_OPENREFINE is not set"
)

TOWNS = "name,region\nZagorsk,Moscow Oblast\nBoston,США\nBoston,Великобритания\nНерль,\n"


@pytest.fixture
def openrefine(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command = ["openrefine", "-i", "127.0.0.1", "-p", str(port), "-d", tmp_path, "-m", "512M"]
    quiet = "-Drefine.headless=true -Drefine.display.new.version.notice=false"
    env = os.environ | {"JAVA_TOOL_OPTIONS": quiet, "HOME": str(tmp_path)}
    with (
        (tmp_path / "log").open("wb") as log,
        subprocess.Popen(command, stdout=log, stderr=log, env=env, start_new_session=True) as process,
        httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=120, trust_env=False) as client,
    ):
        try:
            while not answers(client):
                assert process.poll() is None, (tmp_path / "log").read_text()
                time.sleep(0.5)
            yield client
        finally:
            os.killpg(process.pid, 9)


def answers(client):
    try:
        return client.get("/command/core/get-version").is_success
    except httpx.TransportError:
        return False


def command(client, name, **request):
    token = client.get("/command/core/get-csrf-token").json()["token"]
    return client.post(f"/command/core/{name}", params={"csrf_token": token}, **request)


def remove_default_service(client, stand_in):
    """With no service registered, OpenRefine's pages call an outside one. So register one before any page opens."""
    service = {"name": "Placeholder", "url": stand_in, "ui": {"handler": "ReconStandardServicePanel", "access": "json"}}
    command(client, "set-preference", data={"name": "reconciliation.standardServices", "value": json.dumps([service])})
    saved = client.get("/command/core/get-preference?name=reconciliation.standardServices")
    assert "Placeholder" in saved.text


def create_project(client):
    options = {"format": "text/line-based/*sv", "options": json.dumps({"separator": ",", "encoding": "UTF-8"})}
    reply = command(client, "create-project-from-upload", data=options, files={"project-file": ("towns.csv", TOWNS)})
    return reply.headers["location"].partition("project=")[2]


@pytest.fixture
def page():
    from playwright.sync_api import sync_playwright

    outside = []

    def keep_on_loopback(route):
        if urlsplit(route.request.url).hostname == "127.0.0.1":
            route.continue_()
        else:
            outside.append(route.request.url)
            route.abort()

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        opened = browser.new_page(viewport={"width": 1400, "height": 1000}, locale="en-GB")
        opened.route("**/*", keep_on_loopback)
        yield opened
        browser.close()
    assert outside == []


def choose_from_column_menu(page, *labels):
    page.locator("th.column-header", has_text="name").first.locator(".column-header-menu").click()
    for label in labels:
        page.locator(".menu-container a.menu-item", has_text=label).last.click()


def test_register_reconcile_and_extend(openrefine, page, running_sverka, local_db):
    with running_sverka("serve", "--db", local_db, SVERKA_TOKEN="s3cret") as server:
        remove_default_service(openrefine, f"{server.url}/token/s3cret/reconcile/")
        project = create_project(openrefine)
        page.goto(f"{openrefine.base_url}/project?project={project}")

        choose_from_column_menu(page, "Reconcile", "Start reconciling")
        page.get_by_role("button", name="Add standard service").click()
        page.locator(".dialog-frame input[bind=input]").fill(f"{server.url}/token/s3cret/reconcile")
        page.get_by_role("button", name="Add service").click()
        assert page.locator("input[name=type-choice][value=place]:visible").is_checked()
        page.locator("input[name=include]:visible").check()
        page.locator("input[name=property]:visible").press_sequentially("with")
        page.locator(".fbs-item-name:visible", has_text="Within").click()
        page.get_by_role("button", name="Start reconciling").click()

        page.get_by_role("link", name="Бостон, город (США)").wait_for()
        page.get_by_role("link", name="Нерль, река (левый приток").hover()
        page.frame_locator("iframe:visible").get_by_text("Нерль Клязьминская, река").wait_for()
        page.mouse.move(0, 0)

        choose_from_column_menu(page, "Edit column", "Add columns from reconciled values")
        for name in ("Coordinates", "Former names", "Latitude"):
            page.locator(".suggested-property a", has_text=name).click()
            page.locator(".preview-container th", has_text=name).wait_for()
        page.get_by_role("button", name="OK").click()
        page.locator("th.column-header", has_text="Latitude").wait_for()

    rows = [row["cells"] for row in openrefine.get(f"/command/core/get-rows?project={project}").json()["rows"]]
    found = openrefine.get(f"/command/core/get-rows?project={project}").json()["pool"]["recons"]
    matched = [(found[row[0]["r"]].get("m") or {}).get("id") for row in rows if row[0]]
    assert matched == ["sergiev-posad", "boston-us", "boston-uk", None]
    assert {"56.3, 38.133333", "Сергиев", 56.3} <= {cell["v"] for cell in rows[0] if cell}
