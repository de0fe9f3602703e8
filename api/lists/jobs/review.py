"""A list as reviewers see it: the last run's rows, with their decisions laid over them."""

import secrets
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from api.catalogue import Catalogue
from api.lists.jobs.decisions import Decision, Settlement
from api.lists.jobs.rows import Line, Row, Run
from api.lists.jobs.saved import DECISIONS, Jobs
from api.lists.verdicts import VERDICTS, Finding, Verdict
from api.matching.rounds import finish, side_by_side
from api.messages import speaking
from api.workspace import now
from api.workspace.remembered import Cited, Memory, read_query, successor
from indexer.engines.store import Json
from indexer.errors import ConflictError, InputError, NotFoundError
from indexer.messages import name_of, say

UNSETTLED_GROUP = Settlement.read(None)


class Reviewed(NamedTuple):
    row: Row
    final: Finding
    settlement: Settlement
    alike: int
    """How many other rows have its name and context."""
    remembered: bool


class Selection(NamedTuple):
    verdicts: Sequence[Verdict]
    """The matcher's, so that a row keeps its place once it is decided."""
    undecided: bool = False
    group: str | None = None


class Wish(NamedTuple):
    """How a reviewer wants a row decided, or its decision taken back."""

    by: str
    version: str | None = None
    """Of the row as she saw it."""
    group: str | None = None
    """Of the row as she saw it: running the list again may have changed what it asks."""
    together: bool | None = None
    remember: bool | None = None
    """None leaves it as it is where the answer stays the same."""
    may_remember: bool = True


