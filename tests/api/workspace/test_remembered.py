import json
from contextlib import closing

import pytest
from typer.testing import CliRunner

from api.catalogue import Catalogue
from api.cli.main import app
from api.lists.evaluation import read_examples
from api.matching.types import Query
from api.workspace.remembered import Cited, Memory, key_of
from indexer.errors import InputError, NotFoundError
from indexer.loading import load
from tests.api.list_jobs import BOSTON_US, DELETED, HOMONYMS, OTHERS, REPLACED, Job, place

LIST = "Город;Страна;Год\nБостон;;\nБрест;;\nБинтаун;Новая Англия;\nБрест;;давно\n"


def sverka(db, *arguments):
    return CliRunner().invoke(app, [*map(str, arguments), "--db", db], catch_exceptions=False).stdout


def test_a_remembered_decision_answers_lists_search_and_reconciliation_until_withdrawn(
    load_text, open_client, tmp_path
):
    db = load_text(HOMONYMS)
    client, other_server = open_client(db), open_client(db)

    def first(**asked):
        found = other_server.get("/search", params=asked).json()["results"]
        return found[0]["id"] if found and found[0]["match"] else None

    job = Job(client, LIST).run(year_column=3)
    assert first(q="Бостон") is None
    assert job.decide(2, "boston-uk", remember=True)["remembered"]
    job.decide(3, None, remember=True)
    job.decide(4, "boston-us", remember=True)
    assert job.put(5, "brest-fr", remember=True).status_code == 400  # its year was not read
    stranger = {"X-Forwarded-For": "192.0.2.1"}
    assert job.put(3, "tver", stranger, remember=True).status_code == 403
    assert job.put(2, "tver", stranger).status_code == 409

    assert [first(q=" бостон."), first(q="Бинтаун", within="новая англия")] == ["boston-uk", "boston-us"]
    assert [first(q="Бостон", within="США"), first(q="Бостон", year=1900), first(q="Бинтаун")] == [
        "boston-us",
        None,
        None,
    ]
    assert first(q="Бостон", type="person") is None
    queries = {"q0": {"query": "Бостон"}, "q1": {"query": "Бостон", "properties": [{"pid": "year", "v": "давно"}]}}
    answers = other_server.post("/reconcile", data={"queries": json.dumps(queries)}).json()
    best = answers["q0"]["result"][0]
    assert (best["id"], best["match"], best["features"][0]["id"]) == ("boston-uk", True, "remembered")
    assert not answers["q1"]["result"][0]["match"]
    later = Job(client, LIST).run(year_column=3)
    assert later.answers() == ["boston-uk", "none", "boston-us", "none"]
    assert [row["reason"][:26] for row in later.downloaded()[:2]] == [
        "remembered: a person chose",
        "remembered: a person found",
    ]

    (tmp_path / "gold.xlsx").write_bytes(client.get("/remembered/export?format=xlsx").content)
    report = json.loads(sverka(db, "evaluate", tmp_path / "gold.xlsx", "--json"))
    assert (report["queries"], report["auto"]) == (3, 0)  # the matcher is measured, not the memory

    listed = client.get("/remembered?q=остон").json()
    (one,) = listed["decisions"]
    assert (one["text"], one["id"], one["by"], one["list"]) == ("Бостон", "boston-uk", "local", "list.csv")
    assert json.loads(sverka(db, "remembered", "остон", "--json")) == listed
    job.decide(4, "tver")  # changing a decision forgets it
    client.delete(job.url)
    assert client.get("/remembered").json()["total"] == 2
    assert client.delete(f"/remembered/{one['decision']}").status_code == 204
    assert [first(q="Бостон"), first(q="Бинтаун", within="Новая Англия")] == [None, None]
    assert client.delete(f"/remembered/{one['decision']}").status_code == 404


def test_another_answer_is_not_remembered_over_one_that_was_never_seen(catalogue_with, open_client):
    catalogue = catalogue_with(HOMONYMS)
    job = Job(open_client(catalogue.engine.location), LIST).run()
    remember(catalogue, Query("Бостон", type="place"), "boston-us")
    refused = job.put(2, "boston-uk", remember=True)
    assert (refused.status_code, job.answers()[0]) == (409, "doubtful")
    job.run().decide(2, "boston-uk", remember=True)
    assert matched(catalogue, "Бостон") == "boston-uk"
    job.client.delete(f"{job.url}/rows/2")
    assert catalogue.workspace.remembered.listed() == []


