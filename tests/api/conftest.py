import os
import re
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from types import SimpleNamespace

import pytest

from api.http.settings import Settings
from tests.conftest import CASES, load_files

SVERKA = [sys.executable, "-m", "api.cli"]


def environment(**variables):
    """The developer's own settings must not reach the command under test."""
    return {name: value for name, value in os.environ.items() if not name.startswith("SVERKA_")} | variables


def client_of(db, **settings):
    from fastapi.testclient import TestClient

    from api.http.app import create_app

    return TestClient(create_app(Settings(db, **settings)), "http://localhost", client=("127.0.0.1", 50000))


@pytest.fixture(scope="session")
def local_db(tmp_path_factory):
    """The cases on the embedded engine, for what does not depend on the engine."""
    return load_files(str(tmp_path_factory.mktemp("local") / "cases.db"), [CASES / "rusmarc.txt", CASES / "marc21.txt"])


@pytest.fixture(scope="session")
def cases_client(cases_db):
    with client_of(cases_db) as client:
        yield client


@pytest.fixture
def open_client():
    with ExitStack() as stack:
        yield lambda db, **settings: stack.enter_context(client_of(db, **settings))


@pytest.fixture(scope="session")
def run_sverka():
    def run(*arguments, **variables):
        command = [*SVERKA, *map(str, arguments)]
        return subprocess.run(command, capture_output=True, encoding="utf-8", env=environment(**variables), timeout=120)

    return run


@pytest.fixture(scope="session")
def running_sverka(tmp_path_factory):
    """Runs a command that serves, as a real process on a free port."""

    @contextmanager
    def run(*arguments, **variables):
        folder = tmp_path_factory.mktemp("server")
        log, temporary = folder / "log", folder / "tmp"
        temporary.mkdir()
        command = [*SVERKA, *map(str, arguments), "--port", "0"]
        env = environment(TMPDIR=str(temporary), **variables)
        with log.open("wb") as out, subprocess.Popen(command, stdout=out, stderr=out, env=env) as process:
            try:
                while not (found := re.search(r"Serving at (\S+)/ ", log.read_text("utf-8"))):
                    assert process.poll() is None, log.read_text("utf-8")
                    time.sleep(0.05)
                yield SimpleNamespace(url=found[1], process=process, log=log, temporary=temporary)
            finally:
                process.terminate()

    return run
