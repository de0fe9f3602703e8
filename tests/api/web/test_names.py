from urllib.parse import quote

from playwright.sync_api import expect

from tests.api.web.test_list_pages import downloaded_rows, upload
from tests.api.web.test_pages import visit


def test_a_query_of_several_names_shows_each(page, server):
    text = "😀 <img src=x onerror=window.hacked=1> Путеводитель по Волге от Твери до Казани"
    main = visit(page, f"{server}/?q={quote(text)}")
    expect(main.locator(".marked")).to_have_text(text)
    expect(main.locator("mark")).to_have_text(["Волге", "Твери", "Казани"])
    expect(main.locator(".names .results > li:first-child .title a")).to_have_text(
        ["Волга, река", "Тверь, город", "Казань, город"]
    )
    main.get_by_role("link", name="Твери", exact=True).click()
    expect(page.locator(".verdict")).to_have_text("One record matches safely.")


def test_one_name_is_searched_as_one_however_unsure(page, server):
    for text in ("Нерль, река", "г. Бостон", "Алексей Толстой", "с. Сылва Свердловской области"):
        main = visit(page, f"{server}/?q={quote(text)}")
        expect(main.locator(".results > li").first).to_be_visible()
        expect(main.locator(".names")).to_have_count(0)


def test_a_text_too_long_for_a_name_is_still_searched(page, server):
    main = visit(page, f"{server}/?lang=ru&q={quote('слово ' * 200 + 'о Твери')}")
    expect(main.locator("mark")).to_have_text(["Твери"])
    expect(main.locator(".verdict")).to_contain_text("найдены эти имена")


def test_a_list_of_titles(page, server):
    upload(page, server, "Название,Год\nОт Твери до Казани,1990\nБлокада Ленинграда,2005\n".encode())
    page.get_by_label("These are titles").check()
    page.get_by_role("button", name="Match").click()
    expect(page.locator(".rows > li")).to_have_count(2)
    assert [row[2] for row in downloaded_rows(page)] == ["tver | kazan", "leningrad"]