@pytest.fixture
def catalogue_with(tmp_path):
    def loaded(text, **options):
        (tmp_path / "records.txt").write_text(text, "utf-8")
        load(catalogue.engine, [tmp_path / "records.txt"], **options)
        return catalogue

    with closing(Catalogue(str(tmp_path / "db"))) as catalogue:
        yield loaded


def remember(catalogue, query, chosen, *refused):
    cited = [id and Cited.of(catalogue.entry(id)) for id in (chosen, *refused)]
    catalogue.workspace.remembered.put(Memory(query, cited[0], cited[1:], "Анна", "2026-01-01T00:00:00Z", "a.csv", ""))


def matched(catalogue, text, **more):
    results = catalogue.search(Query(text, **more))
    assert [one.score for one in results] == sorted((one.score for one in results), reverse=True)
    assert len(results) <= more.get("limit", 10)
    return next((result.id for result in results if result.match), None)


@pytest.mark.parametrize(
    ("update", "options", "answer", "standing"),
    [
        (REPLACED, {}, "boston-ma", "replaced"),
        (BOSTON_US.replace("США", "штат Массачусетс"), {}, "boston-us", "holds"),
        (DELETED, {}, None, "lapsed"),
        (OTHERS, {"replace": True}, None, "lapsed"),
        (OTHERS + place("boston-us", "Чикаго, город (США)"), {"replace": True}, None, "lapsed"),
    ],
    ids=["replaced", "corrected", "deleted", "left out", "its id reused"],
)
def test_it_follows_its_record(catalogue_with, tmp_path, update, options, answer, standing):
    remember(catalogue_with(HOMONYMS), Query("Бинтаун"), "boston-us")
    catalogue = catalogue_with(update, **options)
    db = catalogue.engine.location
    assert matched(catalogue, "Бинтаун") == answer
    assert json.loads(sverka(db, "remembered", "--json"))["decisions"][0]["standing"] == standing
    sverka(db, "remembered", "-o", tmp_path / "gold.csv")
    assert [one.truth for one in read_examples(tmp_path / "gold.csv")] == [answer] * bool(answer)


def test_a_decision_about_a_place_does_not_settle_a_person(catalogue_with):
    catalogue = catalogue_with(HOMONYMS.replace("$aПушкин$bА. С.$f1799-1837", "$aПушкин"))
    remember(catalogue, Query("Пушкин", type="place"), "pushkin-town")
    assert [matched(catalogue, "Пушкин", limit=1, type=type) for type in ("place", None)] == ["pushkin-town", None]
    assert matched(catalogue, "Пушкин", type="person") != "pushkin-town"
    assert matched(catalogue, "Пушкин", type="place", inside="tver") is None


def test_a_refusal_holds_only_against_the_records_that_were_seen(catalogue_with):
    catalogue = catalogue_with(HOMONYMS)
    assert matched(catalogue, "Тверь") == "tver"
    remember(catalogue, Query("Тверь"), None, "tver")
    assert matched(catalogue, "Тверь") is None
    first = catalogue_with(place("tver-village", "Тверь, деревня")).search(Query("Тверь"))[0]
    assert (first.id, first.match) == ("tver-village", False)


def test_the_exported_table_asks_what_was_asked_and_the_command_withdraws(catalogue_with, tmp_path):
    catalogue = catalogue_with(HOMONYMS)
    db = catalogue.engine.location
    queries = [
        Query('Бостон "старый"', ("США", "Массачусетс"), "place", 1900, coordinates=(42.35, -71.06)),
        Query("Аристотель", born=-384, died=-322, identifiers=("viaf:1", "Q868")),
    ]
    for query in queries:
        remember(catalogue, query, "boston-us")
    sverka(db, "remembered", "--output", tmp_path / "gold.tsv")
    assert {key_of(one.query) for one in read_examples(tmp_path / "gold.tsv")} == set(map(key_of, queries))
    with pytest.raises(InputError, match="must end in"):
        sverka(db, "remembered", "--output", tmp_path / "gold.pdf")
    with pytest.raises(NotFoundError):
        sverka(db, "remembered", "--withdraw", key_of(queries[0]), "--withdraw", "slip")
    sverka(db, "remembered", "--withdraw", key_of(queries[0]))
    assert sverka(db, "remembered").split("\n")[0].endswith("→ Бостон, город (США) [boston-us]")
    assert sverka(db, "remembered", "Бостон") == "Nothing found.\n"
