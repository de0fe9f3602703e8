"""Candidates and proposed edits, from a check to the load that brings them."""

import io
import json
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pymarc
import pytest
from typer.testing import CliRunner

from api.cataloguing.candidates.content import read_lines
from api.cli.main import app
from api.workspace.tokens import make_token
from indexer.engines import open_engine
from indexer.errors import ConflictError, NotSavedError
from indexer.loading import load
from indexer.records.parse import parse_authority
from tests.api.list_jobs import Job
from tests.conftest import CASES, load_files

HEVIZ = {"q": "оз. Хевиз, Венгрия", "citation": "Атлас мира", "agency": "RU-TEST"}
LEADER = "LDR 00000nx##c2200000###450#"
STAFF = {"Анна": "cataloguer", "Борис": "cataloguer", "Ева": "editor", "Олег": "reader"}


def place(number, heading, *more, status="n"):
    leader = LEADER.replace("nx", f"{status}x")
    return "\n".join([leader, f"001 {number}", "100 ##$a20260101arusy50######ca0", f"215 ##$a{heading}", *more, ""])


@pytest.fixture
def desk(new_db, open_client, tmp_path):
    """Two servers of one database, and its staff."""
    db = load_files(new_db(), [CASES / "rusmarc.txt", CASES / "marc21.txt"])
    engine = open_engine(db)
    tokens = {name: make_token(engine.store, name, role) for name, role in STAFF.items()}
    servers = [open_client(db), open_client(db)]

    def ask(who, method, path, body=None, status=None, content=None, **parameters):
        client, headers = servers[who != "Анна"], {"Authorization": f"Bearer {tokens[who]}"}
        reply = client.request(method, path, params=parameters, json=body, content=content, headers=headers)
        assert reply.status_code == status if status else reply.is_success, reply.text
        return reply.json() if "json" in reply.headers["content-type"] else reply.content

    def step(who, number, action, status=None, **body):
        body.setdefault("revision", ask("Ева", "GET", f"/candidates/{number}")["revision"])
        method, path = ("PUT", "") if action == "amend" else ("POST", f"/{action}")
        return ask(who, method, f"/candidates/{number}{path}", body, status)

    def bring(*records):
        (tmp_path / "load").write_bytes(b"\n".join(one if isinstance(one, bytes) else one.encode() for one in records))
        load(engine, [tmp_path / "load"], strict=True)

    yield SimpleNamespace(
        ask=ask,
        step=step,
        bring=bring,
        servers=servers,
        submit=lambda who="Анна", **asked: ask(who, "POST", "/candidates", **asked),
        read=lambda number: ask("Ева", "GET", f"/candidates/{number}"),
        pending=lambda **asked: [one["number"] for one in ask("Борис", "GET", "/check", **asked)["pending"]],
    )
    engine.close()


def test_from_a_check_to_the_load_that_brings_the_record(desk):
    one = desk.submit(**HEVIZ, comment="из атласа")
    assert (one["number"], one["kind"], one["state"], one["heading"]) == (
        1,
        "record",
        "pending",
        "Хевиз, озеро (Венгрия)",
    )
    desk.step("Ева", 1, "return", 400, comment=" ")
    desk.step("Ева", 1, "return", comment="нужна латинская форма")
    desk.step("Анна", 1, "amend", marc=[*one["marc"], "419 0#$aHévíz"])
    desk.ask("Ева", "GET", "/candidates/download", status=404)
    desk.step("Анна", 1, "resubmit")
    desk.step("Ева", 1, "accept")
    assert desk.ask("Борис", "GET", "/candidates", state="accepted", by="анна")["total"] == 1
    assert desk.pending(q="Heviz") == [1]

    file = desk.ask("Ева", "GET", "/candidates/download")
    (record,) = pymarc.MARCReader(io.BytesIO(file), force_utf8=True)
    assert (record["419"]["a"], record["810"]["a"], record["801"]["b"]) == ("Hévíz", "Атлас мира", "RU-TEST")
    assert record["100"]["a"][8] == "a"
    assert "Атлас мира".encode("cp1251") in desk.ask("Ева", "GET", "/candidates/download", encoding="cp1251")
    xml = desk.ask("Ева", "GET", "/candidates/download", format="marcxml", **{"as": "marc21"})
    assert pymarc.parse_xml_to_array(io.BytesIO(xml))[0]["151"]["a"] == one["heading"]

    desk.bring(file)
    assert desk.pending(q="Heviz") == []
    closed = desk.read(1)
    assert (closed["state"], closed["id"]) == ("closed", record["001"].data)
    assert [(step["event"], step["by"], step["comment"]) for step in closed["history"]] == [
        ("submitted", "Анна", "из атласа"),
        ("returned", "Ева", "нужна латинская форма"),
        ("amended", "Анна", ""),
        ("resubmitted", "Анна", ""),
        ("accepted", "Ева", ""),
        ("closed", "", ""),
    ]
    assert closed["history"][2]["was"] == one["marc"] and all(step["at"] for step in closed["history"])


