import ast
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = ["analyzers", "indexer", "api", "bench", "tests"]
"""A package may import only those before it."""
HEAVY = {"babel", "elasticsearch", "fastapi", "openpyxl", "pymarc", "pymorphy3", "rich", "starlette", "uvicorn"}


def imported_packages(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.partition(".")[0]


def test_the_reader_sees_imports_inside_functions():
    assert set(imported_packages("import a.b\ndef f():\n    from c.d import e")) == {"a", "c"}


@pytest.mark.parametrize("package", LAYERS[:-1])
def test_imports_run_one_way(package):
    above = set(LAYERS[LAYERS.index(package) + 1 :])
    paths = list((ROOT / package).rglob("*.py"))
    assert paths
    wrong = {str(path): found for path in paths if (found := above & set(imported_packages(path.read_bytes())))}
    assert wrong == {}


def test_the_command_starts_without_heavy_libraries():
    program = "import sys, api.cli.main, api.catalogue; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert HEAVY.intersection(loaded) == set()
