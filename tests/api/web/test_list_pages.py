import csv
import io
from pathlib import Path

import openpyxl
from playwright.sync_api import expect

from tests.conftest import CASES


def upload(page, server, content, name="towns.csv"):
    page.goto(f"{server}/ui/lists")
    page.locator("input[type=file]").set_input_files({"name": name, "mimeType": "text/csv", "buffer": content})


def downloaded_rows(page):
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV").click()
    text = Path(download.value.path()).read_text(encoding="utf-8-sig")
    return list(csv.reader(io.StringIO(text), csv.Sniffer().sniff(text.partition("\n")[0], ",;")))[1:]


def test_from_upload_to_download_by_keyboard(page, server):
    lines = [
        "Название;Страна;Заметка",
        "Казань;;<img src=x>",
        "Бостон;;<u>a</u>",
        "Брест;Франция;b",
        "Нерль;;c",
        "Брест;;d",
    ]
    upload(page, server, "\r\n".join(lines).encode("cp1251"))
    expect(page.get_by_label("Название")).to_have_value("column")
    page.get_by_label("Страна", exact=True).select_option("Where it lies")
    page.get_by_role("button", name="Match").click()

    rows, current = page.locator(".rows > li"), page.locator(".rows > [aria-current=true]")
    expect(rows).to_have_count(3)
    expect(current).to_contain_text("<u>a</u>")
    second = current.locator(".candidate a").nth(1).get_attribute("href").partition("id=")[2]
    for key in ("2", "1", "z", "0"):  # with no pause: each must wait for the one before
        page.keyboard.press(key)
    expect(rows.nth(1)).to_contain_text("none is right")
    expect(rows.nth(2)).to_have_attribute("aria-current", "true")
    page.keyboard.press("f")
    expect(current.get_by_role("combobox")).to_be_focused()
    page.keyboard.type("Тверь")
    expect(page.get_by_role("option").first).to_have_text("Тверь, город")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator(".legend")).to_contain_text("chosen 2")

    page.reload()
    expect(rows.nth(2)).to_contain_text("Тверь, город")
    page.keyboard.press("ArrowDown")
    expect(rows.nth(1)).to_have_attribute("aria-current", "true")
    result = downloaded_rows(page)
    assert [row[:3] for row in result] == [line.split(";") for line in lines[1:]]
    assert [row[3] for row in result] == ["kazan", second, "brest-fr", "", "tver"]

    address = page.url
    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Delete the list").click()
    expect(page.get_by_text("Choose a file")).to_be_visible()
    page.goto(address)
    expect(page.get_by_text("expired or was deleted")).to_be_visible()


def test_by_touch_past_the_first_page(open_page, server):
    page = open_page(viewport={"width": 340, "height": 700}, is_mobile=True, has_touch=True)
    upload(page, server, ("Название\n" + "Бостон\n" * 51 + "Брест\n").encode())
    page.get_by_role("button", name="Match").tap()
    rows = page.locator(".rows > li")
    expect(rows).to_have_count(50)
    rows.last.get_by_role("button").tap()
    page.get_by_role("button", name="США").tap()
    expect(rows).to_have_count(52)
    expect(rows.filter(has_text="Бостон, город (США)")).to_have_count(51)
    expect(rows.nth(51)).to_have_attribute("aria-current", "true")
    assert page.evaluate("document.documentElement.scrollWidth") <= 340


def test_progress_is_shown_and_survives_a_lost_reply(page, server):
    upload(page, server, "Название\nКазань\n".encode())
    expect(page.get_by_role("button", name="Match")).to_be_visible()
    polls = []

    def halfway(route):
        polls.append(route)
        if len(polls) == 2:
            route.abort()
        else:
            route.fulfill(json=route.fetch().json() | {"state": "running", "done": 1500, "total": 3000})

    page.route(f"{server}/lists/*", halfway)
    page.get_by_role("button", name="Match").click()
    expect(page.get_by_text("1,500 of 3,000")).to_be_visible()
    while len(polls) < 3:
        page.wait_for_timeout(50)
    page.unroute_all(behavior="wait")
    expect(page.locator(".legend")).to_have_text("matched 1")


def test_a_file_that_is_no_list_is_refused_in_words(page, server):
    upload(page, server, b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "scan.png")
    expect(page.get_by_role("alert")).to_contain_text("scan.png")


def test_a_workbook_is_asked_for_its_sheet_and_shows_its_forenames(page, server):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Тверь"])
    authors = book.create_sheet("Авторы")
    authors.append(["Фамилия", "Имя"])
    authors.append(["Толстой", "Лев"])
    book.save(saved)
    upload(page, server, saved.getvalue(), "book.xlsx")
    page.get_by_role("button", name="Авторы").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("book.xlsx · Авторы")
    expect(page.get_by_label("Имя", exact=True)).to_have_value("forename_columns")
    page.get_by_role("button", name="Match").click()
    expect(page.locator(".rows > li")).to_contain_text("Лев Николаевич")


def test_bibliographic_records_come_back_linked(page, server):
    book = "LDR 00000nam##2200000#i#450#\n001 b1\n200 1#$aПьесы\n700 #1{}$aЧехов$gАнтон Павлович\n"
    upload(page, server, book.format("").encode(), "books.txt")
    page.get_by_role("button", name="Match").click()
    expect(page.locator(".rows > li")).to_contain_text("1860-1904")
    with page.expect_download() as download:
        page.get_by_role("link", name="MARC", exact=True).click()
    assert Path(download.value.path()).read_text(encoding="utf-8") == book.format("$3chekhov")


def test_links_for_koha_are_a_choice_and_their_failure_is_told(page, server):
    book = "LDR 00000nam##2200000#i#450#\n001 b1\n200 1#$aПьесы\n700 #1$aЧехов$gАнтон Павлович\n"
    upload(page, server, book.encode(), "books.txt")
    page.get_by_label("Write links as").select_option("koha")
    page.get_by_role("button", name="Match").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="MARC", exact=True).click()
    assert download.value.suggested_filename == "books-reconciled.txt"
    expect(page.get_by_text("Koha's ids are numbers")).to_contain_text("no $9 for chekhov")


def test_her_workbook_comes_back_and_she_is_told_what_it_lost(page, server):
    upload(page, server, (CASES.parent / "exchange" / "workbook.xls").read_bytes(), "книга.xls")
    page.get_by_role("button", name="Список").click()
    page.get_by_role("button", name="Match").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Excel").click()
    sheet = openpyxl.load_workbook(io.BytesIO(Path(download.value.path()).read_bytes())).active
    assert (download.value.suggested_filename, sheet["G3"].value) == ("книга-reconciled.xlsx", "boston-us")
    expect(page.get_by_text("no formulas, formatting or pictures")).to_be_visible()


def test_years_and_identifiers_are_columns_too(page, server):
    upload(page, server, "ФИО;Годы жизни;Шифр\nМ. З.;1894-1958;viaf:900021\n".encode())
    expect(page.get_by_label("Годы жизни")).to_have_value("born_column")
    page.get_by_label("Шифр").select_option("Identifier")
    page.get_by_role("button", name="Match").click()
    assert downloaded_rows(page)[0][3] == "zoshchenko"
    page.goto(f"{server}/ui/record?id=zoshchenko")
    expect(page.get_by_role("link", name="900021")).to_have_attribute("href", "https://viaf.org/viaf/900021")
