"""A synonyms file for Solr and Elasticsearch: a line for each thing that has several names of its own."""

import re
from collections.abc import Iterable
from typing import BinaryIO

from api.records.clauses import on_one_line
from api.records.hierarchy import name_history
from indexer.engines.base import Snapshot
from indexer.entry import Entry

_SYNTAX = re.compile(r"[\\,#]|(?<==)>")
_SHARED = 0
_IN_USE = ("established", "provisional")


def write_synonyms(snapshot: Snapshot, selected: Iterable[Entry], out: BinaryIO) -> tuple[int, int]:
    """Returns how many lines were written, and how many names were left out as homonyms.

    Homonyms are sought in the whole file, whatever is selected.
    """
    owners: dict[int, int] = {}  # hashes, since a national file's names would fill memory
    for entry in snapshot.scan():
        if entry.status in _IN_USE:
            owner = hash(_one_thing(snapshot, entry)[0].id)
            for name in (hash(form.words) for form in entry.forms):
                owners[name] = owner if owners.get(name, owner) == owner else _SHARED
    lines = 0
    left_out: set[int] = set()
    renamed: set[str] = set()
    for entry in selected:
        if entry.status not in _IN_USE or entry.id in renamed:
            continue
        records = _one_thing(snapshot, entry)
        renamed.update(one.id for one in records if one.id != entry.id)
        forms = [form for one in records for form in one.forms if form.words]
        # `Королёв` and `Королев` are one name to Sverka, but two to a search engine.
        names = {form.text.lower(): form for form in forms}
        own = [form.text for form in names.values() if owners.get(hash(form.words)) != _SHARED]
        if len(names) > 1:
            left_out.update(hash(form.words) for form in forms if owners.get(hash(form.words)) == _SHARED)
        if len(own) > 1:
            out.write((", ".join(_SYNTAX.sub(r"\\\g<0>", on_one_line(name)) for name in own) + "\n").encode())
            lines += 1
    return lines, len(left_out)


def _one_thing(snapshot: Snapshot, entry: Entry) -> list[Entry]:
    """The records of a thing's successive names, by id. Where it split or merged, each name is a thing of its own."""
    if not any(link.id and link.kind in ("earlier", "later") for link in entry.relations):
        return [entry]
    ids = _chain(snapshot, entry)
    records = snapshot.get(ids)
    if any(_chain(snapshot, other) != ids for other in records if other.id != entry.id):
        return [entry]
    return [one for one in records if one.status in _IN_USE]


def _chain(snapshot: Snapshot, entry: Entry) -> list[str]:
    return sorted({entry.id, *(period.id for period in name_history(snapshot, entry) if period.id)})
