"""What forbids an automatic match, however high the score."""

from collections.abc import Sequence

from api.matching.scoring import Candidate

_CONFLICTS = frozenset(
    [
        "name_conflict",
        "number_conflict",
        "extra_number",
        "dates_conflict",
        "term_different",
        "contradicts_region",
        "contradicts_district",
        "contradicts_place",
        "far_away",
    ]
)
_DOUBTS = (
    "missing_part",
    "missing_surname",
    "another_word",
    "extra_word",
    "term_narrows",
    "term_other_area",
    "period_unstated",
    "split_unconfirmed",
    "context_unconfirmed",
)
"""Not against the record, but never safe either."""
_PLAIN = 4.0
_FAR_FETCHED = {"romanised": 6.0, "adjective": 4.0}


def conflicts(candidate: Candidate) -> bool:
    return any(map(candidate.has, (candidate.evidence.keys() | candidate.name.evidence.keys()) & _CONFLICTS))


def is_safe(best: Candidate, rivals: Sequence[Candidate]) -> bool:
    if conflicts(best) or any(map(best.has, _DOUBTS)) or _may_be_a_namesake(best):
        return False
    return not (_is_far_fetched(best) or _wins_by_default(best, rivals) or _wins_by_fame(best, rivals))


def _is_far_fetched(best: Candidate) -> bool:
    """A place that is not in the file often has a name this near to one that is: `Ливан`, `Ливия`."""
    if best.entry.type != "place" or any(verdict.standing == "agrees" for _, verdict in best.verdicts):
        return False
    costs = [pair.likeness for pair in best.name.pairs]
    return not best.has("adjective_of_area") and any(cost > _FAR_FETCHED.get(way, cost) for cost, way in costs)


def _wins_by_fame(best: Candidate, rivals: Sequence[Candidate]) -> bool:
    """Prominence may choose among places. It may not choose a town over a person, or over a closer name."""
    if best.has("adjective") or best.has("ending"):
        return any(one is not best and one.name.complete and _is_literal(one) for one in rivals)
    return has_namesake_of_another_type(best, rivals)


def has_namesake_of_another_type(best: Candidate, rivals: Sequence[Candidate]) -> bool:
    others = [one for one in rivals if one.entry.type != best.entry.type]
    return any((one.name.complete or one.has("missing_forenames")) and _is_literal(one) for one in others)


def _is_literal(candidate: Candidate) -> bool:
    name = candidate.name
    ways = all(pair.likeness.way in ("exact", "romanised") and pair.likeness.cost < _PLAIN for pair in name.pairs)
    return ways and not (
        name.leftover or candidate.reading.guess or candidate.has("missing_part") or conflicts(candidate)
    )


def _may_be_a_namesake(best: Candidate) -> bool:
    """Different people share a surname, or have names one letter apart: only dates can vouch for those."""
    vague = best.has("typo") or best.has("ending") or best.has("missing_forenames")
    return best.entry.type == "person" and vague and not best.has("dates_agree")


def _wins_by_default(best: Candidate, rivals: Sequence[Candidate]) -> bool:
    """The context does not bear this record out; it leads only because its namesakes are ruled out."""
    if best.has("unplaced_district"):
        return any(one is not best and one.name.complete for one in rivals)
    if not best.verdicts or any(verdict.standing == "agrees" for _, verdict in best.verdicts):
        return False
    return any(one is not best and one.name.complete and conflicts(one) for one in rivals)
