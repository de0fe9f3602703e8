"""For each part of a place's name: what contradicts a record, and what forbids an automatic match at any score.

The names are those of `evidence.txt`. Whatever is not listed only moves the score.
"""

from typing import NamedTuple


class Part(NamedTuple):
    contradictions: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    """Not against the record, but never safe either."""
    doubts_in_the_open: tuple[str, ...] = ()
    """Lifted where a district or a town agrees, which leaves few places to confuse."""
    doubts_anywhere: tuple[str, ...] = ()
    """Lifted where any location agrees."""


PARTS = {
    # A dedication and initials may be left out. Other words may be inflected, romanised or misspelt.
    "name": Part(
        doubts=("extra_word", "another_word", "named_after", "former_name", "adjective_in_context"),
        doubts_in_the_open=("missing_word", "other_suffix"),
        doubts_anywhere=("far_fetched", "another_place", "inflection_is_a_name", "humble_namesake"),
    ),
    # A number is never misspelt.
    "number": Part(contradictions=("number_conflict", "extra_number"), doubts_in_the_open=("missing_number",)),
    # It may be left out, unless what remains is a bare adjective. A village may have become a town.
    "term": Part(
        contradictions=("term_different",),
        doubts=("term_narrows", "term_other_area", "missing_own_term", "imprint_of_no_town"),
        doubts_in_the_open=("term_town_or_not", "term_urban", "missing_street_term", "missing_area_term"),
        doubts_anywhere=("term_of_village",),
    ),
    # A part is not its whole. A direction that the record lacks is an extra word.
    "direction": Part(doubts=("missing_part", "direction_in_name")),
    # It may be left out on either side, and at any level.
    "location": Part(
        contradictions=("contradicts_region", "contradicts_district", "contradicts_place", "far_away"),
        doubts=("split_unconfirmed", "context_unconfirmed", "region_unconfirmed"),
        doubts_in_the_open=("elsewhere", "centre_elsewhere", "district_of_city"),
    ),
    # They may be left out of the query, but a record without them is not that of a period.
    "dates": Part(contradictions=("dates_conflict",), doubts=("period_unstated",)),
}

CONTRADICTIONS, DOUBTS, DOUBTS_IN_THE_OPEN, DOUBTS_ANYWHERE = (
    frozenset(piece for pieces in column for piece in pieces) for column in zip(*PARTS.values(), strict=True)
)
NEAR = frozenset(["agrees_district", "agrees_parish", "agrees_town", "nearby"])
PLACED = NEAR | {"agrees_region", "agrees_place"}


def forbids_a_match(found: frozenset[str]) -> bool:
    """`found` names the evidence about one record."""
    if not found.isdisjoint(CONTRADICTIONS) or not found.isdisjoint(DOUBTS):
        return True
    if found.isdisjoint(NEAR) and not found.isdisjoint(DOUBTS_IN_THE_OPEN):
        return True
    return found.isdisjoint(PLACED) and not found.isdisjoint(DOUBTS_ANYWHERE)
