"""Years of life and identifiers reach the matcher by every way in, and nothing is dropped in silence."""

import csv
import io
import json
import time
from datetime import date

import openpyxl
import pytest
from typer.testing import CliRunner

from api.cli.main import app
from api.matching.properties import read_particulars
from tests.api.conftest import client_of
from tests.conftest import load_files

RECORDS = """LDR 00000nz##a2200000n##4500
001 tolstoy-an
024 7#$a900003$2viaf
024 7#$aQ192279$2wikidata
100 1#$aТолстой, Алексей Николаевич,$d1883-1945

LDR 00000nz##a2200000n##4500
001 tolstoy-ak
010 ##$an  80900004$zn  80900005
024 7#$a900004$2viaf
100 1#$aТолстой, Алексей Константинович,$d1817-1875
"""
NAME = "Толстой, Алексей"


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    folder = tmp_path_factory.mktemp("properties")
    (folder / "records.txt").write_text(RECORDS, "utf-8")
    return load_files(str(folder / "test.db"), [folder / "records.txt"])


@pytest.fixture(scope="module")
def client(db):
    with client_of(db) as client:
        yield client


@pytest.fixture
def sverka(db, tmp_path):
    def run(command, *arguments, file=None):
        if file:
            (tmp_path / "input").write_bytes(file if isinstance(file, bytes) else file.encode())
            arguments = (str(tmp_path / "input"), *arguments)
        result = CliRunner().invoke(app, [command, *arguments, "--db", db], catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return result.stdout

    return run


def rows_of(table):
    return list(csv.DictReader(io.StringIO(table.lstrip("\ufeff"))))


def matched(table):
    return [
        row.get("sverka_id", row["id"]) * ("match" in (row.get("verdict"), row.get("sverka_verdict")))
        for row in rows_of(table)
    ]


def reconciled(client, *properties):
    queries = {str(n): {"query": NAME, "properties": one} for n, one in enumerate(properties)}
    reply = client.post("/reconcile", data={"queries": json.dumps(queries)})
    assert reply.status_code == 200
    return [answer["result"] for answer in reply.json().values()]


@pytest.mark.parametrize(
    ("given", "years"),
    [
        ({"born": "1883-1945"}, (1883, 1945)),
        ({"born": "-384"}, (-384, None)),
        ({"life": "-1606"}, (None, 1606)),
        ({"born": "384", "died": "322 до н. э."}, (-384, -322)),
        ({"born": "давно", "died": "10.10.1875"}, (None, 1875)),
    ],
)
def test_years_are_told_apart(given, years):
    assert read_particulars(**given)[:2] == years


@pytest.mark.parametrize(
    ("name", "value", "expected"),
    [
        ("born", "10 января 1883 г.", "tolstoy-an"),
        ("died", "10.10.1875", "tolstoy-ak"),
        ("identifier", "https://viaf.org/viaf/900004/", "tolstoy-ak"),
        ("identifier", "VIAF ID: 900004 (Personal)", "tolstoy-ak"),
        ("born", "1950 г.р.", ""),
        ("identifier", "viaf:123456", ""),
    ],
)
def test_every_way_in_gives_the_same_answer(sverka, client, name, value, expected):
    for results in (
        json.loads(sverka("search", NAME, f"--{name}", value, "--json"))["results"],
        client.get("/search", params={"q": NAME, name: value}).json()["results"],
        *reconciled(client, [{"pid": name, "v": value}], [{"pid": name, "v": [value, ""]}]),
    ):
        assert [one["id"] for one in results if one["match"]] == [expected] * bool(expected)
    assert matched(sverka("reconcile", file=f"name\t{name}\n{NAME}\t{value}\n")) == [expected]
    assert matched(sverka("reconcile", f"--{name}-column", "2", file=f"name\tx\n{NAME}\t{value}\n")) == [expected]
    for title, cell in ((name, value), ("property", f"{name}={value}")):
        report = json.loads(sverka("evaluate", "--json", file=f"query\t{title}\tid\n{NAME}\t{cell}\t{expected}\n"))
        assert (report["auto"], report["auto_wrong"]) == (bool(expected), 0)


def test_openrefine_may_send_numbers_and_reconciled_cells(client):
    found = reconciled(
        client,
        [{"pid": "born", "v": 1883.0}],
        [{"pid": "identifier", "v": {"id": "Q192279", "name": "Aleksey Tolstoy"}}],
        [{"pid": "VIAF", "v": 900003}],
    )
    assert [(results[0]["id"], results[0]["match"]) for results in found] == [("tolstoy-an", True)] * 3


@pytest.mark.parametrize(
    ("given", "code", "said"),
    [
        ({"pid": "occupation", "v": "писатель"}, "unknown_property", "occupation"),
        ("born=1883", "unknown_property", "unknown property"),
        ({"pid": "born", "v": "давно"}, "unreadable_value", "born=давно"),
        ({"pid": "died", "v": True}, "unreadable_value", "died=true"),
        ({"pid": "year", "v": "soon"}, "unreadable_value", "year=soon"),
        ({"pid": "latitude", "v": 56}, "unreadable_value", "latitude=56"),
        ({"pid": "within", "v": [[1]]}, "unreadable_value", "within=[1]"),
        ({"pid": "identifier", "v": "1,2E+15"}, "unreadable_value", "identifier=1,2E+15"),
        ({"pid": "born", "v": [1883, 1817]}, "second_value", "born=1817"),
    ],
)
def test_a_property_that_is_not_used_is_named_in_the_reason(client, given, code, said):
    (results,) = reconciled(client, [given])
    assert results
    for one in results:
        assert said in one["description"]
        assert {"id": code, "value": True} in one["features"]


def test_one_bad_query_fails_no_other(client):
    many = ";".join(f"Q{number}" for number in range(1, 99))
    *bad, good = reconciled(client, *([{"pid": "identifier", "v": value}] for value in (many, "9" * 2000, "Q192279")))
    assert bad == [[], []]
    assert good[0]["match"]


def test_a_single_query_is_told_of_an_unreadable_date(client):
    reply = client.get("/search", params={"q": NAME, "born": "10.01.83"})
    assert reply.status_code == 400
    assert "10.01.83" in reply.text


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        (f"ФИО;Годы жизни\n{NAME};1883—1945\n{NAME};-1875\n", ["tolstoy-an", "tolstoy-ak"]),
        ("Фамилия;Имя;Г. р.\nТолстой;Алексей;1817\n", ["tolstoy-ak"]),
        ("Фамилия;Имя;Дата смерти\nТолстой;Алексей;23.02.1945\n", ["tolstoy-an"]),
        (f"author;date_of_birth\n{NAME};1883-01-10\n", ["tolstoy-an"]),
        ("name;VIAF ID;LCCN\nТолстой;900003;\n;;n 80900004\n", ["tolstoy-an", "tolstoy-ak"]),
        ("name;VIAF ID;LCCN\nТолстой;900003;n80900004\n", [""]),
        ("№;VIAF\n1;900003\n2;900004\n", ["tolstoy-an", "tolstoy-ak"]),
        ("name;url\nТолстой;http://viaf.org/viaf/900004\n", ["tolstoy-ak"]),
        ("name;id;father_url\nТолстой;Q192279;http://viaf.org/viaf/900004\n", [""]),
    ],
)  # fmt: skip
def test_columns_are_detected(sverka, table, expected):
    assert matched(sverka("reconcile", file=table)) == expected


