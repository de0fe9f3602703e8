"""Loads in other processes: killed, starved of disk, raced and watched."""

import random
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from indexer.keys import ancestor_key, word_key
from indexer.loading import load

# Loads each file in turn, for ever. A limit of 0 makes every load a full build.
LOADING = """
import itertools, sys
from indexer.engines import open_engine
from indexer.loading import change, load
db, limit, *files = sys.argv[1:]
change.UPDATE_LIMITS = (int(limit), int(limit))
engine = open_engine(db)
for file in itertools.cycle(files):
    load(engine, [file], replace=True)
    print("loaded", flush=True)
"""
EDITIONS = {"альфа": 40, "бета": 60}


@pytest.fixture
def editions(library, record):
    return [
        library.file(
            record("region", f"215 $a{name.title()}"),
            *[record(f"v{n}", f"215 $aСело {n}", "515 $3region$5g") for n in range(villages)],
        )
        for name, villages in EDITIONS.items()
    ]


def edition_of(snapshot):
    """Which edition the database holds, having checked that it holds all of it and nothing else."""
    name = snapshot.get(["region"])[0].heading.lower()
    villages = EDITIONS[name]
    assert snapshot.summary.records == len(list(snapshot.scan_stored())) == villages + 1
    assert len(snapshot.find([[ancestor_key("region")], [word_key("context", name)]], 100)) == villages
    assert {text: word.records for text, word in snapshot.words("context", list(EDITIONS)).items()} == {name: villages}
    return name


@contextmanager
def loading(db, files, limit):
    with subprocess.Popen([sys.executable, "-c", LOADING, db, str(limit), *files], stdout=subprocess.PIPE) as process:
        try:
            assert process.stdout.readline()
            yield process
        finally:
            process.kill()


def test_a_load_killed_at_any_moment_leaves_a_whole_database(library, editions, engine_name):
    rng = random.Random(6)
    for attempt in range(4 if engine_name == "embedded" else 2):
        with loading(library.db, editions, limit=attempt % 2 * 1000) as process:
            started = time.monotonic()
            assert process.stdout.readline()
            time.sleep(rng.random() * (time.monotonic() - started))
        edition_of(library.engine.snapshot())
    load(library.engine, [editions[0]], replace=True)
    assert edition_of(library.engine.snapshot()) == "альфа"
    if engine_name == "embedded":
        layers = [layer.name for layer in library.engine.snapshot().layers]
        assert {path.name for path in Path(library.db).iterdir()} == {"sverka.json", "sverka.lock", *layers}


def test_a_reader_sees_each_load_whole_and_never_fails(library, editions):
    seen = []
    with loading(library.db, editions, limit=1000) as process:
        while len(seen) < 5:
            assert process.poll() is None
            snapshot = library.engine.snapshot()
            entries = snapshot.find([], 100)
            name = next(entry.heading.lower() for entry in entries if entry.id == "region")
            assert len(entries) == EDITIONS[name] + 1
            if seen[-1:] != [name]:
                seen.append(name)


def test_a_second_writer_is_refused_and_the_first_goes_on(library, editions):
    command = [sys.executable, "-m", "api.cli", "index", editions[1], "--db", library.db]
    rivals = []

    def start_a_rival(stage, done, total):
        if stage == "saving":
            rivals.append(subprocess.run(command, capture_output=True, text=True, check=False))

    load(library.engine, [editions[0]], progress=start_a_rival)
    assert rivals[0].returncode == 1
    assert "Another load is writing" in rivals[0].stderr
    assert edition_of(library.engine.snapshot()) == "альфа"


# Runs where a small file system of its own is mounted. Each try has a little more room than the last.
FILLING = """
import os, sys
from pathlib import Path
from indexer.engines import open_engine
from indexer.errors import DatabaseError
from indexer.loading import change, load
disk, limit, first, second = sys.argv[1:]
engine = open_engine(disk + "/db")
load(engine, [first])
change.UPDATE_LIMITS = (int(limit), int(limit))
before = list(engine.snapshot().scan()), sorted(os.listdir(disk + "/db"))
filler = Path(disk, "filler")
filler.write_bytes(bytes(os.statvfs(disk).f_bavail * os.statvfs(disk).f_frsize))
while True:
    try:
        load(engine, [second], replace=True)
        break
    except DatabaseError as error:
        print(error)
    assert (list(open_engine(disk + "/db").snapshot().scan()), sorted(os.listdir(disk + "/db"))) == before
    os.truncate(filler, filler.stat().st_size - 8192)
print(engine.snapshot().count())
"""


def mounting(mount, folder):
    """The start of a command that runs with a file system of its own."""
    start = ["unshare", "-rm", "sh", "-c", f'mount {mount} "$0" && exec "$@"', folder]
    if not shutil.which("unshare") or subprocess.run([*start, "true"], check=False).returncode:
        pytest.skip("this system lets no user mount a file system")
    return start


@pytest.mark.parametrize("engine_name", ["embedded"], scope="session")
def test_an_updated_database_serves_from_a_read_only_disk(library, editions):
    for edition in editions:
        load(library.engine, [edition])
    sverka = [*mounting('--bind -o ro "$0"', library.db), sys.executable, "-m", "api.cli"]
    for command, status, expected in (("changes", 0, "Бета"), ("undo", 1, "Read-only file system")):
        done = subprocess.run([*sverka, command, "--db", library.db], capture_output=True, text=True, check=False)
        assert (done.returncode, expected in done.stdout + done.stderr) == (status, True), done.stderr


@pytest.mark.parametrize("engine_name", ["embedded"], scope="session")
@pytest.mark.parametrize("limit", [0, 1000])
def test_a_full_disk_leaves_the_last_good_database(editions, tmp_path, limit):
    on_small_disk = mounting("-t tmpfs -o size=2m tmpfs", tmp_path)
    command = [*on_small_disk, sys.executable, "-c", FILLING, tmp_path, str(limit), *editions]
    *errors, records = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout.splitlines()
    assert records == "61"
    assert len(errors) > 5
    assert all(("No space" in error or "disk is full" in error) and "as it was" in error for error in errors)
