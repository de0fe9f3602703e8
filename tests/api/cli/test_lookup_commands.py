import json

import pytest
from typer.testing import CliRunner

from api.cli.main import app


def output(*arguments):
    result = CliRunner().invoke(app, [*map(str, arguments)], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def test_search_gives_the_json_of_the_route(cases_db, cases_client):
    printed = output("search", "Бостон", "--within", "США", "--type", "place", "--limit", 2, "--json", "--db", cases_db)
    assert json.loads(printed) == cases_client.get("/search?q=Бостон&within=США&type=place&limit=2").json()


def test_search_says_which_form_matched(local_db):
    heading, reason, *_ = output("search", "Загорск", "--db", local_db).splitlines()
    assert "match" in heading and "Сергиев Посад" in heading and "[sergiev-posad]" in heading
    assert "Загорск" in reason


def test_search_options(local_db):
    def results(*arguments):
        return json.loads(output("search", *arguments, "--json", "--db", local_db))["results"]

    assert results("Nischni", "Nowgorod")[0]["id"] == "nnovgorod"
    assert results("Санкт-Петербург", "--year", 1950)[0]["id"] == "leningrad"
    assert results("Тверь", "--inside", "yar-obl") == []
    assert results("Тверь")[0]["match"] and not results("Тверь", "--threshold", 100)[0]["match"]
    assert results("Загорск", "--language", "ru")[0]["reason"] != results("Загорск")[0]["reason"]


def test_show(cases_db, cases_client):
    printed = output("show", "spb", "--db", cases_db)
    assert "Ленинград, город [1924–1991]" in printed and "001 spb" in printed
    assert json.loads(output("show", "spb", "--json", "--db", cases_db)) == cases_client.get("/records/spb").json()
    converted = output("show", "spb", "--marc", "--as", "marc21", "--db", cases_db)
    assert converted.startswith("LDR") and "\n151 " in converted


@pytest.mark.parametrize(
    ("arguments", "code", "word"),
    [(["show", "nowhere"], 1, "nowhere"), (["search", "a", "--type", "river"], 2, "--type"), (["search"], 2, "TEXT")],
)
def test_errors_are_messages(run_sverka, local_db, arguments, code, word):
    run = run_sverka(*arguments, SVERKA_DB=local_db)
    assert (run.returncode, run.stdout) == (code, "")
    assert word in run.stderr and "Traceback" not in run.stderr


def test_output_is_utf8_whatever_the_locale(run_sverka, local_db):
    assert "Тверь" in run_sverka("search", "Tver", "--db", local_db, PYTHONIOENCODING="cp1252").stdout


def test_the_demo_never_loads_into_a_database_in_use(local_db):
    before = output("export", "--format", "line", "--db", local_db)
    assert "not loaded" in output("demo", "--no-serve", "--db", local_db)
    assert output("export", "--format", "line", "--db", local_db) == before
