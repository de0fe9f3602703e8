"""What a record refers to, and the keys by which an update finds the records that it affects.

A record "answers" to the handles (see `link_keys`) of its id and names, and "asks" for those of its links: upwards
for a parent or a location, sideways for any other.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from indexer.engines.base import Stored
from indexer.keys import digest
from indexer.loading import link_keys
from indexer.loading.versions import as_written, bare_id, former_headings, with_heading
from indexer.records.model import Authority, EntityType, Link, Name

# Prefixes of keys. The value is a handle.
ANSWERS = "la:"
ASKS_UPWARDS = "lu:"
"""For a parent or a location. The answer changes only the record that asks."""
ASKS_SIDEWAYS = "ls:"
"""For any other link. The answer changes the linked record too."""

HEADING, VARIANT, FORMER = range(3)


class Node(NamedTuple):
    """A record as the linker sees it."""

    stored: Stored
    authority: Authority


class Outward(NamedTuple):
    """What a record says of others. Unless it is a part of something, this alone decides what it asks for."""

    type: EntityType
    tag: str
    qualifiers: tuple[str, ...]
    links: tuple[Link, ...]
    is_part: bool

    def as_authority(self) -> Authority:
        """A record with no id or name that says the same."""
        return Authority("", self.type, "marc21", self.tag, Name("", "", qualifiers=self.qualifiers), links=self.links)


def node_of(stored: Stored) -> Node:
    return Node(stored, with_heading(as_written(stored), stored))


def detour_key(record_id: str) -> str:
    """Held by the records whose way up leads through this deleted record to its replacement."""
    return "ld:" + digest(record_id)


def names(node: Node) -> Iterator[tuple[int, Name]]:
    """Every name that the record answers to, with how directly."""
    heading = node.authority.heading
    yield HEADING, heading
    for variant in node.authority.variants:
        name = variant.name
        if not name.qualifiers and heading.qualifiers:  # it is still the same homonym
            name = name._replace(qualifiers=heading.qualifiers)
        yield VARIANT, name
    for former in former_headings(node.stored.former):
        yield FORMER, former.name


def wholes(name: Name) -> list[Name]:
    """What the name is a part of, nearest first: `Москва, город` for `Москва, город. Метрополитен`."""
    found = []
    while name.parts or name.subdivisions:
        if name.subdivisions:
            name = name._replace(subdivisions=name.subdivisions[:-1])
        elif f" – {name.parts[-1].partition(',')[0]}" in name.display:  # a route does not lie within its start
            break
        else:
            name = name._replace(parts=name.parts[:-1])
        found.append(name)
    return found


def locations(qualifiers: tuple[str, ...]) -> list[Name]:
    return [link_keys.qualifier_name(qualifier) for qualifier in qualifiers if link_keys.is_location(qualifier)]


def lies_somewhere(authority: Authority) -> bool:
    return authority.type in ("place", "organisation")


def answers(node: Node) -> set[str]:
    found = {link_keys.id_handle(bare_id(node.stored))}
    for _, name in names(node):
        found.update(link_keys.answered(name, node.authority.type))
    return found


@lru_cache(maxsize=8192)
def _asked_by_link(link: Link) -> tuple[str, ...]:
    found = [link_keys.id_handle(link.id), link_keys.id_handle(link_keys.unwrapped_id(link.id))] if link.id else []
    if link.name.name:
        for name in (link.name, *(wholes(link.name) if link.kind == "broader" else ())):
            found += link_keys.asked(name)
    return tuple(found)


@lru_cache(maxsize=8192)
def _asked_by_qualifiers(qualifiers: tuple[str, ...]) -> tuple[str, ...]:
    return tuple([handle for name in locations(qualifiers) for handle in link_keys.asked(name, landmark=True)])


def asks_upwards(authority: Authority) -> set[str]:
    found = {handle for link in authority.links if link.kind == "broader" for handle in _asked_by_link(link)}
    if lies_somewhere(authority):
        found.update(_asked_by_qualifiers(authority.heading.qualifiers))
        for whole in wholes(authority.heading):
            found.update(link_keys.asked(whole))
    return found


def asks_sideways(authority: Authority) -> set[str]:
    return {handle for link in authority.links if link.kind != "broader" for handle in _asked_by_link(link)}


def answering_keys(answered: str) -> str:
    """The keys, like the record's `answers` in `answered`, are separated by blanks."""
    return ANSWERS + answered.replace(" ", " " + ANSWERS)


def asking_keys(authority: Authority) -> str:
    upwards = [ASKS_UPWARDS + handle for handle in asks_upwards(authority)]
    return " ".join(upwards + [ASKS_SIDEWAYS + handle for handle in asks_sideways(authority)])


def changed_answers(before: Node | None, after: Node | None) -> set[str]:
    """The handles that may now lead elsewhere, or to a record that reads differently."""
    if before is None or after is None or _face(before.authority) != _face(after.authority):
        return {handle for node in (before, after) if node for handle in answers(node)}
    differing = set(names(before)) ^ set(names(after))
    found = {handle for _, name in differing for handle in link_keys.answered(name, after.authority.type)}
    return found and found | {link_keys.id_handle(bare_id(after.stored))}


def _face(authority: Authority) -> object:
    return authority.type, authority.tag, authority.status == "deleted", authority.heading
