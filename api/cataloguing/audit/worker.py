"""The process that audits for a server, or renders a finished report. Its order comes on standard input."""

import os
import pickle
import signal
import sys
import threading
from contextlib import closing
from pathlib import Path
from typing import Any

import orjson

from api.cataloguing.audit.report import Report
from indexer.engines.base import Summary
from indexer.errors import SverkaError
from indexer.keys import digest

NICENESS = 10


def report_path(folder: Path, summary: Summary) -> Path:
    """Every worker of a server names the report on one state of the database alike."""
    return folder / f"{digest(orjson.dumps(summary, option=orjson.OPT_SORT_KEYS).decode())}.report"


def _audit(db: str, folder: Path) -> None:
    from filelock import FileLock

    from api.catalogue import Catalogue
    from api.cataloguing.audit.scan import audit

    with FileLock(folder / "lock"), closing(Catalogue(db)) as catalogue:
        snapshot = catalogue.snapshot()
        path = report_path(folder, snapshot.summary)
        if path.exists():  # another worker of the server got there first
            return
        unfinished = path.with_suffix(".part")
        unfinished.write_bytes(pickle.dumps(audit(snapshot)))
        for older in folder.glob("*.report"):
            older.unlink()
        unfinished.replace(path)


def _render(order: dict[str, Any]) -> None:
    report: Report = pickle.loads(Path(order["report"]).read_bytes())
    if order["format"] == "json":
        sys.stdout.buffer.write(orjson.dumps(report.as_json(order["kinds"], order["limit"], order["language"])))
        return
    from indexer.formats.tables.writer import open_table

    with open_table(sys.stdout.buffer, "csv") as table:
        for row in report.rows(order["kinds"], order["language"]):
            table.write(row)


def _end_with_server() -> None:
    """The server holds standard input open for as long as it wants the answer."""
    while os.read(sys.stdin.fileno(), 1):
        pass
    os._exit(1)


def main() -> None:
    if hasattr(os, "nice"):
        os.nice(NICENESS)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    order = orjson.loads(sys.stdin.buffer.readline())
    threading.Thread(target=_end_with_server, daemon=True).start()
    try:
        _render(order) if "report" in order else _audit(order["db"], Path(order["folder"]))
    except SverkaError as error:
        sys.exit(str(error))
    except OSError as error:
        sys.exit(error.strerror)


if __name__ == "__main__":
    main()
