"""Roles and candidates in a real browser."""

import shutil
from contextlib import closing
from types import SimpleNamespace

import httpx
import pytest
from playwright.sync_api import expect

from api.workspace.tokens import make_token
from indexer.engines import open_engine
from tests.api.list_jobs import Job

LAKE = "ui/check?q=оз. Хевиз, Венгрия"
# Every way in which a page can send a request elsewhere, with or without the right to read the reply.
CALLS = """async (url) => {
  const submit = `${url}/candidates?anyway=1&q=`;
  const json = { headers: { "Content-Type": "application/json" }, body: '{"revision": 1}' };
  const tried = [
    fetch(submit + "Aaa", { method: "POST" }),
    fetch(submit + "Bbb", { method: "POST", mode: "no-cors", credentials: "include", referrerPolicy: "no-referrer" }),
    fetch(`${url}/candidates/1/withdraw`, { method: "POST", ...json }),
    fetch(`${url}/candidates`),
  ];
  const frame = Object.assign(document.createElement("iframe"), { name: "frame" });
  const form = document.createElement("form");
  Object.assign(form, { method: "post", action: submit + "Ccc", target: "frame" });
  document.body.append(frame, form);
  await new Promise((loaded) => { frame.onload = loaded; form.submit(); });
  const read = async (path) => (await fetch(url + path)).json();
  return {
    allowed: (await Promise.allSettled(tried)).filter(({ value }) => value?.ok).length,
    found: (await read("/search?q=Moskva")).results.length > 0,
    pending: (await read("/check?q=Хевиз")).pending ?? [],
  };
}"""


@pytest.fixture(scope="module")
def library(running_sverka, web_db, tmp_path_factory):
    db = str(shutil.copytree(web_db, tmp_path_factory.mktemp("library") / "db"))
    with closing(open_engine(db)) as engine:
        tokens = {
            name: make_token(engine.store, name, role) for name, role in (("Анна", "cataloguer"), ("Ева", "editor"))
        }
    with running_sverka("serve", "--db", db, "--public") as running:
        yield SimpleNamespace(url=running.url, tokens=tokens, log=running.log)


@pytest.fixture
def signed_in(library, open_page):
    def sign_in(name):
        page = open_page(http_credentials={"username": "", "password": library.tokens[name]})
        page.goto(library.url)
        page.get_by_role("link", name="Staff sign-in").click()
        expect(page.locator("footer")).to_contain_text(f"Signed in as {name}")
        return page

    return sign_in


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def test_a_reader_is_offered_nothing_but_reading(library, page):
    refused = []
    page.on("response", lambda reply: reply.status >= 400 and refused.append(reply.url))
    for path in ("?q=Хевиз", "ui/record?id=moscow", "ui/browse"):
        page.goto(f"{library.url}/{path}")
        expect(page.locator("main")).to_have_attribute("aria-busy", "false")
        links = page.eval_on_selector_all("a[href]", "links => links.map(link => link.href)")
        assert [link for link in links if any(part in link for part in ("check", "lists", "audit", "candid"))] == []
    assert refused == []


