"""A person's name taken apart. Headings, queries and drafts are all read here."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from analyzers.grammar.equivalents import number_of
from analyzers.names.forenames import Sex, forenames_of, sex_of_forename
from analyzers.names.life import UNDATED, Life, take_life
from analyzers.names.person_roles import (
    BYNAME,
    FORENAME,
    GENERATION,
    GIVEN,
    NAMING,
    NUMERAL,
    PARTICLE,
    PATRONYMIC,
    RELATOR,
    SURNAME,
    TITLE,
    Order,
    given_roles,
    is_generation,
    outer_roles,
    roles_in_any_order,
    surname_roles,
)
from analyzers.names.person_words import (
    ALIASES,
    ARTICLES,
    GENERATION_OR_NAME,
    LINKS,
    PARTICLES,
    STANDINGS,
    Generation,
    generation_of,
    is_initial,
    is_numeral,
    is_patronymic,
    is_relator,
    standing_of,
)
from analyzers.spelling.prefixes import outline
from analyzers.spelling.scripts import is_cyrillic
from analyzers.text import MAX_WORD_LENGTH, Token, clean, tokens

_CONTRACTED = re.compile(
    r"\b(?:д-ра?|г-н[ау]?|г-ж[аи]|Д-ра?|Г-н)\b\.?|\bet al\b\.?|\bPh\. ?D\b\.?"
    r"|\b[кд]\. ?(?:[а-я]{1,5}\.[ -]?){1,2}н\."  # a degree: `к.и.н.`, `д.ф.-м.н.`
)
_GERMAN_GENERATION = re.compile(r"\bd\. ?([ÄJ])\.")
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]?")
_PLAIN = re.compile(r"[^\W\d_]+(?:[ -][^\W\d_]+)*")
_SEPARATORS = re.compile(r"[,;:/|\t\n]")


class Person(NamedTuple):
    words: tuple[Token, ...]
    """The name itself, in the order written."""
    roles: str
    order: Order
    numeral: Token | None = None
    generation: Generation = ""
    titles: tuple[str, ...] = ()
    """Titles, callings and bynames, as written."""
    remarks: tuple[str, ...] = ()
    """Whatever else stands in brackets or after the name."""
    life: Life = UNDATED
    dates: str = ""
    generation_written: str = ""
    governed: bool = False
    """Words before the name may have put it into another case: `под редакцией`, `памяти`."""
    ambiguous: bool = False
    """What was taken for a title or a generation may be a name: `Королева Наталья`, `Cole Younger`."""

    def of_role(self, roles: str) -> list[Token]:
        return [word for word, role in zip(self.words, self.roles, strict=True) if role in roles]


def read_person(whole: str, *, literally: bool = False) -> Person:
    """Read `literally`, every word with a capital is taken for a name."""
    text, life, dates = take_life(clean(whole))
    brackets: list[str] = []
    if not _PLAIN.fullmatch(text):
        text = _GERMAN_GENERATION.sub(lambda found: "Sr." if found[1] == "Ä" else "Jr.", _CONTRACTED.sub(" ", text))
        brackets = [item for inside in _BRACKETS.findall(text) for item in _SEPARATORS.split(inside)]
        if any(map(str.isalpha, outside := _BRACKETS.sub(" ", text))):
            text = outside
        else:
            brackets = []
    reader = _Reader(cased=not (text.islower() or text.isupper()), literally=literally)
    for piece in _SEPARATORS.split(text):
        reader.read_piece(piece.strip(" -"))
    for item in brackets:
        reader.read_bracket(item.strip(" -"))
    if not reader.words:
        found = tokens(text)
        return Person(tuple(found), SURNAME * len(found), "guessed", life=life, dates=dates)
    person = reader.person(life, dates)
    if person.ambiguous and not literally and not person.numeral and _has_no_surname(person):
        return read_person(whole, literally=True)  # `Король В. В.`, `Королева Наталья Ивановна`
    return person


def _has_no_surname(person: Person) -> bool:
    last = person.words[-1]
    if all(is_initial(word, cased=True) for word in person.words):
        return True
    return len(person.words) == 2 and is_patronymic(last.word) and last.word.endswith("на")


class _Reader:
    """Takes the pieces between commas one by one."""

    def __init__(self, cased: bool, literally: bool) -> None:
        self._cased, self._literally = cased, literally
        self.words: list[Token] = []
        self._stated = 0
        self._pieces = 0
        self._numeral: Token | None = None
        self._generation: Generation = ""
        self._generation_written = ""
        self._titles: list[str] = []
        self._remarks: list[str] = []
        self._governed = self._ambiguous = False

    def person(self, life: Life, dates: str) -> Person:
        order: Order
        if self._stated:
            surname, given = self.words[: self._stated], self.words[self._stated :]
            roles, order = surname_roles(surname) + given_roles(given, self._cased), "stated"
        else:
            roles, order = roles_in_any_order(self.words, self._cased, ruler=self._numeral is not None)
        return Person(
            tuple(self.words),
            roles,
            order,
            self._numeral,
            self._generation,
            tuple(self._titles),
            tuple(self._remarks),
            life,
            dates,
            self._generation_written,
            self._governed,
            self._ambiguous,
        )

    def read_piece(self, text: str) -> None:
        found = _split_initials(tokens(text), self._cased)
        if not found:
            return
        if not self.words:
            self._take(found, outer_roles(found, self._cased, self._literally, follows=False))
            return
        self._pieces += 1
        roles = outer_roles(found, self._cased, self._literally, follows=True)
        if self._pieces == 1 and self._are_forenames(found, roles):
            self._stated = len(self.words)
            self._take(found, roles)
        else:
            self._qualify(text, found)

    def read_bracket(self, text: str) -> None:
        found = tokens(text)
        short = [at for at, word in enumerate(self.words) if is_initial(word, self._cased)]
        spelt_out = found and len(found) == len(short)
        if spelt_out and all(full.word.startswith(self.words[at].word) for at, full in zip(short, found, strict=True)):
            for at, full in zip(short, found, strict=True):
                self.words[at] = full  # `Tolstoy, L. N. (Lev Nikolaevich)`
        elif found:
            self._qualify(text, found)

    def _are_forenames(self, found: Sequence[Token], roles: str) -> bool:
        named = [word for word, role in zip(found, roles, strict=True) if role == SURNAME]
        if not named or self._numeral or found[0].written[0].isdigit():
            return False
        if len(self.words) > 1 and any(is_initial(word, self._cased) for word in self.words if word.dotted):
            return False
        if len(self.words) > 2 and any(is_patronymic(word.word) for word in self.words[1:]):
            return False
        if roles[0] == SURNAME:
            return not self._cased or any(not word.written.islower() for word in named) or named[0].word in PARTICLES
        return is_initial(named[0], self._cased) or bool(forenames_of(named[0].word))

    def _take(self, found: Sequence[Token], roles: str) -> None:
        byname = []
        for word, role in zip(found, roles, strict=True):
            if role == SURNAME:
                self.words.append(word)
            elif role == NUMERAL:
                self._numeral = word._replace(word=number_of(word.word))
            elif role == BYNAME:
                byname.append(word.written)
            elif role == GENERATION and generation_of(word.word):
                self._generation, self._generation_written = generation_of(word.word), word.written + "." * word.dotted
            elif role == TITLE:
                self._titles.append(word.written.lower() + "." * word.dotted)
            self._governed |= not self.words and is_cyrillic(word.word) and _governs(word.word, role)
            if role in (TITLE, RELATOR) or (role == GENERATION and word.word in GENERATION_OR_NAME):
                self._ambiguous |= not word.dotted and not (self._cased and word.written.islower())
        if byname:
            self._titles.insert(0, " ".join(byname))

    def _qualify(self, text: str, found: Sequence[Token]) -> None:
        telling = [word for word in found if word.word not in ARTICLES]
        if len(telling) == 1 and (generation := generation_of(telling[0].word)):
            self._generation, self._generation_written = generation, text
        elif len(found) == 1 and not self._numeral and is_numeral(tokens(f"№ {text.strip('.')}")[-1]):
            self._numeral = tokens(f"№ {text.strip('.')}")[-1]
        elif all(word.word in LINKS or is_relator(word.word) for word in found):
            return
        elif any(standing_of(word.word) or word.word in ALIASES for word in found):
            self._titles.append(text)
        else:
            self._remarks.append(text)


def _governs(word: str, role: str) -> bool:
    return role == RELATOR or (role == TITLE and word not in STANDINGS)


def _split_initials(found: list[Token], cased: bool) -> list[Token]:
    """`Tolstoy LN` and `Lenin V I` have initials, though they look like a word and like numerals."""
    if all(len(word.written) > 3 for word in found):
        return found
    letters = sum(len(word.written) == 1 and word.written.isalpha() for word in found)
    has_surname = any(word.written.istitle() and len(word.written) > 1 for word in found)
    split = []
    for at, word in enumerate(found):
        if word.word.isdigit() and word.written.isalpha():
            if len(word.written) == 1 and (letters > 1 or at == 0):
                word = word._replace(word=word.written.lower(), spelt=word.written.lower())
        elif len(word.word) == 2 and word.written.isupper() and (has_surname or (cased and len(found) == 1)):
            if word.word not in ("jr", "sr"):
                split += [Token(letter, letter, letter.upper(), dotted=True) for letter in word.word]
                continue
        elif word.written in ("I", "V") and at == len(found) - 1 == 1 and forenames_of(found[0].word):
            word = word._replace(word="1" if word.written == "I" else "5")  # `Peter I.`
        split.append(word)
    return split


def heading_roles(name: str, forenames: str, surname: Sequence[str], given: Sequence[str]) -> str:
    """The roles of a record's words, given its name and forenames as written and as normalised words."""
    if len(surname) == 1 and all(len(word) > 4 for word in given):
        patronymic = len(given) > 1 and is_patronymic(given[-1])
        return SURNAME + FORENAME * (len(given) - patronymic) + PATRONYMIC * patronymic
    found, others = tokens(name), tokens(forenames)
    if len(found) != len(surname) or len(others) != len(given) or not found:
        return SURNAME * len(surname) + FORENAME * len(given)
    cased = not (name + forenames).isupper()
    others = [word._replace(word=word.written.lower()) if len(word.written) == 1 else word for word in others]
    outer = outer_roles(found, cased, literally=False, follows=False)
    if given or SURNAME not in outer:
        outer = outer.replace(TITLE, SURNAME).replace(RELATOR, SURNAME)
    elif outer[0] != SURNAME and found[0].written.istitle() and not found[0].dotted:
        outer = SURNAME + outer[1:]
    own = [word for word, role in zip(found, outer, strict=True) if role == SURNAME]
    inner = iter(surname_roles(own) if given else roles_in_any_order(own, cased, NUMERAL in outer)[0])
    roles = "".join([next(inner) if role == SURNAME else role for role in outer])
    later = given_roles(others, cased)
    if len(others) > 1 and (is_numeral(others[-1]) or is_generation(others, len(others) - 1, small=False)):
        later = later[:-1] + (NUMERAL if is_numeral(others[-1]) else GENERATION)
    return roles + later


