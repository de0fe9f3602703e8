import gzip
import io
import json
import random
import subprocess
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest
from typer.testing import CliRunner

from api.backup import saving
from api.backup.archive import Archive
from api.cli.main import app
from api.workspace.files import PART_BYTES, Files
from api.workspace.tokens import list_tokens, make_token, withdraw_token
from indexer.engines import open_engine
from indexer.engines.elastic import searcher
from indexer.errors import InputError, SverkaError
from indexer.loading import load, set_usage, undo
from indexer.loading.bookmarks import Bookmark
from indexer.loading.history import before, history_of
from tests.api.conftest import SVERKA, environment
from tests.api.http.routes.test_lists import upload, wait_for
from tests.conftest import CASES

DATA = Path(__file__).parents[2] / "data"
RENAMED = "LDR 00000nz##a2200000n##4500\n001 uglich\n151 ##$a{}, город\n"


def sverka(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).stdout


def rename(engine, folder, name, **options):
    (folder / "renamed.txt").write_text(RENAMED.format(name), "utf-8")
    load(engine, [folder / "renamed.txt"], source="oai", **options)


def fill(db, folder):
    with closing(open_engine(db)) as engine:
        load(engine, [CASES / "marc21.txt", DATA / "formats" / "harvest-1.xml"], source="oai")
        load(engine, [CASES / "marc21.txt"])
        set_usage(engine, {"oai:mologa": 7})
        rename(engine, folder, "Углече Поле", bookmarks=[Bookmark("repository", None, "2026-01-11")])
        Files(engine.store).write("list", io.BytesIO(random.Random(1).randbytes(PART_BYTES + 1)))
        engine.store.put_many("rows", {f"ряд {number}": {"text": "а\n\u2028б"} for number in range(120)})
    return db


def everything(db):
    with closing(open_engine(db)) as engine:
        snapshot = engine.snapshot()
        return {
            "summary": replace(snapshot.summary, loaded=""),
            "records": list(snapshot.scan_stored()),
            "entries": list(snapshot.scan()),
            "history": [(each, list(before(snapshot, each))) for each in history_of(snapshot)],
            "workspace": list(engine.store.everything()),
        }


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    return fill(str(folder / "db"), folder)


@pytest.fixture(scope="module")
def saved(original, tmp_path_factory):
    return Path(json.loads(sverka("backup", tmp_path_factory.mktemp("saved"), "--db", original, "--json"))["file"])


def test_there_and_back_again(original, saved, new_db, tmp_path):
    there, back = new_db(), str(tmp_path / "back")
    report = json.loads(sverka("restore", saved, "--db", there, "--json"))
    assert (report["loads"], report["documents"]) == (4, 123)
    sverka("backup", tmp_path / "again.gz", "--db", there)
    sverka("restore", tmp_path / "again.gz", "--db", back)
    assert everything(there) == everything(back) == everything(original)
    with closing(open_engine(there)) as engine:
        undo(engine)
        assert (engine.snapshot().get(["oai:uglich"])[0].heading, engine.snapshot().summary.bookmarks) == (
            "Углич, город",
            {},
        )
        assert load(engine, [DATA / "formats" / "harvest-2.xml"], source="oai").retired == 1


def test_a_reviewed_list_is_saved_from_a_running_server_and_served_again(new_db, tmp_path, open_client):
    db, copy = fill(str(tmp_path / "db"), tmp_path), new_db()
    client = open_client(db)
    url = upload(client, "Название\nМолога\nНеведомое\n".encode())
    client.post(f"{url}/start")
    wait_for(client, url, "done")
    assert client.put(f"{url}/rows/2", json={"id": "oai:uglich"}).status_code == 200
    sverka("backup", tmp_path / "backup", "--db", db)
    sverka("restore", tmp_path / "backup", "--db", copy)
    result = open_client(copy).get(f"{url}/download?format=csv").text
    assert "Углече Поле" in result
    assert result == client.get(f"{url}/download?format=csv").text


def test_through_a_pipe(original, tmp_path):
    with subprocess.Popen([*SVERKA, "backup", "-", "--db", original], stdout=subprocess.PIPE, env=environment()) as one:
        command = [*SVERKA, "restore", "-", "--db", tmp_path / "db"]
        subprocess.run(command, stdin=one.stdout, env=environment(), check=True, timeout=120)
    assert everything(str(tmp_path / "db")) == everything(original)


def test_a_backup_of_the_first_format_is_still_restored(tmp_path):
    sverka("restore", DATA / "backup-1.jsonl", "--db", tmp_path / "db")
    sverka("undo", "--db", tmp_path / "db")
    held = everything(str(tmp_path / "db"))
    assert sorted(entry.heading for entry in held["entries"]) == ["Молога, город", "Углич, город"]
    assert [stored.usage for stored in held["records"]] == [0, 7]
    assert [item.value for _, item in held["workspace"]] == [{"text": "Тверь"}]