def test_a_check_finds_candidates_as_it_finds_records_and_a_reader_never_does(desk):
    desk.submit(**HEVIZ)
    assert desk.pending(q="Хевиз") == [1]
    desk.submit(q="Пупкин Василий Иванович (1950-)", anyway=True)
    desk.submit(q="с. Верхозимье Свердловской области")
    for asked, numbers in {
        "Lake Kheviz": [1],
        "озера Хевиза": [1],
        "[tdbp": [1],
        "Vasily Pupkin": [2],
        "В. И. Пупкин": [2],
        "Werchosimje": [3],
        "Верхозимъе": [3],
        "Томск": [],
        "Ivan Petrov": [],
    }.items():
        assert desk.pending(q=asked) == numbers, asked
    assert desk.pending(q="Верхозимье", within="sverdlovsk-obl") == [3]
    checked = desk.ask("Борис", "GET", "/check", **HEVIZ)
    assert (checked["outcome"], checked["record"], checked["candidates"]) == ("new", None, [])

    queries = json.dumps({"q": {"query": "Хевиз"}})
    for who in ("Олег", "Ева"):
        for path in ("/search", "/suggest", "/browse", "/reconcile"):
            assert "Хевиз," not in str(desk.ask(who, "GET", path, q="Хевиз", queries=queries))
    desk.step("Анна", 1, "withdraw")
    assert desk.pending(q="Хевиз") == []


def test_two_colleagues_do_not_draft_one_record(desk):
    def submit(who):
        try:
            return desk.submit(who, **HEVIZ, anyway=True)["number"]
        except AssertionError as refusal:
            assert "This is candidate 1 already" in str(refusal)
            return None

    with ThreadPoolExecutor(4) as pool:
        assert sorted(filter(None, pool.map(submit, ["Анна", "Борис"] * 2))) == [1]
    assert "Хевиз, озеро" in desk.submit("Борис", q="Heviz", status=409)["error"]
    assert "Брест, город (Франция)" in desk.submit(q="Брест", status=409)["error"]
    assert "exists" in desk.submit(q="г. Москва", anyway=True, status=409)["error"]

    # Its id came from the heading, which is free again after an amendment.
    first = desk.step("Ева", 1, "amend", marc=[line.replace("Хевиз", "Фертё") for line in desk.read(1)["marc"]])
    second = desk.submit("Борис", **HEVIZ)
    assert first["marc"][1][:3] == "001" and first["marc"][1] != second["marc"][1]
    assert "candidate 1 already" in desk.step("Борис", 2, "amend", 409, marc=first["marc"])["error"]


def test_nobody_overwrites_a_step_unseen_or_takes_one_that_is_not_theirs(desk):
    marc = desk.submit(**HEVIZ)["marc"]
    for action in ("amend", "withdraw"):
        desk.step("Борис", 1, action, 403, **({"marc": marc} if action == "amend" else {}))
    desk.step("Анна", 1, "accept", 403)
    desk.step("Анна", 1, "amend", marc=[*marc, "300 0#$aТермальное."])
    assert "amended, Анна" in desk.step("Ева", 1, "accept", 409, revision=1)["error"]
    desk.step("Ева", 1, "amend", 409, revision=1, marc=marc)
    desk.step("Ева", 1, "accept", 409, revision=3)
    desk.step("Ева", 1, "accept", revision=2)
    desk.step("Анна", 1, "amend", 409, marc=marc)
    for bad in ([], ["not MARC"], marc[:3], [*marc, "300 0#$a" + "я" * 6000], [*marc, "", *marc]):
        desk.step("Ева", 1, "amend", 400, marc=bad)
    assert (desk.read(1)["revision"], "300 0#$aТермальное." in desk.read(1)["marc"]) == (3, True)


