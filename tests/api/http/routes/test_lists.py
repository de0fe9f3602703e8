import csv
import io
import time
from contextlib import contextmanager
from types import SimpleNamespace

import openpyxl
import pytest
from fastapi.testclient import TestClient

from api.http.app import create_app
from api.http.settings import Limits, Settings
from api.lists.jobs import saved

LIST = "Места\nНазвание;Страна\nБостон;\nЗагорск;\nБрест;\nБостон;США\nНерль;\n".encode("cp1251")
LONG_LIST = "".join(f"Тверь {number}\n" for number in range(100_000)).encode()
BOOK = """LDR 00000nam##2200000#i#450#
001 b1
200 1#$aКарта
607 ##$3{}$aБостон, город (США)
700 #1{}$aЧехов$gАнтон Павлович
"""


@contextmanager
def serving(db, folder, **settings):
    with TestClient(create_app(Settings(db=db, work_folder=folder, **settings)), "http://localhost") as client:
        yield client


@pytest.fixture
def client(cases_db, tmp_path):
    with serving(cases_db, tmp_path) as client:
        yield client


def upload(client, content, name="места.csv"):
    reply = client.post("/lists", params={"name": name}, content=content)
    assert reply.status_code == 201, reply.text
    return f"/lists/{reply.json()['job']}"


def wait_for(client, url, state):
    for _ in range(2400):
        job = client.get(url).json()
        if job["state"] in (state, "failed"):
            break
        time.sleep(0.05)
    assert job["state"] == state, job
    return job


def remains(client, url):
    store = client.app.state.catalogue.workspace.store
    return [collection for collection, item in store.everything() if url[-32:] in item.key]


def test_from_upload_to_download(client, cases_db, tmp_path):
    url = upload(client, LIST)
    job = client.get(url).json()
    assert (job["state"], job["kind"], job["formats"]) == ("uploaded", "list", ["csv", "xlsx", "tsv"])
    assert job["columns"][1] == {"number": 2, "name": "Страна", "examples": ["США"]}
    assert [job["choices"][key] for key in ("header", "column", "within_columns")] == [2, 1, [2]]
    assert client.get(f"{url}/download").status_code == 409
    refused = client.post(f"{url}/start", json={"column": "Город"})
    assert (refused.status_code, refused.json()["error"][:38]) == (400, "места.csv: there is no column “Город”;")

    client.post(f"{url}/start", json={**job["choices"], "language": "ru"}).raise_for_status()
    job = wait_for(client, url, "done")
    assert (job["done"], job["total"], job["summary"]) == (7, 7, {"match": 2, "doubtful": 3})

    with serving(cases_db, tmp_path) as other_worker:
        page = other_worker.get(f"{url}/rows", params={"limit": 2}).json()
        assert ([row["row"] for row in page["rows"]], page["total"], page["next"]) == ([3, 5], 3, 5)
        assert {one["id"] for one in page["rows"][0]["candidates"][:2]} == {"boston-us", "boston-uk"}
        assert other_worker.put(f"{url}/rows/3", json={"id": "boston-uk"}).json()["id"] == "boston-uk"
    assert client.put(f"{url}/rows/5", json={"id": None}).json()["verdict"] == "rejected"
    assert client.put(f"{url}/rows/7", json={"id": "oka"}).json()["candidates"][-1]["id"] == "oka"
    assert client.delete(f"{url}/rows/7").json()["verdict"] == "doubtful"
    assert client.put(f"{url}/rows/7", json={"id": "missing"}).status_code == 400
    assert client.put(f"{url}/rows/7", json={"id": "kingdom"}).status_code == 400
    assert client.put(f"{url}/rows/2", json={"id": "oka"}).status_code == 404
    left = client.get(f"{url}/rows", params={"undecided": True}).json()
    assert ([row["row"] for row in left["rows"]], left["total"], left["next"]) == ([7], 1, None)
    assert client.get(url).json()["summary"] == {"match": 2, "chosen": 1, "doubtful": 1, "rejected": 1}

    reply = client.get(f"{url}/download")
    rows = list(csv.reader(io.StringIO(reply.content.decode("utf-8-sig"))))
    assert [(row[2], row[5]) for row in rows[2:6]] == [
        ("boston-uk", "chosen"),
        ("sergiev-posad", "match"),
        ("", "rejected"),
        ("boston-us", "match"),
    ]
    assert rows[2][6] == "выбрано вручную"
    assert reply.headers["content-disposition"].endswith("-reconciled.csv")
    workbook = client.get(f"{url}/download", params={"format": "xlsx"}).content
    assert openpyxl.load_workbook(io.BytesIO(workbook)).active["C3"].value == "boston-uk"
    assert client.get(f"{url}/download", params={"format": "marc"}).status_code == 400

    assert client.delete(url).status_code == 204
    assert client.get(url).status_code == 404
    assert not [path for path in (tmp_path / "lists").iterdir() if path.is_dir()]
    assert remains(client, url) == ["lists"]


