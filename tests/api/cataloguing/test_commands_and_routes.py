"""The cataloguer's tools through the command line and over HTTP."""

import csv
import io
import json
import time

import pytest
from typer.testing import CliRunner

from api.cli.main import app
from api.http.routes import cataloguing_shapes as shapes
from indexer.formats.reader import read_bytes, read_records
from tests.conftest import load_files

DRAFT = "215 ##$aБалатон, озеро (Венгрия)\n"


@pytest.fixture
def sverka(cases_db):
    return lambda *arguments, input=None: CliRunner().invoke(app, [*map(str, arguments), "--db", cases_db], input=input)


def finished_audit(client, **parameters):
    for _ in range(1000):
        reply = client.get("/audit", params=parameters)
        if reply.status_code != 202:
            break
        assert reply.json() == {"status": "running"}
        time.sleep(0.1)
    assert reply.status_code == 200, reply.text
    return reply


@pytest.mark.parametrize(
    ("forms", "outcome", "code", "shown"),
    [
        (["г. Казань"], "exists", 0, "607 ##$3kazan$aКазань, город"),
        (["г. Казань", "Kazan"], "lacks_form", 3, "415 ##$aKazan"),
        (["Брест"], "similar", 4, "607 ##$3brest-fr"),
        (["оз. Балатон, Венгрия"], "new", 5, "Балатон, озеро (Венгрия)"),
    ],
)
def test_check(sverka, cases_client, forms, outcome, code, shown):
    text = sverka("check", *forms)
    assert (text.exit_code, shown in text.stdout) == (code, True)
    printed = json.loads(sverka("check", *forms, "--json").stdout)
    served = cases_client.get("/check", params={"q": forms[0], "variant": forms[1:]}).json()
    assert shapes.Check(**served).model_dump() == served
    assert served["outcome"] == outcome
    assert printed | {"draft": None} == served | {"draft": None}  # a draft holds the time


def test_check_reads_and_saves_a_draft(sverka, tmp_path):
    (tmp_path / "mine.txt").write_bytes(DRAFT.encode("cp1251"))
    assert sverka("check", tmp_path / "mine.txt", "-o", tmp_path / "done.mrc").exit_code == 5
    (saved,) = read_records(tmp_path / "done.mrc")
    assert (saved.record["215"]["a"], saved.record["152"]["a"]) == ("Балатон, озеро (Венгрия)", "RCR")
    assert sverka("check", "--record", tmp_path / "done.mrc").exit_code == 5
    assert sverka("check").exit_code == 2


@pytest.mark.parametrize("form", ["line", "iso2709", "marcxml", "json"])
def test_draft_download(cases_client, form):
    parameters = {"format": form, "convention": "marc21"}
    from_heading = cases_client.get("/check/draft", params={"q": "оз. Балатон, Венгрия", **parameters})
    from_record = cases_client.post("/check/draft", params=parameters, content=DRAFT)
    for reply in (from_heading, from_record):
        (read,) = read_bytes(reply.content, "reply")
        assert read.record["151"]["a"] == "Балатон, озеро (Венгрия)"
    assert cases_client.post("/check", content=from_heading.content).json()["outcome"] == "new"


@pytest.mark.parametrize(
    ("url", "status"),
    [
        ("/check?q=", 400),
        ("/check?q=" + "a" * 2000, 413),
        ("/check/draft?q=Казань", 404),
        ("/browse?cursor=x", 400),
        ("/browse?limit=5000", 413),
        ("/hierarchy?id=nowhere", 404),
        ("/hierarchy?id=russia&offset=99999999999", 413),
        ("/audit?kind=typo", 422),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals(cases_client, url, status):
    reply = cases_client.get(url)
    assert (reply.status_code, list(reply.json())) == (status, ["error"])


@pytest.mark.parametrize("body", [b"", b"just words", b"<record>"])
def test_a_body_that_is_no_record(cases_client, body):
    assert cases_client.post("/check", content=body).status_code == 400


def test_browse(sverka, cases_client):
    assert "Горький, город  see  Нижний Новгород, город" in sverka("browse", "Гор").stdout
    page = cases_client.get("/browse", params={"q": "Кор", "limit": 5}).json()
    assert (
        shapes.Page(**page).model_dump() == page == json.loads(sverka("browse", "Кор", "--limit", 5, "--json").stdout)
    )
    following = cases_client.get("/browse", params={"cursor": page["next"]}).json()
    assert sverka("browse", "--cursor", page["next"]).stdout.startswith(following["lines"][0]["text"])


def test_hierarchy(sverka, cases_client):
    assert "1924–1991  Ленинград, город" in sverka("browse", "--id", "spb").stdout
    served = cases_client.get("/hierarchy", params={"id": "spb"}).json()
    assert (
        shapes.Hierarchy(**served).model_dump()
        == served
        == json.loads(sverka("browse", "--id", "spb", "--json").stdout)
    )
    assert sverka("browse", "Тверь", "--id", "spb").exit_code == 2


def test_audit(sverka, cases_client, tmp_path):
    text = sverka("audit", "--limit", 1, "-o", tmp_path / "all.csv").stdout
    assert "Reversed links: 3 certain" in text
    assert "duplicates" not in text
    served = finished_audit(cases_client, kind="one_way_link", limit=2).json()
    printed = json.loads(sverka("audit", "--kind", "one_way_link", "--limit", 2, "--json").stdout)
    assert shapes.Audit(**served).model_dump() == served == printed
    table = finished_audit(cases_client, format="csv").content
    assert table == (tmp_path / "all.csv").read_bytes()
    assert len(list(csv.reader(io.StringIO(table.decode("utf-8-sig"))))) > 100


def test_audit_is_kept_until_the_next_load(load_text, open_client, tmp_path):
    db = load_text("001 a\n215 ##$aТверь, город\n")
    client = open_client(db, work_folder=tmp_path)
    assert finished_audit(client, kind="duplicate").json()["total"] == 0
    (kept,) = tmp_path.rglob("*.report")
    written = kept.stat().st_mtime_ns
    finished_audit(client)
    assert kept.stat().st_mtime_ns == written
    (tmp_path / "more.txt").write_text("001 b\n215 ##$aТверь, город\n", encoding="utf-8")
    load_files(db, [tmp_path / "more.txt"])
    for _ in range(100):  # a remote engine is asked for news only now and then
        if (report := finished_audit(client, kind="duplicate").json())["records"] == 2:
            break
        time.sleep(0.1)
    assert (report["total"], kept.exists()) == (1, False)


def test_russian_reports_are_russian_throughout(sverka):
    assert "Для вставки:" in sverka("check", "г. Тверь", "--language", "ru").stdout
    assert "Записей: 100." in sverka("audit", "--language", "ru").stdout
