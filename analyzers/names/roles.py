"""The part that each word plays in a name. Records and queries are read by the same rules."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from analyzers.data import items, rows
from analyzers.grammar.terms import TermSpan, find_terms
from analyzers.spelling.scripts import in_russian_letters, is_cyrillic
from analyzers.text import words

Kind = Literal["place", "person", "organisation", "other"]
Role = Literal["core", "term", "minor"]
"""A minor word is a preposition, an article or a surname's particle."""


def _word_class(name: str) -> frozenset[str]:
    return frozenset(word for row in rows("words.txt") if row[0] == name for word in items(row[1]))


FUNCTION_WORDS = _word_class("function")
PARTICLES = _word_class("particle")
_LONGEST_JOINED = 3
_ACRONYM_LENGTHS = range(3, 8)


class Parts(NamedTuple):
    roles: tuple[Role, ...]
    terms: tuple[TermSpan, ...]


def parts_of(name: Sequence[str], kind: Kind) -> Parts:
    minor = PARTICLES if kind == "person" else FUNCTION_WORDS
    roles: list[Role] = ["minor" if word in minor else "core" for word in name]
    spans = find_terms(name, legal=kind != "place") if kind in ("place", "organisation") else []
    for span in spans:
        roles[span.start : span.end] = ["term"] * (span.end - span.start)
    if "core" not in roles and "term" not in roles:
        roles = ["core"] * len(roles)
    return Parts(tuple(roles), tuple(spans))


def whole_names(name: Sequence[str], kind: Kind, head: int) -> list[Sequence[str]]:
    """The sets of words by which a name is looked up whole: with its terms, without them, and run together."""
    if len(name) < 2:
        return [name] if name else []
    roles = parts_of(name, kind).roles
    found: list[Sequence[str]] = [[word for word, role in zip(name, roles, strict=True) if role != "minor"]]
    core = [word for word, role in zip(name, roles, strict=True) if role == "core"]
    if core and core != found[0]:
        found.append(core)
    return found + [[*name[:start], word, *name[end:]] for word, start, end in joinings(name, kind, head)]


def joinings(name: Sequence[str], kind: Kind, head: int) -> list[tuple[str, int, int]]:
    """The words that people run together, each with its start and end.

    They are a short name as a whole, a surname of several words, and halves such as `Северо-Западный`.
    """
    length = head if kind == "person" else len(name)
    if length < 2:
        return []
    if length <= (_LONGEST_JOINED if kind in ("place", "person") else 2):
        spans = [(0, length)]
    else:
        spans = [(at, at + 2) for at in range(length - 1) if name[at].endswith("о") and not name[at].endswith("ство")]
    return [(word, start, end) for start, end in spans if (word := "".join(name[start:end])).isalpha()]


def initial(word: str) -> str:
    return in_russian_letters(word[0])[:1] if is_cyrillic(word) else word[:1]


def acronyms(name: Sequence[str]) -> list[str]:
    """The initials of the name's first three or more words, since an acronym often drops the end."""
    letters = "".join([initial(word) for word in name if word not in FUNCTION_WORDS and word.isalpha()])
    return [letters[:length] for length in _ACRONYM_LENGTHS if length <= len(letters)]


@lru_cache(maxsize=32768)
def label(name: str, term: str = "") -> str:
    """A surrounding place, or any other qualifier, as `words|term`; empty if it names nothing."""
    found = name.split() if name.islower() and name.replace(" ", "").isalnum() else words(name)
    roles, spans = parts_of(found, "place")
    core = [word for word, role in zip(found, roles, strict=True) if role == "core"]
    if not core:
        return f"{' '.join(found)}|{term}" if term and found else ""
    return f"{' '.join(core)}|{term.partition(' ')[0] or (spans[0].terms[0].key if spans else '')}"
