"""Placing a new heading among the file's records: its parent, its qualifiers and its homonyms."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from analyzers.grammar.terms import TERMS, likeness
from analyzers.names.place import term_keys
from analyzers.text import words
from api.catalogue import Catalogue, FullRecord
from api.cataloguing.check.lookup import Lookup, name_words
from api.cataloguing.conventions import Convention
from api.cataloguing.forming.formed import Formed
from api.cataloguing.forming.heading import is_small, needs_no_location
from api.cataloguing.forming.places import read_location, split_locations
from api.cataloguing.phrases import Phrase
from api.matching.types import Query
from indexer.documents import is_prominent, whole_name_keys
from indexer.engines.base import Snapshot
from indexer.entry import Entry
from indexer.records.model import EntityType, Name

MOST_HOMONYMS = 200
MOST_LOCATIONS = 8


class Located(NamedTuple):
    formed: Formed
    parent: FullRecord | None


def homonyms(snapshot: Snapshot, name: Name, type: EntityType) -> list[Entry]:
    """The records with the same name. A river is no homonym of a town, since their terms tell them apart."""
    own = name_words(name)
    found = snapshot.find([whole_name_keys(name, type)[:1]], MOST_HOMONYMS)
    first, _, further = term_keys(name.term).partition(" ")

    def shares_the_name(entry: Entry) -> bool:
        if entry.status in ("deleted", "explanatory") or sorted(entry.forms[0].words.split()) != own:
            return False
        if type != "place":
            return True
        other_first, _, other_further = entry.forms[0].term.partition(" ")
        term, other = TERMS.get(first), TERMS.get(other_first)
        if further != other_further or name.dates or entry.dates:
            return False
        return not (term and other and likeness(term, other) == "different")

    return list(filter(shares_the_name, found))


def locate(
    catalogue: Catalogue, formed: Formed, type: EntityType, within: Sequence[str], convention: Convention, shared: bool
) -> Located:
    """Turn locations into qualifiers, worded as the file words them. `shared` says that the name has homonyms."""
    if type not in ("place", "organisation"):
        return Located(formed, None)
    ids = {entry.id for entry in catalogue.snapshot().get(within)} if within else set()
    places = [place for text in within for place in ([text] if text in ids else split_locations(text))]
    texts = list(dict.fromkeys((*formed.locations, *filter(words, places))))[:MOST_LOCATIONS]
    records = _records_named(catalogue, texts, ids)
    # The narrowest first, where the file knows how they nest.
    if all(records):
        depths = [len(record.entry.ancestors) for record in records if record]
        order = sorted(range(len(texts)), key=lambda position: -depths[position])
        texts, records = [texts[position] for position in order], [records[position] for position in order]
    locations = [
        _as_qualifier(record.authority.heading) if record else read_location(text).text
        for text, record in zip(texts, records, strict=True)
    ]
    parent = next(filter(None, records), None) if type == "place" else None
    name, doubts = formed.name, formed.doubts
    if type == "place" and convention == "marc21":
        # The State Library gives the whole way down from the country.
        if parent:
            above = [item for item in parent.authority.heading.qualifiers if not item[:1].islower()]
            locations = [*locations[: records.index(parent) + 1], *reversed(above), *(locations if not above else ())]
        locations = list(dict.fromkeys(locations))[::-1]
    elif type == "place" and not shared and needs_no_location(name, locations):
        locations = []
    if type == "place" and not locations and not name.qualifiers and is_small(name):
        doubts = [*doubts, Phrase("no_location")]
    name = name._replace(qualifiers=tuple(dict.fromkeys((*name.qualifiers, *locations))))
    return Located(replace(formed, name=name, doubts=doubts), parent)


def _as_qualifier(heading: Name) -> str:
    return read_location(f"{heading.name}, {heading.term}" if heading.term else heading.name).text


def _records_named(catalogue: Catalogue, texts: Sequence[str], ids: set[str]) -> list[FullRecord | None]:
    queries = [Query(text, tuple(texts[position + 1 :]), "place", limit=2) for position, text in enumerate(texts)]
    records: list[FullRecord | None] = []
    for text, results in zip(texts, catalogue.search_many(queries, remembering=False), strict=True):
        location = read_location(text)
        sure = Lookup(text, Formed(Name("", location.name, location.term)), as_written=results).sure()
        # With no term, `Венгрия` is the country, though the file may hold only a village of that name.
        fits = sure is not None and (location.kind is not None or is_prominent(sure.entry))
        record_id = text if text in ids else sure.id if sure and fits else None
        records.append(catalogue.record(record_id) if record_id else None)
    return records
