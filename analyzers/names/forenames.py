"""What is known of forenames: whose they are, and which are forms of one name."""

from typing import Literal, NamedTuple

from analyzers.clock import read_once
from analyzers.data import items, rows
from analyzers.spelling.prefixes import outline
from analyzers.spelling.scripts import is_cyrillic
from analyzers.text import words

Sex = Literal["m", "f", ""]
Bond = Literal["own", "national", "short", "translated"]
"""What a form is to the name that it is listed under."""


class Forename(NamedTuple):
    russian: str
    sex: Sex
    bond: Bond


_BONDS: tuple[Bond, ...] = ("own", "national", "short", "translated")


@read_once
def _by_outline(cyrillic: bool) -> dict[str, list[Forename]]:
    """Abroad `Léon` is the usual form of Лев; in Russian letters it is another name, or a translation."""
    found: dict[str, list[Forename]] = {}
    for name, sex, *others in rows("forenames.txt"):
        (russian,) = words(name)
        for bond, cell in zip(_BONDS, (name, *others), strict=True):
            for form in sorted([words(item)[0] for item in items(cell)], reverse=True):
                known = found.setdefault(outline(form), [])
                if all(one.russian != russian for one in known):
                    foreign = cyrillic and bond == "national" and not is_cyrillic(form)
                    known.append(Forename(russian, "f" if sex == "f" else "m", "translated" if foreign else bond))
    return found


def forenames_of(word: str) -> list[Forename]:
    """The names of which a normalised word, in either script, is a form."""
    return _by_outline(is_cyrillic(word)).get(outline(word), [])


def sex_of_forename(word: str) -> Sex:
    """Empty for a name that is unknown, or borne by both sexes."""
    known = forenames_of(word)
    sexes = {one.sex for one in known if one.bond == "own"} or {one.sex for one in known if one.bond == "national"}
    return sexes.pop() if len(sexes) == 1 else ""
