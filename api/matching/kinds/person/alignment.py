"""Pairs the words of a query with those of one form of a person's name."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from analyzers.names.person import Person
from analyzers.names.person_roles import FORENAME, GIVEN, INITIAL, PARTICLE, PATRONYMIC, SURNAME
from analyzers.spelling.initials import begins, begins_oddly
from analyzers.text import MAX_WORD_LENGTH
from api.matching.kinds.person.spellings import Alphabet, alphabet_of
from api.matching.kinds.person.words import AskedWord, Fit, asked_word
from api.matching.limits import MAX_NAME_WORDS

_INITIAL = Fit(0.0, "initial")
_SAME_INITIAL = Fit(0.0, "initial", "same_initial")
_ODD_INITIAL = Fit(0.0, "initial", "odd_initial")
_DEAREST = {True: 12.0, False: 10.0}
"""For a surname and for a forename: further apart than this they are two names, not two spellings."""
_DEAREST_JOINED = 5.0
_WORTH_JOINING = 2.0
_JOINABLE = (SURNAME * 2, FORENAME * 2, PARTICLE + SURNAME)
_WHOLE = SURNAME + FORENAME + PATRONYMIC


class Pair(NamedTuple):
    fit: Fit
    asked: int
    held: int
    """The places of the words in the two names."""
    joined: bool = False


class AskedName:
    """One reading of a query."""

    def __init__(self, person: Person, text: str, guess: str = "") -> None:
        self.person, self.guess = person, guess
        self.tokens, self.roles = person.words[:MAX_NAME_WORDS], person.roles[:MAX_NAME_WORDS]
        self.alphabet: Alphabet = alphabet_of(text)
        self.words: dict[int, AskedWord] = {
            at: asked_word(token.word, token.spelt, self.alphabet)
            for at, token in enumerate(self.tokens)
            if self.roles[at] in _WHOLE
        }

    def joined(self, start: int, end: int) -> AskedWord:
        tokens = self.tokens[start:end]
        word, spelt = "".join([one.word for one in tokens]), "".join([one.spelt for one in tokens])
        return asked_word(word[:MAX_WORD_LENGTH], spelt[:MAX_WORD_LENGTH], self.alphabet)


class Alignment:
    """`asked` and `held` are the places of the words still unpaired, particles aside."""

    def __init__(self, name: AskedName, words: list[str], roles: str) -> None:
        self.name, self.words, self.roles = name, words, roles
        self.pairs: list[Pair] = []
        self.asked = [at for at, role in enumerate(name.roles) if role != PARTICLE]
        self.held = [at for at, role in enumerate(roles) if role in GIVEN or role == SURNAME]
        self._sole = all(role not in GIVEN for role in roles)
        """A ruler's or a saint's one name is a forename, though it files as a surname."""

    def align(self) -> bool:
        """False if the two are not worth comparing."""
        self._pair_plainly()
        if self.asked and self.held and not self._has(SURNAME):
            # Forenames recur from query to query, so they are cheaper to compare than a doubtful surname.
            self._pair_loosely(GIVEN, GIVEN)
            self._pair_initials(GIVEN)
            if self.pairs or self._sole or self._is_surname_worth_it():
                self._pair_loosely(SURNAME, _WHOLE)
        if self.asked and self.held and self._has(SURNAME):
            self._pair_loosely(GIVEN, _WHOLE)
            self._pair_initials(GIVEN + SURNAME)
            self._pair_loosely(SURNAME, _WHOLE)
        if len(self.words) != len(self.name.tokens) or len(self.words) > 2:
            self._pair_joined()
        return self._has(SURNAME) or (not self.asked and any(pair.fit.way != "initial" for pair in self.pairs))

    def _is_surname_worth_it(self) -> bool:
        """Though no forename agrees."""
        name, word = self.name, self.words[max(self.roles.find(SURNAME), 0)]
        return len(self.asked) == name.roles.count(SURNAME) or any(one.sounds_like(word) for one in name.words.values())

    def _has(self, roles: str) -> bool:
        return any(self.roles[pair.held] in roles for pair in self.pairs)

    def _take(self, options: Iterable[Pair]) -> None:
        for pair in options:
            if pair.asked in self.asked and pair.held in self.held:
                self.pairs.append(pair)
                self.asked.remove(pair.asked)
                self.held.remove(pair.held)

    def _pair_plainly(self) -> None:
        options = []
        for held in self.held:
            word, role = self.words[held], self.roles[held]
            if role != INITIAL:
                for at, asked in self.name.words.items():
                    fit = asked.plainly(word, role == SURNAME)
                    if fit is None and (role == FORENAME or self._sole) and asked.forenames:
                        fit = asked.as_forename(word)
                    if fit:
                        misplaced = (self.name.roles[at] == SURNAME) != (role == SURNAME)
                        options.append((bool(fit.piece), fit.way != "exact", misplaced, Pair(fit, at, held)))
        self._take([option[-1] for option in sorted(options)])

    def _pair_loosely(self, roles: str, asked_roles: str) -> None:
        surname = roles == SURNAME
        options = [
            Pair(fit, at, held)
            for held in self.held
            if self.roles[held] in roles and self.roles[held] != INITIAL
            for at in self.asked
            if at in self.name.words and self.name.roles[at] in asked_roles
            if (fit := self.name.words[at].loosely(self.words[held], surname)).cost < _DEAREST[surname]
        ]
        self._take(sorted(options))

    def _pair_initials(self, asked_roles: str) -> None:
        """In their order: `К. А.` is not `Алексей Константинович`."""
        if INITIAL not in self.roles and INITIAL not in self.name.roles:
            return
        for at in [at for at in self.asked if self.name.roles[at] in asked_roles]:
            before = [pair.held for pair in self.pairs if pair.asked < at and self.roles[pair.held] in GIVEN]
            free = [held for held in self.held if self.roles[held] in GIVEN and held > max(before, default=-1)]
            self._take([Pair(fit, at, held) for held in free if (fit := self._as_initial(at, held))])

    def _as_initial(self, at: int, held: int) -> Fit | None:
        typed, word = self.name.tokens[at].word, self.words[held]
        options = [(word, typed)] if self.name.roles[at] == INITIAL else []
        if self.roles[held] == INITIAL:
            if typed == word:
                return _SAME_INITIAL
            known = self.name.words[at].forenames[:1] if at in self.name.words else []
            options += [(typed, word), *[(one.russian, word) for one in known if one.bond == "national"]]
        return min([_ODD_INITIAL if begins_oddly(*two) else _INITIAL for two in options if begins(*two)], default=None)

    def _pair_joined(self) -> None:
        """One side runs together what the other writes apart: `McKinley`, `Мак-Кинли`."""
        doubtful = [pair for pair in self.pairs if pair.fit.cost > _WORTH_JOINING]
        name = self.name
        asked, held = {*self.asked, *(pair.asked for pair in doubtful)}, {*self.held, *(pair.held for pair in doubtful)}
        if not (asked or held):
            return
        options = [
            (self._fit(name.words[at], "".join(self.words[start : start + 2]), self.roles[span[0]]), [at], span)
            for start, span in _neighbours(self.roles, held)
            for at in sorted(asked.intersection(name.words))
        ]
        options += [
            (self._fit(name.joined(start, start + 2), self.words[at], self.roles[at]), span, [at])
            for start, span in _neighbours(name.roles, asked, mixed=len(self.words) < len(name.tokens))
            for at in sorted(held)
            if self.roles[at] in (SURNAME, FORENAME)
        ]
        for fit, own, other in sorted(options):
            old = [pair for pair in self.pairs if pair.asked in own or pair.held in other]
            if fit.cost < min([pair.fit.cost * (not pair.joined) for pair in old], default=_DEAREST_JOINED):
                self.pairs = [pair for pair in self.pairs if pair not in old] + [Pair(fit, own[0], other[0], True)]
                self.asked = sorted({*self.asked, *(pair.asked for pair in old)}.difference(own))
                self.held = sorted({*self.held, *(pair.held for pair in old)}.difference(other))
                return

    def _fit(self, asked: AskedWord, word: str, role: str) -> Fit:
        return asked.plainly(word, role == SURNAME) or asked.loosely(word, role == SURNAME)


def _neighbours(roles: str, free: set[int], mixed: bool = False) -> Iterator[tuple[int, list[int]]]:
    """Where two words side by side may be one, and which of the two are no particles."""
    for start in range(len(roles) - 1):
        two = roles[start : start + 2]
        if two in _JOINABLE or (mixed and two == FORENAME + SURNAME):
            span = [start + 1] if two[0] == PARTICLE else [start, start + 1]
            if free.issuperset(span):
                yield start, span
