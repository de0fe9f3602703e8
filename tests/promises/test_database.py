"""A database written by a release's own code opens whole."""

import json
import shutil
from contextlib import closing

import pytest
from typer.testing import CliRunner

from api.catalogue import Catalogue
from api.cli.main import app
from api.matching.types import Query
from indexer.documents import fingerprint
from indexer.engines import open_engine
from indexer.engines.base import FORMAT
from indexer.loading import load, rebuild, undo
from tests.conftest import CASES

LEADER = "LDR 00000{}z##a2200000n##4500\n"
FIRST = f"""{LEADER.format("n")}001 region\n005 20200101000000.0\n151 ##$aКалининская область

{LEADER.format("n")}001 town\n024 7#$aQ7200$2wikidata\n151 ##$aКувшиново, город\n551 ##$wg$aКалининская область

{LEADER.format("n")}001 gone\n151 ##$aКаменное, село
"""
SECOND = f"""{LEADER.format("c")}001 region\n005 20210101000000.0\n151 ##$aВерхневолжская область

{LEADER.format("d")}001 gone\n151 ##$aКаменное, село\n682 ##$aКувшиново, город$0town
"""
WRITE = """
import json, sys
from indexer.engines import open_engine
from indexer.loading import load, set_usage
db, first, second, *cases = sys.argv[1:]
engine = open_engine(db)
load(engine, cases)
load(engine, [first], source="own")
load(engine, [second], source="own")
set_usage(engine, {"own:town": 12})
snapshot = engine.snapshot()
entries = {entry.id: [entry.heading, entry.type, entry.status] for entry in snapshot.scan()}
print(json.dumps({"stored": list(snapshot.scan_stored()), "entries": entries}))
"""
READ_DERIVED_DATA = ("run", "answers", "find", "get", "scan", "listed", "words", "filings", "count")


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")
    contents = {"first": FIRST, "second": SECOND, "counts": "own:town\t12\n", "list": "name\nКувшиново\n"}
    for name, text in contents.items():
        (folder / name).write_text(text, "utf-8")
    return {name: folder / name for name in contents}


@pytest.fixture(scope="module")
def write(release, engine_name, files):
    """Has the release write a database, and gives what it held. A folder is written once, and then copied."""
    written = {}

    def write_to(db):
        if written and engine_name == "embedded":
            shutil.copytree(written["db"], db)
            return written["held"]
        records = [files["first"], files["second"], CASES / "rusmarc.txt", CASES / "marc21.txt"]
        written["held"] = json.loads(release("-c", WRITE, db, *records))
        if engine_name == "embedded":
            written["db"] = shutil.copytree(db, f"{db}.untouched")
        return written["held"]

    return write_to


@pytest.fixture
def old(write, new_db, monkeypatch):
    """The database and what it held. Its entries and keys are the release's own, and reading them is a failure."""
    db = new_db()
    held = write(db)
    with closing(open_engine(db)) as engine:
        kind = type(engine.snapshot())
        assert engine.snapshot().summary.fingerprint != fingerprint()

    def guarded(method):
        def read(snapshot, *arguments, **more):
            if snapshot.summary.fingerprint != fingerprint():
                pytest.fail(f"{method.__name__} read a stale index")
            return method(snapshot, *arguments, **more)

        return read

    for name in READ_DERIVED_DATA:
        monkeypatch.setattr(kind, name, guarded(getattr(kind, name)))
    return db, held


def assert_whole(catalogue, held):
    snapshot = catalogue.snapshot()
    assert [list(stored)[: len(held["stored"][0])] for stored in snapshot.scan_stored()] == held["stored"]
    assert {entry.id: [entry.heading, entry.type, entry.status] for entry in snapshot.scan()} == held["entries"]


def test_it_opens_with_its_records_sources_counts_and_former_headings(old):
    db, held = old
    with closing(Catalogue(db)) as catalogue:
        assert_whole(catalogue, held)
        assert catalogue.record("own:town").stored.usage == 12
        assert catalogue.entry("own:town").parents == ("own:region",)  # by the heading that the region once had
        for text in ("Kuvshinovo", "Каменное, село", "Q7200"):
            assert catalogue.search(Query(text))[0].id == "own:town"


def test_it_is_backed_up_as_it_is(old, tmp_path, today):
    db, held = old
    today("-m", "api.cli", "backup", tmp_path / "backup", "--db", db)
    today("-m", "api.cli", "restore", tmp_path / "backup", "--db", tmp_path / "copy")
    with closing(open_engine(db)) as engine, closing(Catalogue(str(tmp_path / "copy"))) as catalogue:
        assert engine.snapshot().summary.format == 1
        assert_whole(catalogue, held)


def test_the_load_that_migrates_it_can_be_undone(old, files):
    db, held = old
    with closing(Catalogue(db)) as catalogue:
        assert catalogue.engine.snapshot().summary.format == 1
        report = load(catalogue.engine, [files["first"]], replace=True)
        assert (report.removed, report.summary.format) == (100, FORMAT)
        undo(catalogue.engine)
        assert_whole(catalogue, held)


def test_a_migration_that_fails_leaves_it_to_the_release(old, release):
    def interrupt(stage, done, total):
        if stage == "saving":
            raise KeyboardInterrupt

    db, held = old
    with closing(open_engine(db)) as engine, pytest.raises(KeyboardInterrupt):
        rebuild(engine, progress=interrupt)
    assert (
        json.loads(release("-m", "api.cli", "search", "Kuvshinovo", "--json", "--db", db))["results"][0]["id"]
        in held["entries"]
    )


@pytest.mark.parametrize(
    "command",
    [
        "index second --source own",
        "usage counts",
        "rebuild",
        "info",
        "history",
        "changes",
        "export",
        "export --format csv",
        "show own:town",
        "suggest кув",
        "check Кувшиново",
        "browse",
        "audit",
        "reconcile list",
    ],
)
def test_any_command_may_be_the_first_to_open_it(old, files, command):
    db, held = old
    arguments = [str(files.get(word, word)) for word in command.split()]
    result = CliRunner().invoke(app, [*arguments, "--db", db], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    with closing(Catalogue(db)) as catalogue:
        assert_whole(catalogue, held)
