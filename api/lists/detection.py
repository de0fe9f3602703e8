"""Tells a list from a file of bibliographic or authority records."""

from collections import Counter
from itertools import islice
from pathlib import Path

from api.lists.choices import Choices
from api.lists.source import Source
from api.lists.tables.source import Table
from indexer.errors import InputError
from indexer.formats.marc.outcomes import Read
from indexer.formats.reader import is_marc, read_records
from indexer.messages import say
from indexer.records.kinds import identify

RECORDS_LOOKED_AT = 200


def open_source(path: Path, name: str, choices: Choices, *, encoding: str | None, sheet: str | None) -> Source:
    """`name` is what the user calls the file."""
    if not is_marc(path, encoding=encoding):
        if choices.links != "standard":
            raise InputError("{} is a list, and --links is for bibliographic records", name)
        if choices.subjects:
            raise InputError("{} is a list, and --subjects is for bibliographic records: use --titles", name)
        return Table(path, name, choices, encoding, sheet)
    # Only now, as a list needs none of this and its user is waiting.
    from api.lists.marc.authority import OtherAuthorities
    from api.lists.marc.bibliographic import Bibliographic

    if choices.header or any(choices.columns):
        raise InputError("{} holds MARC records, which have no header or columns to choose", name)
    first = list(islice(read_records(path, encoding=encoding), RECORDS_LOOKED_AT))
    reads = [read for read in first if isinstance(read, Read)]
    identities = [identify(read.record) for read in reads]
    kinds = Counter(identity.kind for identity in identities)
    if kinds["bibliographic"] or kinds["authority"]:
        source = Bibliographic if kinds["bibliographic"] > kinds["authority"] else OtherAuthorities
        if choices.titles or (choices.subjects and source is not Bibliographic):
            raise InputError("{}: --titles is for lists, and --subjects for bibliographic records", name)
        return source(path, choices, encoding, reads[0].form)
    if identities:
        raise InputError(
            "{} holds neither bibliographic nor authority records: the first is {}", name, identities[0].description
        )
    causes = [say(": record {}: {}", read.number, read.cause) for read in first[:1] if not isinstance(read, Read)]
    raise InputError("{} has no record that can be read{}", name, "".join(causes))
