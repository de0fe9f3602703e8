"""Looks up a file's rows or records, in order, on every core, holding only a few batches at a time."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from api.catalogue import Catalogue
from api.lists.source import Answered, Part, Question
from api.lists.titles import read_titles
from api.lists.verdicts import Finding
from indexer.batches import batches, cores
from indexer.errors import DatabaseError, SverkaError
from indexer.garbage import collect_rarely
from indexer.messages import Translation, say, spoken

BATCH = 200
PARTS_PER_PROCESS = 1000
"""With fewer parts than this, a process takes longer to start than it saves."""
BATCHES_AHEAD = 3
"""For each process, so that none waits while the oldest batch is written."""


class Database(NamedTuple):
    """Enough for another process to open the same catalogue."""

    db: str
    threshold: float
    abbreviations: Path | None = None
    agency: str = ""

    def open(self) -> Catalogue:
        return Catalogue(self.db, threshold=self.threshold, abbreviations=self.abbreviations, agency=self.agency)


def processes_for(parts: int) -> int:
    return max(1, min(cores(), parts // PARTS_PER_PROCESS, 61))  # Windows allows a pool no more than 61


def answer(catalogue: Catalogue, questions: Sequence[Question]) -> list[Finding]:
    """A question that fails gets the verdict `error`. A database that fails ends the run: its silence is no answer."""
    try:
        return _answer_together(catalogue, questions)
    except (DatabaseError, OSError, MemoryError):
        raise
    except Exception as error:
        if len(questions) > 1:
            return [finding for question in questions for finding in answer(catalogue, [question])]
        cause = str(error) if isinstance(error, SverkaError) else repr(error)
        return [Finding("error", say("could not be looked up: {}", cause))]


def _answer_together(catalogue: Catalogue, questions: Sequence[Question]) -> list[Finding]:
    if not questions:
        return []
    queries = list(dict.fromkeys(query for question in questions for query in question.queries))
    results = dict(zip(queries, catalogue.search_many(queries), strict=True))
    read_titles(catalogue, questions)
    snapshot = catalogue.snapshot()
    ids = list({record_id for question in questions for record_id in question.ids(snapshot.summary.sources)})
    entries = {entry.id: entry for entry in snapshot.get(ids)} if ids else {}
    return [question.judge([results[query] for query in question.queries], entries) for question in questions]


def answer_parts(
    parts: Iterable[Part], catalogue: Catalogue, database: Database, processes: int, progress: Callable[[int], None]
) -> Generator[Answered, None, None]:
    """`progress` is told how many parts are done, after each batch."""
    if processes == 1:
        answered = ((batch, answer(catalogue, _questions(batch))) for batch in _batches(parts))
    else:
        answered = _in_processes(_batches(parts), database, processes)
    done = 0
    with closing(answered):
        for batch, findings in answered:
            yield from _paired(batch, findings)
            done += len(batch)
            progress(done)


def _in_processes(
    batches: Iterable[list[Part]], database: Database, processes: int
) -> Generator[tuple[list[Part], list[Finding]], None, None]:
    # Not forked: the engines hold threads and open connections.
    pool = ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), _start_process, (spoken.get(),))
    waiting: deque[tuple[list[Part], Future[list[Finding]]]] = deque()
    try:
        for batch in batches:
            waiting.append((batch, pool.submit(_answer_in_process, database, _questions(batch))))
            if len(waiting) >= processes * BATCHES_AHEAD:
                oldest, future = waiting.popleft()
                yield oldest, future.result()
        for oldest, future in waiting:
            yield oldest, future.result()
    except BrokenProcessPool:
        raise SverkaError("a worker process was killed, perhaps for lack of memory: try fewer --workers") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _batches(parts: Iterable[Part]) -> Iterator[list[Part]]:
    return batches(parts, BATCH, lambda part: max(1, sum(len(question.queries) for question in _questions([part]))))


def _questions(batch: list[Part]) -> list[Question]:
    return [item.question for part in batch for item in part.items if isinstance(item.question, Question)]


def _paired(batch: list[Part], findings: list[Finding]) -> Iterator[Answered]:
    answers = iter(findings)
    for part in batch:
        yield part, [next(answers) if isinstance(item.question, Question) else item.question for item in part.items]


_catalogues: dict[Database, Catalogue] = {}


def _start_process(translation: Translation) -> None:
    collect_rarely()
    spoken.set(translation)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches every process, and the parent deals with it
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    if parent:
        parent.join()
        os._exit(1)


def _answer_in_process(database: Database, questions: list[Question]) -> list[Finding]:
    # Opened here and not at the start, where an error would break the pool and lose its message.
    if database not in _catalogues:
        _catalogues[database] = database.open()
    return answer(_catalogues[database], questions)
