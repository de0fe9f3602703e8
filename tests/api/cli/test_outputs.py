"""Windows refuses to open or replace a file that Excel has open. Here the system's two calls are made to do so."""

import os
from pathlib import Path

import pytest
from typer.testing import CliRunner

from api.cli.main import app
from indexer.errors import InputError


def refusing(function, name):
    def call(*arguments, **options):
        if any(isinstance(one, str | Path) and Path(one).name == name for one in arguments):
            raise PermissionError(13, "Permission denied")
        return function(*arguments, **options)

    return call


@pytest.fixture
def run(local_db, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("list.csv").write_text("name\nТверь\n", "utf-8")
    Path("held.csv").write_text("last week's")
    return lambda *arguments: CliRunner().invoke(app, [*arguments, "--db", local_db], catch_exceptions=False)


@pytest.mark.parametrize("command", [["reconcile", "list.csv"], ["export"], ["audit"]])
def test_a_file_that_is_open_elsewhere_is_refused_before_the_work(run, monkeypatch, command):
    monkeypatch.setattr(os, "open", refusing(os.open, "held.csv"))
    for work in ("lists.batches.answer_parts", "records.export.write_export", "cataloguing.audit.scan.audit"):
        monkeypatch.setattr(f"api.{work}", lambda *_, **__: pytest.fail("the work began"))
    with pytest.raises(InputError, match=r"held\.csv is open in another program"):
        run(*command, "-o", "held.csv")
    assert sorted(os.listdir()) == ["held.csv", "list.csv"]


def test_results_are_kept_when_a_file_is_opened_during_the_work(run, monkeypatch):
    Path("held (2).csv").write_text("yesterday's")
    monkeypatch.setattr(os, "replace", refusing(os.replace, "held.csv"))
    with pytest.raises(InputError, match=r"the result is in .*held \(3\)\.csv"):
        run("reconcile", "list.csv", "-o", "first.csv", "-o", "held.csv", "-o", "last.csv")
    assert [Path(name).read_text() for name in ("held.csv", "held (2).csv")] == ["last week's", "yesterday's"]
    assert all("tver" in Path(name).read_text("utf-8") for name in ("first.csv", "held (3).csv", "last.csv"))


@pytest.mark.parametrize("name", ["sverka.json", "workspace.sqlite"])
def test_no_output_replaces_a_file_of_the_database(run, local_db, name):
    with pytest.raises(InputError, match="is part of a database"):
        run("export", "--format", "csv", "-o", str(Path(local_db, name)))
    assert "Тверь" in run("search", "Тверь").output


def test_links_are_refused_for_a_list(run):
    with pytest.raises(InputError, match="--links is for bibliographic records"):
        run("reconcile", "list.csv", "--links", "koha")
