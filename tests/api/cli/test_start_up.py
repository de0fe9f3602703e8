import subprocess
import sys

HEAVY = {"babel", "elasticsearch", "fastapi", "openpyxl", "pymarc", "pymorphy3", "rich", "starlette", "uvicorn"}


def test_the_command_starts_without_heavy_libraries():
    program = "import sys, api.cli.main, api.catalogue; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert HEAVY.intersection(loaded) == set()
