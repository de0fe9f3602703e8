"""Decisions: equal rows, two reviewers, and running a list again."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from typer.testing import CliRunner

from api.cli.main import app
from api.matching.types import Query
from api.workspace.sameness import context_of, digest, plain_name
from tests.api.list_jobs import BOSTON_US, DELETED, HOMONYMS, OTHERS, REPLACED, Job
from tests.conftest import load_files

LIST = "Название;Страна;Заметка\nБостон;;a\nБрест;;b\nбостон ;;c\nБостон;Атлантида;d\nБостон;;e\n"


@pytest.fixture
def db(load_text):
    return load_text(HOMONYMS)


def test_the_keys_of_stored_decisions_never_change():
    query = Query("x", ("Тверская обл., Кашинский  район",), year=1900, coordinates=(57.5, -3), identifiers=("VIAF:1",))
    assert plain_name(" «Мещёрский»,  Й.\u00a0Ф. ") == "мещерский й ф"
    assert context_of(query) == (
        ["кашинский район", "тверская обл"],
        1900,
        None,
        None,
        ("57.50000", "-3.00000"),
        ["viaf 1"],
    )
    assert digest("мещерский", context_of(query)) == "43966c7128ffb3f2"


def test_equal_rows_are_settled_together_or_apart(db, open_client):
    job = Job(open_client(db), LIST).run()
    row = job.decide(2, "boston-uk")
    assert (row["alike"], row["by"], row["candidates"][0]["coordinates"].keys()) == (
        2,
        "local",
        {"latitude", "longitude"},
    )
    assert job.answers() == ["boston-uk", "doubtful", "boston-uk", "doubtful", "boston-uk"]
    left = job.client.get(f"{job.url}/rows?undecided=true").json()
    assert ([one["row"] for one in left["rows"]], left["total"]) == ([3, 5], 2)
    group = job.client.get(f"{job.url}/rows", params={"group": row["group"], "after": 2}).json()
    assert ([one["row"] for one in group["rows"]], group["total"]) == ([4, 6], 3)

    assert job.decide(6, "boston-us")["apart"]  # as a program does that knows nothing of groups
    job.decide(4, None, together=True)
    assert job.answers() == ["rejected", "doubtful", "rejected", "doubtful", "boston-us"]
    assert job.state()["summary"] == {"chosen": 1, "doubtful": 2, "rejected": 2}
    assert [one["verdict"] for one in job.downloaded()] == ["rejected", "doubtful", "rejected", "doubtful", "chosen"]
    job.client.delete(f"{job.url}/rows/2")
    with ThreadPoolExecutor(2) as pool:  # equal rows, but no clash
        list(pool.map(lambda row: job.decide(row, "tver", together=False), [2, 4]))
        list(pool.map(lambda row: job.client.delete(f"{job.url}/rows/{row}").raise_for_status(), [2, 4]))
    assert job.answers() == [*["doubtful"] * 4, "boston-us"]
    assert [one["job"] for one in job.client.get("/lists").json()["jobs"]] == [job.url[-32:]]


def test_neither_of_two_reviewers_overwrites_the_other_unseen(db, open_client):
    def token(name):
        made = CliRunner().invoke(app, ["tokens", "create", name, "--role", "cataloguer", "--db", db])
        return {"Authorization": f"Bearer {made.stdout.strip()}"}

    anna, boris = token("Анна"), token("Борис")
    hers, his = open_client(db), open_client(db)
    hers.headers.update(anna)
    his.headers.update(boris)
    job = Job(hers, LIST).run()
    same = Job(his, url=job.url)
    seen = same.rows()[4]["version"]
    first = job.decide(2, "boston-uk", version=seen)
    for refused in (
        same.put(4, "boston-us", version=seen, together=True),
        same.put(4, "boston-us", version=seen, together=False),
        same.put(4, "boston-us", version=seen),
        same.put(2, None, together=False),
        same.put(2, None),
        his.delete(f"{job.url}/rows/2"),
        his.delete(f"{job.url}/rows/2?version="),
    ):
        assert refused.status_code == 409
        assert refused.json()["error"] == "This row has been settled meanwhile: Бостон, город (Великобритания) (Анна)."
    assert same.decide(2, "boston-uk", version=seen)["by"] == "Анна"
    assert same.decide(2, "boston-us", version=first["version"])["by"] == "Борис"

    ids = ["brest-by", "brest-fr", "tver", None]
    with ThreadPoolExecutor(4) as pool:
        replies = list(pool.map(lambda one, id: one.put(3, id, version=""), [job, same] * 2, ids))
    assert sorted(reply.status_code for reply in replies) == [200, 409, 409, 409]
    assert job.rows()[3]["id"] == next(id for id, reply in zip(ids, replies, strict=True) if reply.is_success)


def test_a_new_run_keeps_the_decisions_of_unchanged_rows(db, open_client, tmp_path):
    def load(text):
        (tmp_path / "update.txt").write_text(text, "utf-8")
        load_files(db, [tmp_path / "update.txt"])

    job = Job(open_client(db), LIST).run()
    job.decide(2, "boston-us")
    seen = job.decide(5, None)
    job.run(within_columns=[], threshold=99)
    assert (job.answers(), job.state()["set_aside"]) == (["boston-us", "doubtful", *["boston-us"] * 3], 1)
    assert job.put(5, "tver", group=seen["group"]).status_code == 409

    load(REPLACED)
    job.run()
    assert (job.answers(), job.state()["set_aside"]) == (
        ["boston-ma", "doubtful", "boston-ma", "rejected", "boston-ma"],
        0,
    )
    corrected = Job(job.client, "Название;Страна\nТверь;\nБостон;Атлантида\nБостон;\n", decisions_from=job.url[-32:])
    assert corrected.run().answers() == ["tver", "rejected", "boston-ma"]
    assert job.client.app.state.catalogue.workspace.store.count("list-rows", job.url[-32:]) == 1


def test_a_decision_lapses_with_its_record_and_books_are_settled_one_by_one(open_client, tmp_path):
    (tmp_path / "a.txt").write_text(OTHERS + BOSTON_US, "utf-8")
    db = load_files(str(tmp_path / "db"), [tmp_path / "a.txt"])
    books = "".join(f"LDR 00000nam##2200000#i#450#\n001 b{n}\n200 1#$aКарта\n607 ##$aБостон\n\n" for n in range(3))
    job = Job(open_client(db), books, name="books.txt").run()
    assert job.decide(1, "boston-uk")["alike"] == 2
    assert job.answers() == ["boston-uk", "doubtful", "doubtful"]
    job.decide(2, "boston-us", together=True)
    assert job.answers() == ["boston-uk", "boston-us", "boston-us"]

    (tmp_path / "a.txt").write_text(DELETED, "utf-8")
    load_files(db, [tmp_path / "a.txt"])
    row = job.run().rows()[2]
    assert row["verdict"] != "chosen" and row["id"] is None
    assert row["reason"].startswith("the record that a person chose, “Бостон, город (США)”, is gone")
