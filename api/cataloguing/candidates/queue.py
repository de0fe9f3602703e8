"""The editor's queue: every submission, kept in the workspace under its number."""

from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from threading import RLock
from typing import Any, NamedTuple

from analyzers.spelling.filing import filing_key
from api.catalogue import Catalogue
from api.cataloguing.candidates import content
from api.cataloguing.candidates.arrival import OWN_ID, after_load
from api.cataloguing.candidates.index import SubmissionIndex
from api.cataloguing.candidates.submission import OPEN, Action, Actor, Kind, Submission, from_stored, step_of
from api.cataloguing.check.answer import Answer
from api.cataloguing.check.question import Question
from api.matching.limits import MAX_QUERY_LENGTH
from indexer.engines.store import NEW, Item
from indexer.errors import ConflictError, InputError, NotFoundError, NotSavedError
from indexer.messages import name_of

COLLECTION = "candidates"
MARK = ("candidates-checked", "last")
"""Names the load against which the open submissions were last held, so that each process need not do it again."""
MOST_SHOWN = 10


class Waiting(NamedTuple):
    """An open submission that a check should know of."""

    submission: Submission
    reason: str

    def as_json(self, actor: Actor) -> dict[str, Any]:
        return self.submission.as_json(actor) | {"reason": self.reason}


def _key(number: int) -> str:
    return f"{number:012}"


