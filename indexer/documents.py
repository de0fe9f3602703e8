"""An authority record, and its place among the others, as an engine's document."""

from functools import cache, lru_cache
from hashlib import blake2b
from pathlib import Path
from typing import NamedTuple

from analyzers.data import TABLES
from analyzers.grammar.directions import direction
from analyzers.names import acronyms, body, body_words, place
from analyzers.names import roles as names
from analyzers.names.person import filed_words, heading_roles
from analyzers.names.person_roles import NUMERAL, SUBDIVISION
from analyzers.spelling.filing import filing_key
from analyzers.spelling.prefixes import context_keys, prefix_keys, term_key
from analyzers.spelling.sounds import sound
from analyzers.spelling.stems import stem_keys
from analyzers.spelling.word_keys import index_keys, loose_keys
from analyzers.text import words
from indexer import keys
from indexer.engines.base import Filing, Stored, Word, WordDocument
from indexer.entry import Entry, Form, FormKind, Relation
from indexer.keys import SCOPE_LETTERS, Scope
from indexer.prominence import PROMINENT, rank
from indexer.records.model import Authority, EntityType, Name

_LINKS_THAT_NAME: dict[str, FormKind] = {
    "earlier": "earlier",
    "later": "later",
    "pseudonym": "pseudonym",
    "real_name": "real_name",
}
"""Where such a link leads to no record, its heading is one more name of this one."""
_BY_STEMS = ("organisation", "other")
"""The vocabularies that hold stems, not words."""
_ONLY_FOR_QUERIES = (
    "clock",
    "likeness",
    "typos",
    "initials",
    "equivalents",
    "keyboard",
    "romanise",
    "address",
    "derivation",
    "known_places",
)
"""Analyzers that, like the tables in `comparing/`, make no key: changing them needs no rebuild."""
_LINKING_MODULES = ("link_keys", "references", "resolver", "relations", "linker", "versions")


class Placement(NamedTuple):
    """What linking found out about a record."""

    parents: tuple[str, ...] = ()
    ancestors: tuple[str, ...] = ()
    context: tuple[str, ...] = ()
    relations: tuple[Relation, ...] = ()


def make_entry(stored: Stored, authority: Authority, placement: Placement) -> Entry:
    heading, kind = authority.heading, authority.type
    forms = [_form(heading, "heading", kind, authority.attested)]
    context = _qualifier_labels(heading.qualifiers) + placement.context
    for variant in authority.variants:
        forms.append(_form(variant.name, variant.kind, kind, variant.attested))
        context += _qualifier_labels(variant.name.qualifiers)
    if kind == "place":
        forms += [_form(heading._replace(name=name), "variant", kind, None) for name in place.halves(heading.name)]
    unresolved = {relation.heading for relation in placement.relations if not relation.id}
    for link in authority.links:
        if link.kind in _LINKS_THAT_NAME and link.name.display in unresolved:
            forms.append(_form(link.name, _LINKS_THAT_NAME[link.kind], kind, link.since))
        elif link.kind == "broader" and link.name.display in unresolved:
            context += name_labels(link.name) + _qualifier_labels(link.name.qualifiers)
    context = tuple(dict.fromkeys(context))
    return Entry(
        stored.id,
        heading.display,
        kind,
        authority.status,
        rank(authority, forms[0], context, stored.usage),
        tuple(forms),
        context,
        placement.parents,
        placement.ancestors,
        placement.relations,
        heading.dates,
        authority.coordinates,
        " ".join(authority.identifiers),
    )


def _form(name: Name, kind: FormKind, entity_type: EntityType, attested: int | None) -> Form:
    found = words(name.name)
    head = len(found)
    text = name.name
    given, roles = words(name.forenames) if name.forenames else [], ""
    if entity_type == "person":
        roles = heading_roles(name.name, name.forenames, found, given)
        head = head if given or head < 2 else 0
    if name.forenames or name.numeral or name.parts or name.subdivisions:
        parts = (*name.parts, *name.subdivisions)
        text = f"{text}, {name.forenames}" if name.forenames else text
        text = ". ".join([f"{text} {name.numeral}".strip(), *parts])
        # A numeral alone would be read as a word.
        numeral = words(f"№ {name.numeral}")[1:] if name.numeral else []
        narrowing = words(", ".join(parts)) if parts else []
        found += given + numeral + narrowing
        roles = roles and roles + NUMERAL * len(numeral) + SUBDIVISION * len(narrowing)
    if entity_type == "place":
        found += place.direction_words(name.qualifiers)
        term = place.term_keys(name.term)
    else:
        term = " ".join(words(name.term)) if name.term else ""
    return Form(text, kind, " ".join(found), term, head, attested, roles)


