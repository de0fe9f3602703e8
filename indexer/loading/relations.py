"""A record's relations: its own links, and the links to it turned round."""

from collections.abc import Iterable, Sequence

from indexer.entry import Relation
from indexer.records.model import Link, LinkKind

# A profession or a genre may be linked from thousands of records, and its entry is read in every search for it.
MAX_INCOMING = 200

OPPOSITES: dict[LinkKind, LinkKind] = {
    "narrower": "broader",
    "earlier": "later",
    "later": "earlier",
    "pseudonym": "real_name",
    "real_name": "pseudonym",
    "related": "related",
}


def turned_round(link: Link, siblings: Sequence[Link], record_id: str, heading: str) -> Relation:
    """What a record is to the one that it links to. `siblings` are all its links.

    A heading came into use when the last of its earlier ones went out, and went out when the first later one came in.
    """
    since = until = None
    if link.kind == "earlier" and link.until:
        last = max(other.until or other.since or 0 for other in siblings if other.kind == "earlier")
        since = link.until if link.until == last else None
    elif link.kind == "later" and link.since:
        first = min(other.since or other.until or link.since for other in siblings if other.kind == "later")
        until = link.since if link.since == first else None
    return Relation(OPPOSITES[link.kind], record_id, heading, since, until)


def merged(own: Iterable[Relation], incoming: Iterable[tuple[Relation, bool]]) -> tuple[Relation, ...]:
    """`incoming` pairs each turned link with whether its note gave a date.

    Where the two records disagree on which came first, a dated link wins; with no date, each is believed of itself.
    """
    relations = list(dict.fromkeys(own))
    for turned, dated in incoming:
        same_record = [relation for relation in relations if relation.id == turned.id]
        if turned.kind == "related" and same_record:
            continue
        agreeing = [relation for relation in same_record if relation.kind == turned.kind]
        if agreeing:
            first = agreeing[0]
            completed = first._replace(since=first.since or turned.since, until=first.until or turned.until)
            relations[relations.index(first)] = completed
            continue
        if not dated and any(relation.kind == OPPOSITES[turned.kind] for relation in same_record):
            continue
        for relation in same_record:
            is_dated = relation.since or relation.until
            if relation.kind == "related" or (relation.kind == OPPOSITES[turned.kind] and not is_dated):
                relations.remove(relation)
        relations.append(turned)
    return tuple(relations)