def test_a_workbook_may_hold_real_dates(sverka):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in (["ФИО", "Дата смерти"], [NAME, date(1945, 2, 23)], [NAME, 1875.0]):
        book.active.append(row)
    book.save(file)
    assert matched(sverka("reconcile", file=file.getvalue())) == ["tolstoy-an", "tolstoy-ak"]


def test_a_row_with_an_unreadable_date_is_left_to_a_person(sverka):
    (row,) = rows_of(sverka("reconcile", file="ФИО;Дата рождения\nТолстой Алексей Николаевич;10.01.83\n"))
    assert row["verdict"] == "doubtful"
    assert "10.01.83" in row["reason"]


def test_an_uploaded_list_shows_the_columns_and_takes_others(client):
    job = client.post("/lists", content=f"ФИО;Год рождения;VIAF;x\n{NAME};1883;900003;1875\n".encode()).json()
    assert [job["choices"][key] for key in ("born_column", "died_column", "identifier_columns")] == [2, None, [3]]
    path = f"/lists/{job['job']}"
    client.post(f"{path}/start", json={"born_column": None, "died_column": "x", "identifier_columns": []})
    while client.get(path).json()["state"] in ("queued", "running"):
        time.sleep(0.05)
    assert matched(client.get(f"{path}/download").text) == ["tolstoy-ak"]


def test_headings_of_bibliographic_records_go_by_their_identifiers(sverka):
    fields = [
        f"{NAME}$1http://viaf.org/viaf/900003",
        f"{NAME}$0(DLC)n  80900004",
        "Толстой, Алексей Николаевич$0(DLC)n  80900004",
        "Толстой, Алексей Николаевич$0tolstoy-an$1http://viaf.org/viaf/900004",
        "Толстой, Алексей Николаевич$0tolstoy-an$1http://viaf.org/viaf/900003",
    ]
    book = "LDR 00000nam#a2200000#a#4500\n001 b\n245 10$aBook\n" + "".join(f"700 1#$a{one}\n" for one in fields)
    rows = rows_of(sverka("reconcile", file=book))
    assert [row["verdict"] for row in rows] == ["match", "match", "conflict", "conflict", "linked"]
    assert [row["id"] for row in rows[:2]] == ["tolstoy-an", "tolstoy-ak"]


def test_records_of_another_file_are_paired_by_their_identifiers(sverka):
    theirs = "\n".join(
        f"LDR 00000nx###2200000###450#\n001 x{viaf}\n035 ##$a{viaf}$2VIAF\n200 #1$aTolstoï$b{name}\n"
        for viaf, name in [(900003, "A."), (123456, "Alekseï Konstantinovitch$f1817-1875")]
    )
    assert matched(sverka("reconcile", file=theirs)) == ["tolstoy-an", ""]


def test_a_record_shows_its_identifiers(sverka, client):
    uris = ["https://lccn.loc.gov/n80900004", "https://viaf.org/viaf/900004"]
    shown = client.get("/records/tolstoy-ak").json()["identifiers"]
    assert [one["uri"] for one in shown if not one["cancelled"]] == uris
    assert client.get("/records/tolstoy-ak?format=skos").json()["exactMatch"] == uris
    assert "LCCN n80900005 [cancelled]" in sverka("show", "tolstoy-ak")
    assert "VIAF 900004" in client.get("/reconcile/preview?id=tolstoy-ak").text
    extend = {"ids": ["tolstoy-ak"], "properties": [{"id": "identifier"}, {"id": "died"}]}
    assert client.get("/reconcile", params={"extend": json.dumps(extend)}).json()["rows"]["tolstoy-ak"] == {
        "identifier": [{"str": uri} for uri in uris],
        "died": [{"int": 1875}],
    }
    assert [one["id"] for one in client.get("/reconcile/suggest/property?prefix=рожд").json()["result"]] == ["born"]
