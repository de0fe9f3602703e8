"""A real server and a real browser. The pages do not depend on the engine, so the embedded one serves."""

import os
import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from tests.conftest import CASES, load_files

MARKUP = '<img src=x onerror="window.hacked=1"><b>Разметка</b> & 𝔸 Ёж'
EXTRA_RECORDS = f"""\
LDR 00000nz##a2200000n##4500
001 zoshchenko
024 7#$a900021$2viaf
100 1#$aЗощенко, Михаил Михайлович,$d1894-1958

LDR 00000nx##c2200000###450#
001 <i>a/b?c#d</i>
100 ##$a20070501arusy50######ca0
215 ##$a{MARKUP}
300 0#$a<script>window.hacked=2</script>
415 ##$aТеги <u>вариант</u>
515 ##$5g$aВенгрия
"""


@pytest.fixture(scope="session")
def markup():
    """A heading that would run a script if a page took it for HTML."""
    return MARKUP


@pytest.fixture(scope="session")
def web_db(tmp_path_factory):
    folder = tmp_path_factory.mktemp("web")
    (folder / "extra.txt").write_text(EXTRA_RECORDS, encoding="utf-8")
    return load_files(str(folder / "db"), [CASES / "rusmarc.txt", CASES / "marc21.txt", folder / "extra.txt"])


@pytest.fixture(scope="session")
def server(running_sverka, web_db):
    with running_sverka("serve", "--db", web_db) as running:
        yield running.url


# Not for the whole session: Playwright keeps an event loop running, which other tests would trip over.
@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not program:
        if os.environ.get("SVERKA_TEST_REQUIRE"):
            pytest.fail("Browser tests are required, but chromium is not on PATH")
        pytest.skip("chromium is not on PATH")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=program) as launched:
        yield launched


@pytest.fixture
def open_page(browser):
    """Opens pages, and fails the test if one throws, breaks its security policy or runs a record's markup."""
    pages, faults = [], []

    def open_one(**options):
        page = browser.new_context(**{"locale": "en-GB"} | options).new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda said: "Content Security Policy" in said.text and faults.append(said.text))
        pages.append(page)
        return page

    yield open_one
    for page in pages:
        assert page.evaluate("window.hacked") is None
        page.context.close()
    assert faults == []


@pytest.fixture
def page(open_page):
    return open_page()


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture
def publish(tmp_path):
    """Puts a page on another origin, as a library's own site would."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(QuietHandler, directory=tmp_path)) as site:
        threading.Thread(target=site.serve_forever, args=(0.01,), daemon=True).start()

        def put(html):
            (tmp_path / "index.html").write_text(html, encoding="utf-8")
            return f"http://127.0.0.1:{site.server_port}/"

        yield put
        site.shutdown()
