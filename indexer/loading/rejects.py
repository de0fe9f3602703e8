"""The records that a load could not take: counted, explained, and kept as they came."""

from pathlib import Path
from typing import BinaryIO

from indexer.errors import InputError
from indexer.loading.report import MAX_PROBLEMS, LoadReport, Problem


class Rejects:
    """Writes the records to `path` and their causes to a log beside it. With no rejects, it writes neither."""

    def __init__(self, path: Path | None, report: LoadReport) -> None:
        self._path = path
        self._report = report
        self._files: list[BinaryIO] = []

    def add(self, problem: Problem, raw: bytes) -> None:
        self._report.rejected += 1
        if len(self._report.problems) < MAX_PROBLEMS:
            self._report.problems.append(problem)
        if self._path is None:
            return
        try:
            if not self._files:
                for path in (self._path, log_path(self._path)):
                    self._files.append(path.open("wb", buffering=0))
                self._report.rejects = self._path
            records, log = self._files
            records.write(raw)
            log.write(f"{problem}\n".encode(errors="replace"))
        except OSError as error:
            raise InputError(
                f"Cannot write rejected records to {self._path}: {error.strerror}."
                f" Nothing was loaded; name another file with --rejects. {problem}"
            ) from error

    def close(self) -> None:
        for file in self._files:
            file.close()


def log_path(rejects: Path) -> Path:
    return rejects.with_name(rejects.name + ".log")
