"""Which word of a person's name is which: first what is around the name, then the surname among the rest."""

from collections.abc import Sequence
from typing import Literal

from analyzers.grammar.equivalents import number_of
from analyzers.names.person_words import (
    ARTICLES,
    CHILD,
    GENERATION_OR_NAME,
    LINKS,
    PARTICLES,
    generation_of,
    is_forename,
    is_initial,
    is_numeral,
    is_only_a_name,
    is_particle,
    is_patronymic,
    is_relator,
    standing_of,
    surname_evidence,
)
from analyzers.spelling.scripts import is_cyrillic
from analyzers.text import Token

# The role of each word of a name is one letter, so that the index can keep them as a string.
SURNAME, FORENAME, PATRONYMIC, INITIAL, PARTICLE = "sfpix"
NUMERAL, GENERATION, TITLE, RELATOR, BYNAME, SUBDIVISION = "ngtrbo"
GIVEN = FORENAME + PATRONYMIC + INITIAL
NAMING = SURNAME + GIVEN + PARTICLE

Order = Literal["stated", "evident", "likely", "guessed"]
"""What told surname from forenames: a comma; initials, a patronymic or its ending; a known forename; nothing."""

_LONGEST_LIKE_A_NAME = 5
"""`Ed` and `Пер` are forenames before they are relators."""


def outer_roles(found: Sequence[Token], cased: bool, literally: bool, follows: bool) -> str:
    """Tell the words around a name from the name, whose words all pass for the surname as yet."""
    if all(word.written.istitle() and is_only_a_name(word.word) for word in found):
        return SURNAME * len(found)
    roles = ""
    for at, word in enumerate(found):
        named = SURNAME in roles
        small = cased and word.written.islower()
        is_literal = literally and not small and not word.dotted and not word.word.isdigit()
        if is_literal or _begins_a_double_name(found, at):
            role = SURNAME
        elif (named or follows) and is_generation(found, at, small):
            role = GENERATION
        elif named and _is_numeral_here(found, at, roles):
            role = NUMERAL
        elif NUMERAL in roles or BYNAME in roles or (named and word.written == "the"):
            role = BYNAME
        elif len(word.word) == 1 and (not small if cased else word.dotted):
            role = SURNAME
        elif small or (not named and (at + 1 < len(found) or follows)) or (word.dotted and len(word.word) > 2):
            role = _role_beside_a_name(found, at, roles, small or not cased)
        else:
            role = TITLE if named and _stands_before_a_particle(found, at) and standing_of(word.word) else SURNAME
        roles += role
    return roles


def _role_beside_a_name(found: Sequence[Token], at: int, roles: str, small: bool) -> str:
    word = found[at]
    if standing_of(word.word):
        return TITLE
    if is_relator(word.word) or (word.word == "ст" and RELATOR in roles):
        followed = at + 1 < len(found) and found[at + 1].written in LINKS
        return RELATOR if small or word.dotted or followed or len(word.word) > _LONGEST_LIKE_A_NAME else SURNAME
    if word.word in LINKS and (SURNAME not in roles or word.word not in PARTICLES or is_relator(found[-1].word)):
        return RELATOR if small or is_relator(found[min(at + 1, len(found) - 1)].word) else SURNAME
    # `hrsg. von`, `sous la direction de`
    return RELATOR if small and roles[-1:] == RELATOR and word.word in ("von", "de", "la", "the") else SURNAME


def _begins_a_double_name(found: Sequence[Token], at: int) -> bool:
    """`Римский-Корсаков`, but not `Генерал-Майор`."""
    two = found[at : at + 2]
    has_capitals = len(two) == 2 and all(word.written.istitle() for word in two)
    return has_capitals and two[1].hyphenated and not two[0].dotted and is_only_a_name(two[1].word)


def _stands_before_a_particle(found: Sequence[Token], at: int) -> bool:
    return at + 1 < len(found) and found[at + 1].word in PARTICLES


