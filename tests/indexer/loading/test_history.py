"""Any load can be taken back exactly."""

import random

import pytest

from indexer.errors import InputError
from indexer.loading import change, history, rebuild, set_usage, undo
from indexer.loading.bookmarks import Bookmark
from indexer.loading.history import Load, history_of, still_kept


def state(library):
    snapshot = library.engine.snapshot()
    summary = snapshot.summary
    counts = (summary.types, summary.sources, summary.tags, summary.bookmarks)
    return list(snapshot.scan_stored()), list(snapshot.scan()), snapshot.filings("", 100), counts


@pytest.mark.parametrize("limit", [0, 1000])
def test_each_kind_of_load_is_undone_and_redone(library, record, monkeypatch, limit):
    monkeypatch.setattr(change, "UPDATE_LIMITS", (limit, limit))
    villages = [record(f"v{n}", f"215 $aСело {n}", "515 $5g$aКалининская область") for n in range(4)]
    steps = [
        lambda: library.load(record("r", "215 $aКалининская область"), *villages),
        lambda: library.load(
            record("r", "215 $aТверская область", version="2021"), bookmarks=[Bookmark("h", None, "1")]
        ),
        lambda: set_usage(library.engine, {"v1": 500}),
        lambda: library.load(villages[0], record("new", "215 $aНовое"), replace=True),
    ]
    states = [([], [], [], ({}, {}, {}, {}))]
    for step in steps:
        step()
        states.append(state(library))
    rebuild(library.engine)
    for expected in states[-2::-1]:
        undo(library.engine)
        assert state(library) == expected
    with pytest.raises(InputError, match="nothing to undo"):
        undo(library.engine)
    for expected in states[1:]:
        undo(library.engine, redo=True)
        assert state(library) == expected
    with pytest.raises(InputError, match="nothing to redo"):
        undo(library.engine, redo=True)


@pytest.mark.parametrize("engine_name", ["embedded"], scope="session")
def test_any_run_of_loads_and_undos_keeps_to_a_stack_of_states(library, record):
    rng = random.Random(16)
    library.load(record("0", "215 $aНачало"))
    done, undone = [state(library)], []
    for step in range(50):
        action = rng.choice(["load", "load", "undo", "undo", "redo"])
        if action == "load":
            chosen = rng.sample("01234567", rng.randint(1, 5))
            records = [record(n, f"215 $aМесто {n} {step}", f"515 $5g$3{rng.randrange(8)}") for n in chosen]
            library.load(*records, replace=rng.random() < 0.3)
            done, undone = [*done, state(library)], []
        elif action == "undo" and len(done) > 1:
            undo(library.engine)
            undone.append(done.pop())
        elif action == "redo" and undone:
            undo(library.engine, redo=True)
            done.append(undone.pop())
        elif action == "redo":
            with pytest.raises(InputError):
                undo(library.engine, redo=True)
        assert state(library) == done[-1], f"step {step}"


def test_a_load_that_changes_nothing_does_not_stand_in_the_way(library, record):
    library.load(record("1", "215 $aТверь"), record("2", "215 $aРжев"))
    assert [library.load(record("1", "215 $aТверь"), replace=True).load for _ in range(2)] == [2, None]
    undo(library.engine)
    assert library.ids() == ["1", "2"]


def test_old_loads_are_forgotten_with_what_they_kept(library, record, monkeypatch):
    monkeypatch.setattr(history, "MOST_LOADS", 2)
    for name in ("Тверь", "Калинин"):
        library.load(record("1", f"215 $a{name}"))
    (page,) = history_of(library.engine.snapshot())[-1].page_names
    for name in ("Ржев", "Торжок"):
        assert library.engine.snapshot().attachment(page)
        library.load(record("1", f"215 $a{name}"))
    assert [load.number for load in history_of(library.engine.snapshot())] == [3, 4]
    assert library.engine.snapshot().attachment(page) is None


def test_large_loads_are_kept_fewer_but_one_that_emptied_the_database_stays():
    rewrites = [Load(number, "", "", "index", 200_000, changed=150_000) for number in range(1, 9)]
    assert [load.number for load in still_kept(rewrites)] == [5, 6, 7, 8]
    mistake = [Load(1, "", "", "index", 200_000, removed=199_999)]
    mistake += [Load(number, "", "", "index", 1, changed=1) for number in range(2, 30)]
    assert still_kept(mistake) == mistake


def test_the_question_comes_only_when_most_of_that_source_would_go(library, record):
    records = [record(str(n), f"215 $aСело {n}") for n in range(4)]
    library.load(*records, source="a")
    library.load(*records, *[record(f"x{n}", f"215 $aГород {n}") for n in range(9)], source="b")
    before, asked = state(library), []
    retirements = [record(str(n), f"215 $aСело {n}", status="d", version="2021") for n in range(3)]
    for given, replace in ((records[:1], True), (retirements, False)):
        with pytest.raises(InputError, match="Nothing was changed"):
            library.load(*given, source="a", replace=replace, confirm=asked.append)
    assert asked == [("a", 3, 4)] * 2
    assert state(library) == before
    assert library.load(*records[:2], source="a", replace=True, confirm=asked.append).removed == 2


def test_users_own_work_outlasts_every_kind_of_load(library, record):
    library.load(record("1", "215 $aТверь"))
    library.engine.store.put("notes", "a", {"text": "моё"})
    library.load(record("2", "215 $aРжев"), replace=True)
    rebuild(library.engine)
    for _ in range(2):
        undo(library.engine)
    assert library.ids() == []
    assert library.engine.store.get("notes", "a").value == {"text": "моё"}
