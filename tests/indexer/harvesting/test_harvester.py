import gzip
import json
import re
import subprocess
import sys
import threading
import time
from contextlib import closing
from email.utils import formatdate
from pathlib import Path

import pytest
from typer.testing import CliRunner

from api.cli.main import app
from indexer.engines import open_engine
from indexer.errors import SverkaError
from indexer.loading import load, rebuild, set_usage, undo

EXPIRED = b'<OAI-PMH><error code="badResumptionToken">expired</error></OAI-PMH>'
SAVED = Path(__file__).parents[2] / "data" / "formats" / "harvest-1.xml"


@pytest.fixture
def db(tmp_path):
    return str(tmp_path / "db")


@pytest.fixture
def harvest(repository, db, tmp_path):
    def run(*flags, url=repository.url, db=db):
        repository.requests.clear()
        arguments = ["harvest", url, "--db", db, "--folder", str(tmp_path / "pages"), "--json", *flags]
        result = CliRunner().invoke(app, arguments, catch_exceptions=False)
        return json.loads(result.stdout) | {"said": result.stderr}

    return run


def held(db):
    with closing(open_engine(db)) as engine:
        return {entry.id: entry.heading for entry in engine.snapshot().scan() if entry.status != "deleted"}


def on_page(repository, number, *replies):
    """The replies take the place of that page, one by one."""
    left = list(replies)

    def meddle(arguments, body):
        if left and f"cursor%3D{2 * number - 2}" in arguments.get("resumptionToken", ""):
            reply = left.pop(0)
            return reply(body) if callable(reply) else reply

    repository.meddle = meddle


def test_only_changes_are_fetched_and_deletions_delete(repository, harvest, new_db, tmp_path):
    db = new_db()
    assert harvest("--source", "x", db=db)["added"] == 5
    assert len(repository.lists()) == 3
    assert harvest("--source", "x", db=db)["read"] == 0
    with closing(open_engine(db)) as engine:  # other changes keep the bookmark
        set_usage(engine, {"x:id1": 3})
        rebuild(engine)
    repository.put(2, None)
    repository.put(3, "Новый Мышкин")
    repository.put(6, "Рыбинск")
    report = harvest("--source", "x", db=db)
    assert [report[count] for count in ("read", "added", "updated", "retired")] == [3, 1, 1, 1]
    assert report["from"] == "2026-01-24T23:59:00Z"
    assert sorted(held(db).values()) == ["Калязин", "Кашин", "Новый Мышкин", "Рыбинск", "Углич"]
    assert list((tmp_path / "pages").iterdir()) == []


def test_a_change_made_while_the_list_is_read_comes_next_time(repository, harvest, db):
    on_page(repository, 2, lambda body: repository.put(1, "Новый Углич"))
    harvest()
    assert held(db)["id1"] == "Углич"
    harvest()
    assert held(db)["id1"] == "Новый Углич"


def test_each_set_has_its_own_bookmark(repository, harvest):
    repository.put(7, "Тутаев", "a")
    repository.put(8, "Данилов", "b")
    assert harvest("--set", "a")["added"] == 1
    assert harvest("--set", "a", "--set", "b", "--set", "empty")["read"] == 1
    assert harvest(url=repository.url + "?verb=ListRecords&set=places")["added"] == 5
    with pytest.raises(SverkaError, match=r"no set 'plases'.*persons, places"):
        harvest("--set", "plases")


def test_from_begins_a_first_harvest_in_the_repositorys_granularity(repository, harvest):
    repository.granularity = "YYYY-MM-DD"
    assert harvest("--from", "2026-01-19T10:00:00+03:00")["added"] == 2
    assert repository.lists()[0]["from"] == "2026-01-19"
    assert harvest("--from", "2030-01-01")["from"] == "2026-01-24"
    assert harvest("--full")["added"] == 3


def test_what_an_undo_or_a_restore_took_back_is_fetched_again(repository, harvest, new_db, tmp_path):
    db = new_db()
    harvest(db=db)
    assert CliRunner().invoke(app, ["backup", str(tmp_path / "backup"), "--db", db]).exit_code == 0
    repository.put(2, None)
    assert harvest(db=db)["retired"] == 1
    assert harvest("--full", db=db)["unchanged"] == 5  # moves the bookmark, with no line in the history
    with closing(open_engine(db)) as engine:
        undo(engine)
    assert harvest(db=db)["retired"] == 1
    assert CliRunner().invoke(app, ["restore", str(tmp_path / "backup"), "--db", db, "--replace"]).exit_code == 0
    report = harvest(db=db)
    assert (report["read"], report["retired"]) == (1, 1)


def test_replacing_the_source_from_a_file_drops_its_bookmark(harvest, db):
    harvest()
    with closing(open_engine(db)) as engine:
        load(engine, [SAVED], replace=True)
    assert harvest()["added"] == 5


def test_no_change_is_skipped_when_the_database_goes_back_during_a_harvest(repository, harvest, db):
    harvest()
    for number in (6, 7, 8):
        repository.put(number, f"Слобода {number}")
    with closing(open_engine(db)) as engine:
        on_page(repository, 2, lambda body: load(engine, [SAVED], replace=True) and None)
        assert harvest()["added"] == 3
    assert harvest()["added"] == 5


