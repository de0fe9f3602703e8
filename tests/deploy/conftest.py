import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import httpx
import pytest


def lacking(name):
    (pytest.fail if os.environ.get("SVERKA_TEST_REQUIRE") else pytest.skip)(f"{name} is not installed")


def program(name):
    return shutil.which(name, path=os.environ["PATH"] + os.pathsep + "/usr/sbin") or lacking(name)


@pytest.fixture(scope="session")
def deploy():
    return Path(__file__).parents[2] / "deploy"


@pytest.fixture(scope="session")
def free_port():
    def find():
        with socket.create_server(("127.0.0.1", 0)) as listener:
            return listener.getsockname()[1]

    return find


@pytest.fixture(scope="session")
def running():
    """Runs a server for the length of a `with` block, which starts once `health_url` answers 200."""

    @contextmanager
    def run(command, health_url, log, environment=None):
        with open(log, "wb") as out:
            process = subprocess.Popen(command, stdout=out, stderr=out, env={**os.environ, **(environment or {})})
        try:
            deadline = time.monotonic() + 120
            while not is_healthy(health_url):
                assert process.poll() is None and time.monotonic() < deadline, log.read_text()
                time.sleep(0.1)
            yield
        finally:
            process.terminate()
            process.wait(60)

    return run


@pytest.fixture(scope="session")
def serving(running, free_port):
    """Runs the real `sverka serve`, and gives its URL."""

    @contextmanager
    def serve(db, log, environment=None):
        port = free_port()
        command = [sys.executable, "-m", "api.cli", "serve", "--db", db, "--port", str(port)]
        with running(command, f"http://127.0.0.1:{port}/health", log, environment):
            yield f"http://127.0.0.1:{port}"

    return serve


def is_healthy(url):
    try:
        return httpx.get(url, timeout=30).status_code == 200
    except httpx.TransportError:
        return False
