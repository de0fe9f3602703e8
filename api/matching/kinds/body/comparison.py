"""Compares two names of bodies part by part: which parts may be left out, which must agree, and which contradict."""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from math import log, log1p

from analyzers.grammar.equivalents import headwords
from analyzers.grammar.terms import term_of
from analyzers.names.body_words import Word
from analyzers.names.glossary import KINDS
from analyzers.spelling.likeness import Way
from analyzers.spelling.scripts import is_cyrillic
from analyzers.spelling.sounds import is_adjective, sound
from analyzers.spelling.stems import uninflected
from api.matching.evidence import Evidence
from api.matching.kinds.body.alignment import Heading, Pair
from api.matching.kinds.body.meanings import UNTELLING

CONFLICTS = frozenset(
    f"{aspect}_conflict"
    for aspect in ("number", "dedication", "parent", "place", "address", "subject", "proper", "dates")
) | {"extra_number", "contradicts_place"}
"""Each side has such a part, and they differ: it is another body."""

NEVER_EXTRA = ("subject", "place", "proper", "acronym", "number", "branch", "unit", "kind")
"""A query with such a word that the record lacks may well mean another body."""
NEVER_MISSING = ("place", "number", "part")
MISSING_ONLY_IF_NAMED = ("subject", "proper", "kind")
"""A short form leaves these out, but only a number, a proper name or a dedication then shows which body it is."""

DISTINGUISHING = frozenset(f"{aspect}_agrees" for aspect in ("number", "dedication", "proper", "place", "acronym"))
"""A name with none of these is made of common words, and many bodies may bear it."""

_INCOMPLETE = ("missing_part", "parts_crossed", "related_kind")
_AGREEING = {
    aspect: f"{aspect}_agrees"
    for aspect in ("number", "dedication", "proper", "place", "kind", "parent", "acronym", "status", "scope")
}
_ALWAYS_CONFLICT = ("number", "dedication", "subject", "status")
_CONFLICT_UNLESS_SHARED = ("place", "proper", "kind")
"""Where each name has a word of such an aspect that the other lacks."""
_CHANGE_THE_NAME = frozenset([*NEVER_EXTRA, "scope"])
_SAY_NOTHING = frozenset({"form", "forename", "address"})
_NOT_ITS_OWN = _SAY_NOTHING | {"parent", "dedication", "status", "honour", "scope"}
_NAMING = ("number", "proper", "dedication", "acronym")
_OWN = ("place", "address", "subject", "proper", "number")
"""One of these must agree for a query to mean a branch without saying so."""
_WORTH = {
    "form": 0.0, "forename": 0.1, "status": 0.25, "scope": 0.4, "parent": 0.2, "unit": 0.1, "address": 0.1,
    "kind": 0.6, "branch": 0.6, "dedication": 0.6, "date": 0.0, "honour": 0.0,
}  # fmt: skip
"""How much of a name each word is, beside a word of its subject."""


Tally = dict[str, int]
"""How many words there are of each aspect."""


def compare(
    words: Sequence[Word], heading: Heading, pairs: Sequence[Pair], rarity: dict[str, float], foreign: bool
) -> Evidence | None:
    """None where the names share nothing that tells."""
    held = heading.words
    evidence: Evidence = defaultdict(float)
    agreed = _weigh_pairs(evidence, words, held, pairs, rarity, foreign)
    if _SAY_NOTHING.issuperset(agreed):
        return None
    asked_used: set[int] = set()
    held_used: set[int] = set()
    for pair in pairs:
        asked_used.update(pair.asked)
        held_used.update(pair.held)
    extra = [word for at, word in enumerate(words) if at not in asked_used and word.role not in UNTELLING]
    missing = [held[at] for at in heading.telling if at not in held_used]
    (more, extra_worth), (less, missing_worth) = _tally(extra), _tally(missing)
    shared = sum([_WORTH.get(name, 1.0) * count for name, count in agreed.items()]) + 0.01
    evidence["share_extra"] = extra_worth / (extra_worth + shared)
    evidence["share_missing"] = missing_worth / (missing_worth + shared)
    if "parent" in less or "parent" in more or "parent" in agreed or "branch" in less:
        _weigh_parents(evidence, extra, missing, agreed, held)
    if less and agreed.keys() - _SAY_NOTHING == {"number"}:
        evidence["missing_part"] = 1
    if "address" in agreed or "address" in more or "address" in less:
        located = [words[at] for at in asked_used if words[at].part == "address"]
        _weigh_addresses(evidence, located, extra, missing, agreed, more, less)
    _weigh_differences(evidence, agreed, more, less, foreign)
    if "dedication" in agreed and _initials(words)[:1] not in ("", _initials(held)[:1] or _initials(words)[:1]):
        evidence["other_initials"] = 1
    return evidence


