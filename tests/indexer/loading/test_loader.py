from pathlib import Path

import pytest

from indexer.errors import DatabaseError, InputError
from indexer.formats.marc.writer import write_records
from indexer.formats.reader import read_records
from indexer.keys import word_key
from indexer.loading import change, intake, load, rebuild, set_usage, workers, writer

CASES = Path(__file__).parents[2] / "data" / "cases"
BOOK = "LDR 00000nam0#2200000###450#\n001 book\n100 ##$a20200101d2020####u##y0rusy50######ca\n200 1#$aКнига$fАвтор\n"


def counts(report):
    names = ("added", "updated", "retired", "unchanged", "outdated", "repeated", "rejected")
    found = {name: getattr(report, name) for name in names if getattr(report, name)}
    assert sum(found.values()) == report.read
    return found


def as_iso2709(path):
    converted = path.with_suffix(".mrc")
    with converted.open("wb") as out:
        write_records((read.record for read in read_records(path)), out, "iso2709")
    return converted


def test_005_decides_which_version_stands(library, record):
    library.load(*[record(name, f"215 $a{name}") for name in ("same", "newer", "older", "gone", "undated")])
    report = library.load(
        record("same", "215 $asame"),
        record("newer", "215 $aНовое", version="2021"),
        record("older", "215 $aСтарое", version="2019"),
        record("gone", "215 $agone", version="2021", status="d"),
        record("undated", "215 $aБез даты", version=""),
        record("new", "200 $aНовиков"),
    )
    assert counts(report) == {"added": 1, "updated": 2, "retired": 1, "unchanged": 1, "outdated": 1}
    assert [library[each].heading for each in ("newer", "older", "undated")] == ["Новое", "older", "Без даты"]
    assert library["gone"].status == "deleted"
    assert (report.summary.types, report.summary.tags) == ({"place": 5, "person": 1}, {"215": 5, "200": 1})


def test_loading_the_same_file_again_writes_nothing(library, record):
    library.load(record("1", "215 $aТверь"))
    before = library.engine.snapshot()
    assert counts(library.load(record("1", "215 $aТверь"))) == {"unchanged": 1}
    assert library.engine.snapshot() is before


@pytest.mark.parametrize("notice_first", [False, True])
def test_a_notice_of_deletion_needs_no_heading(library, record, notice_first):
    versions = [record("1", "215 $aТверь, город"), record("1", version="2021", status="d")]
    for version in reversed(versions) if notice_first else versions:
        library.load(version)
    assert (library["1"].status, library["1"].heading, library["1"].type) == ("deleted", "Тверь, город", "place")


def test_replace_swaps_one_source_whatever_005_says(library, record):
    library.load(record("1", "215 $aТверь"), record("2", "215 $aРжев"), source="a")
    library.load(record("2", "215 $aТула"))
    report = library.load(record("1", "215 $aКалинин", version="2019"), source="a", replace=True)
    assert (counts(report), report.removed, report.summary.sources) == ({"updated": 1}, 1, {"": 1, "a": 1})
    assert library.ids() == ["a:1", "2"]
    snapshot = library.engine.snapshot()
    assert list(snapshot.words("place", ["тверь", "ржев", "калинин"])) == ["калинин"]
    assert snapshot.count([[word_key("place", "ржев")]]) == 0


