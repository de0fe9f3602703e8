import json
import os
import re
import subprocess

import pytest
from typer.main import get_command
from typer.testing import CliRunner

from api.cli.main import app
from tests.api.conftest import SVERKA, environment

ENGLISH_PROSE = re.compile(r"(?<![\w<|`-])[A-Za-z][a-z]+ [a-z]{2,}\b")


def printed(*arguments, **variables):
    return CliRunner().invoke(app, arguments, prog_name="SVERKA", env={"SVERKA_LANGUAGE": None} | variables).output


@pytest.mark.parametrize("command", get_command(app).commands)
def test_every_commands_help_is_translated(command):
    assert ENGLISH_PROSE.search(printed(command, "--help"))
    russian = printed(command, "--help", "--language", "ru")
    assert russian.startswith("Вызов:")
    assert ENGLISH_PROSE.findall(russian) == []
    assert not re.search("default|required|Options|Arguments", russian)


@pytest.mark.parametrize(
    "arguments",
    [
        "serch",
        "xyzzy",
        "search",
        "search x --limt 3",
        "search x --xyzzy",
        "search x --limit",
        "search x --limit 0",
        "search x --limit 999999",
        "search x --limit many",
        "search x --threshold high",
        "search x --json=1",
        "search x --type river",
        "search x --abbreviations missing.txt",
        "search x --abbreviations .",
        "info extra",
        "check",
        "serve --root-path ?",
    ],
)
def test_usage_errors_are_translated(arguments):
    """These are Typer's own sentences, so this fails if a new release of it words one otherwise."""
    complaint = printed(*arguments.split(), SVERKA_LANGUAGE="ru").splitlines()
    assert [line.partition(" ")[0] for line in complaint] in (["Вызов:", "Справка:", "", "Ошибка:"], ["Ошибка:"])
    assert ENGLISH_PROSE.findall(complaint[-1]) == []


def test_the_flag_overrules_the_variable_wherever_it_stands():
    assert "Ошибка" in printed("--language", "ru", "search", SVERKA_LANGUAGE="en")
    assert "Error" in printed("search", "--language=en", SVERKA_LANGUAGE="ru")
    assert "Не указан аргумент" in printed("search", "--language=ru", SVERKA_LANGUAGE="xx")
    assert "'xx' is not one of 'en', " in printed("info", SVERKA_LANGUAGE="xx")
    assert "Error" in printed("info", "--", "--language", "ru")


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_the_locale_counts_only_on_a_terminal(tmp_path, run_sverka):
    def on_terminal(**variables):
        ours, theirs = os.openpty()
        env = environment(**{"LANGUAGE": "", "LC_ALL": "", "LC_MESSAGES": "", "PYTHONUTF8": "1"} | variables)
        with open(ours, "rb"), open(theirs, "wb") as terminal:
            command = [*SVERKA, "info", "--db", tmp_path / "none"]
            return subprocess.run(command, stdout=terminal, stderr=subprocess.PIPE, env=env).stderr.decode()

    assert "нет базы" in on_terminal(LANG="ru_RU.UTF-8")
    assert "no database" in on_terminal(LANG="ru_RU.UTF-8", LC_ALL="C")
    assert "no database" in on_terminal(LANG="ru_RU.UTF-8", SVERKA_LANGUAGE="en")
    assert "no database" in run_sverka("info", "--db", tmp_path / "none", LC_ALL="ru_RU.UTF-8").stderr


def test_a_loads_report_is_translated_but_its_keys_are_not(tmp_path):
    (tmp_path / "in.txt").write_text("001 a\n215 ##$аТверь\n\n215 ##$aКашин\n", "utf-8")

    def load(db, *more):
        return printed("index", f"{tmp_path}/in.txt", f"--db={tmp_path / db}", f"--rejects={tmp_path}/rejects", *more)

    text = load("text", "--language=ru")
    assert "всего 2 записи: добавлено 1, отклонено 1" in text
    assert "Исправление (1 запись): кириллический код подполя заменён латинским." in text
    english, russian = (json.loads(load(code, "--json", f"--language={code}")) for code in ("en", "ru"))
    assert "нет идентификатора" in russian["problems"][0]["cause"]
    assert english | {"problems": 0, "database": 0} == russian | {"problems": 0, "database": 0}


def test_a_lists_workers_give_russian_reasons_under_the_same_columns_and_verdicts(tmp_path, local_db, run_sverka):
    (tmp_path / "list.csv").write_text("name\nЗагорск\nЫыыы\n", "utf-8")
    done = run_sverka("reconcile", tmp_path / "list.csv", "--db", local_db, "--workers", 2, "--language", "ru")
    assert "2 строки: match 1 (50%), none 1 (50%)" in done.stderr
    assert "прежнее название" in done.stdout
    assert "нет достаточно близкой записи" in done.stdout
    assert done.stdout.lstrip("\ufeff").splitlines()[0].isascii()
