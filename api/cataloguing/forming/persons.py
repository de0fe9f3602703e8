"""A person's heading from a name in any order."""

from collections.abc import Sequence

from analyzers.names.declension import nominatives
from analyzers.names.person import Person, read_person
from analyzers.names.person_roles import FORENAME, GIVEN, INITIAL, PARTICLE, PATRONYMIC, SURNAME
from analyzers.names.person_words import STANDINGS, is_forename, is_patronymic, standing_of, surname_evidence
from analyzers.spelling.scripts import is_cyrillic
from analyzers.text import Token, words
from api.cataloguing.forming import grammar
from api.cataloguing.forming.formed import Formed
from api.cataloguing.forming.writing import proper
from api.cataloguing.phrases import Phrase
from indexer.records.model import Name

_MOST_WORDS = 6
_GRAMMEMES = {SURNAME: "Surn", FORENAME: "Name", PATRONYMIC: "Patr"}
_ROMAN_UNITS = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")


def is_surely_a_person(text: str) -> bool:
    """Whatever else its words may mean: `г.` is no town in `1950 г.р.`."""
    person = read_person(text)
    if not _has_capitals(person) and not text.islower():
        return False
    in_full = PATRONYMIC in person.roles or person.roles.count(INITIAL) > 1
    return person.life.called_so or (bool(person.dates) and in_full and len(person.words) == 3)


def looks_like_person(text: str) -> bool:
    person = read_person(text)
    standings = [standing for title in person.titles for word in words(title) if (standing := standing_of(word))]
    titled = any(concept != "святой" for _, concept in standings)
    if not 2 <= len(person.words) + bool(person.numeral or person.generation or titled) <= _MOST_WORDS:
        return False
    initials = person.roles.count(INITIAL)
    if initials >= 2 or (person.roles.endswith(INITIAL) and person.words[-1].written.isupper()):
        return True
    if any(is_patronymic(word.word) for word in person.words[1:]) or (titled and not person.ambiguous):
        return True
    has_forename = any(_is_forename(word) for word in person.words if word.written.istitle())
    evident = any(_surname_evidence(word) > 0 for word in person.of_role(SURNAME + FORENAME))
    if person.generation or (person.governed and initials):
        return _has_capitals(person)
    return (has_forename or bool(initials)) and (evident or not initials) and _has_capitals(person)


def form_person(text: str) -> Formed:
    person = read_person(proper(text))
    sure = person.order in ("stated", "evident")
    if not sure:
        person, sure = _with_the_dictionary(person)
    named = _in_the_nominative(person) if person.governed else person.words
    # A small particle follows the forenames; one with a capital is part of the surname.
    start = person.roles.find(SURNAME)
    while start > 0 and person.roles[start - 1] == PARTICLE and not named[start - 1].written.islower():
        start -= 1
    own = range(start, person.roles.rfind(SURNAME) + 1)
    surname = _written([named[at] for at in own], SURNAME * len(own))
    others = [at for at in [*range(own.stop, len(named)), *range(start)] if at not in own]
    forenames = _written([named[at] for at in others], "".join([person.roles[at] for at in others]))
    qualifiers = (person.generation_written, *map(_kept, person.titles), *person.remarks)
    name = Name("", surname, "", forenames, _numeral(person), (), tuple(filter(None, qualifiers)), person.dates)
    doubts = [] if sure else [Phrase("surname_guessed", (surname,))]
    if named != person.words:
        doubts.append(Phrase("case_guessed", (_written(person.words, person.roles),)))
    return Formed(name, doubts=doubts)


def _has_capitals(person: Person) -> bool:
    return bool(person.words) and all(word.written[0].isupper() for word in person.of_role(SURNAME + GIVEN)[:2])


def _is_forename(word: Token) -> bool:
    return grammar.known_as(word.written, "Name", "nomn") or (is_cyrillic(word.word) and is_forename(word))


def _surname_evidence(word: Token) -> int:
    return -2 if _is_forename(word) else grammar.known_as(word.written, "Surn", "nomn") or surname_evidence(word)


def _with_the_dictionary(person: Person) -> tuple[Person, bool]:
    """It knows more forenames than the reader does, and a draft has the time to ask. Also whether that settles it."""
    first, last = _surname_evidence(person.words[0]), _surname_evidence(person.words[-1])
    if len(person.words) != 2 or first == last or not is_cyrillic(person.words[0].word):
        return person, PARTICLE in person.roles
    return person._replace(roles=SURNAME + FORENAME if first > last else FORENAME + SURNAME), True


def _in_the_nominative(person: Person) -> tuple[Token, ...]:
    found = []
    for word, role in zip(person.words, person.roles, strict=True):
        names = nominatives(word.word) if role in _GRAMMEMES else ()
        known = [name for name in names if grammar.known_as(name, _GRAMMEMES[role], "nomn")]
        shaped = [name for name in names if name.endswith(("ов", "ев", "ин", "ова", "ева", "ина", "кий", "кая", "ич"))]
        for name in [*[name for name in known if name in shaped], *known, *shaped][:1]:
            kept = next(
                (at for at, two in enumerate(zip(name, word.word, strict=False)) if two[0] != two[1]), len(name)
            )
            word = word._replace(written=word.written[:kept] + name[kept:])
        found.append(word)
    return tuple(found)


def _written(named: Sequence[Token], roles: str) -> str:
    text = ""
    for word, role in zip(named, roles, strict=True):
        text += ("-" if word.hyphenated else " ") * bool(text) + word.written + "." * (role == INITIAL)
    return text


def _numeral(person: Person) -> str:
    number = int(person.numeral.word) if person.numeral else 0
    return "X" * (number // 10) + _ROMAN_UNITS[number % 10]


def _kept(title: str) -> str:
    """Heads of state are qualified by their titles; a degree or a form of address is no part of a heading."""
    standings = [standing_of(word) for word in words(title)]
    if all(standing and standing[0] == "address" for standing in standings):
        return ""
    return next((name for name in nominatives(title) if name in STANDINGS and title not in STANDINGS), title)
