"""The classes of the words in and around a person's name."""

import re
from functools import lru_cache
from typing import Literal

from analyzers.clock import read_once
from analyzers.data import items, rows
from analyzers.grammar.equivalents import number_of
from analyzers.names.declension import nominatives
from analyzers.names.forenames import forenames_of
from analyzers.spelling.prefixes import outline
from analyzers.spelling.scripts import is_cyrillic
from analyzers.text import Token

Generation = Literal["", "elder", "younger"]

_ROWS = [(kind, items(cell)) for kind, cell in rows("persons.txt")]


def _class(*kinds: str) -> frozenset[str]:
    return frozenset(word for kind, listed in _ROWS if kind in kinds for word in listed)


PARTICLES = _class("particle")
CHILD, ARTICLES, LINKS, _RELATORS, ALIASES = map(_class, ("child", "article", "link", "relator", "alias"))
_ELDER, _YOUNGER = _class("elder", "elder or name"), _class("younger", "younger or name")
GENERATION_OR_NAME = _class("elder or name", "younger or name")
STANDINGS = {word: (kind, row[0]) for kind, row in _ROWS if kind in ("title", "calling", "address") for word in row}
_AROUND_A_NAME = _ELDER | _YOUNGER | LINKS | _RELATORS | STANDINGS.keys()

_PATRONYMIC = re.compile(
    r"..(?:(?:[еои]в|[ьм]|ит|ук)ич(?:[ауе]|ем)?|(?:[еоі]вн|ичн)(?:[аыеу]|ой))$|^ильич"
    r"|.(?:[eoóé][vw]|l['ľj]?[jy]?)[iy](?:t?s?ch|t?[sš][jh]?|[čćç]|cz|cs|tx|ci|tj)(?:s|ius)?$|..[eoi][vw]na$"
)
_SURNAME_ENDING = re.compile(r"..(?:[оеи]ва?|ина?|ск(?:и|а|ои|аиа)|енко|ук|дзе|швили|иан|ич|ман|берг|штеин|сон)$")
_SLAVIC_SURNAME_ENDING = re.compile("...(?:[ое]ва?|ск(?:и|аиа)|енко|дзе|швили)$")
_LONG_INITIALS = frozenset("дж вл ал вс yu ya zh sh ch kh th ph ts iu ia ju ja ye".split())  # noqa: SIM905
_LONGEST_SHORTENED = 6


def generation_of(word: str) -> Generation:
    return "elder" if word in _ELDER else "younger" if word in _YOUNGER else ""


@lru_cache(maxsize=4096)
def standing_of(word: str) -> tuple[str, str] | None:
    """Whether a word is a `title`, a `calling` or a form of `address`, and the word that stands for its synonyms."""
    return next((STANDINGS[name] for name in (word, *nominatives(word)) if name in STANDINGS), None)


@lru_cache(maxsize=4096)
def is_relator(word: str) -> bool:
    return word in _RELATORS or any(len(name) > 4 and name in _RELATORS for name in nominatives(word))


@lru_cache(maxsize=8192)
def is_only_a_name(word: str) -> bool:
    return word not in _AROUND_A_NAME and not (number_of(word) or standing_of(word) or is_relator(word))


@lru_cache(maxsize=8192)
def is_patronymic(word: str) -> bool:
    """By its shape, which some surnames share."""
    return _PATRONYMIC.search(word) is not None


def is_numeral(word: Token) -> bool:
    return word.word.isdigit() and len(word.word) < 3


def is_initial(word: Token, cased: bool) -> bool:
    """Or a forename cut short."""
    if len(word.word) == 1:
        return not word.written.endswith("'") and (word.dotted or not cased or word.written.isupper())
    if not word.dotted or len(word.word) > _LONGEST_SHORTENED:
        return False
    return word.word in _LONG_INITIALS or len(word.word) == 2 or _begins_a_forename(word.word)


@read_once
def _forename_beginnings() -> frozenset[str]:
    names = [outline(row[0].lower()) for row in rows("forenames.txt")]
    return frozenset(name[:end] for name in names for end in range(2, len(name)))


def _begins_a_forename(word: str) -> bool:
    """A stop after a whole name may only end the sentence."""
    return outline(word) in _forename_beginnings() and all(one.bond == "short" for one in forenames_of(word))


def is_forename(word: Token) -> bool:
    return any(map(forenames_of, (word.word, *nominatives(word.word))))


def is_particle(word: Token) -> bool:
    return word.word in PARTICLES and not word.dotted and (len(word.word) > 1 or not word.written.isupper())


def surname_evidence(word: Token) -> int:
    if is_forename(word):
        return -2
    ending = _SURNAME_ENDING if is_cyrillic(word.word) else _SLAVIC_SURNAME_ENDING
    return int(any(ending.search(outline(name)) for name in (word.word, *nominatives(word.word))))