@lru_cache(maxsize=8192)
def _qualifier_labels(qualifiers: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(filter(None, [names.label(text) for text in qualifiers if not direction(text)]))


def labels(entry: Entry) -> tuple[str, ...]:
    """What a record adds to the context of those within it."""
    own = names.label(entry.forms[0].words, entry.forms[0].term)
    return (own,) if own else ()


def name_labels(name: Name) -> tuple[str, ...]:
    own = names.label(" ".join(words(name.name)), place.term_keys(name.term))
    return (own,) if own else ()


def filings_of(stored: Stored, authority: Authority) -> list[Filing]:
    kind, text = authority.type, authority.heading.display
    filings = [Filing(f"{filing_key(text)}\x01{stored.id}", stored.id, text, "heading", kind)]
    for number, variant in enumerate(authority.variants):
        text = variant.name.display
        filings.append(Filing(f"{filing_key(text)}\x01{stored.id}\x01{number}", stored.id, text, variant.kind, kind))
    return filings


def search_keys(stored: Stored, authority: Authority, entry: Entry) -> str:
    """Separated by blanks, so that what many records share is joined only once."""
    kind = entry.type
    named = " ".join([_analyse(kind, form).keys for form in entry.forms])
    found = [
        keys.identifier_key(authority.id),
        _shared_keys(kind, stored.source, entry.parents, entry.ancestors, entry.context),
        named if len(entry.forms) == 1 else " ".join(dict.fromkeys(named.split())),
    ]
    if kind == "place":
        found += map(term_key, entry.forms[0].term.split())
    if authority.identifiers:
        numbers = {keys.identifier_key(word.partition(":")[2]) for word in authority.identifiers}
        found += sorted(numbers - {found[0]})
    found += [key for one in _located_stems(entry) if (key := keys.word_key(kind, one)) not in named.split()]
    if entry.coordinates:
        found.append(keys.square_key(*entry.coordinates))
    return " ".join(found)


@lru_cache(maxsize=8192)
def _shared_keys(
    kind: EntityType, source: str, parents: tuple[str, ...], ancestors: tuple[str, ...], context: tuple[str, ...]
) -> str:
    found = [
        keys.type_key(kind),
        keys.source_key(source),
        *map(keys.parent_key, parents),
        *map(keys.ancestor_key, ancestors),
        *[keys.word_key("context", word) for word in sorted(context_words(context))],
    ]
    return " ".join(found)


def context_words(context: tuple[str, ...]) -> set[str]:
    """What a record adds to the vocabulary of contexts."""
    return {word for label in context for word in label.partition("|")[0].split()}


def name_words(entry: Entry) -> set[str]:
    """What a record adds to the vocabulary of its type."""
    return {word for form in entry.forms for word in _analyse(entry.type, form).words}.union(_located_stems(entry))


class _Analysed(NamedTuple):
    words: list[str]
    keys: str


def _analyse(kind: EntityType, form: Form) -> _Analysed:
    if kind in _BY_STEMS:
        return _analyse_body(kind, form)
    return _analyse_name(kind, form.words, form.term if kind != "place" else "", form.head, form.roles)


@lru_cache(maxsize=16384)
def _analyse_name(kind: EntityType, name: str, term: str, head: int, roles: str) -> _Analysed:
    split = name.split()
    if kind == "person":
        surnames, given = filed_words(split, roles, stated=head > 0)
        joined = [word for word in surnames if word not in split]
    else:
        joined = [word for word, _, _ in names.joinings(split, kind, head)]
    vocabulary = [*split, *term.split(), *joined]
    found = [keys.word_key(kind, word) for word in vocabulary]
    found += [keys.name_key(kind, whole) for whole in names.whole_names(split, kind, head)]
    if kind == "person":
        found += [*map(keys.surname_key, surnames), *[keys.initial_key(names.initial(word)) for word in given]]
    elif len(split) > 2:
        found += map(keys.acronym_key, names.acronyms(split))
    return _Analysed(vocabulary, " ".join(found + prefix_keys(split)))


@lru_cache(maxsize=256)
def _analyse_body(kind: EntityType, form: Form) -> _Analysed:
    read = body.read_heading(form.text, form.term, form.words, form.head, kind != "other")
    stems = [one for word in read if word.role != "minor" for one in body_words.senses(word)]
    found = [keys.word_key(kind, one) for one in stems] + acronyms.index_keys(read)
    found.append(keys.name_key(kind, {word.stem for word in read if body.is_essential(word)}))
    return _Analysed(stems, " ".join(dict.fromkeys(found + prefix_keys(form.words.split()))))


def whole_name_keys(name: Name, kind: EntityType) -> list[str]:
    """Those by which a record with this heading would be looked up whole."""
    found = _analyse(kind, _form(name, "heading", kind, None)).keys.split()
    return [key for key in found if key.startswith(keys.name_key(kind, ()))]


def _located_stems(entry: Entry) -> list[str]:
    """A body's name and its qualifier may each hold its town: `Томский театр кукол`, `Театр кукол (Томск)`."""
    if entry.type not in _BY_STEMS:
        return []
    return sorted({one for word in context_words(entry.context) for one in body_words.stems_of(word)})


def is_prominent(entry: Entry) -> bool:
    return entry.rank >= PROMINENT


def make_word(scope: Scope, text: str, records: int, prominent: int) -> WordDocument:
    found = (stem_keys if scope in _BY_STEMS else index_keys)(text, SCOPE_LETTERS[scope])
    if scope == "place" and prominent:
        found = sorted({*found, *loose_keys(sound(text), SCOPE_LETTERS[scope])})
    if scope == "context":
        found += context_keys(text)
    return WordDocument(scope, Word(text, sound(text), records, prominent), " ".join(found).encode())


@cache
def fingerprint() -> str:
    """Changes with any code or table that keys are made from, so that a stale index is noticed and rebuilt."""
    indexer = Path(__file__).parent
    sources = [
        *(path for path in TABLES.parent.rglob("*.py") if path.stem not in _ONLY_FOR_QUERIES),
        *filter(Path.is_file, TABLES.iterdir()),
        *(indexer / "records").glob("*.py"),
        *(indexer / "loading" / f"{name}.py" for name in _LINKING_MODULES),
        indexer / "engines" / "embedded" / "schema.py",
        indexer / "engines" / "elastic" / "mapping.py",
        *(indexer / name for name in ("documents.py", "entry.py", "keys.py", "prominence.py")),
    ]
    digest = blake2b(digest_size=8)
    for path in sorted(sources):
        content = path.read_bytes()
        digest.update(content if path.suffix == ".gz" else content.replace(b"\r\n", b"\n"))
    return digest.hexdigest()