def test_replace_removes_what_a_forgetful_repository_has_dropped(repository, harvest, db):
    repository.deletions = "no"
    assert "--replace" in harvest()["said"]
    del repository.items[2]
    assert harvest("--replace")["removed"] == 1
    repository.items.clear()
    with pytest.raises(SverkaError, match="would empty the source"):
        harvest("--replace")
    assert len(held(db)) == 4


def test_it_waits_as_told_and_asks_again_for_what_was_cut_off(repository, harvest, pauses):
    on_page(
        repository,
        2,
        (503, {"Retry-After": "7"}, b""),
        (429, {"Retry-After": formatdate(time.time() + 600, usegmt=True)}, b""),
        lambda body: (200, {}, body[: body.index(b"<resumptionToken")]),
        (500, {}, b""),
        lambda body: (200, {"Content-Encoding": "gzip"}, gzip.compress(body)),
    )
    assert harvest()["added"] == 5
    assert pauses == [7, pytest.approx(600, abs=60), 2, 10]


@pytest.mark.parametrize("status", [200, 400])
def test_an_expired_token_starts_the_list_again(repository, harvest, status):
    on_page(repository, 3, (status, {}, EXPIRED))
    report = harvest()
    assert (report["read"], report["added"], "badResumptionToken" in report["said"]) == (5, 5, True)


@pytest.mark.parametrize(
    ("replies", "requests"),
    [([(503, {"Retry-After": "86400"}, b"")], 1), ([(502, {}, b"")] * 5, 1), ([(500, {}, b"")] * 10, 8)],
)
def test_a_failed_run_loads_nothing_and_is_taken_up(repository, harvest, db, replies, requests):
    on_page(repository, 3, *replies)
    with pytest.raises(SverkaError, match="will go on from here"):
        harvest()
    assert not Path(db).exists()
    repository.put(1, "Новый Углич")
    assert (harvest()["added"], len(repository.lists())) == (5, requests)
    harvest()
    assert held(db)["id1"] == "Новый Углич"


@pytest.mark.parametrize("page_is_damaged", [False, True])
def test_a_killed_run_is_taken_up(repository, harvest, db, tmp_path, page_is_damaged):
    reached, killed = threading.Event(), threading.Event()
    on_page(repository, 3, lambda body: (reached.set(), killed.wait(60)) and (200, {}, b""))
    command = ["-m", "api.cli", "harvest", repository.url, "--db", db, "--folder", tmp_path / "pages"]
    with subprocess.Popen([sys.executable, *command]) as process:
        try:
            assert reached.wait(60)
            with pytest.raises(SverkaError, match="running already"):
                harvest()
        finally:
            process.kill()
            killed.set()
    if page_is_damaged:
        page = next(tmp_path.glob("pages/*/*/page-000002.xml.gz"))
        page.write_bytes(page.read_bytes()[:-20])
    assert (harvest()["added"], len(repository.lists())) == (5, 3 if page_is_damaged else 1)


def test_a_damaged_record_costs_no_others(repository, harvest):
    on_page(repository, 2, lambda body: (200, {}, body.replace("Мышкин".encode(), b"<b>")))
    report = harvest()
    assert (report["added"], report["rejected"]) == (4, 1)
    assert b"id3" in Path(report["rejects"][0]).read_bytes()


def test_a_password_is_sent_but_neither_shown_nor_kept(repository, harvest, db):
    report = harvest(url=repository.url.replace("//", "//anna:s%40cret@"))
    assert repository.logins == {"Basic YW5uYTpzQGNyZXQ="}
    assert "cret" not in json.dumps(report)
    assert harvest()["read"] == 0


def first_token_for_ever(arguments, body):
    return 200, {}, re.sub(rb"cursor%3D\d+", b"cursor%3D2", body)


@pytest.mark.parametrize(
    ("meddle", "flags", "words"),
    [
        (lambda *_: (200, {}, b"<html>Welcome</html>"), (), "other than OAI-PMH"),
        (lambda *_: (404, {}, b"<html>Gone</html>"), (), "HTTP 404"),
        (lambda arguments, _: "resumptionToken" in arguments and (200, {}, EXPIRED), (), "badResumptionToken"),
        (first_token_for_ever, (), "same page"),
        (lambda _, body: (200, {}, re.sub(rb"(?i)marc", b"mods", body)), (), "--prefix: oai_dc, mods21-xml"),
        (lambda *_: None, ("--prefix", "mods"), "cannotDisseminateFormat"),
        (lambda *_: None, ("--from", "yesterday"), "--from takes a date"),
        (lambda *_: None, ("--source", "a b"), "source's name"),
    ],
)
def test_a_refusal_names_its_cause(repository, harvest, db, meddle, flags, words):
    repository.meddle = meddle
    with pytest.raises(SverkaError, match=words):
        harvest(*flags)
    assert not Path(db).exists()


@pytest.mark.parametrize("url", ["", "example.invalid/oai", "http://", "http://[", "http://127.0.0.1:port/"])
def test_an_address_must_be_a_url(harvest, url):
    with pytest.raises(SverkaError, match="begins with http"):
        harvest(url=url)