class Review:
    def __init__(self, catalogue: Catalogue, job: Json) -> None:
        self.job = job
        self._catalogue, self._store = catalogue, catalogue.workspace.store
        self._remembered = catalogue.workspace.remembered
        self._prefix = f"{job['id']}/"

    @cached_property
    def _run(self) -> Run:
        return Run(self._store, self.job)

    @cached_property
    def _settlements(self) -> dict[str, Settlement]:
        items = self._store.scan(DECISIONS, self._prefix, at_once=2000) if self.job["kept"] else ()
        return {item.key.removeprefix(self._prefix): Settlement.read(item) for item in items}

    @cached_property
    def _tally(self) -> tuple[Counter[Verdict], Counter[Verdict], int]:
        """The decided rows by the matcher's verdict and by the final one, and the decisions that settle no row."""
        found: Counter[Verdict] = Counter()
        final: Counter[Verdict] = Counter()
        idle = {decision.token for one in self._settlements.values() for decision in one.decisions()}
        for line in self._run.members(self._settlements):
            decision = self._settlements[line.group].of(line.row)
            if decision and not decision.lapsed:
                found[line.verdict] += 1
                final["chosen" if decision.chosen else "rejected"] += 1
                idle.discard(decision.token)
        return found, final, len(idle)

    def summary(self) -> dict[Verdict, int]:
        counts = self._run.counts() - self._tally[0] + self._tally[1]
        return {verdict: counts[verdict] for verdict in VERDICTS if counts[verdict]}

    def set_aside(self) -> int:
        return self._tally[2] if self.job["state"] == "done" else 0

    def count(self, wanted: Selection) -> int:
        verdicts, undecided, group = wanted
        if group:
            return sum(1 for _ in self._lines(wanted, 0))
        counts = self._run.counts() - (self._tally[0] if undecided else Counter())
        return sum(counts[verdict] for verdict in set(verdicts))

    def page(self, wanted: Selection, after: int, limit: int) -> list[Reviewed]:
        return self.rows([line.row for line in islice(self._lines(wanted, after), limit)])

    def without_record(self, after: int, limit: int) -> list[Reviewed]:
        """The rows that a person rejected, and the undecided ones for which nothing was found."""

        def has_none(line: Line) -> bool:
            decision = self._settlements.get(line.group, UNSETTLED_GROUP).of(line.row)
            return not decision.chosen if decision else line.verdict == "none"

        lines = self._lines(Selection(("match", "linked", "doubtful", "conflict", "none")), after)
        return self.rows([line.row for line in islice(filter(has_none, lines), limit)])

    def _lines(self, wanted: Selection, after: int) -> Iterator[Line]:
        verdicts, undecided, group = wanted
        for line in self._run.members([group]) if group else self._run.lines(verdicts, after):
            is_out = undecided and self._settlements.get(line.group, UNSETTLED_GROUP).settles(line.row)
            if line.row > after and line.verdict in verdicts and not is_out:
                yield line

    def rows(self, numbers: Sequence[int]) -> list[Reviewed]:
        rows = self._run.rows(numbers)
        groups = {row.group for row in rows}
        saved = self._store.get_many(DECISIONS, [self._prefix + group for group in groups])
        settlements = {group: Settlement.read(saved.get(self._prefix + group)) for group in groups}
        sizes = Counter(line.group for line in self._run.members(groups))
        keys = [decision.memory for one in settlements.values() for decision in one.decisions() if decision.memory]
        origins = {memory.origin for memory in self._remembered.get_many(keys).values()}
        reviewed = []
        for row in rows:
            decision = settlements[row.group].of(row.row)
            is_remembered = decision is not None and decision.token in origins
            final = self._final(row, decision)
            reviewed.append(Reviewed(row, final, settlements[row.group], sizes[row.group] - 1, is_remembered))
        return reviewed

    def findings(self) -> Iterator[tuple[int, Finding]]:
        for row in self._run.all_rows():
            yield row.row, self._final(row, self._settlements.get(row.group, UNSETTLED_GROUP).of(row.row))

    def _final(self, row: Row, decision: Decision | None) -> Finding:
        if not decision:
            return row.found
        with speaking(self.job["choices"]["language"]):
            return decision.applied_to(row.found)

    def decide(self, number: int, record_id: str | None, wish: Wish) -> Reviewed:
        chosen = None if record_id is None else self._citable(record_id)
        while not self._decide(number, chosen, wish):
            pass
        return self.rows([number])[0]

    def _decide(self, number: int, chosen: Cited | None, wish: Wish) -> bool:
        seen = self._to_change(number, wish)
        row, old = seen.row, seen.settlement
        together = wish.together
        if together is None:
            # A program that knows nothing of groups may give two such rows two answers, and both must stand.
            differs = old.shared and old.shared.row != number and not _agree(old.shared, chosen)
            together = self.job["kind"] == "list" and not differs and number not in old.own
        replaced = [old.own.get(number), old.shared if together else None]
        standing = old.of(number) if together != (number in old.own) else None
        if standing and _agree(standing, chosen) and not standing.lapsed and wish.remember in (None, seen.remembered):
            return True  # it stays the first reviewer's, and stays remembered
        overruled = [one for one in replaced if one and (one.memory or not _agree(one, chosen))]
        # Settling a row apart leaves the group's decision standing, but still overrules it for this row.
        shown = old.of(number)
        if shown and not _agree(shown, chosen) and (wish.version is not None or shown.row == number):
            overruled.append(shown)
        _check_seen(old, wish, overruled)
        decision = Decision(chosen, number, wish.by, now(), secrets.token_hex(8))
        memory = self._memory(row, decision, old) if wish.remember else None
        if memory:
            decision = decision._replace(memory=memory.key)
        own = {other: one for other, one in old.own.items() if other != number}
        new = old._replace(shared=decision, own=own) if together else old._replace(own=own | {number: decision})
        return self._save(row, new, replaced, wish, memory)

    def take_back(self, number: int, wish: Wish) -> Reviewed:
        while True:
            seen = self._to_change(number, wish)
            old = seen.settlement
            if not (decision := old.of(number)):
                return seen
            _check_seen(old, wish, [decision])
            own = {other: one for other, one in old.own.items() if other != number}
            new = old._replace(own=own) if number in old.own else old._replace(shared=None)
            if self._save(seen.row, new, [decision], wish):
                return self.rows([number])[0]

    def _to_change(self, number: int, wish: Wish) -> Reviewed:
        (seen,) = self.rows([number])
        if wish.group not in (None, seen.row.group):
            raise ConflictError("The list has been run again, and this row has changed. Open the list anew.")
        return seen

    def _citable(self, record_id: str) -> Cited:
        try:
            entry = self._catalogue.entry(record_id)
        except NotFoundError as error:
            raise InputError(str(error)) from None  # a 404 would say that the job or the row is missing
        if entry.status in ("deleted", "explanatory"):
            raise InputError("The record {} is {}, so nothing can be matched to it.", entry.id, name_of(entry.status))
        return Cited.of(entry)

    def _memory(self, row: Row, decision: Decision, old: Settlement) -> Memory:
        if not row.asked:
            raise InputError("This row cannot be remembered: not all that it says was part of the search.")
        query = read_query(row.asked)
        if decision.chosen and query.type not in (None, decision.chosen.type):
            raise InputError("This cannot be remembered: the record is not of the type that the row asks for.")
        refused = [] if decision.chosen else [Cited(*candidate[:3]) for candidate in row.found.candidates]
        memory = Memory(query, decision.chosen, refused, decision.by, decision.at, self.job["name"], decision.token)
        held = self._remembered.get_many([memory.key]).get(memory.key)
        if held and held.chosen and all(held.origin != one.token for one in old.decisions()):
            (entry,) = finish(side_by_side([successor(held.chosen)], self._catalogue.snapshot()))
            if entry and entry.id not in [one.id for one in (row.found.accepted, decision.chosen) if one]:
                raise ConflictError("“{}” is already remembered for this name. Withdraw that first.", entry.heading)
        return memory

    def _save(
        self, row: Row, new: Settlement, replaced: Sequence[Decision | None], wish: Wish, memory: Memory | None = None
    ) -> bool:
        """False if the group has changed since it was read. A decision that is replaced is no longer remembered."""
        origins = {one.memory: one.token for one in replaced if one and one.memory}
        outdated = [
            key for key, held in self._remembered.get_many(list(origins)).items() if held.origin == origins[key]
        ]
        if outdated and not wish.may_remember:
            raise ConflictError("This decision is remembered, and you may not change remembered decisions.")
        Jobs(self._catalogue.workspace).keep(self.job)
        if outdated:  # first, so that no failure can leave a wrong answer remembered
            with suppress(NotFoundError):
                self._remembered.withdraw(*outdated)
        try:
            if any(new.decisions()):
                self._store.put(DECISIONS, self._prefix + row.group, new.as_json(), new.version)
            else:
                self._store.delete(DECISIONS, self._prefix + row.group, new.version)
        except ConflictError:
            return False
        if memory:
            self._remembered.put(memory)
        return True

    def inherit(self, earlier: "Review") -> None:
        """Take the decisions of another list's equal rows. Rows settled apart are known only by their numbers."""
        plain = {self._prefix + group: one.as_json() for group, one in earlier._settlements.items() if not one.own}
        if plain:
            Jobs(self._catalogue.workspace).keep(self.job)
            self._store.put_many(DECISIONS, plain)

    def follow_records(self) -> None:
        """Move decisions to the records that have replaced theirs, and let those lapse whose records are gone."""
        cited = list({one.chosen for each in self._settlements.values() for one in each.decisions() if one.chosen})
        entries = finish(side_by_side([successor(one) for one in cited], self._catalogue.snapshot()))
        today = dict(zip(cited, entries, strict=True))
        for group, old in self._settlements.items():
            own = {row: one.following(today) for row, one in old.own.items()}
            if (new := old._replace(shared=old.shared and old.shared.following(today), own=own)) != old:
                with suppress(ConflictError):  # a person has just decided anew
                    self._store.put(DECISIONS, self._prefix + group, new.as_json(), old.version)


def _agree(decision: Decision, chosen: Cited | None) -> bool:
    return (decision.chosen and decision.chosen.id) == (chosen and chosen.id)


def _check_seen(old: Settlement, wish: Wish, overruled: Sequence[Decision]) -> None:
    """Without a version, a reviewer is taken to have seen only her own decisions."""
    if wish.version is None:
        unseen = [one for one in overruled if one.by and wish.by and one.by != wish.by]
    else:
        unseen = list(overruled) if wish.version != old.version else []
    for one in unseen:
        answer = one.chosen.heading if one.chosen else say("none is right")
        raise ConflictError("This row has been settled meanwhile: {} ({}).", answer, one.by or say("someone else"))
