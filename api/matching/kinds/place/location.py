"""What the places and coordinates that a query gives say for and against a record."""

from collections.abc import Sequence
from math import cos, hypot, log1p, radians

from analyzers.grammar.known_places import centres, country_of, is_russian_region, mentions
from analyzers.spelling.likeness import compare
from analyzers.text import words
from api.matching.context import SURE_UP_TO, Surrounding, Verdict, level_of
from api.matching.evidence import Evidence
from api.matching.kinds.place.name import NameMatch
from api.matching.kinds.place.readings import Reading
from indexer.entry import Entry

Verdicts = list[tuple[Surrounding, Verdict]]

_KILOMETRES_A_DEGREE = 111.2
_NEARBY, _FAR_AWAY = 8.0, 150.0
_HOMELAND = ("россия", "ссср")
_SAME_NAME_UP_TO = 7.0


def judge(surroundings: Sequence[Surrounding], entry: Entry) -> Verdicts:
    verdicts = [(surrounding, surrounding.judge(entry)) for surrounding in surroundings]
    agrees = len(verdicts) > 1 and any(verdict.standing == "agrees" for _, verdict in verdicts)
    for at, (surrounding, verdict) in enumerate(verdicts):
        # A street's record names its town, and an address its region and country as well.
        is_broad = verdict.level == "region" and verdict.standing in ("contradicts", "unknown")
        if is_broad and (agrees or surrounding.country in _HOMELAND) and not _says_as_much(entry, surrounding):
            verdicts[at] = surrounding, Verdict("unplaced", "region")
    return verdicts


def _says_as_much(entry: Entry, surrounding: Surrounding) -> bool:
    if surrounding.country:
        return any(country_of(label.partition("|")[0]) for label in entry.context)
    return any(level_of(label) == "region" for label in entry.context)


def weigh_location(evidence: Evidence, reading: Reading, entry: Entry, verdicts: Verdicts, is_small: bool) -> None:
    evidence["context_given"] = 1
    agreed = set()
    for surrounding, (standing, level, cost, label) in sorted(verdicts, key=lambda one: one[1].cost):
        if standing == "agrees":
            if label not in agreed:
                agreed.add(label)
                evidence["agrees_" + level] = 1
                evidence["context_spelling"] = evidence.get("context_spelling", 0.0) + cost
                if level == "place" and (surrounding.country or not _is_broad(surrounding)):
                    evidence["agrees_country" if surrounding.country else "agrees_town"] = 1
        elif level != "parish":
            evidence[f"{standing}_{level}"] = 1
            if standing == "unknown" and level != "place" and level in map(level_of, entry.context):
                evidence["elsewhere"] = 1
            elif standing == "unplaced" and not entry.context:
                if _is_broad(surrounding) and _is_away(entry, surrounding):
                    evidence["centre_elsewhere"] = 1
                elif level == "district" and entry.forms[0].words in centres("region") and _is_away(entry, surrounding):
                    evidence["district_of_city"] = 1
    if is_small and not agreed and entry.context and not all(one.country for one, _ in verdicts):
        evidence["elsewhere"] = 1
    named = verdicts[: len(reading.place.location)]
    unconfirmed = [surrounding for surrounding, verdict in named if verdict.standing != "agrees"]
    if reading.guess in ("split", "order"):
        # Words taken out of the query as its location may have been its name after all.
        if any(not (agreed and _is_broad(one)) for one in unconfirmed) or any(
            one.cost >= SURE_UP_TO for _, one in named
        ):
            evidence["split_unconfirmed"] = 1
    elif named and len(unconfirmed) == len(named):
        areas = all(map(_is_broad, unconfirmed))
        evidence["context_unconfirmed"] = not areas or bool(country_of(entry.forms[0].words))


def is_a_namesake(entry: Entry, name: NameMatch, verdicts: Verdicts) -> bool:
    """Where nothing agrees: `Одесса, Омская область` and `Сибирь, Пермский край` are villages."""
    unsaid = [one for one, verdict in verdicts if one.level == "region" and verdict.standing != "contradicts"]
    if not any(is_russian_region(one.text) for one in unsaid):
        return False
    if any(country_of(label.partition("|")[0]) not in ("", *_HOMELAND) for label in entry.context):
        return True
    own = entry.forms[0].words
    if name.term and name.term.kind == "settlement":
        return not entry.context and bool(mentions(tuple(own.split()))) and own not in centres("region")
    return not name.evidence.get("term_same") and (name.term is not None or bool(mentions(tuple(own.split()))))


def _is_broad(surrounding: Surrounding) -> bool:
    return surrounding.level == "region" or surrounding.is_land


def _is_away(entry: Entry, surrounding: Surrounding) -> bool:
    """A capital or a regional centre has no location in its heading, but is somewhere: `Казань, Пермский край`."""
    name = entry.forms[0].words
    region, country = centres("region").get(name), centres("country").get(name)
    if surrounding.country:
        home = country or ("Россия" if region else "")
        homes = {country_of(" ".join(words(one))) for one in home.split("/")}
        return bool(home) and surrounding.country not in (*homes, "ссср")
    if not region and not country:
        return False
    asked = words(surrounding.text)
    asked += [word for place, _ in mentions(tuple(asked)) for phrase in place.names for word in phrase]
    own = words(f"{name} {region or ''}")
    return not any(
        (likeness := compare(one, word, "romanised")).cost < _SAME_NAME_UP_TO and likeness.way != "typo"
        for one in asked
        for word in own
    )


def weigh_distance(evidence: Evidence, asked: tuple[float, float], held: tuple[float, float]) -> None:
    east = (asked[1] - held[1] + 180) % 360 - 180
    kilometres = _KILOMETRES_A_DEGREE * hypot(asked[0] - held[0], east * cos(radians(held[0])))
    evidence["distance"] = log1p(kilometres / _NEARBY) - 2
    if kilometres > _FAR_AWAY:
        evidence["far_away"] = 1
    elif kilometres < _NEARBY:
        evidence["nearby"] = 1