class Queue:
    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        self._store = catalogue.workspace.store
        self._index = SubmissionIndex(catalogue)
        self._lock = RLock()
        self._seen: tuple[str, str] | None = None
        self._all: list[Submission] = []

    def close(self) -> None:
        self._index.close()

    def all(self) -> list[Submission]:
        """As they are now, oldest first. The first look after a load closes what it brought."""
        with self._lock:
            seen = self._store.stamp(COLLECTION), self.catalogue.snapshot().summary.loaded
            if seen != self._seen:
                self._all = self._held_against(seen[1], list(self._store.scan(COLLECTION))) if seen[0] else []
                self._seen = seen
            return self._all

    def _held_against(self, loaded: str, items: Sequence[Item]) -> list[Submission]:
        mark = self._store.get(*MARK)
        checked = mark.value["number"] if mark and mark.value["loaded"] == loaded else 0
        found, due, saved = [from_stored(item.value) for item in items], False, True
        for position, (item, one) in enumerate(zip(items, found, strict=True)):
            if one.state in OPEN and one.number > checked and one.loaded != loaded:
                due, found[position] = True, after_load(self.catalogue, one)
                try:
                    if found[position] is not one:
                        self._store.put(COLLECTION, item.key, vars(found[position]), item.version)
                except (ConflictError, NotSavedError):
                    saved = False  # it is shown as it should be, and the next look tries again
        if due and saved:
            with suppress(NotSavedError):
                self._store.put(*MARK, {"loaded": loaded, "number": found[-1].number})
        return found

    def selected(self, kind: Kind | None, author: str) -> list[Submission]:
        author = author.casefold()
        return [one for one in self.all() if kind in (None, one.kind) and author in ("", one.author.casefold())]

    def get(self, number: int) -> Submission:
        if found := next((one for one in self.all() if one.number == number), None):
            return found
        raise NotFoundError("There is no candidate {}.", number)

    def waiting(self, question: Question, answer: Answer, among: Sequence[Submission] | None = None) -> list[Waiting]:
        """The open submissions that resemble the question, and the edits of the records that it found."""
        among = [one for one in (self.all() if among is None else among) if one.state in OPEN]
        if answer.draft and answer.heading != question.heading:
            question = replace(question, variants=(answer.heading[:MAX_QUERY_LENGTH], *question.variants))
        results = self._index.search(among, question)
        shown = {one.result.id for one in (answer.record, *answer.candidates) if one}
        by_number = {one.number: one for one in among}
        alike = {
            number: Waiting(by_number[number], result.reason)
            for number, result in results.items()
            if by_number[number].kind == "record" or result.matched_kind != "heading"
        }
        edits = [
            Waiting(one, "") for one in among if one.kind == "edit" and one.id in shown and one.number not in alike
        ]
        return [*alike.values(), *edits][:MOST_SHOWN]

    def proposed(
        self,
        question: Question,
        answer: Answer,
        *,
        record_id: str = "",
        anyway: bool = False,
        among: Sequence[Submission] | None = None,
        refused: Collection[str] = (),
        origin: str = "",
    ) -> Submission:
        """What a check gives cause to submit. A new record beside similar ones takes `anyway`, unless
        a person has `refused` their ids."""
        if record_id := record_id or (answer.record.result.id if answer.record and answer.record.proposals else ""):
            return content.new_edit(self.catalogue, record_id, question, answer)
        new = replace(content.new_record(self.catalogue.snapshot(), answer), origin=origin)
        _refuse_twin(new, self.all() if among is None else among)
        if not anyway:
            shown = answer.candidates if answer.outcome == "similar" else []
            similar = [one.result.heading for one in shown if one.result.id not in refused]
            similar += [one.submission.heading for one in self.waiting(question, answer, among)]
            if similar:
                raise ConflictError(
                    "Look first at these records and candidates: {}. If it is none of them, submit it anyway.",
                    " | ".join(dict.fromkeys(similar)),
                )
        return new

    def submit(
        self, new: Submission, actor: Actor, comment: str = "", known: list[Submission] | None = None
    ) -> Submission:
        """Only one writer gets the next number, so each has seen all that came before. `known` is kept up to date."""
        history = (step_of("submitted", actor.name, comment),)
        known = list(self.all()) if known is None else known
        while True:
            _refuse_twin(new, known)
            one = _with_own_id(replace(new, number=known[-1].number + 1 if known else 1, history=history), known)
            try:
                self._store.put(COLLECTION, _key(one.number), vars(one), NEW)
            except ConflictError:
                later = self._store.scan(COLLECTION, after=_key(one.number - 1))
                known += [from_stored(item.value) for item in later]
            else:
                known.append(one)
                return one

    def act(
        self, number: int, action: Action, actor: Actor, revision: int | None, comment: str = "", record_id: str = ""
    ) -> Submission:
        one, version = self._for_change(number)
        one.check_step(action, actor, revision)
        changes: dict[str, Any] = {}
        if action == "close" and one.kind == "record":
            if not record_id:
                raise InputError("Give the id of the record that candidate {} turned out to be.", number)
            changes["id"] = self.catalogue.entry(record_id).id
        elif action in ("accept", "resubmit") and one.kind == "edit":
            changes["loaded"] = content.amended(self.catalogue, one, "\n".join(one.marc)).loaded
        elif action == "resubmit":
            changes = {"id": "", "others": (*one.others, one.id) if one.id else one.others}
        changed = one.after(action, actor.name, comment, **changes)
        if action == "resubmit":
            _refuse_twin(changed, self.all())
            changed = after_load(self.catalogue, changed)
        return self._save(changed, version)

    def amend(self, number: int, text: str, actor: Actor, revision: int | None, comment: str = "") -> Submission:
        one, version = self._for_change(number)
        one.check_step("amend", actor, revision)
        new = replace(content.amended(self.catalogue, one, text), number=number, origin=one.origin)
        _refuse_twin(new, self.all())
        changes = vars(_with_own_id(new, self.all())).items()
        kept = {name: value for name, value in changes if name not in ("state", "history")}
        return self._save(one.after("amend", actor.name, comment, **kept), version)

    def _for_change(self, number: int) -> tuple[Submission, str]:
        with self._lock:
            if not self._seen or self._seen[1] != self.catalogue.snapshot().summary.loaded:
                self.all()
        if item := self._store.get(COLLECTION, _key(number)):
            return from_stored(item.value), item.version
        raise NotFoundError("There is no candidate {}.", number)

    def _save(self, one: Submission, version: str) -> Submission:
        self._store.put(COLLECTION, _key(one.number), vars(one), version)
        return one


@lru_cache(maxsize=20_000)
def _filed(texts: tuple[str, ...]) -> set[str]:
    return set(map(filing_key, texts))


def _refuse_twin(new: Submission, known: Iterable[Submission]) -> None:
    def essence(one: Submission) -> set[str]:
        return _filed((one.heading,) if one.kind == "record" else one.forms or one.marc)

    own = essence(new)
    for other in known:
        alike = (other.kind, other.type, other.id) == (new.kind, new.type, new.id) and other.state in OPEN
        is_same_row = new.origin and other.origin == new.origin
        if other.number != new.number and (is_same_row or (alike and own <= essence(other))):
            raise ConflictError(
                "This is candidate {} already ({}, {}): {}",
                other.number,
                other.author,
                name_of(other.state),
                other.heading,
            )


def _with_own_id(one: Submission, known: Iterable[Submission]) -> Submission:
    """A draft's id comes from its heading, which an earlier candidate may have had before it was amended."""
    number = content.control_number(one)
    if number and any(f"001 {number}" in other.marc and other.number != one.number for other in known):
        own = f"{number if number.startswith(OWN_ID) else OWN_ID + number}-{one.number}"
        return replace(one, marc=content.with_control_number(one.marc, own))
    return one
