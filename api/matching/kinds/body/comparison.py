"""Compares two names of bodies part by part: which parts may be left out, which must agree, and which contradict."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import lru_cache
from math import log, log1p

from analyzers.grammar.equivalents import headwords
from analyzers.names.body import Word
from analyzers.names.glossary import KINDS
from analyzers.spelling.likeness import Way
from analyzers.spelling.scripts import is_cyrillic
from analyzers.spelling.sounds import sound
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

DISTINGUISHING = ("number", "dedication", "proper", "place", "acronym")
"""A name with none of these is made of common words, and many bodies may bear it."""

_INCOMPLETE = ("missing_part", "parts_crossed", "related_kind")
_NAMING = ("number", "proper", "dedication", "acronym")
_OWN = ("place", "address", "subject", "proper", "number")
"""One of these must agree for a query to mean a branch without saying so."""
_WORTH = {
    "form": 0.0, "forename": 0.1, "status": 0.25, "scope": 0.4, "parent": 0.2, "unit": 0.1, "address": 0.1,
    "kind": 0.6, "branch": 0.6, "dedication": 0.6, "date": 0.0, "honour": 0.0,
}  # fmt: skip
"""How much of a name each word is, beside a word of its subject."""


def aspect(word: Word) -> str:
    """What the word tells about the body."""
    part, role = word.part, word.role
    if part == "name":
        return "kind" if role == "unit" else role
    if part == "quoted":
        return role if role in ("number", "acronym") else "proper"
    if part == "dedication":
        return "forename" if role == "forename" else part
    return part


def compare(
    words: Sequence[Word], heading: Heading, pairs: Sequence[Pair], rarity: dict[str, float], foreign: bool
) -> Evidence | None:
    """None where the names share nothing that tells."""
    held = heading.words
    evidence: Evidence = defaultdict(float)
    agreed = _weigh_pairs(evidence, words, held, pairs, rarity)
    evidence["word_order"] *= not foreign
    if not agreed.keys() - {"form", "forename", "address"}:
        return None
    asked_used = {at for pair in pairs for at in pair.asked}
    held_used = {at for pair in pairs for at in pair.held}
    extra = [word for at, word in enumerate(words) if at not in asked_used and word.role not in UNTELLING]
    missing = [held[at] for at in heading.telling if at not in held_used]
    more, less = Counter(map(aspect, extra)), Counter(map(aspect, missing))
    shared = sum([_WORTH.get(name, 1.0) * count for name, count in agreed.items()]) + 0.01
    for name, left in (("share_extra", more), ("share_missing", less)):
        worth = sum([_WORTH.get(one, 1.0) * count for one, count in left.items()])
        evidence[name] = worth / (worth + shared)
    _weigh_parents(evidence, extra, missing, agreed, held)
    _weigh_addresses(evidence, words, extra, missing, agreed, more, less)
    _weigh_differences(evidence, agreed, more, less, foreign)
    if "dedication" in agreed and _initials(words)[:1] not in ("", _initials(held)[:1] or _initials(words)[:1]):
        evidence["other_initials"] = 1
    return evidence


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
    evidence: Evidence, words: Sequence[Word], held: Sequence[Word], pairs: Sequence[Pair], rarity: dict[str, float]
) -> Counter[str]:
    """Returns how many of the record's words agree, by aspect."""
    agreed: Counter[str] = Counter()
    rare, order = 0.0, []
    for cost, way, asked, taken in pairs:
        word, other = words[asked[0]], held[taken[0]]
        if word.part == "form":
            agreed["form"] += 1
            continue
        for at in taken:
            if held[at].role != "minor":
                agreed["address" if word.part == "address" and held[at].part != "quoted" else aspect(held[at])] += 1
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
                if (changed := change(word.text, other.text)) != "exact" and not word.follows:
                    evidence[changed] = 1
                    evidence["name_changed"] += changed in ("ending", "adjective") and aspect(other) == "proper"
            elif way == "loose" and other.role in KINDS:
                evidence["related_kind"] = 1
            elif way in ("spelling", "typo", "another_word", "loose"):
                evidence[way] += cost
            else:
                evidence[way] = 1
        if other.part == "dedication" and word.part == "name" and word.role == "place" and not asked[0]:
            evidence["town_for_person"] = 1
        if (word.part == "parent") != (other.part == "parent") and word.role != "acronym":
            evidence["name_for_parent" if other.part == "parent" else "parent_for_name"] += 0.5
        elif other.part == "name":
            order.append((asked[0], taken[0]))
    evidence["rarity"] = log1p(rare) - 2
    starts = [start for _, start in sorted(order)]
    evidence["word_order"] = starts != sorted(starts)
    for name in ("number", "dedication", "proper", "place", "kind", "parent", "acronym", "status", "scope"):
        if name in agreed:
            evidence[name + "_agrees"] = 1
    evidence["subject_agrees"] = log1p(agreed.get("subject", 0))
    return agreed


