"""What the store of users' work does on every engine."""

import io
import random
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from api.workspace.files import PART_BYTES, Files
from api.workspace.watched import Watched, until_seen
from indexer.engines import open_engine
from indexer.engines.store import NEW
from indexer.errors import ConflictError, DatabaseError, NotFoundError
from indexer.loading import load, rebuild
from tests.conftest import CASES


@pytest.fixture
def engine(new_db):
    with closing(open_engine(new_db())) as opened:
        yield opened


@pytest.fixture
def store(engine):
    return engine.store


def keys(items):
    return [item.key for item in items]


def test_reading_an_unused_store_makes_nothing(store, tmp_path):
    for each in (store, open_engine(str(tmp_path / "db")).store):
        assert (each.get("a", "k"), each.page("a"), each.count("a"), each.stamp("a")) == (None, [], 0, "")
        assert list(each.everything()) == []
        each.clear("a")
    assert not (tmp_path / "db").exists()


def test_a_write_that_names_a_version_needs_it(store):
    first = store.put("a", "ключ/1", {"n": 1.5, "list": ("x", None)}, NEW)
    assert store.get("a", "ключ/1") == ("ключ/1", {"n": 1.5, "list": ["x", None]}, first.version)
    assert store.get("b", "ключ/1") is None
    second = store.put("a", "ключ/1", {"n": "two"}, first.version)
    for stale in (NEW, first.version):
        with pytest.raises(ConflictError):
            store.put("a", "ключ/1", {}, stale)
        with pytest.raises(ConflictError):
            store.delete("a", "ключ/1", stale)
    assert store.get("a", "ключ/1") == second
    store.delete("a", "ключ/1", second.version)
    store.delete("a", "ключ/1")
    with pytest.raises(ConflictError):
        store.put("a", "ключ/1", {}, second.version)


def test_no_update_is_lost_among_writers(store):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: store.update("a", "k", lambda old: {"n": old["n"] + 1 if old else 1}), range(16)))
    assert store.get("a", "k").value == {"n": 16}


def test_pages_go_by_code_point_within_a_prefix(store):
    inside = ["p/", "p/1", "p/Z", "p/a", "p/я", "p/\uffee", "p/😀"]
    store.put_many("a", {key: {} for key in ["p", "p0", "o", *reversed(inside)]})
    store.put("b", "p/2", {})
    assert keys(store.scan("a", "p/", at_once=2)) == inside
    assert keys(store.page("a", "p/", after="p/Z", limit=2)) == ["p/a", "p/я"]
    assert keys(store.page("a", "p/", after="p/Z", backwards=True)) == ["p/1", "p/"]
    assert keys(store.page("a", "p/", limit=1, backwards=True)) == ["p/😀"]
    assert (store.count("a", "p/"), store.count("a")) == (7, 10)
    store.clear("a", "p/")
    assert (keys(store.scan("a")), store.count("b")) == (["o", "p", "p0"], 1)


def test_a_watcher_builds_again_only_after_a_change(store):
    built = []
    watched = Watched(store, "a", lambda items: built.append(1) or {item.key: item.value for item in items})
    for change, expected in [
        (lambda: None, {}),
        (lambda: store.put_many("a", {"j": {}, "k": {}}), {"j": {}, "k": {}}),
        (lambda: store.put("a", "k", {"n": 1}), {"j": {}, "k": {"n": 1}}),
        (lambda: store.delete("a", "j"), {"k": {"n": 1}}),
        (lambda: store.put("b", "k", {}), {"k": {"n": 1}}),
    ]:
        change()
        until_seen()
        assert watched.get() == expected
    assert len(built) == 4


def test_everything_goes_back_on_another_engine_with_its_files(store, tmp_path):
    data = random.Random(1).randbytes(2 * PART_BYTES + 5)
    Files(store).write("big", io.BytesIO(data))
    kept = store.put("a", "k", {"n": 1})
    assert store.obstacle() is None
    other = open_engine(str(tmp_path / "db")).store
    other.put_back(store.everything())
    assert (other.collections(), other.get("a", "k")) == (["a", "file-parts", "files"], kept)
    Files(other).read("big", out := io.BytesIO())
    assert out.getvalue() == data
    Files(store).delete("big")
    assert store.collections() == ["a"]
    with pytest.raises(NotFoundError):
        Files(store).read("big", io.BytesIO())


def test_loads_and_rebuilds_leave_it_alone(engine):
    kept = engine.store.put("a", "k", {"n": 1})
    load(engine, [CASES / "marc21.txt"])
    load(engine, [CASES / "marc21.txt"], replace=True)
    rebuild(engine)
    assert list(engine.store.everything()) == [("a", kept)]


def test_a_deleted_file_gives_its_room_back(tmp_path):
    files = Files(open_engine(str(tmp_path)).store)
    files.write("big", io.BytesIO(random.Random(1).randbytes(12 * PART_BYTES)))
    files.delete("big")
    assert (tmp_path / "workspace.sqlite").stat().st_size < 100_000


def test_a_newer_or_damaged_store_is_refused_by_name(tmp_path):
    store = open_engine(str(tmp_path)).store
    store.put("a", "k", {})
    with closing(sqlite3.connect(tmp_path / "workspace.sqlite")) as db:
        db.execute("PRAGMA user_version = 2")
    for use in (lambda: store.get("a", "k"), lambda: store.put("a", "k", {})):
        with pytest.raises(DatabaseError, match="newer release"):
            use()
    (tmp_path / "workspace.sqlite").write_bytes(b"junk" * 500)
    with pytest.raises(DatabaseError, match=r"workspace\.sqlite cannot be read"):
        store.get("a", "k")


def test_everything_is_of_one_moment(store):
    store.put_many("a", {f"{number:03}": {} for number in range(120)})
    store.put("b", "gone", {})
    documents = store.everything()
    first = next(documents)
    store.put("a", "new", {})
    store.delete("b", "gone")
    assert [item.key for _, item in (first, *documents)] == [*(f"{number:03}" for number in range(120)), "gone"]
