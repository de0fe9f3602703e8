"""A body's name taken apart: legal form, status, kind, subject, proper name, number, dedication, parent and place.

`ФГБУН Институт катализа им. Г. К. Борескова СО РАН, Новосибирск` and `Boreskov Institute of Catalysis (RAS)` are read
by the same rules, in a record and in a query.
"""

from typing import get_args

from analyzers.names.body_parts import mark_parts
from analyzers.names.body_words import Part, Role, Word, split_words
from analyzers.names.glossary import KINDS, WordClass

_PROPER_IN_QUOTES: tuple[Role, ...] = (*get_args(WordClass), "proper", "date", "honour")
_ASPECTS: dict[tuple[Part, Role], str] = {
    **{("quoted", role): "proper" for role in _PROPER_IN_QUOTES},
    ("quoted", "number"): "number",
    ("quoted", "acronym"): "acronym",
    ("quoted", "initial"): "initial",
    ("name", "unit"): "kind",
    ("dedication", "forename"): "forename",
}


def read_body(text: str, kind: str = "", parent_words: int = 0, addressed: bool = True) -> list[Word]:
    """`kind` is what a heading puts after its comma; `parent_words` says how many words precede a subdivision.

    A subject or a title is not `addressed`: what follows its comma is part of it.
    """
    words = split_words(text, parent_words)
    if kind:
        for word in words:
            word.part = "quoted" if word.part == "name" and word.role not in KINDS else word.part
        words += split_words(kind, 0)
    mark_parts(words, bool(parent_words), addressed)
    if all(word.part in ("form", "address") or word.role == "minor" for word in words):
        for word in words:
            word.part, word.role = "name", "proper" if word.role == "minor" else word.role
    for word in words:
        word.aspect = _ASPECTS.get((word.part, word.role)) or (word.role if word.part == "name" else word.part)
    return words


def read_heading(text: str, kind: str, normalised: str, head: int, addressed: bool) -> list[Word]:
    """A form of a record, whose words after the first `head` are a subdivision, or only an event's number."""
    return read_body(text, kind, 0 if all(map(str.isdigit, normalised.split()[head:])) else head, addressed)


def is_essential(word: Word) -> bool:
    """Whether every wording of the name is likely to have the word."""
    return word.part in ("name", "quoted") and word.role not in ("minor", "initial", "status", "honour", "date")


def read_location(text: str) -> list[Word]:
    """A qualifier, or a place that a query gives apart from the name."""
    words = split_words(text, 0)
    for word in words:
        word.part = "address"
    return words
