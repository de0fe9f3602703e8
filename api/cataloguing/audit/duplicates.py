"""Likely duplicates, variants that are another record's heading, and homonyms with one heading."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from api.cataloguing.audit.comparison import Verdict, compare
from api.cataloguing.audit.graphs import Pair, clusters
from api.cataloguing.audit.profiles import Profile, profiles
from api.cataloguing.audit.report import CERTAINTIES, Certainty, Cited, Finding
from api.cataloguing.phrases import Phrase
from indexer.entry import Entry
from indexer.loading.references import Node

CROWD = 40
"""Namesakes past this number are compared only with those that share their rarest feature."""
MOST_RIVALS = 200
"""Bounds the work where even that leaves a crowd, as when one record was loaded a thousand times over."""


class Namesakes:
    """Records whose names are alike enough to be compared in pairs."""

    def __init__(self, members: Sequence[Profile]) -> None:
        self._members = members
        self._holding: dict[object, list[Profile]] = defaultdict(list)
        if len(members) > CROWD:
            for member in members:
                for feature in (*_features(member), _square(member)):
                    self._holding[feature].append(member)

    def rivals(self, profile: Profile) -> Iterable[Profile]:
        found = self._members
        if self._holding:
            sharing = [self._holding.get(feature, []) for feature in _features(profile)]
            nearby = self._holding.get(_square(profile), []) if profile.coordinates else []
            found = [*min(sharing, key=len, default=found)[:MOST_RIVALS], *nearby[:MOST_RIVALS]]
        return {each.record.id: each for each in found if each.record.id != profile.record.id}.values()


def _features(profile: Profile) -> list[object]:
    return [*profile.context, *profile.years[:1], *enumerate(name[:1] for name in profile.given)]


def _square(profile: Profile) -> object:
    return profile.coordinates and (round(profile.coordinates[0], 1), round(profile.coordinates[1], 1))


class Duplicates:
    def __init__(self, cited: Mapping[str, Cited]) -> None:
        self._cited = cited
        self._headings: dict[str, list[Profile]] = defaultdict(list)
        self._variants: dict[str, list[Profile]] = defaultdict(list)

    def add(self, node: Node, entry: Entry) -> None:
        if entry.status in ("deleted", "explanatory"):
            return
        heading, variants = profiles(node, entry, self._cited[entry.id])
        if heading.name:
            self._headings[heading.block].append(heading)
        for variant in variants:
            self._variants[variant.block].append(variant)

    def findings(self, linked: Callable[[str, str], bool]) -> Iterator[Finding]:
        """Records that link to each other are known to be two."""
        paired: set[Pair] = set()
        for members in self._headings.values():
            if len(members) > 1:
                verdicts = _verdicts(members, linked)
                paired.update(verdicts)
                yield from self._duplicates(verdicts)
                yield from _same_headings(members, verdicts)
        for block, variants in self._variants.items():
            if block in self._headings:
                namesakes = Namesakes(self._headings[block])
                for variant in variants:
                    yield from _clashes(variant, namesakes, paired)

    def _duplicates(self, verdicts: Mapping[Pair, Verdict]) -> Iterator[Finding]:
        """Many copies of one record make one finding, which is as sure as its weakest needed tie."""
        ties: list[Pair] = []
        reported: set[tuple[str, ...]] = set()
        for certainty in CERTAINTIES:
            level = {pair: verdict for pair, verdict in verdicts.items() if verdict.certainty == certainty}
            ties += level
            for cluster in map(tuple, clusters(ties) if level else ()):
                if cluster not in reported:
                    reported.add(cluster)
                    members = set(cluster)
                    reason = min(verdict.reason for pair, verdict in level.items() if pair[0] in members)
                    yield Finding("duplicate", certainty, Phrase(reason), tuple(self._cited[each] for each in cluster))


def _pair(one: Profile, other: Profile) -> Pair:
    return min(one.record.id, other.record.id), max(one.record.id, other.record.id)


def _verdicts(members: Sequence[Profile], linked: Callable[[str, str], bool]) -> dict[Pair, Verdict]:
    namesakes = Namesakes(members)
    verdicts: dict[Pair, Verdict | None] = {}
    fits: dict[str, set[str]] = defaultdict(set)
    for one in members:
        for other in namesakes.rivals(one):
            pair = _pair(one, other)
            if pair not in verdicts:
                verdict = verdicts[pair] = None if linked(*pair) else compare(one, other)
                if verdict and verdict.vaguer:
                    fits[verdict.vaguer.record.id].add((other if verdict.vaguer is one else one).text)
    return {
        pair: verdict
        for pair, verdict in verdicts.items()
        if verdict and (verdict.vaguer is None or len(fits[verdict.vaguer.record.id]) == 1)
    }


def _same_headings(members: Sequence[Profile], duplicates: Mapping[Pair, Verdict]) -> Iterator[Finding]:
    """Different things, which no reader can tell apart by their headings."""
    by_text: dict[str, list[Cited]] = defaultdict(list)
    for member in members:
        by_text[member.text].append(member.record)
    copies = {record_id for cluster in clusters(duplicates) for record_id in cluster[1:]}
    for records in by_text.values():
        distinct = sorted(record for record in records if record.id not in copies)
        if len(distinct) > 1:
            yield Finding("same_heading", "possible", Phrase("homonyms"), tuple(distinct))


def _clashes(variant: Profile, namesakes: Namesakes, paired: set[Pair]) -> Iterator[Finding]:
    fitting: list[tuple[Certainty, Profile]] = []
    for heading in namesakes.rivals(variant):
        if _pair(variant, heading) in paired:
            continue
        verdict = compare(variant, heading)
        if variant.text == heading.text:
            # A variant takes its record's location, so it may be a homonym's heading and no more.
            fitting.append(("certain" if verdict else "possible", heading))
        elif verdict and not (verdict.vaguer and variant.type == "person"):
            fitting.append(("possible" if verdict.certainty == "possible" else "likely", heading))
    for certainty, heading in fitting:
        if certainty != "possible" or len(fitting) == 1:
            detail = Phrase("variant_clash", (variant.text,))
            yield Finding("variant_is_heading", certainty, detail, (variant.record, heading.record))
