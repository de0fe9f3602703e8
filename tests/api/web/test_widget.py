import httpx
import pytest
from playwright.sync_api import expect


@pytest.fixture
def example(page, server, publish):
    page.goto(publish(httpx.get(f"{server}/ui/example").text))
    return page


def sent(page):
    return page.evaluate("Object.fromEntries(new FormData(document.forms[0]))")


def hold_replies(page):
    held = []
    page.route("**/suggest?*", lambda route: held.append(route))
    return held


def wait_for(page, held, count):
    while len(held) < count:
        page.wait_for_timeout(10)


def release(page, route):
    """Let a reply through, and give the page time to act on it."""
    with page.expect_event("requestfinished"):
        route.continue_()
    page.wait_for_timeout(150)


def test_the_example_also_works_where_it_is_served(page, server):
    page.goto(f"{server}/ui/example")
    page.get_by_role("combobox", name="Subject").fill("Каза")
    page.get_by_role("option", name="Казань").click()
    expect(page.locator("#sent")).to_contain_text("subject_id = kazan")


def test_the_example_widens_the_search_for_a_chosen_subject(example):
    field, clause = example.get_by_role("combobox", name="Subject"), example.locator("#clause")
    field.fill("Петрогр")
    example.get_by_role("option").first.click()
    expect(clause).to_contain_text('dc.subject = "Ленинград"')
    field.fill("Ярославская обл")
    expect(clause).to_be_empty()
    example.get_by_role("option", name="Ярославская, область").first.click()
    expect(clause).to_have_text('(dc.subject = "Ярославская")')
    example.get_by_label("with the places inside it").check()
    expect(clause).to_contain_text('dc.subject = "Переславль-Залесский"')


def test_keyboard(example):
    field, options = example.get_by_role("combobox", name="Subject"), example.get_by_role("option")
    field.fill("Бостон")
    expect(options).to_have_count(2)
    expect(field).to_have_attribute("aria-expanded", "true")
    assert field.get_attribute("aria-controls") == example.get_by_role("listbox").get_attribute("id")
    for key, position in [("ArrowDown", 0), ("ArrowDown", 1), ("ArrowDown", 0), ("ArrowUp", 1), ("PageUp", 0)]:
        field.press(key)
        assert field.get_attribute("aria-activedescendant") == options.nth(position).get_attribute("id")
        expect(example.get_by_role("option", selected=True)).to_have_count(1)
    field.press("Escape")
    expect(field).to_have_attribute("aria-expanded", "false")
    expect(field).to_have_value("Бостон")
    field.press("ArrowUp")
    expect(example.get_by_role("option", selected=True)).to_have_text("Бостон, город (США)")
    field.press("Enter")
    assert sent(example) == {
        "subject": "Бостон, город (США)",
        "subject_id": "boston-us",
        "place": "",
        "place_number": "",
    }
    field.press("Backspace")
    assert sent(example)["subject_id"] == ""


def test_tab_takes_only_a_row_that_was_moved_to(example):
    field = example.get_by_role("combobox", name="Subject")
    for keys, expected in [(["Tab"], ""), (["ArrowDown", "Tab"], "kazan")]:
        field.fill("Kaza")
        expect(example.get_by_role("listbox")).to_be_visible()
        for key in keys:
            example.keyboard.press(key)
        assert sent(example)["subject_id"] == expected
        expect(example.get_by_role("combobox", name="Place")).to_be_focused()


def test_mouse_type_and_an_existing_id_field(example):
    field = example.get_by_role("combobox", name="Place")
    field.fill("Че")
    expect(example.get_by_role("option")).to_have_text(["Чебоксары, город"])  # and not Чехов
    box, below = field.bounding_box(), example.get_by_role("listbox").bounding_box()
    assert (below["x"], below["y"]) == pytest.approx((box["x"], box["y"] + box["height"]), abs=3)
    example.get_by_role("option").click()
    expect(example.get_by_label("Its authority record")).to_have_value("cheboksary")
    expect(example.locator("#sent")).to_contain_text("place = Чебоксары, город")


def test_a_heading_with_markup_stays_text(example, markup):
    field = example.get_by_role("combobox", name="Subject")
    field.fill("Разметка Ёж")
    expect(example.locator(".sverka-heading")).to_have_text([markup])
    expect(example.locator(".sverka-list mark")).to_have_text(["Разметка", "Ёж"])  # past a letter beyond the BMP
    example.get_by_role("option").click()
    assert (sent(example)["subject"], sent(example)["subject_id"]) == (markup, "<i>a/b?c#d</i>")


def test_a_late_reply_does_not_overwrite_a_newer_one(example):
    held, field = hold_replies(example), example.get_by_role("combobox", name="Subject")
    field.fill("Каз")
    field.fill("Твер")
    wait_for(example, held, 2)
    release(example, held[1])
    expect(example.get_by_role("option").first).to_have_text("Тверь, город")
    release(example, held[0])
    assert example.get_by_role("option").first.inner_text() == "Тверь, город"


@pytest.mark.parametrize("key", ["Escape", "Tab"])
def test_a_late_reply_does_not_reopen_the_list(example, key):
    held, field = hold_replies(example), example.get_by_role("combobox", name="Subject")
    field.fill("Каз")
    wait_for(example, held, 1)
    field.press(key)
    release(example, held[0])
    assert example.get_by_role("listbox").count() == 0


def test_a_failing_server_leaves_a_plain_input(example):
    field = example.get_by_role("combobox", name="Subject")
    field.fill("Каз")
    expect(example.get_by_role("listbox")).to_be_visible()
    example.route("**/suggest?*", lambda route: route.abort())
    field.fill("Твер")
    expect(example.get_by_role("status").first).to_have_text("Suggestions are unavailable")
    expect(example.get_by_role("listbox")).to_have_count(0)
    assert sent(example)["subject"] == "Твер"


def test_rows_added_later_under_a_strict_policy(page, server, publish):
    policy = f"default-src 'none'; script-src {server}; connect-src {server}"
    head = f'<meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="{policy}">'
    page.goto(publish(f'<html lang="ru">{head}<script src="{server}/widget.js"></script><form></form>'))
    page.evaluate("""document.forms[0].innerHTML = '<p><input name="place[]" data-sverka>'.repeat(2)""")
    page.get_by_role("combobox").last.fill("Горьк")
    expect(page.get_by_role("listbox", name="Подсказки")).to_have_css("position", "absolute")
    page.get_by_role("option").first.click()
    assert page.evaluate("new FormData(document.forms[0]).getAll('place_id[]')") == ["", "nnovgorod"]
    page.evaluate("document.forms[0].reset()")
    assert page.evaluate("new FormData(document.forms[0]).getAll('place_id[]')") == ["", ""]