def is_generation(found: Sequence[Token], at: int, small: bool) -> bool:
    word = found[at].word
    if word in ARTICLES and at + 1 < len(found):
        return found[at].written.islower() and bool(generation_of(found[at + 1].word))
    if not generation_of(word):
        return False
    return word not in GENERATION_OR_NAME or small or at == len(found) - 1


def _is_numeral_here(found: Sequence[Token], at: int, roles: str) -> bool:
    if found[at].word.isdigit():
        return is_numeral(found[at])
    return bool(number_of(found[at].word)) and roles.count(SURNAME) <= 2 and is_forename(found[roles.index(SURNAME)])


def surname_roles(words: Sequence[Token]) -> str:
    roles = "".join([PARTICLE if word.word in PARTICLES else SURNAME for word in words[:-1]])
    return roles + (PARTICLE if SURNAME in roles and words[-1].written in PARTICLES else SURNAME)


def given_roles(words: Sequence[Token], cased: bool) -> str:
    roles = ""
    for word in words:
        if word.word in CHILD and roles:
            roles = roles[:-1] + (PATRONYMIC if len(roles) > 1 else roles[-1]) + PARTICLE
        elif is_particle(word) and (word.written.islower() if cased else roles):
            roles += PARTICLE
        elif is_initial(word, cased):
            roles += INITIAL
        else:
            roles += PATRONYMIC if roles and is_patronymic(word.word) else FORENAME
    return roles


def roles_in_any_order(words: Sequence[Token], cased: bool, ruler: bool) -> tuple[str, Order]:
    if len(words) == 1:
        return SURNAME, "evident"
    given = given_roles(words, cased)
    # Where each word begins that a hyphen or a particle does not tie to the one before.
    starts = [
        at
        for at, word in enumerate(words)
        if not at or not (word.hyphenated or word.word in CHILD or (at > 1 and is_particle(words[at - 1])))
    ]
    if len(starts) == 1 or (given[0] == PARTICLE and len(starts) == 2) or (ruler and is_forename(words[-1])):
        return surname_roles(words), "evident"
    surname_first, order = _surname_comes_first(words, given, starts)
    if surname_first:
        cut = given.index(INITIAL) if INITIAL in given[1:] and given[0] != INITIAL else starts[1]
        if given[-1] == PATRONYMIC and len(starts) > 2 and given[starts[-2]] != INITIAL:
            cut = starts[-2]
        if INITIAL in given and cut > 1 and given[cut - 1] == FORENAME and is_forename(words[cut - 1]):
            cut -= 1
        return surname_roles(words[:cut]) + given_roles(words[cut:], cased), order
    cut = starts[-1]
    if (last := max(given.rfind(INITIAL), given[:cut].rfind(PATRONYMIC))) >= 0 and is_cyrillic(words[0].word):
        cut = min(start for start in starts if start > last or start == starts[-1])
    return given_roles(words[:cut], cased) + surname_roles(words[cut:]), order


def _surname_comes_first(words: Sequence[Token], given: str, starts: Sequence[int]) -> tuple[bool, Order]:
    last = given.rstrip(PARTICLE)[-1:]
    if last == INITIAL or given[-1] == PARTICLE:
        return given[0] != INITIAL and (len(starts) > 2 or words[-1].word not in CHILD), "evident"
    if INITIAL in given or PATRONYMIC in given[: starts[-1]] or (starts[-1] < len(words) - 1 > 0 and PARTICLE in given):
        return False, "evident"
    first, final = surname_evidence(words[0]), surname_evidence(words[-1])
    is_russian = is_cyrillic(words[0].word) or is_forename(words[starts[-2]])
    if last == PATRONYMIC and len(starts) > 2 and first >= 0 and is_russian:
        return True, "evident"
    if first <= final:
        return False, "evident" if final - first > 2 else "likely" if final - first > 1 else "guessed"
    return first > 0 or is_cyrillic(words[0].word), "evident" if first - final > 2 else "guessed"
