import json
import os
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from indexer.engines import open_engine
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
    (folder / "sverka.json").unlink()
    engine = open_engine(str(folder))
    for attempt in (engine.snapshot, lambda: load(engine, [RECORDS])):
        with pytest.raises(DatabaseError, match="has lost") as refusal:
            attempt()
    (folder / "sverka.json").write_text(str(refusal.value).partition(" anew as ")[2])
    assert engine.snapshot().count() == 9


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
    (folder / "sverka.lock").unlink()
    before = {path: path.stat().st_mtime_ns for path in (folder, *folder.iterdir())}
    assert open_engine(str(folder)).snapshot().count() == 9
    assert {path: path.stat().st_mtime_ns for path in (folder, *folder.iterdir())} == before


def test_a_snapshot_outlives_its_file_in_any_thread(folder):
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
