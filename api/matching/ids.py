"""Which records an id or an identifier points at."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from analyzers.identifiers import Identifier, decode_identifier, fold, unmistakable
from api.matching import history
from api.matching.rounds import Task
from indexer import keys
from indexer.engines.base import Find, Get
from indexer.entry import Entry

_ID = re.compile(r"(?!\d{1,4}$)(?:[^\s,]*[\d\\:_][^\s,]*|[a-z]{1,3} +\d+)")
_TELLING_NUMBER = re.compile(r"(?=.*\D)(?:\D*\d){5}")
"""With a letter or a hyphen as well as many digits, it is hardly the same as another scheme's by chance."""
_NEVER_A_CONTROL_NUMBER = ("viaf", "isni", "orcid", "wikidata", "lccn")
_MOST_HOLDERS = 201


@dataclass(slots=True)
class Holder:
    """A record that has the number."""

    entry: Entry
    current: Entry
    """Its replacement, if it was deleted; else the same."""
    held: Identifier | None
    """None for the record's own id."""


@dataclass(slots=True)
class Pointer:
    """One identifier of a query, looked up."""

    identifier: Identifier
    holders: list[Holder]
    firm: bool
    """Neither a coincidence of numbers nor a cancelled one."""

    @property
    def binds(self) -> bool:
        """No record but a holder may be matched. A named scheme's number is not tied to one of no scheme."""
        named = any(holder.held and holder.held.scheme for holder in self.holders)
        return bool(self.holders) and (self.firm or named or not self.identifier.scheme)

    def points_at(self, entry: Entry) -> bool:
        return any(holder.current.id == entry.id for holder in self.holders)

    def other_number_of(self, entry: Entry) -> Identifier | None:
        """What the record has in this identifier's place."""
        if self.points_at(entry) or not self.identifier.scheme:
            return None
        held = identifiers_of(entry)
        return next((one for one in held if one.shares_scheme(self.identifier) and not one.cancelled), None)


def is_surely_an_id(text: str) -> bool:
    """If a record has it as its id, that record is meant."""
    return _ID.fullmatch(text.strip()) is not None


def identifiers_of(entry: Entry) -> list[Identifier]:
    """Its own id is among them where that shows its scheme, as `Q7200` does."""
    own = unmistakable(entry.id.rpartition(":")[2])
    return list(dict.fromkeys([*map(decode_identifier, entry.identifiers.split()), *filter(None, [own])]))


def look_up(identifier: Identifier, written: str = "") -> Task[Pointer]:
    """`written` is the text that it was read from, which may be a record's own id letter for letter."""
    written = written or identifier.value
    numbers = {written, identifier.value, identifier.value.rpartition(":")[2]}
    exact, found = yield [Get([written]), Find([sorted(map(keys.identifier_key, numbers))], _MOST_HOLDERS)]
    is_own = not identifier.scheme or written != identifier.value or bool(unmistakable(written))
    own = (exact or [entry for entry in found if has_control_number(entry, written)]) if is_own else []
    holdings, firm = _holdings(identifier, written, own, found)
    holders: dict[str, Holder] = {}
    for entry, held in holdings:
        current = yield from history.replacement(entry)
        if current.id not in holders or current is entry:
            holders[current.id] = Holder(entry, current, held)
    live = [holder for holder in holders.values() if holder.current.status != "deleted"]
    return Pointer(identifier, live if live and not own else list(holders.values()), firm)


def has_control_number(entry: Entry, text: str) -> bool:
    """Whether this is its 001, in any case and from any source."""
    return f":{entry.id.lower()}".endswith(f":{text.lower()}")


def _holdings(
    asked: Identifier, written: str, own: Sequence[Entry], found: Sequence[Entry]
) -> tuple[Sequence[tuple[Entry, Identifier | None]], bool]:
    number = fold(asked.value)
    same = [(entry, one) for entry in found for one in identifiers_of(entry) if fold(one.value) == number]
    live = [(entry, one) for entry, one in same if not one.cancelled]
    if own:
        others = [(entry, one) for entry, one in live if entry not in own]
        rivals = [
            (entry, one)
            for entry, one in others
            if one.shares_scheme(asked) or (one.scheme and written.isdigit() and one.value == written)
        ]
        return [*((entry, None) for entry in own), *rivals], not written.isdigit() or is_surely_an_id(written)
    spelt_otherwise = [(entry, None) for entry in found if fold(entry.id.rpartition(":")[2]) == number]
    if not asked.scheme:
        telling = bool(live or spelt_otherwise) and _TELLING_NUMBER.match(asked.value) is not None
        return [*live, *spelt_otherwise] or same, telling
    if sure := [(entry, one) for entry, one in live if one.shares_scheme(asked)]:
        return sure, True
    doubtful = [(entry, one) for entry, one in same if one.shares_scheme(asked) or not one.scheme]
    if doubtful or asked.scheme in _NEVER_A_CONTROL_NUMBER:
        return doubtful, False
    of_other_agencies = {entry.id for entry, _ in same}
    return [holding for holding in spelt_otherwise if holding[0].id not in of_other_agencies], False
