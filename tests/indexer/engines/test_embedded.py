import json
import os
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path, PureWindowsPath

import pytest

from indexer.engines import open_engine
from indexer.engines.embedded import engine as embedded
from indexer.engines.embedded import snapshot as reading
from indexer.engines.embedded.layers import sqlite_uri
from indexer.errors import DatabaseError, InputError
from indexer.loading import load, rebuild

DATA = Path(__file__).parents[2] / "data"
RECORDS = DATA / "cases" / "marc21.txt"


@pytest.fixture
def folder(tmp_path):
    path = tmp_path / "моя база #1?%20.db"
    load(open_engine(str(path)), [RECORDS])
    return path


def generation(folder):
    (path,) = folder.glob("*.sqlite")
    return path


def update(folder, number):
    path = folder.parent / "update.txt"
    path.write_text(f"LDR 00000nz##a2200000n##4500\n001 new{number}\n151 ##$aНовое {number}\n", encoding="utf-8")
    engine = open_engine(str(folder))
    load(engine, [path])
    return engine.snapshot()


def test_an_update_leaves_the_full_layer_alone_until_there_is_no_more_room(folder, monkeypatch):
    monkeypatch.setattr(reading, "ROOM_LIMITS", (3, 3))
    full = generation(folder)
    content = full.read_bytes()
    for number in range(3):
        top = update(folder, number).path
        assert set(folder.glob("*.sqlite")) == {full, top}
        assert full.read_bytes() == content
    assert update(folder, 3).count() == 13
    assert generation(folder) != full


def test_an_update_whose_full_layer_is_missing_is_reported_and_kept(folder):
    full = generation(folder)
    top = update(folder, 1).path
    full.unlink()
    with pytest.raises(DatabaseError, match=f"{full.name} cannot be read"):
        update(folder, 2)
    assert generation(folder) == top


def test_a_network_share_is_named_as_sqlite_wants(folder):
    assert sqlite_uri(PureWindowsPath(r"\\server\share\a b"), "mode=ro") == "file:////server/share/a%20b?mode=ro"
    assert sqlite_uri(PureWindowsPath(r"C:\db\a"), "mode=ro") == "file:///C:/db/a?mode=ro"
    if os.name != "nt":  # where //tmp/x is /tmp/x
        as_share = sqlite_uri(PureWindowsPath(f"/{generation(folder)}"), "mode=ro")
        with closing(sqlite3.connect(as_share, uri=True)) as database:
            assert database.execute("SELECT count(*) FROM records").fetchone() == (9,)


@pytest.mark.parametrize("step", ["rename", "replace", "read_bytes"])
def test_a_load_waits_for_a_file_that_another_process_has_open(folder, monkeypatch, step):
    real, refusals = getattr(Path, step), [PermissionError(13, "Access is denied")] * 3

    def as_on_windows(path, *target):
        if refusals and path.parent == folder:
            raise refusals.pop()
        return real(path, *target)

    monkeypatch.setattr(Path, step, as_on_windows)
    assert update(folder, 1).count() == 10
    assert not refusals


def test_a_pointer_that_is_never_let_go_fails_the_load_and_nothing_else(folder, monkeypatch):
    def refuse(path, target):
        raise PermissionError(13, "Access is denied")

    before = set(folder.iterdir())
    monkeypatch.setattr(embedded, "WRITER_PATIENCE", 0.05)
    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(DatabaseError, match=r"Access is denied\. The database is as it was"):
        update(folder, 1)
    assert set(folder.iterdir()) == before


def test_a_database_of_format_1_is_rebuilt_and_used(tmp_path):
    """Every release must pass this with the dump unchanged."""
    name = "sverka-0123456789abcdef.sqlite"
    with closing(sqlite3.connect(tmp_path / name)) as database:
        database.executescript((DATA / "format-1.sql").read_text(encoding="utf-8"))
    (tmp_path / "sverka.json").write_text(json.dumps({"format": 1, "generation": name}))
    engine = open_engine(str(tmp_path))
    assert rebuild(engine, if_stale=True).types == {"place": 2, "person": 1}
    town, person = engine.snapshot().get(["lib:town", "tolstoy"])
    assert (town.heading, town.parents) == ("Ржев, город", ("lib:region",))
    assert person.heading.startswith("Толстой")
    assert engine.snapshot().stored(["lib:town"])["lib:town"].usage == 12