def test_a_candidate_goes_from_the_check_to_the_editors_download(library, signed_in, markup):
    anna, eva = signed_in("Анна"), signed_in("Ева")
    for page in (anna, eva):
        page.goto(f"{library.url}/{LAKE}")
        expect(page.get_by_role("button", name="Submit as a candidate")).to_be_visible()
    anna.get_by_label("Comment for the editor").fill(markup)
    press(anna, "Submit as a candidate")
    anna.locator(".submitted a").click()
    press(eva, "Submit as a candidate")
    expect(eva.get_by_role("alert")).to_contain_text("Анна")
    expect(eva.locator(".waiting")).to_contain_text(markup)
    eva.locator(".waiting a").click()

    # Both amend it at once.
    expect(anna.get_by_role("button", name="Accept")).to_have_count(0)
    for page, line in ((anna, "419 0#$aHévíz"), (eva, "300 0#$aТермальное")):
        page.locator("[name=marc]").fill(f"{page.locator('[name=marc]').input_value()}\n{line}")
    press(anna, "Save the changes")
    expect(anna.locator(".steps")).to_contain_text("amended · Анна")
    press(eva, "Accept")
    expect(eva.get_by_role("alert")).to_contain_text("Someone else has changed")
    expect(eva.locator("section", has_text="were not saved")).to_contain_text("Термальное")
    eva.get_by_label("Comment").fill("Нужен источник")
    press(eva, "Return with the comment")
    expect(eva.locator("h1")).to_contain_text("returned")

    anna.goto(f"{library.url}/ui/candidates?state=returned")
    expect(anna.locator(".submissions")).to_contain_text("Нужен источник")
    anna.locator(".submissions a").click()
    press(anna, "Submit again")
    expect(anna.locator("h1")).to_contain_text("pending")
    anna.goto(f"{library.url}/ui/check?q=г. Москва&variant=Белокаменная")
    press(anna, "Propose the edit")
    expect(anna.locator(".submitted")).to_contain_text("Proposed edit")

    eva.get_by_role("link", name="Candidates").first.click()
    eva.get_by_label("All on this page").check()
    press(eva, "Accept the ticked ones")
    eva.get_by_role("link", name="Accepted 2").click()
    with eva.expect_download() as download:
        press(eva, "MARCXML")
    text = download.value.path().read_text("utf-8")
    assert "Hévíz" in text and "Белокаменная" in text and "Термальное" not in text


def test_a_reviewer_proposes_a_variant_and_submits_what_is_missing(library, signed_in):
    with httpx.Client(base_url=library.url, auth=("", library.tokens["Анна"]), timeout=120) as client:
        job = Job(client, "name\nBrest\nБостон\nс. Верхозимье\nсело Верхозимье\n").run()
    page = signed_in("Анна")
    page.goto(f"{library.url}/ui/lists?job={job.url.rpartition('/')[2]}")
    expect(page.locator(".options")).to_be_visible()
    page.keyboard.press("1")
    page.keyboard.press("v")
    expect(page.locator(".trouble .submitted")).to_contain_text("Proposed edit")
    page.keyboard.press("2")  # is for the next row, and leaves the proposed choice alone
    page.keyboard.press("v")
    expect(page.locator(".trouble")).to_contain_text("has this form already")
    expect(page.locator(".failure")).to_have_count(0)
    expect(page.locator(".rows > .chosen")).to_have_count(2)
    page.get_by_text("Submit the rows without a record").click()
    press(page, "Submit them")
    expect(page.locator(".missing")).to_contain_text("1 candidate submitted")
    expect(page.locator(".missing li")).to_contain_text("already")

    page.locator(".missing .submitted a").click()
    for text in ("+ Brest", "From list.csv, row 2", "Верхозимье, село"):
        expect(page.locator(".submissions")).to_contain_text(text)


def test_another_site_cannot_use_a_remembered_password(library, signed_in, publish):
    def count():
        return httpx.get(f"{library.url}/candidates", params={"token": library.tokens["Ева"]}).json()["counts"]

    page, before = signed_in("Ева"), count()
    page.goto(publish("<p>Another site"))
    assert page.evaluate(CALLS, library.url) == {"allowed": 0, "found": True, "pending": []}
    assert count() == before


def test_with_no_token_another_site_may_only_read(running_sverka, web_db, tmp_path, page, publish):
    with running_sverka("serve", "--db", shutil.copytree(web_db, tmp_path / "db")) as server:
        page.goto(f"{server.url}/{LAKE}")
        press(page, "Submit as a candidate")
        expect(page.locator(".submitted")).to_be_visible()
        site = publish("<p>Another site")
        for origin in (site, site.replace("127.0.0.1", "localhost")):
            page.goto(origin)
            assert page.evaluate(CALLS, server.url) == {"allowed": 0, "found": True, "pending": []}
        (only,) = httpx.get(f"{server.url}/candidates").json()["candidates"]
        assert [(step["event"], step["by"]) for step in only["history"]] == [("submitted", "local")]
    assert server.log.read_text("utf-8").count('"method":"POST","path":"/candidates","status":403') == 6
