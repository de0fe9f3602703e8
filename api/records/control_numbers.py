"""Ids as $3 and $0 cite them: with an agency in brackets, as URIs, padded, or in another case."""

import re
from collections.abc import Iterable

from pymarc import Record

from indexer.engines.base import Stored
from indexer.loading.versions import bare_id
from indexer.records.agencies import owner_of, with_owner
from indexer.records.kinds import identify
from indexer.records.model import Flavour

LINK_CODE: dict[Flavour, str] = {"rusmarc": "3", "marc21": "0"}

_AGENCY = re.compile(r"\([^()]*\)|https?://.*/")
_LCCN = re.compile(r"([a-z]{1,3})\s*(\d{8}|\d{10})")


def names_its_file(link: str) -> bool:
    """Whether the link says which authority file it belongs to."""
    return bool(_AGENCY.match(link))


def bare(link: str) -> str:
    agency = _AGENCY.match(link)
    return link[agency.end() :].strip() if agency else link


def same_id(one: str, other: str) -> bool:
    return "".join(bare(one).casefold().split()) == "".join(bare(other).casefold().split())


def spellings(link: str, sources: Iterable[str]) -> list[str]:
    """The ids under which the cited record may be stored."""
    text = bare(link)
    forms = [link, text, text.upper(), text.lower(), re.sub(r"(?i)\\auth\\", r"\\auth\\", text.upper())]
    if lccn := _LCCN.fullmatch(text):  # its prefix is padded to make twelve characters, with a final blank if short
        forms.append(lccn[1].ljust(3 if len(lccn[2]) == 8 else 2) + lccn[2])
    prefixes = ["", *(f"{source}:" for source in sources if source)]
    return list(dict.fromkeys(prefix + form for prefix in prefixes for form in forms if form))


def link_to(record_id: str, owner: str, flavour: Flavour) -> str:
    """What to write in $3 or $0, given a record's 001 and whose number that is."""
    return with_owner(record_id, owner) if flavour == "marc21" else record_id


def link_to_stored(stored: Stored, record: Record, flavour: Flavour, agency: str) -> str:
    """`agency` is the library that holds the record."""
    return link_to(bare_id(stored), owner_of(record, identify(record).flavour, agency), flavour)
