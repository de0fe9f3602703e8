"""Whether two records with one name are one thing."""

from math import cos, hypot, radians
from typing import NamedTuple

from rapidfuzz.fuzz import partial_ratio

from analyzers.grammar.terms import TERMS, likeness
from api.cataloguing.audit.profiles import Profile
from api.cataloguing.audit.report import Certainty

KM_A_DEGREE = 111.2
SAME_SPOT_KM = 1.0
# Two gazetteers may put one town this far apart, but one gazetteer that does so means two villages.
SAME_PLACE_ELSEWHERE_KM = 10.0
SAME_CONTEXT_RATIO = 75
"""How alike `Russia` and `Россия` must sound."""


class Verdict(NamedTuple):
    certainty: Certainty
    reason: str
    """A phrase's code."""
    vaguer: Profile | None = None
    """The one that says less. The verdict holds only if it fits no other record as well."""


def compare(one: Profile, other: Profile) -> Verdict | None:
    """For two of one block. None means homonyms."""
    if one.years and other.years and not _starts(one.years, other.years):
        return None
    if one.is_cyrillic == other.is_cyrillic and sorted(one.name) != sorted(other.name):
        return None
    if one.type == "person":
        return _compare_persons(one, other)
    if bool(one.years) != bool(other.years):  # a period of a place, or one meeting of a series
        return None
    terms = _compare_terms(one, other)
    if terms is None:
        return None
    if one.coordinates and other.coordinates:
        return _compare_points(one, other, _distance_km(one.coordinates, other.coordinates), terms)
    nested = _contexts_nest(one, other)
    # Two records of one place may link to different parents, but so do homonyms that lack a qualifier.
    if one.text == other.text and (nested or one.text.endswith(")")):
        return Verdict("certain" if one.context == other.context else "likely", "identical")
    if not nested:
        return None
    reason = _difference(one, other)
    if len(one.context) == len(other.context):
        vaguer = min(one, other, key=lambda each: len(each.terms)) if terms == "unknown" else None
        return Verdict(
            "likely" if terms == "same" or (vaguer and one.origin != other.origin) else "possible", reason, vaguer
        )
    vaguer = min(one, other, key=lambda each: len(each.context))
    # `Брест (Франция)` is written so just because it is not `Брест`.
    if terms == "near" or (one.origin == other.origin and not (vaguer.context and one.terms and terms == "same")):
        return None
    return Verdict("possible", "less_qualified" if one.origin == other.origin else reason, vaguer)


def _distance_km(one: tuple[float, float], other: tuple[float, float]) -> float:
    """On a flat earth, which is exact enough for neighbours."""
    east = (one[1] - other[1] + 180) % 360 - 180
    return KM_A_DEGREE * hypot(one[0] - other[0], east * cos(radians(one[0])))


def _starts(one: tuple[str, ...], other: tuple[str, ...]) -> bool:
    return one[: len(other)] == other[: len(one)]


def _difference(one: Profile, other: Profile) -> str:
    if one.is_cyrillic != other.is_cyrillic:
        return "other_script"
    return "other_convention" if one.origin[1] != other.origin[1] else "other_wording"


def _compare_terms(one: Profile, other: Profile) -> str | None:
    """`same`, `near` for synonyms, `unknown` where one has none; None for different things."""
    if one.terms == other.terms:
        return "same"
    if not (one.terms and other.terms):
        term = TERMS.get((one.terms or other.terms)[-1])
        return None if term and term.kind in ("part", "street") else "unknown"
    first, second = TERMS.get(one.terms[0]), TERMS.get(other.terms[0])
    if first and second and one.terms[1:] == other.terms[1:] and likeness(first, second) == "family":
        return "near"
    return None


def _compare_points(one: Profile, other: Profile, distance: float, terms: str) -> Verdict | None:
    if one.origin != other.origin:
        near = distance <= SAME_SPOT_KM or (distance <= SAME_PLACE_ELSEWHERE_KM and _contexts_nest(one, other))
        return Verdict("likely", _difference(one, other)) if near else None
    # One point in two districts is more often a homonym that was given its namesake's coordinates.
    if distance > SAME_SPOT_KM or not (one.text == other.text or _contexts_nest(one, other)):
        return None
    if one.text == other.text:
        return Verdict("likely", "identical_at_one_spot")
    return Verdict("likely" if terms == "same" else "possible", "one_spot")


def _contexts_nest(one: Profile, other: Profile) -> bool:
    fewer, more = sorted((one.context, other.context), key=len)
    if one.is_cyrillic == other.is_cyrillic:
        return fewer <= more
    return all(any(partial_ratio(name, known) >= SAME_CONTEXT_RATIO for known in more) for name in fewer)


def _compare_persons(one: Profile, other: Profile) -> Verdict | None:
    for first, second in zip(one.given, other.given, strict=False):
        if first != second and not (min(len(first), len(second)) == 1 and first[:1] == second[:1]):
            return None
    same_years = bool(one.years and other.years)
    if one.text == other.text:
        return Verdict("certain" if same_years else "likely", "identical")
    if same_years and (_contexts_nest(one, other) or min(len(one.years), len(other.years)) > 1):
        return Verdict("likely", "same_dates")
    # With no dates to go by, only a name with a patronymic or a second forename says enough...
    vaguer = min(one, other, key=lambda each: (len("".join(each.given)), len(each.years), len(each.context)))
    if not _contexts_nest(one, other) or not vaguer.given:
        return None
    in_full = one.given == other.given and len(vaguer.given[0]) > 1
    if in_full and not (one.years or other.years) and one.context == other.context:
        return Verdict("likely" if len(one.given) > 1 else "possible", _difference(one, other))
    # ...and in one file, dates or a title are added just to tell namesakes apart.
    if len(vaguer.given) > 1 or (in_full and one.origin != other.origin):
        return Verdict("possible", "less_qualified", vaguer)
    return None
