"""How likely a record is to be asked for, from 0 to 255, judged by what it says of itself."""

from functools import lru_cache
from math import log2

from analyzers.grammar.terms import TERMS, find_terms
from analyzers.spelling.sounds import roots, sound
from indexer.entry import Form
from indexer.records.model import Authority

PROMINENT = 90
"""From this rank a place is at least a small town, a region or a large natural feature."""

ORDINARY = 100
"""Of a person or a body, and of a place of unknown kind."""

_NEEDS_NO_LOCATION = 135
_NAMESAKE_OF = {"district": 28, "region": 40}
_STRAIGHT_UNDER_REGION = 6
_HAS_OTHER_NAMES = 4
_PART = -25
_NOT_IN_USE = -30
_EACH_DOUBLING_OF_USAGE = 9


def rank(authority: Authority, heading: Form, context: tuple[str, ...], usage: int) -> int:
    value = _place_rank(authority, heading, context) if authority.type == "place" else ORDINARY
    if authority.heading.parts or authority.heading.subdivisions:
        value += _PART
    if authority.status in ("deleted", "explanatory"):
        value += _NOT_IN_USE
    if usage > 0:
        value += round(_EACH_DOUBLING_OF_USAGE * log2(1 + usage))
    return max(0, min(255, value))


def _place_rank(authority: Authority, heading: Form, context: tuple[str, ...]) -> int:
    name = heading.words.split()
    terms = [TERMS[key] for key in heading.term.split() if key in TERMS]
    if not heading.term:
        terms = [span.terms[0] for span in find_terms(name)]
    if not terms:
        return ORDINARY if context or heading.term else _NEEDS_NO_LOCATION
    value = min([term.prominence for term in terms])
    if terms[0].kind != "settlement" or not name:
        return value
    is_town = terms[0].family == "town"
    areas = _areas(context)
    # A settlement that an area is named after is its centre.
    for family, length, last_word in areas:
        may_be_centre = is_town or (family == "district" and length == len(name))
        if may_be_centre and name[-1][:2] == last_word[:2] and roots(sound(name[-1])) & roots(sound(last_word)):
            value += _NAMESAKE_OF[family]
    if is_town and all(family != "district" for family, _, _ in areas):
        value += _STRAIGHT_UNDER_REGION + (0 if areas else _NAMESAKE_OF["region"])
    return value + _HAS_OTHER_NAMES * bool(authority.variants)


@lru_cache(maxsize=8192)
def _areas(context: tuple[str, ...]) -> list[tuple[str, int, str]]:
    """The regions and districts in a context: the family, the number of words and the last word of each."""
    found = []
    for label in context:
        name, _, key = label.partition("|")
        if key in TERMS and TERMS[key].family in _NAMESAKE_OF:
            found.append((TERMS[key].family, name.count(" ") + 1, name.rpartition(" ")[2]))
    return found
