"""The records that a load could not take: counted, explained, and kept so that they can be mended and loaded."""

import os
import re
from pathlib import Path

from indexer.errors import InputError
from indexer.formats.marc.outcomes import Rejected
from indexer.loading.report import MAX_PROBLEMS, LoadReport, Problem
from indexer.messages import say

# The last record of a file may lack what would part it from the next one.
_ENDINGS = {
    "MARCXML": b"\n",
    "MARC-in-JSON": b"\n",
    "Aleph sequential": b"\n",
    "IRBIS text": b"\n*****\n",
    "MARCMaker": b"\n\n",
    "line form": b"\n\n",
}


class Rejects:
    """Writes the records to `path` and their causes to a log beside it. With no rejects, it writes neither.

    A file is read in one form, so each further form, and each table with other columns, gets a file of its own.
    """

    def __init__(self, path: Path | None, report: LoadReport) -> None:
        self._path = None if path == Path(os.devnull) else path
        self._report = report
        self._files: dict[tuple[str, bytes], Path] = {}

    def add(self, rejected: Rejected) -> None:
        problem = Problem(rejected.file, rejected.number, rejected.cause)
        self._report.rejected += 1
        if len(self._report.problems) < MAX_PROBLEMS:
            self._report.problems.append(problem)
        if self._path is None:
            return
        try:
            with log_path(self._path).open("ab" if self._files else "wb") as log:
                log.write(f"{problem}\n".encode(errors="replace"))
            with self._file_for(rejected, self._path).open("ab") as records:
                records.write(_ended(rejected))
        except OSError as error:
            raise InputError(
                "Cannot write rejected records to {}: {}. Nothing was loaded; name another file with --rejects. {}",
                self._path,
                error,
                problem,
            ) from error

    def _file_for(self, rejected: Rejected, first: Path) -> Path:
        kind = rejected.form, rejected.header
        if kind not in self._files:
            path = first.with_name(f"{first.name}.{len(self._files) + 1}") if self._files else first
            path.write_bytes(rejected.header)
            self._files[kind] = path
            self._report.rejects.append(path)
        return self._files[kind]


def _ended(rejected: Rejected) -> bytes:
    raw, ending = rejected.raw, _ENDINGS.get(rejected.form, b"")
    tail = raw[-16:].replace(b"\r\n", b"\n")
    present = max(size for size in range(len(ending) + 1) if tail.endswith(ending[:size]))
    return raw + ending[present:] if raw else raw


def log_path(rejects: Path) -> Path:
    return rejects.with_name(rejects.name + ".log")


def may_overwrite(rejects: Path, path: Path) -> bool:
    return bool(re.fullmatch(re.escape(str(rejects.resolve())) + r"(?:\.log|\.\d+)?", str(path.resolve())))


def whereabouts(files: list[Path]) -> str:
    return say("The rejected records are in {}, and every cause in {}.", ", ".join(map(str, files)), log_path(files[0]))
