"""The open submissions as a small database of their own, which the one matcher searches and no reader can reach."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Lock

from api.catalogue import Catalogue
from api.cataloguing.candidates.submission import Submission
from api.cataloguing.check.lookup import WORTH_A_LOOK
from api.cataloguing.check.question import Question
from api.cataloguing.check.verdict import lookalikes
from api.matching.types import Result

LEAST_CHANCE = 10.0
"""In per cent, that one of the inexact results is meant. Among so few records, nothing else crowds out a faint one."""


class SubmissionIndex:
    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._made: tuple[TemporaryDirectory[str], Catalogue] | None = None
        self._held: dict[int, tuple[str, ...]] = {}
        self._lock = Lock()

    def search(self, among: Sequence[Submission], question: Question) -> dict[int, Result]:
        """By the submissions' numbers, best first."""
        if not among:
            return {}
        named = {entry.id: entry.heading for entry in self._catalogue.snapshot().get(question.within)}
        question = replace(question, within=tuple(named.get(text, text) for text in question.within))
        with self._lock:
            found = lookalikes(self._holding(among), question)
        is_likely = sum(result.score for result in found) >= LEAST_CHANCE
        return {int(one.id): one for one in found if one.exact or (is_likely and one.score >= WORTH_A_LOOK)}

    def _holding(self, submissions: Sequence[Submission]) -> Catalogue:
        from indexer.loading import load

        if not self._made:
            folder = TemporaryDirectory(prefix="sverka-candidates-", ignore_cleanup_errors=True)
            self._made = folder, self._catalogue.alike(str(Path(folder.name, "db")))
        folder, small = self._made
        wanted = {one.number: (*one.base, *one.marc) for one in submissions}
        if wanted != self._held or not small.engine.exists():
            only_more = small.engine.exists() and self._held.items() <= wanted.items()
            texts = [
                _as_record(number, wanted[number]) for number in wanted if not only_more or number not in self._held
            ]
            file = Path(folder.name, "records.txt")
            file.parent.mkdir(exist_ok=True)  # a cleaner of temporary files may have been here
            file.write_text("\n\n".join(texts) + "\n", "utf-8")
            load(small.engine, [file], replace=not only_more, encoding="utf-8")
            self._held = wanted
        return small

    def close(self) -> None:
        if self._made:
            self._made[1].close()
            self._made[0].cleanup()


def _as_record(number: int, lines: Sequence[str]) -> str:
    leader, *fields = lines
    return "\n".join([leader, f"001 {number}", *(line for line in fields if line[:3] not in ("001", "003", "005"))])
