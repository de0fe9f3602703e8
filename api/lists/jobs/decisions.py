"""What people decided about a group of rows with the same name and context: one document, which outlasts runs."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from api.lists.verdicts import Candidate, Finding
from api.workspace.remembered import Cited
from indexer.engines.store import NEW, Item, Json
from indexer.entry import Entry
from indexer.messages import say


class Decision(NamedTuple):
    chosen: Cited | None
    """None says that no record is right."""
    row: int
    by: str
    at: str
    token: str
    """Random. A remembered decision names it as its origin."""
    memory: str = ""
    """The key under which it was remembered."""
    lapsed: bool = False
    """The chosen record was gone when the list was last run."""

    def following(self, today: Mapping[Cited, Entry | None]) -> "Decision":
        """`today` gives the record that stands for each chosen one now."""
        if not self.chosen:
            return self
        entry = today[self.chosen]
        return self._replace(chosen=Cited.of(entry), lapsed=False) if entry else self._replace(lapsed=True)

    def applied_to(self, found: Finding) -> Finding:
        if not self.chosen:
            return Finding("rejected", say("a person found no record right"), found.candidates)
        if self.lapsed:
            return found.remark(say("the record that a person chose, “{}”, is gone", self.chosen.heading))
        offered = (candidate for candidate in found.candidates if candidate.id == self.chosen.id)
        return Finding(
            "chosen", say("chosen by a person"), found.led_by(next(offered, Candidate(*self.chosen, None, "")))
        )


def _decision(value: Json) -> Decision:
    return Decision(**value)._replace(chosen=value["chosen"] and Cited(*value["chosen"]))


class Settlement(NamedTuple):
    shared: Decision | None
    own: dict[int, Decision]
    """By row: those settled apart from the rest."""
    version: str

    @classmethod
    def read(cls, item: Item | None) -> "Settlement":
        if not item:
            return cls(None, {}, NEW)
        shared, own = item.value["shared"], map(_decision, item.value["own"])
        return cls(shared and _decision(shared), {decision.row: decision for decision in own}, item.version)

    def as_json(self) -> Json:
        return {"shared": self.shared and self.shared._asdict(), "own": [one._asdict() for one in self.own.values()]}

    def decisions(self) -> Iterator[Decision]:
        yield from filter(None, (self.shared, *self.own.values()))

    def of(self, row: int) -> Decision | None:
        return self.own.get(row) or self.shared

    def settles(self, row: int) -> bool:
        decision = self.of(row)
        return decision is not None and not decision.lapsed