def test_edits_of_one_record_are_downloaded_together_on_its_latest_version(desk):
    desk.bring(place("heviz", "Хевиз, озеро (Венгрия)"))
    first = desk.submit(q="оз. Хевиз, Венгрия", variant="Тёплое озеро", citation="Атлас")
    assert (first["kind"], first["id"], first["marc"][-1]) == ("edit", "heviz", "810 ##$aАтлас$bТёплое озеро")
    desk.submit("Борис", q="Тёплое озеро", id="heviz", status=409)
    desk.submit("Борис", q="оз. Хевиз", id="heviz", status=409)
    desk.submit("Борис", q="Gyógytó", id="heviz")
    assert desk.pending(q="оз. Хевиз") == [1, 2]
    assert desk.pending(q="Gyogyto") == [2]
    for bad in (["215 ##$aДругое"], ["001 other"], [""]):
        desk.step("Ева", 2, "amend", 400, marc=bad)
    for number in (1, 2):
        desk.step("Ева", number, "accept")

    desk.bring(place("heviz", "Хевиз, озеро (Венгрия)", "300 0#$aНовое примечание."))
    (record,) = pymarc.MARCReader(io.BytesIO(desk.ask("Ева", "GET", "/candidates/download")), force_utf8=True)
    assert [field.tag for field in record.fields] == ["001", "005", "100", "215", "300", "415", "415", "810"]
    assert (record["001"].data, record.leader[5]) == ("heviz", "c")

    desk.bring(place("heviz", "Хевиз, озеро (Венгрия)", "415 ##$8hun$aGyógytó"))
    assert [desk.read(number)["state"] for number in (1, 2)] == ["accepted", "closed"]
    desk.bring(place("heviz", "Хевиз, озеро (Венгрия)", status="d"))
    assert desk.read(1)["state"] == "returned"
    desk.step("Ева", 1, "accept", 409)


def test_only_the_record_itself_closes_a_candidate(desk):
    desk.submit(**HEVIZ)
    desk.submit(q="с. Верхозимье Свердловской области")
    desk.submit(q="д. Заозерки")
    desk.submit(content=place("own-1", "Глухая Вильва, река").encode())
    desk.submit(q="Пупкин Василий Иванович (1950-)", anyway=True)
    desk.bring(
        place("a", "Верхозимье, село (Московская область)"),
        place("b", "Заозерки, деревня (Московская область)"),
        place("own-1", "Язьва, река"),
        "LDR 00000nx##a2200000###450#\n001 c\n200 #1$aПупкин$gВасилий Иванович\n",
    )
    assert desk.ask("Ева", "GET", "/candidates")["total"] == 5
    desk.step("Ева", 4, "accept")
    assert b"001 own-1\n" not in desk.ask("Ева", "GET", "/candidates/download", format="line")

    desk.bring(place("d", "Хевиз, озеро (Венгрия)"), place("e", "Верхозимье, село (Свердловская обл.; Россия)"))
    assert [desk.read(number)["id"] for number in (1, 2, 3)] == ["d", "e", None]
    assert [found["id"] for found in desk.read(3)["similar"]] == ["b"]
    assert desk.step("Ева", 3, "close", id="b")["state"] == "closed"

    desk.step("Ева", 2, "resubmit")
    desk.bring(place("f", "Кама, река"))
    assert desk.read(2)["state"] == "pending"


def test_where_nothing_can_be_saved_a_check_still_tells_the_truth(desk, monkeypatch):
    def refuse(*_):
        raise NotSavedError("The disk is full.")

    desk.submit(**HEVIZ)
    desk.bring(place("d", "Хевиз, озеро (Венгрия)"))
    monkeypatch.setattr(desk.servers[1].app.state.catalogue.workspace.store, "put", refuse)
    assert desk.pending(**HEVIZ) == []
    desk.submit("Борис", q="с. Верхозимье", status=507)