def filed_words(words: Sequence[str], roles: str, stated: bool) -> tuple[list[str], list[str]]:
    """The words under which a record is found by surname, and those under whose initials it is found."""
    if roles.startswith(SURNAME + FORENAME) and stated and PARTICLE not in roles:
        return [words[0]], [word for word, role in zip(words[1:], roles[1:], strict=False) if role in GIVEN]
    named = [(word, role) for word, role in zip(words, roles, strict=False) if role in NAMING]
    surnames = [word for word, role in named if role == SURNAME]
    given = [word for word, role in named if role in GIVEN]
    if not stated:
        # The order was only guessed, and `Цзян Цзэминь` has its surname first.
        given += surnames[-1:] if PATRONYMIC not in roles else []
        surnames += [word for word, role in named if role == FORENAME and PATRONYMIC not in roles]
    # People run the parts of a surname together, with or without its particle.
    own = "".join([word for word, role in named if role == SURNAME])
    whole = "".join([word for word, role in named if role == PARTICLE][:2]) + own
    return list(dict.fromkeys([*surnames, *[word for word in (own, whole) if 0 < len(word) <= MAX_WORD_LENGTH]])), given


def sex_of(words: Sequence[str], roles: str) -> Sex:
    """By the patronymic, the first forename or the surname, all in the nominative. Empty where none tells."""
    if PATRONYMIC in roles and is_patronymic(patronymic := words[roles.index(PATRONYMIC)]):
        return "f" if patronymic.endswith(("на", "na")) else "m"
    if FORENAME in roles and (sex := sex_of_forename(words[roles.index(FORENAME)])):
        return sex
    surname = outline(words[roles.rindex(SURNAME)]) if SURNAME in roles else ""
    return "f" if surname.endswith(("ова", "ева", "скаиа")) else "m" if surname.endswith(("ов", "ев")) else ""