def test_a_null_switches_off_what_was_detected(client):
    url = upload(client, "Город;Год\nСанкт-Петербург;1950\nЧехов, Антон Павлович;\n".encode())
    assert [client.get(url).json()["choices"][key] for key in ("type", "year_column")] == ["place", 2]
    choices = client.post(f"{url}/start", json={"type": None, "year_column": None}).json()["choices"]
    assert (choices["type"], choices["year_column"]) == (None, None)
    wait_for(client, url, "done")
    rows = client.get(f"{url}/rows?verdict=match&verdict=doubtful").json()["rows"]
    assert [row["candidates"][0]["id"] for row in rows] == ["spb", "chekhov"]


def test_only_a_decision_replaces_a_link(client):
    url = upload(client, BOOK.format("boston-uk", "").encode(), "books.txt")
    assert client.post(f"{url}/start").json()["kind"] == "bibliographic"
    wait_for(client, url, "done")
    assert client.get(f"{url}/download?format=marc").text == BOOK.format("boston-uk", "$3chekhov")
    [row] = client.get(f"{url}/rows").json()["rows"]
    assert row["verdict"] == "conflict"
    client.put(f"{url}/rows/{row['row']}", json={"id": "boston-us"})
    assert client.get(f"{url}/download?format=marc").text == BOOK.format("boston-us", "$3chekhov")


def test_bad_uploads_are_explained_and_leave_nothing(cases_db, tmp_path):
    with serving(cases_db, tmp_path, limits=Limits(upload_bytes=100)) as client:
        reply = client.post("/lists?name=../scan.pdf", content=b"%PDF-1.4 ...")
        assert reply.status_code == 400
        assert reply.json()["error"].startswith("scan.pdf is a PDF")
        assert client.post("/lists", content=iter([b"x" * 80] * 2)).status_code == 413
        assert client.post("/lists", files={"file": b"x"}, headers={"content-length": "9"}).status_code == 415
        assert client.get("/lists/jobs.lock").status_code == 404
    assert not [path for path in (tmp_path / "lists").iterdir() if path.is_dir()]


def test_only_jobs_with_no_decision_are_bounded_and_expire(load_text, tmp_path, monkeypatch):
    monkeypatch.setattr(saved, "MAX_JOBS", 1)
    with serving(load_text("LDR 00000nx##c2200000###450#\n001 tver\n215 ##$aТверь\n"), tmp_path) as client:
        decided = upload(client, LIST)
        assert client.post("/lists", content=LIST).status_code == 429
        client.post(f"{decided}/start")
        assert wait_for(client, decided, "done")["expires"] < "9"
        client.put(f"{decided}/rows/3", json={"id": None}).raise_for_status()
        idle = upload(client, LIST)

        for years in (1, 2):
            monkeypatch.setattr(saved, "time", SimpleNamespace(time=lambda years=years: time.time() + years * 3.2e7))
            assert client.get(idle).status_code == 404
            client.app.state.launcher.jobs.sweep()
        assert remains(client, idle) == []
        job = client.get(decided).json()
        assert (job["kept"], job["expires"], job["summary"]["rejected"]) == (True, "9999-12-31T23:59:59Z", 1)


@pytest.mark.parametrize("ending", ["delete", "shutdown"])
def test_a_running_job_has_low_priority_and_can_be_stopped(cases_db, tmp_path, ending):
    psutil = pytest.importorskip("psutil")
    with serving(cases_db, tmp_path) as client:
        url = upload(client, LONG_LIST)
        client.post(f"{url}/start")
        wait_for(client, url, "running")
        assert client.post(f"{url}/start").status_code == 409
        [worker] = [child for child in psutil.Process().children() if "api.background" in child.cmdline()]
        assert worker.nice() > psutil.Process().nice() or worker.nice() == 19
        if ending == "delete":
            client.delete(url)
            while worker.is_running():
                time.sleep(0.05)
    assert not worker.is_running()
    if ending == "shutdown":
        with serving(cases_db, tmp_path) as client:
            stopped_at = client.get(url).json()["done"]
            while (job := client.get(url).json())["done"] <= stopped_at:
                assert job["error"] is None
                time.sleep(0.05)
            client.delete(url)