@pytest.mark.parametrize("at", ["first", "middle", "history"])
def test_loads_during_a_backup_leave_it_of_one_state(new_db, tmp_path, monkeypatch, at):
    db = fill(new_db(), tmp_path)
    states = [everything(db)]

    def load_twice(*_):
        if len(states) == 1:
            with closing(open_engine(db)) as writer:
                rename(writer, tmp_path, "Первый")
                rename(writer, tmp_path, "Второй")
            states.append(everything(db))

    monkeypatch.setattr(searcher, "PAGE", 4)
    monkeypatch.setattr(saving, "PROGRESS_STEP", 1)
    if at != "middle":
        name = "history_of" if at == "first" else "before"
        real = getattr(saving, name)
        monkeypatch.setattr(saving, name, lambda *given: load_twice() or real(*given))
    with closing(open_engine(db)) as engine, (tmp_path / "backup").open("wb") as out:
        saving.write_backup(engine, out, load_twice if at == "middle" else lambda *_: None)
    sverka("restore", tmp_path / "backup", "--db", tmp_path / "copy")
    assert len(states) == 2
    assert everything(str(tmp_path / "copy")) in states


def test_any_damage_is_noticed(tmp_path):
    plain = (DATA / "backup-1.jsonl").read_bytes()
    lines = plain.splitlines(keepends=True)
    packed = gzip.compress(plain)
    damaged = [whole[:size] for whole in (plain, packed) for size in range(len(whole))]
    damaged += [plain[:at] + bytes([plain[at] ^ 1]) + plain[at + 1 :] for at in range(len(plain))]
    damaged += [packed[:at] + bytes([packed[at] ^ 255]) + packed[at + 1 :] for at in range(10, len(packed))]
    damaged += [b"".join(lines[:at] + lines[at + 1 :]) for at in range(len(lines))] + [plain * 2, packed + b"x"]
    assert Archive(io.BytesIO(packed), "x").contents.records == 2
    for content in damaged:
        with pytest.raises(InputError):
            Archive(io.BytesIO(content), "x")


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda content: content[:-30], "cut off"),
        (lambda content: gzip.decompress(content).replace("ряд 119".encode(), b"119"), "checksum"),
        (lambda content: gzip.decompress(content).replace(b'backup",1', b'backup",2'), "newer release"),
        (lambda content: (CASES / "marc21.txt").read_bytes(), "not a backup"),
    ],
)
def test_a_damaged_backup_changes_nothing(saved, original, tmp_path, spoil, words):
    held = everything(original)
    (tmp_path / "bad").write_bytes(spoil(saved.read_bytes()))
    for flags in (("--db", original, "--replace"), ("--db", tmp_path / "new"), ("--check",)):
        with pytest.raises(InputError, match=words):
            sverka("restore", tmp_path / "bad", *flags)
    assert everything(original) == held
    assert not (tmp_path / "new").exists()


def test_nothing_is_overwritten_unasked(saved, original, new_db, tmp_path, open_client):
    with pytest.raises(SverkaError, match="exists already"):
        sverka("backup", saved, "--db", original)
    db = new_db()
    with closing(open_engine(db)) as engine:
        mine = engine.store.put("rows", "mine", {})
        with pytest.raises(SverkaError, match="not empty"):
            sverka("restore", saved, "--db", db)
        rename(engine, tmp_path, "Иной")
    with pytest.raises(SverkaError, match="not empty"):
        sverka("restore", saved, "--db", db, "--keep-workspace")
    client = open_client(db)
    assert client.get("/health").json()["records"] == 1
    sverka("restore", saved, "--db", db, "--replace", "--keep-workspace")
    assert everything(db) == everything(original) | {"workspace": [("rows", mine)]}
    assert client.get("/search?q=Молога").json()["results"][0]["id"] == "oai:mologa"
    sverka("restore", saved, "--db", db, "--replace")
    assert everything(db) == everything(original)


def test_tokens_come_back_but_a_withdrawn_one_stays_withdrawn(tmp_path, open_client):
    db, copy = str(tmp_path / "db"), str(tmp_path / "copy")
    with closing(open_engine(db)) as engine:
        rename(engine, tmp_path, "Углич")
        secret = make_token(engine.store, "Анна", "reader")
        sverka("backup", tmp_path / "backup", "--db", db)
        withdraw_token(engine.store, "Анна")
        make_token(engine.store, "Борис", "editor")
        tokens = list_tokens(engine.store)
        for each in (db, copy):
            sverka("restore", tmp_path / "backup", "--db", each, "--replace")
        assert list_tokens(engine.store) == tokens
    client = open_client(copy)
    assert [client.get(f"/search?q=Углич&token={token}").status_code for token in (secret, "")] == [200, 401]


def test_a_damaged_database_is_left_as_it_is(saved, tmp_path):
    (tmp_path / "sverka.json").write_text("{")
    with pytest.raises(SverkaError, match="into a new --db"):
        sverka("restore", saved, "--db", tmp_path, "--replace")
    assert (tmp_path / "sverka.json").read_text() == "{"


def test_a_failed_backup_leaves_no_file(tmp_path):
    with pytest.raises(SverkaError, match="no database"):
        sverka("backup", tmp_path / "backup", "--db", tmp_path / "none")
    assert list(tmp_path.iterdir()) == []
