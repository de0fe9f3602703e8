"""Asks the engine for the bodies that a query may mean, by its rarest words, and keeps the likeliest few."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations, islice, product
from math import log, prod
from typing import NamedTuple

from analyzers.names import acronyms
from analyzers.names.body import is_essential
from analyzers.names.body_words import Word, stems_of
from analyzers.spelling.stems import stem
from api.matching.kinds.body.meanings import UNTELLING, Meanings
from indexer import keys
from indexer.engines.base import Groups
from indexer.entry import Entry
from indexer.records.model import EntityType

Finds = list[tuple[Groups, int]]
"""Selections, each with the most records to fetch."""

_FEW = 10
_MANY = 24
_MOST_GROUPS = 6
_MOST_NAMES = 12
_MOST_COMBINATIONS = 6
_A_WORD = 0.3
_AN_ACRONYM = 6.0
_FAR_BEHIND = 5.0
"""In nats: what each word of a name costs it, what a likely acronym gains, and which names are not worth weighing."""
_ACRONYM_SHARE = 0.002
"""Of the file, taken to have any one acronym of three letters."""


class Clue(NamedTuple):
    """One word of the query, as the engine can look it up."""

    records: float
    keys: list[str]
    word: Word


class Retrieval:
    def __init__(self, words: Sequence[Word], meanings: Meanings, type: EntityType, records: int) -> None:
        self._words, self._type, self._records = words, type, records
        self._stems: list[dict[str, float]] = [{} for _ in words]
        for one, found in meanings.by_stem.items():
            for meaning in found:
                for at in meaning.asked:
                    self._stems[at][one] = min(meaning.cost, self._stems[at].get(one, meaning.cost))
        self._counts = meanings.records
        self._telling = [at for at, word in enumerate(words) if word.role not in UNTELLING and word.part != "form"]
        self.acronyms = {at: spelt for at in self._telling if (spelt := self._as_acronym(at))}

    def _as_acronym(self, at: int) -> list[str]:
        word = self._words[at]
        unknown = all(self._stems[at].values()) and word.role in ("proper", "subject") and word.part != "dedication"
        if word.role == "acronym" or (unknown and len(self._telling) < 5 and word.text == word.token.word):
            return acronyms.spellings(word.token.written)
        return []

    def _clues(self, loose: bool) -> list[Clue]:
        """The rarest first."""
        clues = {}
        for at in self._telling:
            stems = [one for one, cost in self._stems[at].items() if loose or cost < 1] or list(self._stems[at])
            found = [keys.word_key(self._type, one) for one in stems]
            count: float = sum([self._counts[one] for one in stems])
            for acronym in self.acronyms.get(at, ()):
                found += acronyms.plain_keys(acronym)
                count += self._records * _ACRONYM_SHARE * (10 if len(acronym) < 3 else 1)
            if found:
                clues[" ".join(found)] = Clue(count, found, self._words[at])
        return sorted(clues.values(), key=lambda clue: clue.records)

    def closely(self, limit: int) -> Finds:
        """Names of just the query's essential words, and names that hold all of its rarest."""
        clues = [clue for clue in self._clues(loose=False) if clue.word.role != "status" or len(self._telling) < 3]
        own = [clue.keys for clue in clues if clue.word.part not in ("address", "unit")][:_MOST_GROUPS]
        if not own:
            return []
        if numbers := [clue for clue in clues if clue.word.role == "number" and clue.records <= _FEW]:
            return [([numbers[0].keys], _FEW)]
        around = [clue.keys for clue in clues if clue.word.part in ("address", "unit")][:2]
        finds: Finds = [(own, max(_MANY if self.acronyms else _FEW, limit))]
        finds += [([*own, one], _FEW) for one in around]
        essential = [
            sorted(stems, key=stems.__getitem__)[:2]
            for word, stems in zip(self._words, self._stems, strict=True)
            if is_essential(word)
        ]
        if essential and all(essential):
            names = [keys.name_key(self._type, set(name)) for name in islice(product(*essential), _MOST_NAMES)]
            finds.append(([names], max(_FEW, limit)))
        return finds

    def widely(self) -> Finds:
        """Names that hold a few of the query's words, as few as still select a handful of records."""
        clues = self._clues(loose=True)[:_MOST_GROUPS]
        rare = [clue for clue in clues if clue.records <= _MANY][:4]
        finds: Finds = [([[key for clue in rare for key in clue.keys]], 3 * _MANY)] if rare else []
        common = clues[len(rare) :]
        chosen: list[set[int]] = []
        for size in (1, 2, 3, 4):
            for some in combinations(range(len(common)), size):
                expected = self._records * prod(min(2 * common[at].records / self._records, 1) for at in some)
                if (expected <= _MANY or size == len(common)) and not any(one <= set(some) for one in chosen):
                    chosen.append(set(some))
        finds += [([common[at].keys for at in sorted(some)], _MANY) for some in chosen[:_MOST_COMBINATIONS]]
        if not finds and common:
            finds.append(([clue.keys for clue in common[:3]], _MANY))
        for at, spellings in list(self.acronyms.items())[:2]:
            others = [clue.keys for clue in clues if clue.word is not self._words[at] and clue.word.role != "acronym"]
            loose = [key for acronym in spellings for key in acronyms.loose_keys(acronym)]
            finds.append(([loose, *others[:1]], 3 * _MANY))
        if 1 < len(self._telling) < 9:
            initials = acronyms.initials(
                [word for word in self._words if word.part == "name" and word.role not in UNTELLING]
            )
            if len(initials) > 2:
                finds.append(([[keys.word_key(self._type, stem(initials))]], _FEW))
        return finds

    def faintly(self) -> Finds:
        """Names that hold any two of the query's rarest words."""
        clues = self._clues(loose=True)[:3]
        return [([one.keys, other.keys], _MANY) for one, other in combinations(clues, 2)]

    def likeliest(self, entries: Sequence[Entry], most: int) -> list[Entry]:
        """By the rare words that they share with the query, and then by how few others they have."""
        if len(entries) < 3:
            return list(entries)
        wanted = [
            (frozenset(stems), 1 + log(self._records / min(sum([self._counts[one] for one in stems]), self._records)))
            for stems in map(self._stems.__getitem__, self._telling)
            if stems
        ]
        acronyms_asked = [[one.lower() for one in spellings] for spellings in self.acronyms.values()]
        ranked: list[tuple[float, int, Entry]] = []
        for entry in entries:
            best = -99.0
            for form in entry.forms:
                held, text = _held(form.words, form.term, entry.context)
                promise = sum([worth for stems, worth in wanted if not stems.isdisjoint(held)]) - _A_WORD * len(held)
                for spellings in acronyms_asked:
                    if any(acronyms.may_be_made_of(one, text) for one in spellings):
                        promise += _AN_ACRONYM
                best = max(best, promise)
            ranked.append((-best, len(ranked), entry))
        ranked.sort()
        return [entry for behind, _, entry in ranked[:most] if behind < ranked[0][0] + _FAR_BEHIND]


@lru_cache(maxsize=8192)
def _held(name: str, term: str, context: tuple[str, ...]) -> tuple[frozenset[str], str]:
    """A form's stems, and the letters that an acronym of it may take."""
    found = " ".join([name, term, *[label.partition("|")[0] for label in context]]).split()
    return frozenset().union(*map(stems_of, found)), "".join(map(acronyms.letters, found))
