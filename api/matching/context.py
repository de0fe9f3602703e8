"""Resolves the places that a query names as context, and tells whether a record lies in them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import product
from typing import Literal, NamedTuple

from analyzers.grammar.inflection import is_real_word
from analyzers.grammar.known_places import country_of, mentions
from analyzers.grammar.terms import TERMS, Term, likeness
from analyzers.names.location import Chunk, chunks
from analyzers.spelling.likeness import Likeness, compare
from analyzers.text import Token
from api.matching.lexicon import Lexicon, Reach, Similar
from api.matching.limits import MAX_CONTEXT_PARTS
from api.matching.recent import Recent
from api.matching.rounds import Task, gather
from indexer import keys
from indexer.documents import labels
from indexer.engines.base import Find
from indexer.entry import Entry
from indexer.prominence import PROMINENT

Level = Literal["region", "district", "parish", "place"]
Standing = Literal["agrees", "contradicts", "unknown", "unplaced"]
"""Unknown: the file knows no such place. Unplaced: the record does not say where it is at that level."""

AGREES_UP_TO = 6.0
SURE_UP_TO = 3.0
_CHEAP_WAYS = frozenset(["inflection", "adjective", "translation", "abbreviation"])
"""A region is named by its town, its adjective or its English name all the time."""
_WORD_NOT_IN_LABEL = 3.0
_WORD_NOT_IN_QUERY = 0.8
_TOWN_FOR_ITS_AREA = 1.0
_TOWN_FOR_ITS_REGION = 3.1
_OTHER_TERM = 2.5
_DISTRICT_UNSAID = 1.0
_THROUGH_A_RECORD = 0.3
_LONGEST = 6
_LABELS_REMEMBERED = 64
_REMEMBERED = 2048


class _Naming(NamedTuple):
    """One way to name the place: for each of its words, the costs of the label words that may stand for it."""

    words: Sequence[dict[str, float]]
    terms: tuple[Term, ...]
    cost: float = 0.0


class Verdict(NamedTuple):
    standing: Standing
    level: Level
    cost: float = 0.0
    label: str = ""


@dataclass(slots=True)
class Surrounding:
    """One place named as context."""

    text: str
    level: Level
    namings: list[_Naming] = field(default_factory=list)
    keys: list[str] = field(default_factory=list)
    """Records that may lie in it hold one of these; none if the file does not know it."""
    known: bool = False
    record: Entry | None = None
    """Its own record, where that is clear."""
    by_id: bool = False
    country: str = ""
    is_land: bool = False
    """It is a well-known country or region, whatever its term says."""
    unresolved: tuple[Token, ...] = ()
    _costs: dict[str, float] = field(default_factory=dict)

    def judge(self, entry: Entry) -> Verdict:
        if self.by_id and self.record and entry.ancestors:
            if self.record.id in entry.ancestors:
                return Verdict("agrees", self.level, 0.0, "".join(labels(self.record)))
            return Verdict("unplaced" if entry.parents[0] in self.record.ancestors else "contradicts", self.level)
        if self.record and self.record.id == entry.id:
            own = self._judge(entry.context)  # `Омск, Омск` may name the region; `Москва, Москва` says nothing
            return own if own.standing == "agrees" else Verdict("unplaced", self.level)
        if self.record and entry.id in self.record.ancestors:
            return Verdict("contradicts", self.level)  # it is the other way round
        return self._judge(entry.context)

    def _judge(self, context: tuple[str, ...]) -> Verdict:
        best, best_label = AGREES_UP_TO + 1, ""
        for label in context:
            cost = self._costs.get(label)
            if cost is None:
                if len(self._costs) > _LABELS_REMEMBERED:
                    self._costs.clear()
                cost = self._costs[label] = self._cost(label)
            if cost < best:
                best, best_label = cost, label
        if best <= AGREES_UP_TO:
            return Verdict("agrees", level_of(best_label), max(best, 0.0), best_label)
        if self.country and any(country_of(label.partition("|")[0]) not in ("", self.country) for label in context):
            return Verdict("contradicts", "region")
        levels = [level_of(label) for label in context]
        if not context or (self.level in ("district", "parish") and self.level not in levels):
            return Verdict("unplaced", self.level)
        if self.record and self.record.context and set(context) <= set(self.record.context):
            return Verdict("unplaced", self.level)
        return Verdict("contradicts" if self.known else "unknown", "region" if self.country else self.level)

    def _cost(self, label: str) -> float:
        name, _, key = label.partition("|")
        label_words, term = name.split(), TERMS.get(key)
        namings = self.namings
        if self.unresolved and term and term.family == "parish":
            asked = [
                _costs({word: compare(one.spelt, word, "romanised") for word in label_words}) for one in self.unresolved
            ]
            namings = [_Naming(asked, (term,))]
        best = AGREES_UP_TO + 1
        for naming in namings:
            cost, matched = naming.cost, 0
            for options in naming.words:
                cheapest = min([options.get(word, best) for word in label_words])
                matched += cheapest < best
                cost += cheapest if cheapest < best else _WORD_NOT_IN_LABEL
            if matched:
                cost += _WORD_NOT_IN_QUERY * max(0, len(label_words) - matched) + _term_cost(naming.terms, term)
                best = min(best, cost)
        return best


@lru_cache(maxsize=8192)
def level_of(label: str) -> Level:
    term = TERMS.get(label.partition("|")[2])
    return _level((term,) if term else ())


def _level(terms: Sequence[Term]) -> Level:
    family = terms[0].family if terms else ""
    return (
        "district"
        if family == "district"
        else "parish"
        if family == "parish"
        else "region"
        if family in ("region", "state")
        else "place"
    )


def _term_cost(asked: Sequence[Term], term: Term | None) -> float:
    if term is None:
        return 0.0
    if not asked:
        return _DISTRICT_UNSAID if term.family in ("district", "parish") else 0.0
    if term in asked:
        return 0.0
    if any(likeness(one, term) != "different" for one in asked):
        return _OTHER_TERM
    kinds = {asked[0].kind, term.kind}
    if kinds == {"settlement", "area"} and "parish" not in (asked[0].family, term.family):
        return _TOWN_FOR_ITS_AREA * (1 if "district" in (asked[0].family, term.family) else 3)
    return (
        _TOWN_FOR_ITS_AREA
        if "округ" in (asked[0].key, term.key) and kinds == {"area"} and "parish" not in (asked[0].family, term.family)
        else AGREES_UP_TO + 1
    )


def _costs(matches: dict[str, Likeness]) -> dict[str, float]:
    return {
        word: cost / 4 if way in _CHEAP_WAYS else max(cost, 0.0) * (1.3 if way == "typo" and len(word) < 7 else 0.7)
        for word, (cost, way) in matches.items()  # `Омск` is no slip for `Томск`
    }


def _without_slips(token: Token, matches: dict[str, Likeness]) -> dict[str, Likeness]:
    """A real word is taken as meant, though the file lacks it: `Омская область`, `Ленинский район`."""
    slips = [word for word, likeness in matches.items() if likeness.way == "typo"]
    if not slips or not is_real_word(token.word):
        return matches
    return {word: likeness for word, likeness in matches.items() if word not in slips}


class Surroundings:
    """Belongs to one snapshot, and remembers each place that it has resolved."""

    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._known: Recent[tuple[tuple[str, ...], tuple[Term, ...], bool], Surrounding] = Recent(_REMEMBERED)

    def resolve_all(self, named: Sequence[Chunk], far: bool) -> Task[list[Surrounding]]:
        return gather([self.resolve(chunk, far) for chunk in named[:MAX_CONTEXT_PARTS]])

    def resolve(self, chunk: Chunk, far: bool) -> Task[Surrounding]:
        if _level(chunk.terms) == "parish":
            # Few files record these, and their names echo those of districts, so they are not looked up.
            return Surrounding(chunk.text, "parish", unresolved=chunk.name[:_LONGEST])
        key = (tuple([token.spelt for token in chunk.name]), chunk.terms, far)
        if (known := self._known.get(key)) is None:
            known = yield from self._resolve(Chunk(chunk.name[:_LONGEST], chunk.terms), far)
            self._known.put(key, known)
        return known

    def _resolve(self, chunk: Chunk, far: bool) -> Task[Surrounding]:
        lexicon = self._lexicon
        plain = [token.word for token in chunk.name]
        found = Surrounding(chunk.text, _level(chunk.terms), country=country_of(" ".join(plain)))
        found.is_land = any(one.place.kind in ("country", "region") for one in mentions(tuple(plain)))
        tasks = [self._add_namings(found, chunk.name, chunk.terms, 0.0, far)]
        for start, end, (phrase, _) in lexicon.equivalents.rewritings(plain)[:4]:
            name = (*chunk.name[:start], *(Token(word, word, word) for word in phrase), *chunk.name[end:])
            for other in chunks(name)[:1]:
                tasks.append(self._add_namings(found, other.name, other.terms or chunk.terms, _THROUGH_A_RECORD, False))
        yield from gather(tasks)
        return found

    def _add_namings(
        self, found: Surrounding, name: Sequence[Token], terms: tuple[Term, ...], cost: float, far: bool
    ) -> Task[None]:
        similar = yield from gather([self._lexicon.similar(token, "context") for token in name])
        costs = [_costs(one.matches) for one in similar]
        sure = all(min(options.values(), default=AGREES_UP_TO) <= 1 for options in costs)
        if not sure or _level(terms) == "place" or len(name) > 1:
            as_places = yield from gather([self._lexicon.similar(token, "place") for token in name])
            yield from self._add_records(found, as_places, terms, cost)
        if far and not sure and not found.known:
            similar = yield from gather([self._lexicon.similar(token, "context", Reach.FAR) for token in name])
            costs = [_costs(_without_slips(token, one.matches)) for token, one in zip(name, similar, strict=True)]
        found.namings.append(_Naming(costs, terms, cost))
        cheapest = [min(options.values(), default=AGREES_UP_TO + 1) for options in costs]
        found.known |= sum(one <= SURE_UP_TO for one in cheapest) * 2 > len(cheapest)
        for options, least in zip(costs, cheapest, strict=True):
            near = [word for word, one in options.items() if one <= min(least + 2, AGREES_UP_TO)]
            found.keys += [keys.word_key("context", word) for word in near[:6]]

    def _add_records(
        self, found: Surrounding, similar: Sequence[Similar], terms: tuple[Term, ...], cost: float
    ) -> Task[None]:
        """A record adds its heading to a variant that the query used, and a town adds the region around it."""
        options = [[word for word in one.within(1.5, 3) if one.matches[word].cost <= SURE_UP_TO + 1] for one in similar]
        whole = [keys.name_key("place", combination) for combination in product(*options)][:24]
        if not whole:
            return
        entries: list[Entry]
        (entries,) = yield [Find([whole], 3)]
        for entry in entries:
            own = labels(entry)
            if not own or entry.rank < min(PROMINENT, entries[0].rank - 20) or entry.rank < entries[0].rank - 60:
                continue
            own_term = TERMS.get(own[0].partition("|")[2])
            around = [label for label in entry.context if level_of(label) == "region" and entry.rank >= PROMINENT]
            if terms and _level(terms) == "region" and own_term and own_term.kind == "settlement":
                _add_label(found, around[0] if around else "", cost + _TOWN_FOR_ITS_AREA)
            elif _term_cost(terms, own_term) <= _TOWN_FOR_ITS_AREA:
                _add_label(found, own[0], cost + _THROUGH_A_RECORD)
                found.known |= entry.rank >= PROMINENT or (own_term is not None and own_term.kind == "area")
                found.record = found.record or entry
                if not terms and around and own_term and own_term.family == "town":
                    _add_label(found, around[0], cost + _TOWN_FOR_ITS_REGION)


def _add_label(found: Surrounding, label: str, cost: float) -> None:
    name, _, key = label.partition("|")
    if name:
        found.namings.append(
            _Naming([{word: 0.0} for word in name.split()], (TERMS[key],) if key in TERMS else (), cost)
        )
        found.keys += [keys.word_key("context", word) for word in name.split()]


def surrounding_of_record(entry: Entry) -> Surrounding:
    """For context given as a record's id."""
    own = "".join(labels(entry))
    found = Surrounding(entry.forms[0].text, level_of(own), known=True, record=entry, by_id=True)
    _add_label(found, own, 0.0)
    found.keys.append(keys.ancestor_key(entry.id))
    return found
