"""The keys, called handles, by which a link finds its record, whatever the cataloguing convention of either.

`Тыва, республика` and `Республика Тыва` have one handle. Qualifiers are no part of it: they choose among the
records that answer to it.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from analyzers.grammar.terms import TERMS, find_terms
from analyzers.text import words
from indexer.keys import digest
from indexer.records.model import EntityType, Name

# A qualifier that gives no term (`Томск`) means a place at least as prominent as a town, never a village.
LANDMARK_PROMINENCE = 120
_NOT_IN_IDS = re.compile(r"\s+")
_ID_WRAPPING = re.compile(r"^\([^)]*\)|^https?://.*/(?=.)")


class Wording(NamedTuple):
    """A name without its qualifiers."""

    whole: str
    """Sorted words, terms included and written out."""
    bare: str
    """The same without a term that stands apart (`Томск, город`, `г. Томск`, but not `Белое море`)."""
    literal: str
    """The sorted words with none taken for a term, since `Новое Село` may be a name."""
    term: str
    """The key of its term, wherever that stands."""


@lru_cache(maxsize=8192)
def _term_words(term: str) -> tuple[tuple[str, ...], str]:
    found = words(term)
    spans = find_terms(found)
    for span in reversed(spans):
        found[span.start : span.end] = span.terms[0].key.split("_")
    return tuple(found), spans[0].terms[0].key if spans else ""


@lru_cache(maxsize=8192)
def _wording(name: str, term: str, personal: str, parts: tuple[str, ...]) -> Wording:
    literal = proper = words(name) or [name]
    apart, term_key = _term_words(term)
    if personal:
        literal = proper = proper + words(personal)
    elif not term and len(proper) > 1 and (spans := find_terms(proper)):
        first, last = spans[0], spans[-1]
        if last.start and last.end == len(proper):
            term_key = last.terms[0].key
            proper = proper[: last.start] + term_key.split("_")
        elif not first.start and first.end < len(proper):
            term_key = first.terms[0].key
            proper, apart = proper[first.end :], tuple(term_key.split("_"))
    tail = "".join(["/" + " ".join(words(part)) for part in parts]) if parts else ""
    whole = " ".join(sorted([*proper, *apart])) + tail
    bare = " ".join(sorted(proper)) + tail if apart else whole
    return Wording(whole, bare, whole if term else " ".join(sorted(literal)) + tail, term_key)


def wording(name: Name) -> Wording:
    personal = f"{name.forenames} {name.numeral}" if name.forenames or name.numeral else ""
    return _wording(name.name, name.term, personal, name.parts + name.subdivisions)


def qualifier_name(qualifier: str) -> Name:
    name, _, term = qualifier.partition(",")
    return Name(qualifier, name, term.strip())


def is_location(qualifier: str) -> bool:
    """`США` and `г. Томск` may name a place; `сев.` and `верх. течение` do not."""
    return not qualifier.islower() and any(map(str.isalpha, qualifier))


def is_landmark(name: Name, term: str) -> bool:
    return not name.qualifiers or (term in TERMS and TERMS[term].prominence >= LANDMARK_PROMINENCE)


def id_handle(record_id: str) -> str:
    return digest("#" + _NOT_IN_IDS.sub("", record_id).casefold())


def unwrapped_id(record_id: str) -> str:
    """Without an agency's code in brackets, or the address that leads up to it."""
    return _ID_WRAPPING.sub("", record_id)


def answered(name: Name, entity_type: EntityType) -> list[str]:
    """The handles under which a record with this name is found."""
    whole, bare, _, term = wording(name)
    handles = [digest(whole)]
    if bare != whole:
        handles.append(digest("+" + bare))
        if entity_type == "place" and is_landmark(name, term):
            handles.append(digest("!" + bare))
    return handles


@lru_cache(maxsize=8192)
def asked(name: Name, *, landmark: bool = False) -> tuple[str, str]:
    """The handle of the name as it stands, and of the name with its term left out or supplied.

    Villages do not answer a qualifier's second handle, so a change to the village `Россия` relinks nothing.
    """
    whole, bare, literal, _ = wording(name)
    return digest(whole), digest(bare if bare != whole else ("!" if landmark else "+") + literal)
