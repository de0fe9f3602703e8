import re
from pathlib import Path
from urllib.parse import quote, urljoin

import httpx
import pytest
from playwright.sync_api import expect

MARKUP_ID = quote("<i>a/b?c#d</i>", safe="")
PHONE = {"viewport": {"width": 340, "height": 700}, "is_mobile": True, "has_touch": True}
VIEWS = [
    "/",
    "/?q=Брест",
    "/ui/record?id=leningrad",
    "/ui/record?id=yar-obl&view=short",
    "/ui/record?id=pereslavl&view=marc&as=rusmarc",
    "/ui/browse?q=К",
    "/ui/check?q=оз. Балатон, Венгрия",
    "/ui/check?view=marc",
    "/ui/lists",
    "/ui/remembered",
    "/ui/audit",
]


def visit(page, url):
    page.goto(url)
    expect(page.locator("main")).to_have_attribute("aria-busy", "false")
    return page.locator("main")


def test_search_with_reasons_and_back(page, server):
    visit(page, server)
    page.keyboard.type("Nischni Nowgorod")
    page.keyboard.press("Enter")
    first = page.locator(".results > li").first
    expect(first).to_contain_text("sure match")
    reason = httpx.get(f"{server}/search", params={"q": "Nischni Nowgorod"}).json()["results"][0]["reason"]
    expect(first).to_contain_text(reason)
    assert page.url == f"{server}/?q=Nischni+Nowgorod"
    first.get_by_role("link", name="Нижний Новгород, город").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Нижний Новгород, город")
    page.go_back()
    expect(page.get_by_role("combobox", name="A place")).to_have_value("Nischni Nowgorod")


def test_a_suggestion_opens_its_record(page, server):
    visit(page, server)
    page.keyboard.type("Дорогоб")
    page.get_by_role("option", name="Дорогобуж").click()
    expect(page.locator(".kicker")).to_contain_text(r"RU\TEST\AUTH\44755")


def test_language_is_the_browsers_until_one_is_chosen(open_page, server):
    page = open_page(locale="ru-RU")
    visit(page, f"{server}/?q=Загорск")
    reason = httpx.get(f"{server}/search", params={"q": "Загорск", "language": "ru"}).json()["results"][0]["reason"]
    expect(page.locator(".results > li").first).to_contain_text(reason)
    page.get_by_role("link", name="English").click()
    expect(page.get_by_role("combobox", name="A place")).to_have_value("Загорск")
    page.get_by_role("link", name="Browse").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Alphabetical list")


def test_the_servers_errors_follow_the_switch_and_not_the_browser(open_page, server):
    page = open_page(locale="en-GB")
    visit(page, f"{server}/ui/record?id=nothing-here")
    page.get_by_role("link", name="Русский").click()
    expect(page.get_by_role("alert")).to_contain_text("Записи с идентификатором nothing-here нет")
    visit(page, f"{server}/ui/lists")
    page.locator("[type=file]").set_input_files({"name": "a.pdf", "mimeType": "application/pdf", "buffer": b"%PDF-1"})
    expect(page.get_by_role("alert")).to_contain_text("a.pdf — это документ PDF")
    page = open_page(locale="ru-RU")
    visit(page, f"{server}/ui/record?id=nothing-here&lang=en")
    expect(page.get_by_role("alert")).to_contain_text("No record has the id")


def test_counts_take_their_plural_forms(page, server):
    visit(page, f"{server}/?lang=ru")
    said = page.evaluate("""import("./ui/static/language.js").then(({ plural }) =>
        [21, 3, 11].map((count) => plural("{count} record", "{count} records", { count })))""")
    assert said == ["21\u00a0запись", "3\u00a0записи", "11\u00a0записей"]


def test_record_views(page, server):
    visit(page, f"{server}/ui/record?id=leningrad")
    expect(page.locator(".timeline [aria-current]")).to_have_text("Ленинград, город")
    expect(page.locator(".timeline")).to_contain_text("Петроград")
    main = visit(page, f"{server}/ui/record?id=pereslavl-d")
    expect(page.locator(".above")).to_contain_text("Ярославская")
    expect(page.locator(".below")).to_contain_text("Переславль-Залесский")
    expect(main).to_contain_text("Pereslavskij")
    page.get_by_role("link", name="Short").click()
    expect(page.locator(".card")).to_contain_text("Переславский, район")
    page.get_by_role("link", name="MARC", exact=True).click()
    expect(page.locator(".marc")).to_contain_text("151 ##$aПереславский")
    page.get_by_role("link", name="Converted to RUSMARC").click()
    expect(page.locator(".marc")).to_contain_text(re.compile(r"21[59] ..\$aПереславский"))
    with page.expect_download() as download:
        page.get_by_role("link", name="MARCXML").click()
    assert re.search('tag="21[59]"', Path(download.value.path()).read_text(encoding="utf-8"))


def test_markup_stays_text_on_every_page(page, server, markup):
    paths = [f"/ui/record?id={MARKUP_ID}&view={view}" for view in ("short", "full", "marc")]
    for path in [
        *paths,
        f"/?q={quote(markup)}",
        "/ui/browse?q=img",
        f"/ui/check?q={quote(markup)}",
        "/ui/record?id=hungary",
    ]:
        main = visit(page, server + path)
        expect(main).to_contain_text(markup)
        assert main.locator("img, script, u").count() == 0


