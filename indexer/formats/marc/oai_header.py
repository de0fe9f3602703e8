"""The header that OAI-PMH puts before a record. A notice of deletion is such a header alone."""

import html
import re
from typing import NamedTuple

PREFIX = rb"(?:[\w.-]{1,40}+:)?"
MAX_IDENTIFIER_LENGTH = 1000

_HEADER = re.compile(rb"<%bheader(\s[^<>]*+)?>" % PREFIX)
_DELETED = re.compile(rb"""\bstatus\s*=\s*["']deleted["']""")


class OaiHeader(NamedTuple):
    identifier: str
    """The repository's name for the record, which need not resemble its 001."""
    datestamp: str
    """When it last changed there."""
    deleted: bool = False


def texts_of(name: str, xml: bytes) -> list[str]:
    """Of the elements with this name. No parser is used, as one bad character in a record would stop it."""
    element = rb"<%b%b(?:\s[^<>]*+)?(?<!/)>\s*+(?:<!\[CDATA\[(.{0,100000}?)\]\]>|([^<]*+))" % (PREFIX, name.encode())
    return [
        (literal.decode(errors="replace") or html.unescape(escaped.decode(errors="replace"))).strip()
        for literal, escaped in re.findall(element, xml, re.DOTALL)
    ]


def text_of(name: str, xml: bytes) -> str:
    return next(iter(texts_of(name, xml)), "")


def last_header(xml: bytes) -> OaiHeader | None:
    if b"header" not in xml or not (starts := list(_HEADER.finditer(xml))):
        return None
    rest = xml[starts[-1].end() :]
    identifier = text_of("identifier", rest)
    if not 0 < len(identifier) <= MAX_IDENTIFIER_LENGTH:
        return None
    return OaiHeader(identifier, text_of("datestamp", rest)[:40], bool(_DELETED.search(starts[-1][1] or b"")))
