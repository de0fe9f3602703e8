import asyncio
import json
import time

import httpx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from api.http.access import language_of
from api.http.app import create_app
from api.http.settings import Settings
from api.messages import LANGUAGES

RUSSIAN = {"Accept-Language": "ru-RU,ru;q=0.9,en;q=0.8"}


@pytest.mark.parametrize(
    ("query", "header", "language"),
    [
        ("", "", "en"),
        ("", "*", "en"),
        ("", "RU", "ru"),
        ("", "zz, ru;q=0.5", "ru"),
        ("", "ru;q=0.4, en ; q=0.8", "en"),
        ("", "en;q=0.9,ru", "ru"),
        ("", "ru;q=0", "en"),
        ("q=x&language=en", "ru", "en"),
        ("language=ru", "en", "ru"),
        ("other_language=ru", "", "en"),
    ],
)
def test_the_parameter_decides_and_then_the_header(query, header, language):
    assert language_of(query.encode(), {b"accept-language": header.encode()}) == language


@settings(derandomize=True)
@given(st.binary(), st.binary() | st.text("ruen;q=.,019²- ").map(str.encode))
def test_any_request_has_a_language(query, header):
    assert language_of(b"language=" + query, {b"accept-language": header}) in LANGUAGES


@pytest.mark.parametrize(
    ("url", "error"),
    [
        ("/search", "q: обязательный параметр не указан"),
        ("/search?q=x&year=0", "year: нужно число не меньше 1"),
        ("/search?q=x&limit=a", "limit: нужно целое число"),
        ("/search?q=x&type=a", "type: нужно 'place', 'person', 'organisation' или 'other'"),
        ("/search?q=x&limit=1000", "limit: результатов можно запросить не больше 100."),
        ("/record?id=a", "Записи с идентификатором a нет"),
        ("/lists/a", "Такого задания нет: возможно, оно удалено или срок его хранения истёк."),
        ("/nowhere", "Не найдено"),
    ],
)
def test_errors_are_translated_under_the_same_status(open_client, local_db, url, error):
    client = open_client(local_db)
    russian, english = client.get(url, headers=RUSSIAN), client.get(url)
    assert (russian.status_code, russian.json()) == (english.status_code, {"error": error})
    assert english.text.isascii()
    assert "Accept-Language" in russian.headers["vary"]


def test_the_want_of_a_token_is_told_in_the_language(open_client, local_db):
    assert "нужен токен" in open_client(local_db, token="a").get("/search?language=ru").json()["error"]


def test_only_the_words_of_a_result_change(open_client, local_db):
    client = open_client(local_db)
    english, russian = (client.get("/search?q=Загорск", headers=each).json()["results"][0] for each in ({}, RUSSIAN))
    assert russian["reason"].startswith("прежнее название")
    assert [one["code"] for one in english["reasons"]] == [one["code"] for one in russian["reasons"]]
    assert {key for key in english if english[key] != russian[key]} == {"reason", "reasons"}
    assert client.get("/search?q=Загорск&language=zz").status_code == 422


def test_batches_that_take_turns_keep_their_own_languages(local_db):
    queries = {f"q{n}": {"query": "Загорск" if n % 2 else f"Тверь {n}"} for n in range(60)} | {"bad": []}

    async def ask():
        transport = httpx.ASGITransport(create_app(Settings(local_db)))
        async with httpx.AsyncClient(transport=transport, base_url="http://sverka") as client:
            form = {"queries": json.dumps(queries)}
            return await asyncio.gather(*(client.post("/reconcile", data=form, headers=h) for h in ({}, RUSSIAN) * 2))

    errors = [reply.json()["bad"]["error"][:7] for reply in asyncio.run(ask())]
    assert errors == ["A query", "Запрос "] * 2


def test_a_job_speaks_the_language_that_it_was_started_in(open_client, local_db, tmp_path):
    def finished(db):
        client = open_client(db, work_folder=tmp_path)
        url = "/lists/" + client.post("/lists?name=a.txt", content="Ыыыы\n".encode()).json()["job"]
        client.post(f"{url}/start", headers=RUSSIAN).raise_for_status()
        while (job := client.get(url).json())["state"] in ("queued", "running"):
            time.sleep(0.05)
        return job, client.get(f"{url}/rows?verdict=none").json()["rows"]

    job, rows = finished(local_db)
    assert (job["choices"]["language"], rows[0]["reason"]) == ("ru", "нет достаточно близкой записи")
    job, _ = finished(str(tmp_path / "none.db"))
    assert "нет базы" in job["error"]