def _tally(words: Sequence[Word]) -> tuple[Tally, float]:
    """And what they are worth together."""
    tally: Tally = {}
    worth = 0.0
    for word in words:
        tally[word.aspect] = tally.get(word.aspect, 0) + 1
        worth += _WORTH.get(word.aspect, 1.0)
    return tally, worth


def _initials(words: Sequence[Word]) -> str:
    found = [word.text for word in words if word.role == "initial" and word.part == "dedication"]
    return found[0] if len(found) > 1 and is_cyrillic(found[0]) else ""


@lru_cache(maxsize=8192)
def change(typed: str, word: str) -> Way:
    """How a word differs from another of the same stem."""
    if typed == word:
        return "exact"
    if is_cyrillic(typed) != is_cyrillic(word) or not is_cyrillic(word):
        return "romanised"
    if word in headwords(typed):
        return "inflection"
    return "ending" if uninflected(sound(typed)) == uninflected(sound(word)) else "adjective"


def _weigh_pairs(
    evidence: Evidence,
    words: Sequence[Word],
    held: Sequence[Word],
    pairs: Sequence[Pair],
    rarity: dict[str, float],
    foreign: bool,
) -> Tally:
    """Returns the record's words that agree."""
    agreed: Tally = {}
    rare, order, is_town = 0.0, [], False
    for cost, way, asked, taken in pairs:
        word, other = words[asked[0]], held[taken[0]]
        if word.part == "form":
            continue
        for at in taken:
            if held[at].role != "minor":
                aspect = "address" if word.part == "address" and held[at].part != "quoted" else held[at].aspect
                agreed[aspect] = agreed.get(aspect, 0) + 1
        if word.part == "address":
            continue
        if way == "acronym":
            evidence["acronym"] = 1
            evidence["odd_acronym"] += cost
            evidence["acronym_unmarked"] += len(asked) == 1 and word.role != "acronym"
            rare += 1.5 * len(word.text if len(asked) == 1 else other.text)
        else:
            rare += rarity.get(other.stem, 3.0) * (0.4 if other.part == "parent" else 1)
            if way == "own":
                if word.text != other.text and not word.follows:
                    changed = change(word.text, other.text)
                    evidence[changed] = 1
                    evidence["name_changed"] += changed in ("ending", "adjective") and other.aspect == "proper"
            elif way == "loose" and other.role in KINDS:
                evidence["related_kind"] = 1
            elif way in ("spelling", "typo", "another_word", "loose"):
                evidence[way] += cost
            else:
                evidence[way] = 1
        if other.part == "dedication" and word.part == "name" and word.role == "place" and not asked[0]:
            is_town = not is_adjective(sound(word.text))
        if (word.part == "parent") != (other.part == "parent") and word.role != "acronym":
            evidence["name_for_parent" if other.part == "parent" else "parent_for_name"] += 0.5
        elif other.part == "name" and not foreign:
            order.append((asked[0], taken[0]))
    evidence["rarity"] = log1p(rare) - 2
    if len(order) > 1 and (starts := [start for _, start in sorted(order)]) != sorted(starts):
        evidence["word_order"] = 1
    if is_town and "place" not in agreed:
        evidence["town_for_person"] = 1
    for name in agreed:
        if name in _AGREEING:
            evidence[_AGREEING[name]] = 1
    evidence["subject_agrees"] = log1p(agreed.get("subject", 0))
    return agreed


