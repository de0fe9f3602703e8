"""Has a load brought what was submitted? Where that is not certain, the submission stays open for the editor."""

from collections.abc import Sequence

from api.catalogue import Catalogue
from api.cataloguing.candidates.content import (
    USABLE,
    added_fields,
    bearers,
    control_number,
    form_of,
    lacking,
    question_of,
)
from api.cataloguing.candidates.submission import LOAD, Submission
from api.cataloguing.check.question import Question
from api.cataloguing.check.verdict import check
from api.matching.limits import MAX_QUERY_LENGTH
from api.matching.types import Query
from api.records.control_numbers import spellings
from indexer.engines.base import Snapshot
from indexer.entry import Entry
from indexer.messages import say

OWN_ID = "draft-"
"""Only an id of Sverka's making proves anything: the library may give a cataloguer's own to another record."""


def holders(snapshot: Snapshot, number: str) -> list[Entry]:
    return snapshot.get(spellings(number, snapshot.summary.sources))


def after_load(catalogue: Catalogue, one: Submission) -> Submission:
    """The submission, closed or returned if the records now call for it."""
    if one.kind == "edit":
        return _edit_after_load(catalogue, one)
    found = _arrived(catalogue, one)
    return one.after("close", LOAD.name, id=found.id) if found else one


def _edit_after_load(catalogue: Catalogue, one: Submission) -> Submission:
    if not any(entry.status in USABLE for entry in catalogue.snapshot().get([one.id])):
        gone = say("The record is no longer in the file.")
        return one if one.state == "returned" else one.after("return", LOAD.name, gone)
    full, fields = catalogue.record(one.id), added_fields(one.base, one.marc)
    references = [field for field in fields if form_of(field, full.authority.flavour)]
    return one if lacking(full, references or fields) else one.after("close", LOAD.name)


def _arrived(catalogue: Catalogue, one: Submission) -> Entry | None:
    def new_among(entries: Sequence[Entry]) -> Entry | None:
        fitting = (entry for entry in entries if entry.status in USABLE and entry.type == one.type)
        return next((entry for entry in fitting if entry.id not in one.others), None)

    snapshot, number = catalogue.snapshot(), control_number(one)
    if number.startswith(OWN_ID) and (found := new_among(holders(snapshot, number))):
        return found
    if found := new_among(snapshot.get(bearers(snapshot, one.heading))):
        return found
    # The library's system may have reworded the heading. A search is much quicker than a check, so it goes first.
    results = catalogue.search(Query(one.heading[:MAX_QUERY_LENGTH], type=one.type, limit=1), remembering=False)
    if not new_among([result.entry for result in results if result.exact]):
        return None
    sure = check(catalogue, Question(one.heading, type=one.type)).record
    if not sure or not (found := new_among([sure.result.entry])):
        return None
    # A bare name and one with a location or dates may well be namesakes.
    drafted, loaded = question_of(one.marc).authority, catalogue.record(found.id).authority
    qualified = {bool(each.heading.qualifiers or each.heading.dates) for each in (drafted, loaded) if each}
    return found if len(qualified) == 1 else None