def _weigh_parents(
    evidence: Evidence, extra: Sequence[Word], missing: Sequence[Word], agreed: Counter[str], held: Sequence[Word]
) -> None:
    """`СО РАН` for `РАН` only says more; `УрО РАН` for `СО РАН` is another parent."""

    def tells(words: Sequence[Word]) -> list[Word]:
        return [word for word in words if word.part == "parent" and word.role not in ("status", "branch")]

    more, less = tells(extra), tells(missing)
    if any(word.role != "kind" for word in more) and any(word.role != "kind" for word in less):
        evidence["parent_conflict"] = 1
    if (more and evidence.get("parent_for_name")) or (less and evidence.get("name_for_parent")):
        evidence["parts_crossed"] = 1
    if (
        agreed.keys() <= {"parent", "dedication", "forename", "form", "address", "status", "honour", "scope"}
        and "parent" in agreed
    ) or (any(word.role == "branch" and word.part == "name" for word in missing) and agreed.keys().isdisjoint(_OWN)):
        evidence["missing_part"] = 1
    elif less and any(word.role == "branch" and word.part == "name" for word in held):
        evidence["branch_of_whom"] = 1 if "parent" not in agreed else 0.3


def _weigh_addresses(
    evidence: Evidence,
    words: Sequence[Word],
    extra: Sequence[Word],
    missing: Sequence[Word],
    agreed: Counter[str],
    more: Counter[str],
    less: Counter[str],
) -> None:
    towns = [word for word in extra if word.part == "address" and word.role != "scope"]
    located = [word for word in missing if word.part == "address" and word.role not in ("scope", "acronym")]
    elsewhere = "address" not in agreed and (located or less["place"])
    if towns and "address" not in agreed:
        evidence["address_conflict" if elsewhere else "address_unplaced"] = 1
    elif more["place"] and located and "address" not in agreed and "place" not in agreed:
        evidence["address_conflict"] = 1
    elif "address" in agreed:
        evidence["agrees_place"] = 1


def _weigh_differences(
    evidence: Evidence, agreed: Counter[str], more: Counter[str], less: Counter[str], foreign: bool
) -> None:
    # English puts a dedication first, where nothing but its capital tells it from a town.
    if foreign and more["proper"] and not more["dedication"]:
        if less["place"] or (less["scope"] > more["scope"] and "place" not in agreed):
            more["place"] += more.pop("proper")
        elif "place" in agreed or "dedication" in agreed:
            more["forename" if "dedication" in agreed else "dedication"] += more.pop("proper")
    named = any(name in agreed for name in _NAMING)
    for name in ("number", "dedication", "place", "subject", "proper", "kind", "status"):
        if more[name] and less[name] and (name not in agreed or name in ("number", "subject", "status")):
            evidence[name + "_conflict"] = 1
    # A genitive with no `имени` before it is read as a proper name.
    if more["dedication"] and (less["dedication"] or (less["proper"] and "dedication" not in agreed)):
        evidence["dedication_conflict"] = 1
    if less["number"] and "dedication" in agreed:
        evidence["number_beside_dedication"] = 1
    if (more["scope"] and less["place"] and "scope" not in agreed) or (
        more["place"] and less["scope"] and "place" not in agreed
    ):
        evidence["scope_conflict"] = 1
    for side, left in (("extra", more), ("missing", less)):
        for name, count in left.items():
            if count and name not in ("form", "address", "date"):
                amount = 1 + log(count)
                evidence[f"{side}_{name}"] = amount
                if name in ("subject", "place", "kind", "proper"):
                    evidence[f"{side}_beside_name"] += amount * named
                    evidence[f"{side}_in_translation"] += amount * foreign
    if not any(more[name] or less[name] for name in (*NEVER_EXTRA, "scope")) and evidence.keys().isdisjoint(
        _INCOMPLETE
    ):
        evidence["complete"] = 1
        evidence["exact"] = not (more["status"] or less["status"] or more["dedication"])
    if foreign:
        evidence["foreign"] = 1
        evidence["status_in_translation"] = bool(more["status"] or less["status"])
        evidence["kind_in_translation"] = evidence.get("kind_conflict", 0)