def test_the_rows_of_a_list_that_have_no_record(new_db, open_client):
    client = open_client(load_files(new_db(), [CASES / "rusmarc.txt"]))
    table = """name,region,born
        Москва,,
        оз. Хевиз,Венгрия,
        Брест,,
        Бостон,,
        Heviz,,
        оз. Хевиз,Венгрия,
        Пупкин Василий Иванович,,1950
        Заозерки,,"""
    job = Job(client, table.replace("  ", "")).run()
    job.decide(5, None)
    job.decide(9, "moscow")

    def submit(after=0):
        part = client.post(f"{job.url}/candidates", json={"after": after, "limit": 2, "citation": "Опись"}).json()
        return part["rows"] + (submit(part["next"]) if part["next"] else [])

    rows = submit()
    assert {row["row"]: row["number"] for row in rows} == {3: 1, 5: 2, 6: None, 7: None, 8: 3}
    assert "Look first" in rows[2]["reason"] and "candidate 1 already" in rows[3]["reason"]
    lake, _, person = client.get("/candidates").json()["candidates"]
    assert (lake["heading"], person["heading"]) == ("Хевиз, озеро (Венгрия)", "Пупкин, Василий Иванович (1950-)")
    assert "810 ##$aОпись$bоз. Хевиз" in lake["marc"] and "list.csv, row 3" in lake["history"][0]["comment"]
    assert [row for row in submit() if row["number"]] == []

    client.post("/candidates/2/withdraw", json={"revision": 1}).raise_for_status()
    renamed = [line.replace("$aПупкин", "$aСмирнов") for line in person["marc"]]
    client.put("/candidates/3", json={"revision": 1, "marc": renamed}).raise_for_status()
    assert [row for row in submit() if row["number"]] == []


@pytest.mark.parametrize("convention", ["rusmarc", "marc21"])
def test_a_candidate_holds_what_its_row_says(tmp_path, open_client, convention):
    client = open_client(load_files(str(tmp_path / "db"), [CASES / "rusmarc.txt"]))
    table = """name,type,born,coordinates,identifier
        Хевиз,озеро,,"46.78, -17.19",Q999111
        Глебов Иван Ильич (1900-1980),person,1900,,VIAF 123456; ISNI 0000 0001 2103 2683
        Артель Заря,organisation,1925,,
        Зюзюкино,,,,
        Мымрино,село,,ерунда,"""
    job = Job(client, table.replace("  ", "")).run(coordinate_columns=[4])
    rows = client.post(f"{job.url}/candidates", json={"convention": convention}).json()["rows"]
    assert (rows[1]["q"], rows[2]["type"]) == ("Глебов Иван Ильич (1900-1980)", "organisation")
    assert (rows[4]["number"], rows[4]["within"]) == (None, [])
    found = client.get("/candidates").json()["candidates"]
    lake, person = (parse_authority(read_lines(one["marc"])) for one in found[:2])
    assert (lake.coordinates, lake.identifiers) == ((46.78, -17.19), ("wikidata:Q999111",))
    assert set(person.identifiers) == {"viaf:123456", "isni:0000000121032683"}
    assert "assumes" in found[3]["history"][0]["comment"]


def test_only_a_name_can_be_proposed_as_a_variant(tmp_path, open_client):
    client = open_client(load_files(str(tmp_path / "db"), [CASES / "rusmarc.txt"]))
    book = "LDR 00000nam0#2200000###450#\n001 b1\n200 1#$aКнига\n607 ##$aBoston\n607 ##$aBoston$xИстория\n"
    jobs = Job(client, book, name="books.txt").run(), Job(client, "name\nПрогулки по Бостону\n").run(titles=True)
    assert [row["can_propose"] for job in jobs for row in job.rows().values()] == [True, False, False]


def test_the_commands(new_db, tmp_path):
    db = load_files(new_db(), [CASES / "marc21.txt"])

    def sverka(*arguments, by="Анна"):
        variables = {"SVERKA_DB": db, "SVERKA_USER": by}
        return CliRunner().invoke(app, list(map(str, arguments)), env=variables, catch_exceptions=False)

    assert "Хевиз, озеро (Венгрия)" in sverka("candidates", "submit", HEVIZ["q"]).stdout
    checked = sverka("check", "Хевиз")
    assert checked.exit_code == 5 and "not in the file yet:\n    1  Хевиз, озеро" in checked.stdout
    lines = sverka("candidates", "show", 1, "--marc").stdout + "451 ##$aHévíz\n"
    (tmp_path / "1.txt").write_text(lines, "utf-16", newline="\r\n")
    sverka("candidates", "amend", 1, tmp_path / "1.txt")
    with pytest.raises(ConflictError, match="revision 2"):
        sverka("candidates", "accept", 1, by="Ева")
    assert "complete field 670" in sverka("candidates", "show", 1).stdout
    sverka("candidates", "accept", 1, "--revision", 2, by="Ева")
    sverka("candidates", "download", "-o", tmp_path / "out.mrc")
    (record,) = pymarc.MARCReader((tmp_path / "out.mrc").read_bytes())
    assert (record["451"]["a"], record["008"].data[33]) == ("Hévíz", "a")
    sverka("index", tmp_path / "out.mrc")
    assert len(json.loads(sverka("candidates", "list", "--state", "closed", "--json").stdout)["candidates"]) == 1
