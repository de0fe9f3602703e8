"""A person's heading from a name in any order."""

import re

from analyzers.names.roles import PARTICLES, TITLES
from api.cataloguing.forming import grammar
from api.cataloguing.forming.formed import Formed
from api.cataloguing.forming.writing import proper, take_brackets
from api.cataloguing.phrases import Phrase
from indexer.records.model import Name
from indexer.records.punctuation import split_outside_brackets

_INITIAL = re.compile(r"(?:(?:[^\W\d_]|Дж|Вл|Ал|Yu|Ya|Zh|Sh|Ch|Kh|Th)\.-?)+|[^\W\d_a-zа-яё]")
_NUMERAL = re.compile(r"[IVX]+")
_PATRONYMIC = re.compile(r"\w{2,}(?:[ое]вич|ьич|[ое]вна|ична|[oe]vich|[oe]vna)")
_SURNAME = re.compile(r"\w{2,}(?:[оеё]ва?|[иы]на?|[сц]к(?:ий|ой|ая)|енко|[ую]к|дзе|швили|ян|[oe]va?|sk(?:y|ii|iy))")
# Heads of state are qualified by their titles; a degree or a form of address is no part of a heading.
_NOT_KEPT = frozenset({"академик", "профессор", "dr", "prof", "mr", "mrs"})


def looks_like_person(text: str) -> bool:
    name = _words(take_brackets(text)[0].replace(",", " "))
    if not 2 <= len(name) <= 6:
        return False
    initials = sum(map(_is_initial, name))
    if initials >= 2 or (initials and _is_initial(name[-1]) and name[-1].isupper()):
        return True
    if any(_is_patronymic(word) for word in name[1:]) or name[0].lower() in TITLES - {"святой", "saint"}:
        return True
    has_forename = initials or any(grammar.known_as(word, "Name", "nomn") for word in name if word.istitle())
    named = [word for word in name if not _is_initial(word) and word.lower() not in PARTICLES]
    evident = any(_surname_evidence(word) > 0 or _NUMERAL.fullmatch(word) for word in named)
    return bool(has_forename) and (evident or not initials) and all(word[0].isupper() for word in named[:2])


def form_person(text: str) -> Formed:
    text, titles, dates = take_brackets(text)
    first, *rest = split_outside_brackets(proper(text), ",") or [text]
    name = _words(first)
    while len(name) > 1 and (title := name[0].lower().rstrip(".")) in TITLES:
        name.pop(0)
        titles = titles if title in _NOT_KEPT else [title, *titles]
    given = _words(rest.pop(0)) if rest and _is_forename(rest[0]) else []
    heading = Name("", "", qualifiers=(*rest, *titles), dates=re.sub(r"(?<=[\d?])[–—]| ?гг?\.?$", _hyphen, dates))
    numeral = next((word for word in name[1:] if _NUMERAL.fullmatch(word)), "")
    if numeral and not given and not any(map(_is_initial, name[: name.index(numeral)])):
        at = name.index(numeral)
        byname = [" ".join(name[at + 1 :])] if name[at + 1 :] else []
        return Formed(heading._replace(name=" ".join(name[:at]), numeral=numeral, qualifiers=(*byname, *rest, *titles)))
    doubts = []
    if not given and len(name) > 1:
        name, given, sure = _split_surname(name)
        doubts = [] if sure else [Phrase("surname_guessed", (" ".join(name),))]
    # A small particle follows the forenames; one with a capital is part of the surname.
    while len(name) > 1 and name[0] in PARTICLES:
        given.append(name.pop(0))
    forenames = " ".join(word + "." if len(word) == 1 and word.isupper() else word for word in given)
    return Formed(heading._replace(name=" ".join(name), forenames=forenames), doubts=doubts)


def _hyphen(found: re.Match[str]) -> str:
    return "" if "г" in found[0] else "-"


def _words(text: str) -> list[str]:
    return re.sub(r"\.(?=[^\W\d])", ". ", text).split()


def _is_initial(word: str) -> bool:
    return _INITIAL.fullmatch(word) is not None and not _NUMERAL.fullmatch(word)


def _is_patronymic(word: str) -> bool:
    return _PATRONYMIC.fullmatch(word) is not None or grammar.known_as(word, "Patr", "nomn")


def _is_forename(piece: str) -> bool:
    return piece.split()[0].lower() not in TITLES and not piece.islower()


def _surname_evidence(word: str) -> int:
    as_surname = grammar.known_as(word, "Surn", "nomn") or _SURNAME.fullmatch(word) is not None
    return as_surname - 2 * grammar.known_as(word, "Name", "nomn")


def _split_surname(name: list[str]) -> tuple[list[str], list[str], bool]:
    """The surname, the forenames, and whether the order is beyond doubt."""
    initials = [word for word in name if _is_initial(word) or (len(word) == 1 and word.isupper())]
    if name[-1] in initials or name[-1].lower() in PARTICLES:
        start = name.index(initials[0]) if len(initials) > 1 and name[0] not in initials else 1
        return name[:start], name[start:], True
    if not initials and len(name) > 2 and _is_patronymic(name[-1]) and not _is_patronymic(name[-2]):
        return name[:-2], name[-2:], True
    start = len(name) - 1
    while start > 1 and name[start - 1].lower() in PARTICLES:
        start -= 1
    if initials or start < len(name) - 1 or any(map(_is_patronymic, name[1:-1])):
        return name[start:], name[:start], True
    first, last = _surname_evidence(name[0]), _surname_evidence(name[-1])
    if first > last:
        return name[:1], name[1:], True
    return name[-1:], name[:-1], last > first and len(name) == 2
