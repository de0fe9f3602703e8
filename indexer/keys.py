"""The keys under which records are filed.

A key is a short prefix, a colon and a value. It holds only lower-case ASCII letters, digits, `:`, `_` and
characters beyond ASCII, so no engine needs to analyse or escape it.
"""

from collections.abc import Iterable
from hashlib import blake2b
from typing import Literal

from analyzers.identifiers import fold
from indexer.records.model import EntityType

Scope = EntityType | Literal["context"]
"""A vocabulary: the words of one type's names, or the words of qualifiers and ancestors."""

SCOPE_LETTERS: dict[Scope, str] = {"place": "g", "person": "p", "organisation": "o", "other": "x", "context": "c"}


def digest(text: str) -> str:
    """Any text as a key's value."""
    return blake2b(text.encode(errors="replace"), digest_size=8).hexdigest()


def type_key(entity_type: EntityType) -> str:
    return "t:" + SCOPE_LETTERS[entity_type]


def source_key(source: str) -> str:
    return "s:" + digest(source)


def parent_key(record_id: str) -> str:
    """Held by the record's children."""
    return "u:" + digest(record_id)


def ancestor_key(record_id: str) -> str:
    """Held by everything within the record, at any depth."""
    return "a:" + digest(record_id)


def word_key(scope: Scope, word: str) -> str:
    """Held by the records that have the normalised word in a name, or, for `context`, in their context."""
    return f"w{SCOPE_LETTERS[scope]}:{word}"


def name_key(entity_type: EntityType, words: Iterable[str]) -> str:
    """Held by the records with a name of just these normalised words, in any order."""
    return f"n{SCOPE_LETTERS[entity_type]}:{'_'.join(sorted(words))}"


def surname_key(word: str) -> str:
    """Held by the persons who have the normalised word in their surname."""
    return "m:" + word


def initial_key(letter: str) -> str:
    """Held by the persons with a forename or patronymic that begins with the letter."""
    return "f:" + letter


def acronym_key(letters: str) -> str:
    return "z:" + letters


def identifier_key(number: str) -> str:
    """Held by the records with this number, however spelt, as their 001 or as an identifier of any scheme."""
    return "i:" + digest(fold(number))


def oai_key(name: str) -> str:
    """Held by the records that came by OAI-PMH under this identifier, or under one with this stem."""
    return "oai:" + digest(name)


def square_key(latitude: float, longitude: float) -> str:
    """Held by the places in the same square of one degree."""
    return f"q:{int(latitude + 90)}_{int(longitude + 180) % 360}"
