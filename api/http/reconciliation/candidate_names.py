"""Names for candidates. OpenRefine shows nothing else of them, so the name must tell homonyms apart."""

from collections.abc import Iterator, Sequence

from api.catalogue import Catalogue
from indexer.entry import Entry
from indexer.messages import N_, name_of, say

STATUS_MARKS = {"deleted": N_(" [deleted record]"), "explanatory": N_(" [explanatory record]")}


def twins(entries: Sequence[Entry]) -> list[list[Entry]]:
    """The groups of entries that share a heading."""
    groups: dict[str, list[Entry]] = {}
    for entry in entries:
        groups.setdefault(entry.heading, []).append(entry)
    return [group for group in groups.values() if len(group) > 1]


def parent_headings(catalogue: Catalogue, entries: Sequence[Entry]) -> dict[str, str]:
    ids = list({parent for entry in entries for parent in entry.parents})
    return {parent.id: parent.heading for parent in catalogue.snapshot().get(ids)} if ids else {}


def distinctions(group: list[Entry], parents: dict[str, str]) -> Iterator[list[str]]:
    """Ways to tell twins apart, the most telling first."""
    yield ["; ".join(parents[parent] for parent in entry.parents if parent in parents) for entry in group]
    yield [name_of(entry.type) for entry in group]
    yield [entry.dates for entry in group]
    yield ["{:.3f}, {:.3f}".format(*entry.coordinates) if entry.coordinates else "" for entry in group]
    yield [entry.id for entry in group]


def distinct_names(entries: Sequence[Entry], parents: dict[str, str]) -> list[str]:
    marks = {}
    for group in twins(entries):
        labels = next((way for way in distinctions(group, parents) if len(set(way)) == len(group)), [])
        marks.update({entry.id: f" [{label}]" for entry, label in zip(group, labels, strict=False) if label})
    return [entry.heading + marks.get(entry.id, "") + say(STATUS_MARKS.get(entry.status, "")) for entry in entries]
