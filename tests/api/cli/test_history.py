import json
import os
import subprocess
import sys
from datetime import date, timedelta
from pathlib import Path

import pytest
from typer.testing import CliRunner

from api.cli.main import app
from indexer.errors import InputError
from indexer.formats.tables.reader import read_rows
from indexer.loading import history


def record(record_id, heading, *replacements, deleted=False):
    lines = [f"LDR 00000{'d' if deleted or replacements else 'n'}z##a2200000n##4500", f"001 {record_id}"]
    return "\n".join([*lines, f"151 ##$a{heading}", *[f"682 ##{each}" for each in replacements]]) + "\n"


TOWNS = {"1": "Калинин", "2": "Молога", "3": "Щербинка", "4": "Москва", "5": "Чехословакия", "6": "=Ржев"}


@pytest.fixture
def db(new_db):
    return new_db()


@pytest.fixture
def sverka(db, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        result = CliRunner().invoke(app, [*arguments, "--db", db], catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return result

    def index(*records, options=()):
        Path("in.txt").write_text("\n".join(records), encoding="utf-8")
        return run("index", "in.txt", *options)

    run.index = index
    run.json = lambda *arguments: json.loads(run(*arguments, "--json").stdout)
    index(*[record(*town) for town in TOWNS.items()])
    return run


def changes(sverka, *options):
    columns = ("load", "change", "old_heading", "new_id", "new_heading")
    return sorted(tuple(row[name] for name in columns) for row in sverka.json("changes", *options)["changes"])


def test_a_script_goes_on_and_is_told_how_to_undo(sverka, db):
    result = sverka.index(record("1", "Калинин"), options=["--replace"])
    assert "5 of the 6 records" in result.stderr
    assert f"sverka undo --db {db}" in result.stderr
    assert "index in.txt --replace" in sverka("history").stdout
    assert "holds 6 records" in sverka("undo").stdout
    listed = sverka.json("history")
    assert [(load["removed"], load["records"], load["undone"], load["undoes"]) for load in listed["loads"]] == [
        (0, 6, False, None),
        (5, 1, True, None),
        (0, 6, False, 2),
    ]
    assert listed["next_undo"] == 1
    assert sverka.json("undo", "--redo")["database"]["records"] == 1


@pytest.mark.skipif(os.name == "nt", reason="needs a pseudo-terminal")
@pytest.mark.parametrize("engine_name", ["embedded"], scope="session")
@pytest.mark.parametrize(("typed", "flags", "left"), [("\n", [], 6), ("\x04", [], 6), ("да\n", [], 1), ("", ["-y"], 1)])
def test_a_terminal_is_asked_first(sverka, db, typed, flags, left):
    Path("one.txt").write_text(record("1", "Калинин"), encoding="utf-8")
    ours, theirs = os.openpty()
    os.write(ours, typed.encode())
    command = [sys.executable, "-m", "api.cli", "index", Path("one.txt").absolute(), "--replace", "--db", db, *flags]
    root = Path(__file__).parents[3]
    done = subprocess.run(command, cwd=root, stdin=theirs, stderr=theirs, timeout=120, check=False)
    shown = os.read(ours, 1 << 16)
    os.close(ours)
    os.close(theirs)
    assert (b"5 of the 6 records that have no source's name. Go on?" in shown) == (not flags)
    assert (done.returncode, sverka.json("info")["records"]) == (int(left == 6), left)


def test_changes_put_each_old_heading_beside_what_stands_now(sverka):
    assert changes(sverka) == []
    sverka.index(record("1", "Тверь, город"), record("7", "Чехия"), record("8", "Новая Москва"))
    sverka.index(record("2", "Молога", deleted=True), record("3", "Щербинка", "$aНовая Москва$08"))
    later = [record("1", "Тверь"), record("5", "Чехословакия", "$aЧехия$07", "$aСловакия")]
    sverka.index(*later, record("8", "Новая Москва", "$aМосква$04"), record("4", "Москва") + "451 ##$aMoscow\n")
    last = [
        (4, "changed", "Тверь, город", "1", "Тверь"),
        (4, "merged", "Новая Москва", "4", "Москва"),
        (4, "split", "Чехословакия", "", "Словакия"),
        (4, "split", "Чехословакия", "7", "Чехия"),
    ]
    earlier = [(2, "changed", "Калинин", "1", "Тверь"), (3, "deleted", "Молога", "", "")]
    earlier.append((3, "merged", "Щербинка", "4", "Москва"))
    assert changes(sverka) == changes(sverka, "--since", "3") == last
    assert changes(sverka, "--since", "1") == changes(sverka, "--since", "01.02.2001") == earlier + last
    assert changes(sverka, "--since", str(date.today() + timedelta(2))) == changes(sverka, "--since", "4") == []
    assert "Тверь, город [1]" in sverka("changes").stdout
    sverka("undo")
    assert (5, "restored", "Чехословакия", "5", "Чехословакия") in changes(sverka)
    assert (5, "changed", "Тверь", "1", "Тверь, город") in changes(sverka)


@pytest.mark.parametrize("engine_name", ["embedded"], scope="session")
def test_changes_as_a_file_and_past_the_end_of_the_history(sverka, monkeypatch):
    monkeypatch.setattr(history, "MOST_LOADS", 1)
    sverka.index(record("1", "Тверь"))
    sverka.index(*[record(*town) for town in list(TOWNS.items())[:5]], options=["--replace"])
    for name in ("out.csv", "out.xlsx"):
        assert not sverka("changes", "--since", "2", "-o", name).stderr
        header, *rows = read_rows(name)
        assert header[2:] == ["change", "type", "old_id", "old_heading", "new_id", "new_heading"]
        assert [(row[2], row[5].lstrip("'")) for row in rows] == [("changed", "Тверь"), ("removed", "=Ржев")]
    for since in ("1", "2020-01-01"):
        assert "reaches back only to" in sverka("changes", "--since", since).stderr
        assert not sverka.json("changes", "--since", since)["complete"]
    for since, complaint in (("9", "no load 9"), ("yesterday", "a date such as"), ("0001-01-01", "a date such as")):
        with pytest.raises(InputError, match=complaint):
            sverka("changes", "--since", since)


def test_a_replacement_named_after_the_deletion_is_a_change(sverka):
    sverka.index(record("3", "Щербинка", deleted=True))
    sverka.index(record("3", "Щербинка", "$aМосква$04"))
    assert changes(sverka) == changes(sverka, "--since", "1.2.2001") == [(3, "merged", "Щербинка", "4", "Москва")]
    sverka.index(record("3", "Щербинка", "$aМосква$04") + "667 ##$aA note\n")
    assert changes(sverka) == []


@pytest.mark.parametrize("order", [1, -1])
def test_a_bare_notice_keeps_the_replacement_that_was_announced(sverka, order):
    announced = "LDR 00000cz##a2200000n##4500\n001 3\n005 20260101000000.0\n151 ##$aЩербинка\n682 ##$aМосква$04\n"
    notice = "LDR 00000xz##a2200000n##4500\n001 3\n005 20260108000000.0\n"
    for version in [announced, notice][::order]:
        sverka.index(version)
    for step in ("info", "rebuild"):
        sverka(step)
        assert [row[1:] for row in changes(sverka, "--since", "1")] == [("merged", "Щербинка", "4", "Москва")]
        assert sverka.json("search", "Щербинка")["results"][0]["id"] == "4"
