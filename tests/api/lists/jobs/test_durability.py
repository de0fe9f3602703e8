"""Real servers that are killed, or whose disk fills up or is read-only."""

import os
import random
import shutil
import subprocess
import threading
import time
from contextlib import contextmanager, suppress
from itertools import count
from types import SimpleNamespace

import httpx
import psutil
import pytest

from api.lists.jobs import runner
from api.lists.jobs.saved import QUEUE
from tests.api import conftest
from tests.api.list_jobs import HOMONYMS, Job

SHORT = "Название;Страна\n" + "".join(f"Бостон;Страна {number}\n" for number in range(90))
ROWS = 6000
LONG = "Название;Номер\n" + "".join(f"{('Тверь', 'Бостон', 'Брест')[n % 3]};{n}\n" for n in range(ROWS))
SLOW = LONG + "".join(f"Тверь {n};\n" for n in range(800))


@pytest.fixture
def serving(running_sverka):
    @contextmanager
    def serve(db):
        with running_sverka("serve", "--db", db) as server, httpx.Client(base_url=server.url, timeout=200) as client:
            client.process = server.process
            yield client
            assert "Traceback" not in server.log.read_text("utf-8")

    return serve


def assert_whole(job):
    state = job.until(lambda state: state["state"] == "done")
    rows = job.downloaded()
    assert sum(state["summary"].values()) == len(rows) == SLOW.count("\n") - 1
    assert all((row["id"] == "tver") == (row["Название"] == "Тверь") for row in rows[:ROWS])


def test_what_was_acknowledged_survives_a_kill_and_the_job_resumes(load_text, serving):
    db, acknowledged = load_text(HOMONYMS), {}
    with serving(db) as client:
        reviewed, running = Job(client, SHORT).run(), Job(client, SLOW)
        reviewed.decide(91, "boston-uk", remember=True)

        def review():
            with suppress(httpx.TransportError):
                for step in count():
                    row, id = 2 + step % 89, ("boston-us", "tver", "brest-fr")[step % 3]
                    acknowledged.pop(row, None)  # one in flight may go either way
                    acknowledged[row] = reviewed.decide(row, id)["id"]

        reviewer = threading.Thread(target=review)
        reviewer.start()
        running.start().until(lambda state: state["summary"] and len(acknowledged) > 5)
        client.process.kill()
        client.process.wait()
        reviewer.join()

    with serving(db) as client:
        reviewed.client = running.client = client
        resumed = running.state()
        assert resumed["state"] == "running" and 0 < sum(resumed["summary"].values()) < SLOW.count("\n") - 1
        rows = reviewed.rows()
        assert {row: rows[row]["id"] for row in acknowledged} == acknowledged
        assert rows[91]["remembered"]
        assert_whole(running)


def test_a_job_is_taken_from_a_silent_machine_and_fails_if_its_process_keeps_dying(local_db, open_client, monkeypatch):
    for name, seconds in {"LOOK_SECONDS": 0.05, "RETRY_SECONDS": 0, "LEASE_SECONDS": 1000, "RUNNING_JOBS": 0}.items():
        monkeypatch.setattr(runner, name, seconds)
    job = Job(open_client(local_db), SHORT).start()
    store, key = job.client.app.state.catalogue.workspace.store, f"{job.url[-32:]}/1"
    held = store.put(QUEUE, key, {"queued": 0, "holder": {"pid": 1, "space": "another machine"}})
    monkeypatch.setattr(runner, "RUNNING_JOBS", 1)
    time.sleep(0.5)
    assert store.get(QUEUE, key) == held
    monkeypatch.setattr(runner, "LEASE_SECONDS", 0.1)

    killed = set()
    while (state := job.state())["state"] in ("queued", "running"):
        for child in psutil.Process().children():
            with suppress(psutil.Error):
                if "api.background" in child.cmdline():
                    child.kill()
                    killed.add(child.pid)
        time.sleep(0.02)
    assert (state["state"], len(killed)) == ("failed", 3)
    assert "ended early" in state["error"]
    assert job.run().state()["done"] == 91