def test_browse_both_ways(page, server):
    visit(page, f"{server}/ui/browse?q=Горьк")
    lines = page.locator(".filing > li")
    expect(lines.first).to_contain_text(re.compile("Горький.*see Нижний Новгород, город"))
    page.get_by_role("link", name="Next").click()
    expect(lines.first).not_to_contain_text("Горький")
    page.get_by_role("link", name="Previous").click()
    expect(lines.first).to_contain_text("Горький")


@pytest.mark.parametrize("secure", [True, False])
def test_check_and_copy(open_page, server, secure):
    page = open_page(permissions=["clipboard-read", "clipboard-write"])
    hide = "" if secure else "Object.defineProperty(navigator, 'clipboard', {value: undefined})"
    page.add_init_script(f"window.board = navigator.clipboard; {hide}")
    visit(page, f"{server}/ui/check")
    page.keyboard.type("г. Казань\n")
    expect(page.locator(".outcome h2")).to_have_text("It exists")
    page.get_by_role("button", name="Copy").first.click()
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    assert re.match(r"607 ##\$3kazan\$aКазань", page.evaluate("board.readText()"))


def test_check_a_draft_record_and_download(page, server):
    visit(page, f"{server}/ui/check?view=marc")
    page.get_by_label("Your draft").fill("215 ##$aТитикака, озеро (Перу)\n415 ##$aTiticaca")
    page.get_by_role("button", name="Check").click()
    expect(page.locator(".outcome h2")).to_have_text("It is new")
    with page.expect_download() as download:
        page.get_by_role("button", name="ISO 2709", exact=True).click()
    content = Path(download.value.path()).read_bytes()
    assert "Титикака".encode() in content
    assert int(content[:5]) == len(content)


def test_a_download_in_cp1251_names_the_characters_that_it_lost(page, server):
    visit(page, f"{server}/ui/check?view=marc")
    page.get_by_label("Your draft").fill("215 ##$aТитикака, озеро (Перу)\n415 ##$aTiticaca (Perú)")
    page.get_by_role("button", name="Check").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Windows-1251").click()
    assert "Титикака".encode("cp1251") in Path(download.value.path()).read_bytes()
    expect(page.get_by_text("were replaced")).to_contain_text("ú (U+00FA)")
    visit(page, f"{server}/ui/record?id=kazan&view=marc&as=marc21")
    expect(page.get_by_text("does not tell")).to_contain_text("003")
    with page.expect_download() as download:
        page.get_by_role("button", name="Windows-1251").click()
    assert "Казань".encode("cp1251") in Path(download.value.path()).read_bytes()


def test_audit_waits_to_be_asked_and_lists_findings(page, server):
    visit(page, f"{server}/ui/audit")
    page.get_by_role("link", name="Show the report").click()
    expect(page.locator(".findings").first).to_be_visible(timeout=120_000)
    report = httpx.get(f"{server}/audit").json()
    expect(page.locator(".findings h3")).to_contain_text([group["title"] for group in report["groups"]])


def test_errors_are_explained(page, server):
    visit(page, f"{server}/ui/record?id=nothing-here")
    expect(page.get_by_role("alert")).to_contain_text(re.compile("Not found.*nothing-here"))
    page.route("**/search?*", lambda route: route.abort())
    visit(page, f"{server}/?q=Тверь")
    expect(page.get_by_role("alert")).to_contain_text("The server did not answer")
    expect(page.get_by_role("button", name="Search")).to_be_visible()


def test_every_view_fits_a_phone_and_calls_no_other_host(open_page, server):
    page, asked = open_page(locale="ru-RU", **PHONE), []
    page.on("request", lambda request: asked.append(request.url))
    for path in VIEWS:
        visit(page, server + path)
        assert page.get_by_role("alert").count() == 0, path
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["viewport"]["width"], path
    assert all(url.startswith(f"{server}/") for url in asked)


def test_with_a_token_under_a_sub_path(open_page, running_sverka, web_db):
    with running_sverka("serve", "--db", web_db, "--root-path", "/library/sverka", SVERKA_TOKEN="open-sesame") as run:
        url = run.url
        assert httpx.get(f"{url}/ui/browse").status_code == 401
        ways = [
            (f"{url}/?token=open-sesame", {}),
            (f"{url}/token/open-sesame", {}),
            (url, {"http_credentials": {"username": "anyone", "password": "open-sesame"}}),
        ]
        for start, options in ways:
            page = open_page(**options)
            visit(page, start)
            page.keyboard.type("Каза")
            page.get_by_role("option", name="Казань").click()
            expect(page.get_by_role("heading", level=1)).to_have_text("Казань, город")
            assert page.url.startswith(f"{url}/")


@pytest.mark.parametrize("path", ["/", "/ui/browse", "/ui/browse/"])
def test_the_base_suits_a_proxy_that_says_nothing(server, path):
    reply = httpx.get(server + path)
    base = re.search('<base href="(.*)">', reply.text)[1]
    assert urljoin(f"https://library.example/sverka{path}", base) == "https://library.example/sverka/"
    assert "default-src 'none'" in reply.headers["content-security-policy"]


def test_files_are_revalidated_and_only_ours_are_served(server):
    tag = httpx.get(f"{server}/widget.js").headers["etag"]
    assert httpx.get(f"{server}/widget.js", headers={"If-None-Match": tag}).status_code == 304
    assert httpx.get(f"{server}/ui/static/..%2Fpage.html").status_code == 404
