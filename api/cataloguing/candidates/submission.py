"""What a cataloguer hands in, a new record or an edit of one, and the steps that it may take."""

from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

from api.workspace import now
from indexer.errors import ConflictError, InputError, LimitError, NotAllowedError
from indexer.messages import N_, name_of, say
from indexer.records.model import EntityType

Kind = Literal["record", "edit"]
State = Literal["pending", "accepted", "returned", "closed", "withdrawn"]
Action = Literal["accept", "return", "resubmit", "withdraw", "close"]
Event = Literal["submitted", "amended", "accepted", "returned", "resubmitted", "withdrawn", "closed"]

OPEN: tuple[State, ...] = ("pending", "accepted", "returned")
LONGEST_COMMENT = 2000


class Actor(NamedTuple):
    name: str
    is_editor: bool


LOAD = Actor("", True)
"""Stands for a load of records, which closes what it has brought."""


class Step(NamedTuple):
    event: Event
    by: str
    at: str
    comment: str = ""
    was: tuple[str, ...] = ()
    """The lines that an amendment replaced."""


class Move(NamedTuple):
    event: Event
    by_editor: tuple[State, ...]
    """The states in which an editor may make it."""
    by_author: tuple[State, ...]
    to: State


MOVES: dict[Action | Literal["amend"], Move] = {
    "amend": Move("amended", OPEN, ("pending", "returned"), "pending"),
    "accept": Move("accepted", ("pending", "returned"), (), "accepted"),
    "return": Move("returned", ("pending", "accepted"), (), "returned"),
    "resubmit": Move("resubmitted", ("returned", "withdrawn", "closed"), ("returned", "withdrawn"), "pending"),
    "withdraw": Move("withdrawn", OPEN, ("pending", "returned"), "withdrawn"),
    "close": Move("closed", OPEN, (), "closed"),
}


@dataclass(frozen=True)
class Submission:
    kind: Kind
    heading: str
    """The new record's, or that of the record to edit."""
    type: EntityType
    marc: tuple[str, ...]
    """In the line form: the whole new record, or the fields to add."""
    loaded: str
    """The load against which it was last checked."""
    id: str = ""
    """The record to edit, or the one that a new record turned out to be."""
    base: tuple[str, ...] = ()
    """For an edit: as much of its record as it takes to read the fields."""
    forms: tuple[str, ...] = ()
    """For an edit: the names that it adds."""
    others: tuple[str, ...] = ()
    """For a new record: the ids of the similar records that it is not."""
    origin: str = ""
    """For a row of a list: the key of its name and context, which outlasts any amendment."""
    number: int = 0
    state: State = "pending"
    history: tuple[Step, ...] = ()

    @property
    def revision(self) -> int:
        return len(self.history)

    @property
    def author(self) -> str:
        return self.history[0].by

    def actions(self, actor: Actor) -> list[str]:
        return [action for action, move in MOVES.items() if self.state in self._states(move, actor)]

    def _states(self, move: Move, actor: Actor) -> tuple[State, ...]:
        return move.by_editor if actor.is_editor else move.by_author if actor.name == self.author else ()

    def check_step(self, action: Action | Literal["amend"], actor: Actor, revision: int | None) -> None:
        """`revision` is the one that the actor saw. It may be left out until someone else has taken a step."""
        last, move = self.history[-1], MOVES[action]
        if not self._states(move, actor):
            either = N_("Only an editor or its author may do that to candidate {}.")
            raise NotAllowedError(
                either if move.by_author else N_("Only an editor may do that to candidate {}."), self.number
            )
        unseen = [step for step in self.history[revision or 1 :] if revision or step.by != actor.name]
        if unseen or (revision or 1) > self.revision:
            raise ConflictError(
                "Candidate {} is now at revision {}: {}. Look at it again, and give that revision.",
                self.number,
                self.revision,
                describe(last),
            )
        if self.state not in self._states(move, actor):
            raise ConflictError("That cannot be done while candidate {} is {}.", self.number, name_of(self.state))

    def after(self, action: Action | Literal["amend"], by: str, comment: str = "", **changes: Any) -> "Submission":
        move = MOVES[action]
        if action == "return" and not comment.strip():
            raise InputError("Say in a comment why it is returned.")
        step = step_of(move.event, by, comment)._replace(was=self.marc if action == "amend" else ())
        state = self.state if action == "amend" else move.to
        return replace(self, state=state, history=(*self.history, step), **changes)

    def as_json(self, actor: Actor) -> dict[str, Any]:
        return {
            **{name: getattr(self, name) for name in ("number", "revision", "kind", "state", "heading", "type")},
            "id": self.id or None,
            "forms": self.forms,
            "marc": self.marc,
            "history": [step._asdict() for step in self.history],
            "actions": self.actions(actor),
        }


def step_of(event: Event, by: str, comment: str) -> Step:
    if len(comment) > LONGEST_COMMENT:
        raise LimitError("A comment may have at most {:,} characters.", LONGEST_COMMENT)
    return Step(event, by, now(), comment.strip().encode(errors="replace").decode())


def describe(step: Step) -> str:
    return f"{name_of(step.event)}, {step.by or say('by a load')}, {step.at}"


def from_stored(value: dict[str, Any]) -> Submission:
    fields: dict[str, Any] = {name: tuple(each) if isinstance(each, list) else each for name, each in value.items()}
    fields["history"] = tuple(
        Step(event, by, at, comment, tuple(was)) for event, by, at, comment, was in value["history"]
    )
    return Submission(**fields)