def _weigh_parents(
    evidence: Evidence, extra: Sequence[Word], missing: Sequence[Word], agreed: Tally, held: Sequence[Word]
) -> None:
    """`СО РАН` for `РАН` only says more; `УрО РАН` for `СО РАН` is another parent."""

    def tells(words: Sequence[Word]) -> list[Word]:
        return [word for word in words if word.part == "parent" and word.role not in ("status", "branch")]

    more, less = tells(extra), tells(missing)
    if any(word.role != "kind" for word in more) and any(word.role != "kind" for word in less):
        evidence["parent_conflict"] = 1
    if (more and evidence.get("parent_for_name")) or (less and evidence.get("name_for_parent")):
        evidence["parts_crossed"] = 1
    is_branch = any(word.aspect == "branch" for word in missing)
    if ("parent" in agreed and _NOT_ITS_OWN.issuperset(agreed)) or (is_branch and agreed.keys().isdisjoint(_OWN)):
        evidence["missing_part"] = 1
    elif less and any(word.aspect == "branch" for word in held):
        evidence["branch_of_whom"] = 1 if "parent" not in agreed else 0.3


def _weigh_addresses(
    evidence: Evidence,
    shared: Sequence[Word],
    extra: Sequence[Word],
    missing: Sequence[Word],
    agreed: Tally,
    more: Tally,
    less: Tally,
) -> None:
    """`shared` are the words of the query's address that the record has. Two regions share `область` and `Россия`."""
    located = any(word.part == "address" and word.role not in ("scope", "acronym") for word in missing)
    elsewhere = any(word.part == "address" and word.role != "scope" for word in extra)
    if "address" in agreed and (not shared or any(word.role != "scope" for word in shared)):
        evidence["agrees_place"] = 1
    elif (elsewhere and (located or "place" in less)) or (located and "place" in more and "place" not in agreed):
        evidence["address_conflict"] = 1
    elif not all(term_of(word.text) for word in shared):
        evidence["agrees_place"] = 1
    elif elsewhere:
        evidence["address_unplaced"] = 1


def _weigh_differences(evidence: Evidence, agreed: Tally, more: Tally, less: Tally, foreign: bool) -> None:
    # English puts a dedication first, where nothing but its capital tells it from a town.
    if foreign and "proper" in more and "dedication" not in more:
        if "place" in less or ("scope" in less and "scope" not in more and "place" not in agreed):
            more["place"] = more.get("place", 0) + more.pop("proper")
        elif "place" in agreed or "dedication" in agreed:
            more["forename" if "dedication" in agreed else "dedication"] = more.pop("proper")
    for name in more:
        if name in less and (name in _ALWAYS_CONFLICT or (name in _CONFLICT_UNLESS_SHARED and name not in agreed)):
            evidence[name + "_conflict"] = 1
    # A genitive with no `имени` before it is read as a proper name.
    if "dedication" in more and "proper" in less and "dedication" not in agreed:
        evidence["dedication_conflict"] = 1
    if "number" in less and "dedication" in agreed:
        evidence["number_beside_dedication"] = 1
    for one, other in (("scope", "place"), ("place", "scope")):
        if one in more and other in less and one not in agreed:
            evidence["scope_conflict"] = 1
    named = not agreed.keys().isdisjoint(_NAMING)
    for side, left in (("extra_", more), ("missing_", less)):
        for name, count in left.items():
            if name not in ("form", "address", "date"):
                evidence[side + name] = amount = 1 + log(count)
                if name in ("subject", "place", "kind", "proper"):
                    if named:
                        evidence[side + "beside_name"] += amount
                    if foreign:
                        evidence[side + "in_translation"] += amount
    is_same = _CHANGE_THE_NAME.isdisjoint(more) and _CHANGE_THE_NAME.isdisjoint(less)
    if is_same and evidence.keys().isdisjoint(_INCOMPLETE):
        evidence["complete"] = 1
        evidence["exact"] = not ("status" in more or "status" in less or "dedication" in more)
    if foreign:
        evidence["foreign"] = 1
        evidence["status_in_translation"] = "status" in more or "status" in less
