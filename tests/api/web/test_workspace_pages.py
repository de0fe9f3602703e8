"""Saved lists, two reviewers, remembered decisions and the map, in a browser."""

import httpx
import pytest
from playwright.sync_api import expect

from tests.api.list_jobs import HOMONYMS, Job, place
from tests.conftest import load_files

ACROSS_THE_DATE_LINE = place("w", "Берег, село (Аляска)", "123 ##$dw1680000$ew1680000$fn0653000$gn0653000") + place(
    "e", "Берег, село (Чукотка)", "123 ##$de1773000$ee1773000$fn0644400$gn0644400"
)


@pytest.fixture(scope="module")
def client(running_sverka, tmp_path_factory):
    folder = tmp_path_factory.mktemp("homonyms")
    (folder / "records.txt").write_text(HOMONYMS + ACROSS_THE_DATE_LINE, "utf-8")
    db = load_files(str(folder / "db"), [folder / "records.txt"])
    with running_sverka("serve", "--db", db) as server, httpx.Client(base_url=server.url, timeout=120) as client:
        client.root = server.url
        yield client


def test_two_reviewers_and_a_remembered_decision(open_page, client, markup):
    Job(client, "Город\nБостон\nБрест\nБостон\nБерег\n", name=markup.replace("/", "") + ".csv").run()
    hers, his = open_page(), open_page()
    for page in (hers, his):
        page.goto(f"{client.root}/ui/lists")
        expect(page.locator(".saved li").first).to_contain_text("4 rows · for review: 4")
        page.locator(".saved a").first.click()
        expect(page.get_by_label("Also for 1 row like it")).to_be_checked()
    expect(hers.get_by_text("With no decision in it, kept until")).to_be_visible()
    hers.keyboard.press("r")
    expect(hers.get_by_label("Remember for later")).to_be_checked()
    hers.get_by_role("button", name="США").click()
    expect(hers.locator(".rows > li", has_text="remembered")).to_have_count(2)
    expect(hers.get_by_label("Remember for later")).not_to_be_checked()
    expect(hers.get_by_text("Kept until it is deleted")).to_be_visible()

    expect(his.locator(".rows > li").nth(2)).to_contain_text("Бостон, город (США)")
    his.keyboard.type("00")  # the second was meant for the next row, and must not land on this one
    expect(his.get_by_role("alert")).to_contain_text("settled meanwhile: Бостон, город (США)")
    expect(his.get_by_role("button", name="США", pressed=True)).to_be_visible()
    expect(his.locator(".legend")).to_have_text("chosen 2doubtful 2")

    hers.goto(f"{client.root}/?q=Бостон")
    expect(hers.locator(".results li").first).to_contain_text("remembered: a person chose")
    hers.goto(f"{client.root}/ui/lists")
    hers.get_by_role("link", name="Remembered decisions").click()
    hers.once("dialog", lambda dialog: dialog.accept())
    hers.get_by_role("button", name="Forget").click()
    expect(hers.get_by_text("Forgotten")).to_be_visible()
    assert client.get("/remembered").json()["total"] == 0

    his.get_by_role("link", name="Upload a corrected file").click()
    corrected = {"name": "b.csv", "mimeType": "text/csv", "buffer": "Город\nТверь\nБостон\n".encode()}
    expect(his.get_by_text("will get the decisions")).to_be_visible()
    his.locator("input[type=file]").set_input_files(corrected)
    his.get_by_role("button", name="Match").click()
    expect(his.locator(".legend")).to_have_text("matched 1chosen 1")


def test_a_visitor_who_may_not_see_all_lists_finds_her_own(open_page, client):
    job = Job(client, "Город\nБрест\n", name="mine.csv").run()
    page = open_page(extra_http_headers={"X-Forwarded-For": "192.0.2.1"})
    page.goto(f"{client.root}/ui/lists?job={job.url[-32:]}")
    expect(page.get_by_role("button", name="Франция")).to_be_visible()
    expect(page.locator(".wishes input, .map")).to_have_count(0)
    page.goto(f"{client.root}/ui/lists")
    expect(page.locator(".saved a")).to_have_text(["mine.csv"])


ON_LAND = """(map) => [...map.querySelectorAll('.pin line')].map((pin) => {
    const point = new DOMPoint(pin.x1.baseVal.value, pin.y1.baseVal.value);
    const back = (land) => DOMMatrix.fromMatrix(land.transform.baseVal[0].matrix).inverse();
    const within = (land) => land.isPointInFill(point.matrixTransform(back(land)));
    return [Math.round(point.x), [...map.querySelectorAll('.land')].some(within)];
})"""


def test_the_map_puts_places_where_they_are_and_calls_no_other_host(page, client):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(f"{client.root}/ui/record?id=brest-fr")
    expect(page.get_by_text("Particulars")).to_be_visible()
    assert not [url for url in asked if "outlines" in url]

    page.goto(f"{client.root}/ui/record?id=tver")
    expect(page.locator(".map .land").first).to_be_attached()
    assert page.get_by_role("img", name="Map: Тверь, город").evaluate(ON_LAND) == [[160, True]]

    page.goto(f"{client.root}/ui/lists?job={Job(client, 'Берег').run().url[-32:]}")
    expect(page.locator(".map .land").first).to_be_attached()
    east, west = (page.locator(".pin", has_text=name).bounding_box()["x"] for name in ("Чукотка", "Аляска"))
    assert east < west
    page.goto(f"{client.root}/?q=Берег")
    expect(page.locator(".map .pin")).to_have_count(2)
    assert all(url.startswith(client.root) for url in asked)
