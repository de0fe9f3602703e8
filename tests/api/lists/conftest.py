import csv
import io

import pytest
from typer.testing import CliRunner

from api.cli.main import app


@pytest.fixture
def reconcile(cases_db, tmp_path):
    """Runs the command on the text as a file, and gives the rows that it prints."""

    def run(content, *options, name="list.csv", db=cases_db):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        result = CliRunner().invoke(
            app, ["reconcile", str(path), "--db", db, *map(str, options)], catch_exceptions=False
        )
        assert result.exit_code == 0, result.stderr
        run.said = result.stderr
        return list(csv.reader(io.StringIO(result.stdout_bytes.decode("utf-8-sig"), newline="")))

    return run