def test_a_cut_off_file_does_not_empty_the_source_it_replaces(library, record):
    whole = as_iso2709(library.file(*[record(str(number), f"215 $aСело {number}") for number in range(4)]))
    load(library.engine, [whole])
    whole.write_bytes(whole.read_bytes()[: whole.stat().st_size // 2 + 40])
    report = load(library.engine, [whole], replace=True)
    assert (counts(report), len(library.ids())) == ({"unchanged": 2, "rejected": 1}, 4)
    assert "Nothing was removed" in report.warnings[0]


def test_rejected_records_are_named_and_kept_while_the_rest_load(library, record, tmp_path):
    file = library.file(
        record("1", "215 $aТверь"), record("", "215 $aРжев"), BOOK, record("1", "215 $aТула"), record("2", "215 $aОрёл")
    )
    report = load(library.engine, [file], rejects=tmp_path / "rejects")
    causes = {problem.number: problem.cause for problem in report.problems}
    assert sorted(causes) == [2, 3, 4]
    assert "no id (001)" in causes[2]
    assert "bibliographic" in causes[3]
    assert "repeats that of record 1" in causes[4]
    assert (library.ids(), library["1"].heading) == (["1", "2"], "Тверь")
    kept = [read.record.fields[-1]["a"] for read in read_records(tmp_path / "rejects")]
    assert sorted(kept) == ["Книга", "Ржев", "Тула"]
    assert f"{file}, record 4: " in (tmp_path / "rejects.log").read_text(encoding="utf-8")


def test_a_repeated_id_is_a_version_where_005_or_a_later_file_says_so(library, record):
    first = library.file(
        record("1", "215 $aТверь", version="2021"), record("1", "215 $aКалинин"), record("2", "215 $aА")
    )
    report = load(library.engine, [first, library.file(record("2", "215 $aБ"))])
    assert counts(report) == {"added": 2, "repeated": 2}
    assert (library["1"].heading, library["2"].heading) == ("Тверь", "Б")
    assert "«Калинин» has the id (001) of record 1, «Тверь»" in report.warnings[0]


def test_an_id_cannot_take_over_a_record_of_another_source(library, record):
    library.load(record("1", "215 $aТверь"), source="a")
    assert counts(library.load(record("a:1", "215 $aТула"), record("2", "215 $aРжев"))) == {"added": 1, "rejected": 1}
    assert library["a:1"].heading == "Тверь"


def test_strict_loads_nothing(library, record):
    library.load(record("1", "215 $aТверь"))
    with pytest.raises(InputError, match=r"(?s)Nothing was loaded.*record 2: .*no id"):
        library.load(record("2", "215 $aРжев"), record("", "215 $aТула"), strict=True)
    assert library.ids() == ["1"]


def test_a_file_of_other_records_makes_no_database(library):
    with pytest.raises(InputError, match="bibliographic"):
        library.load(BOOK)
    assert not library.engine.exists()


def test_arguments_that_would_do_harm_are_refused(library, record):
    file = library.file(record("1", "215 $aТверь"))
    with pytest.raises(InputError, match="both a file to load and the rejects file"):
        load(library.engine, [file], rejects=file)
    with pytest.raises(InputError, match="source's name"):
        load(library.engine, [file], source="a:b")
    with pytest.raises(InputError, match="no such file"):
        load(library.engine, [file, file.with_name("missing")])
    with pytest.raises(DatabaseError, match="sverka index"):
        rebuild(library.engine)


def test_usage_reorders_and_outlasts_reloads_and_rebuilds(library, record):
    records = [record("city", "215 $aИваново, город"), record("village", "215 $aИваново, деревня")]
    library.load(*records)

    def order():
        return [entry.id for entry in library.engine.snapshot().scan()]

    assert order() == ["city", "village"]
    assert set_usage(library.engine, {"village": 100_000, "absent": 3}) == (1, 1, ["absent"])
    library.load(records[0], record("village", "215 $aИваново, село", version="2021"), replace=True)
    rebuild(library.engine)
    assert order() == ["village", "city"]
    with pytest.raises(InputError, match="No record has any"):
        set_usage(library.engine, {"absent": 3})
    set_usage(library.engine, {"city": 1})
    assert order() == ["city", "village"]


def test_worker_processes_make_the_same_database(new_library, monkeypatch):
    def contents(library):
        report = load(library.engine, [CASES / "marc21.txt", CASES / "rusmarc.txt", library.file(BOOK)])
        snapshot = library.engine.snapshot()
        return counts(report), list(snapshot.scan()), snapshot.filings("", 500), snapshot.words("context", ["россия"])

    alone = contents(new_library())
    monkeypatch.setattr(workers, "cores", lambda: 2)
    for module in (intake, writer):
        monkeypatch.setattr(module, "BATCH", 7)
    assert contents(new_library()) == alone
    assert alone[0] == {"added": 100, "rejected": 1}


def test_an_index_made_by_other_analyzers_is_rebuilt_whole(library, record, monkeypatch):
    library.load(record("1", "215 $aТверь"))
    before = library.engine.snapshot()
    rebuild(library.engine, if_stale=True)
    assert library.engine.snapshot() is before
    monkeypatch.setattr(change, "fingerprint", lambda: "next")
    assert rebuild(library.engine, if_stale=True).fingerprint == "next"
    assert library["1"].heading == "Тверь"
