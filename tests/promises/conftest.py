import io
import os
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
RELEASES = ["15754b4"]
"""The commits of the releases, each of which every later one must keep faith with."""


def python_in(folder):
    """Runs Python on the code in this folder, and gives what it printed."""
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("SVERKA_")}
    env = inherited | {"PYTHONPATH": str(folder), "PYTHONUTF8": "1"}

    def run(*arguments):
        command = [sys.executable, *map(str, arguments)]
        done = subprocess.run(command, cwd=folder, env=env, capture_output=True, encoding="utf-8", timeout=300)
        assert done.returncode == 0, done.stderr
        return done.stdout

    assert Path(run("-c", "import api; print(api.__file__)").strip()).samefile(folder / "api" / "__init__.py")
    return run


@pytest.fixture(scope="session", params=RELEASES)
def release(request, tmp_path_factory):
    try:
        command = ["git", "archive", request.param, "analyzers", "indexer", "api"]
        archive = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        give_up = pytest.fail if os.environ.get("SVERKA_TEST_REQUIRE") else pytest.skip
        give_up(f"the repository's history lacks the release {request.param}")
    folder = tmp_path_factory.mktemp("release")
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extraction_filter = getattr(tarfile, "data_filter", None)
        files.extractall(folder)
    return python_in(folder)


@pytest.fixture(scope="session")
def today():
    return python_in(ROOT)