@pytest.fixture
def small_disk(tmp_path, monkeypatch):
    """A file system of a few megabytes, in a namespace that only the test's servers enter."""
    folder = tmp_path / "disk"
    folder.mkdir()
    script = 'mount -t tmpfs -o size=32m tmpfs "$0" && echo ready && cat'
    if not (shutil.which("unshare") and shutil.which("nsenter")):
        pytest.skip("unshare and nsenter are missing")
    with subprocess.Popen(
        ["unshare", "-rm", "sh", "-c", script, folder], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as holder:
        if not holder.stdout.readline():
            pytest.skip("this user may not mount a file system, even in a namespace")
        enter = ["nsenter", "-t", str(holder.pid), "-U", "-m", "--preserve-credentials", f"--wd={os.getcwd()}"]
        monkeypatch.setattr(conftest, "SVERKA", [*enter, *conftest.SVERKA])
        yield SimpleNamespace(folder=folder, run=lambda script: subprocess.run([*enter, "sh", "-c", script, folder]))


@pytest.fixture
def disk(load_text, engine_name, request):
    """A database, and ways to fill and to free its disk."""
    db = load_text(HOMONYMS)
    if engine_name == "embedded":
        small = request.getfixturevalue("small_disk")
        small.run(f'cp -r "{db}" "$0/db"')
        fill, free = 'cat /dev/zero >> "$0/filler" 2>/dev/null', 'rm "$0/filler"'
        return SimpleNamespace(db=small.folder / "db", fill=lambda: small.run(fill), free=lambda: small.run(free))

    def block(on):  # as a cluster does when a disk passes its flood stage
        httpx.put(
            f"{db}.workspace/_settings", json={"blocks.read_only_allow_delete": on}, timeout=60
        ).raise_for_status()

    return SimpleNamespace(db=db, fill=lambda: block(True), free=lambda: block(False))


def test_a_full_disk_refuses_new_work_loses_none_and_the_job_goes_on_afterwards(disk, serving):
    with serving(disk.db) as client:
        reviewed, running = Job(client, SHORT).run(), Job(client, SLOW)
        reviewed.decide(2, "boston-uk", remember=True)
        running.start().until(lambda state: state["summary"])
        disk.fill()
        assert "not saved" in running.until(lambda state: state["error"])["error"]
        disk.fill()  # what a journal in use has given back
        for refused in (reviewed.put(2, "tver"), reviewed.put(3, "tver"), client.post("/lists", content=SHORT)):
            assert (refused.status_code, "What was saved before is safe" in refused.json()["error"]) == (507, True)
        assert "not saved" in client.get("/lists").json()["cannot_save"]
        client.process.kill()
        client.process.wait()

    with serving(disk.db) as client:
        reviewed.client = running.client = client
        assert [(row["id"], row["verdict"] == "chosen") for row in reviewed.downloaded()[:1]] == [("boston-uk", True)]
        assert reviewed.state()["summary"]["chosen"] == 1
        assert client.get("/search?q=Бостон&within=Страна 0").json()["results"][0]["match"]
        disk.free()
        reviewed.decide(3, "tver")
        assert_whole(running)
        assert client.get("/lists").json()["cannot_save"] is None


def test_an_upload_too_large_for_the_disk_leaves_room_for_decisions(small_disk, local_db, serving):
    small_disk.run(f'mkdir "$0/db"; cp "{local_db}"/sverka* "$0/db"; head -c 20m /dev/zero > "$0/filler"')
    with serving(small_disk.folder / "db") as client:
        noise = "".join(f"{random.Random(n).randbytes(2000).hex()}\n" for n in range(5000))
        assert client.post("/lists", content=noise).status_code == 507
        assert not small_disk.run('test "$(wc -c < "$0/db/workspace.sqlite")" -lt 100000').returncode
        assert client.get("/lists").json() == {"total": 0, "jobs": [], "cannot_save": None}


def test_a_read_only_disk_serves_and_says_why_nothing_can_be_saved(small_disk, local_db, serving):
    small_disk.run(f'mkdir "$0/used" "$0/unused"; for each in used unused; do cp "{local_db}"/sverka* "$0/$each"; done')
    with serving(small_disk.folder / "used") as client:
        job = Job(client, SHORT).run()
        job.decide(2, "boston-uk")
    assert not small_disk.run('mount -o remount,ro,bind "$0"').returncode
    for name in ("unused", "used"):
        with serving(small_disk.folder / name) as client:
            assert client.get("/search?q=Тверь").json()["results"][0]["id"] == "tver"
            why = f"Nothing can be saved, because {small_disk.folder / name} is read-only."
            refused = client.post("/lists", content=SHORT)
            assert (refused.status_code, refused.json()["error"], client.get("/lists").json()["cannot_save"]) == (
                507,
                why,
                why,
            )
            if name == "used":
                job.client = client
                assert (job.put(2, None).status_code, job.downloaded()[0]["id"]) == (507, "boston-uk")
