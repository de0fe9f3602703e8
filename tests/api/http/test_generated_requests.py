"""Schemathesis over every described route. SVERKA_TEST_EXAMPLES asks for a longer run."""

import os
import subprocess
import sys
from pathlib import Path


def test_no_request_gives_a_500_or_an_undescribed_reply(running_sverka, local_db, tmp_path):
    with running_sverka("serve", "--db", local_db, "--no-request-log") as server:
        command = [
            Path(sys.executable).with_name("schemathesis"),
            *("run", f"{server.url}/openapi.json", "--seed", "1", "--phases", "examples,fuzzing"),
            *("--checks", "not_a_server_error,response_schema_conformance", "--suppress-health-check", "all"),
            *("--max-examples", os.environ.get("SVERKA_TEST_EXAMPLES", "10"), "--request-timeout", "120"),
        ]
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8", errors="replace")
    assert run.returncode == 0, run.stdout + run.stderr
    assert '"fault"' not in server.log.read_text("utf-8")
