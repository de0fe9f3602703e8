"""A heading or a variant reduced to what tells a duplicate from a homonym."""

import re
from dataclasses import dataclass
from functools import lru_cache
from sys import intern

from analyzers.names.roles import parts_of
from analyzers.spelling.scripts import is_cyrillic
from analyzers.spelling.sounds import sound
from analyzers.text import words
from api.cataloguing.audit.report import Cited
from api.cataloguing.forming.knowledge import STATES, plain
from indexer.entry import Entry, Form
from indexer.loading.references import Node
from indexer.records.model import EntityType, Name

_GENRE_TAGS = frozenset({"155", "280"})
_TITLE_TAGS = frozenset({"130", "230", "231", "232", "235"})


@dataclass(slots=True)
class Profile:
    record: Cited
    text: str
    type: EntityType
    origin: tuple[str, str, bool]
    """The source, the heading's tag and whether the name is Cyrillic. Within one origin a difference is meant."""
    name: tuple[str, ...]
    """Normalised words, without terms; for a person, the surname."""
    given: tuple[str, ...]
    """The sounds of a person's forenames, each initial as one letter."""
    terms: tuple[str, ...]
    narrowing: tuple[str, ...]
    """The sounds of all that makes it a part or one of a series, rather than the thing itself."""
    context: frozenset[str]
    """The sounds of its qualifiers and of the places above it."""
    years: tuple[str, ...]
    coordinates: tuple[float, float] | None

    @property
    def is_cyrillic(self) -> bool:
        return self.origin[2]

    @property
    def block(self) -> str:
        """Equal for all that may be one thing, in either script."""
        sounds = [sound(word) for word in self.name]
        first_letter = self.given[0][:1] if self.given else ""
        if self.type in ("place", "organisation"):
            sounds.sort()
        return "|".join([self.type, " ".join(sounds), first_letter, *self.narrowing])


def profiles(node: Node, entry: Entry, cited: Cited) -> tuple[Profile, list[Profile]]:
    """Of the heading, and of the variants."""
    names = [node.authority.heading, *(variant.name for variant in node.authority.variants)]
    heading, *variants = [_profile(node, entry, cited, *pair) for pair in zip(names, entry.forms, strict=False)]
    return heading, variants


def _profile(node: Node, entry: Entry, cited: Cited, name: Name, form: Form) -> Profile:
    proper, terms, given = form.words.split(), form.term.split(), []
    narrowing = [sound(word) for part in (*name.parts, *name.subdivisions) for word in words(part)]
    if entry.type == "person":
        whole = words(name.name)
        proper = [word for word, role in zip(whole, parts_of(whole, "person").roles, strict=True) if role == "core"]
        forenames = words(name.forenames)
        roles = parts_of(forenames, "person").roles
        given = [
            _forename(word) for word, role in zip(forenames, roles, strict=True) if role == "core" or len(word) < 2
        ]
        narrowing += words(f"в {name.numeral} в")[1:-1]
    elif entry.type == "other":
        tag = node.authority.tag
        narrowing.append("genre" if tag in _GENRE_TAGS else "title" if tag in _TITLE_TAGS else "")
    elif entry.type == "organisation" or not terms:
        proper = proper + terms if entry.type == "organisation" else proper
        roles, spans = parts_of(proper, entry.type)
        terms = [span.terms[0].key for span in spans]
        proper = [word for word, role in zip(proper, roles, strict=True) if role == "core"] or proper
    return Profile(
        cited,
        name.display,
        entry.type,
        _origin(node.stored.source, node.authority.tag, any(map(is_cyrillic, proper))),
        tuple(proper),
        tuple(given),
        tuple(map(intern, terms)),
        tuple(narrowing),
        _context(entry.context),
        _years(name.dates or entry.dates),
        entry.coordinates,
    )


def _forename(word: str) -> str:
    return sound(word)[:1] if len(word) == 1 or word in ("дж", "yu", "ya", "iu", "ia", "zh", "kh") else sound(word)


@lru_cache(maxsize=256)
def _origin(source: str, tag: str, cyrillic: bool) -> tuple[str, str, bool]:
    return source, tag, cyrillic


@lru_cache(maxsize=16384)
def _context(labels: tuple[str, ...]) -> frozenset[str]:
    names = (label.partition("|")[0] for label in labels)
    return frozenset(" ".join(map(sound, plain(STATES.get(name, name)).split())) for name in names)


@lru_cache(maxsize=4096)
def _years(dates: str) -> tuple[str, ...]:
    """Years and centuries. `18..` tells nothing."""
    return tuple(word for word in words(re.sub(r"\d+[.?X]{2,}|\d{3}[.X](?!\w)", "", f"в {dates}")) if word.isdigit())