def test_a_newer_format_is_refused_by_name_and_left_alone(folder):
    (folder / "sverka.json").write_text('{"format": 7, "shards": []}')
    engine = open_engine(str(folder))
    for attempt in (engine.snapshot, lambda: load(engine, [RECORDS])):
        with pytest.raises(DatabaseError, match="format 7, from a newer release"):
            attempt()
    assert generation(folder).exists()


@pytest.mark.parametrize("pointer", ["", "[]", '{"format": 1, "generation": "../other.sqlite"}'])
def test_a_damaged_pointer_is_reported_and_nothing_is_swept(folder, pointer):
    (folder / "sverka.json").write_text(pointer)
    with pytest.raises(DatabaseError, match=r"damaged: sverka\.json"):
        load(open_engine(str(folder)), [RECORDS])
    assert generation(folder).exists()


@pytest.mark.parametrize(
    "damage", [Path.unlink, lambda path: os.truncate(path, 9000), lambda path: path.write_text("x")]
)
def test_a_damaged_generation_is_reported(folder, damage):
    damage(generation(folder))
    with pytest.raises(DatabaseError, match="is damaged"):
        open_engine(str(folder)).snapshot()


def test_records_that_lost_their_pointer_are_not_swept_and_the_advice_works(folder):
    full = generation(folder)
    update(folder, 1)
    full.touch()  # as a careless copy would
    (folder / "sverka.json").unlink()
    engine = open_engine(str(folder))
    for attempt in (engine.snapshot, lambda: load(engine, [RECORDS])):
        with pytest.raises(DatabaseError, match="has lost") as refusal:
            attempt()
    (folder / "sverka.json").write_text(str(refusal.value).partition(" anew as ")[2])
    assert engine.snapshot().count() == 10


def test_a_rebuild_mends_a_damaged_index(folder):
    with closing(sqlite3.connect(generation(folder))) as database:
        database.executescript("DROP TABLE entries")
    engine = open_engine(str(folder))
    with pytest.raises(DatabaseError, match="sverka rebuild"):
        engine.snapshot().get(["yar-obl"])
    rebuild(engine)
    assert engine.snapshot().get(["pereslavl"])[0].parents == ("pereslavl-d",)


def test_only_sverkas_own_leftovers_are_swept(folder):
    theirs = {"notes.txt", "sverka-backup.sqlite", "sverka-0123456789abcdef.sqlite.bak"}
    for name in (*theirs, "sverka-0123456789abcdef.sqlite", "sverka-0123456789abcdef.draft"):
        (folder / name).write_text("x")
    engine = open_engine(str(folder))
    rebuild(engine)
    assert set(os.listdir(folder)) == {*theirs, "sverka.json", "sverka.lock", engine.snapshot().path.name}


def test_reading_writes_nothing(folder):
    update(folder, 1)
    (folder / "sverka.lock").unlink()
    before = {path: path.stat().st_mtime_ns for path in (folder, *folder.iterdir())}
    assert open_engine(str(folder)).snapshot().count() == 10
    assert {path: path.stat().st_mtime_ns for path in (folder, *folder.iterdir())} == before


def test_a_snapshot_outlives_its_file_in_any_thread(folder):
    update(folder, 1)
    engine = open_engine(str(folder))
    old = engine.snapshot()
    expected = list(old.scan())
    rebuild(engine)
    assert not old.path.exists()
    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(lambda _: old.find([], 20) == list(old.scan()) == expected, range(40)))


def test_what_cannot_be_a_database_is_named(tmp_path):
    (tmp_path / "file").write_text("x")
    engine = open_engine(str(tmp_path / "file"))
    for attempt in (engine.snapshot, lambda: load(engine, [RECORDS])):
        with pytest.raises(DatabaseError, match="is a file"):
            attempt()
    with pytest.raises(InputError, match="http://") as refusal:
        open_engine("htp://user:secret@localhost/index")
    assert "secret" not in str(refusal.value)
