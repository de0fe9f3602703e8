"""What an OAI-PMH repository is asked, and what its replies say around the records.

The records themselves are left to the MARCXML reader. A client that parses whole replies must either stop at one bad
character or forgive everything, and a forgiven cut looks like the end of the list.
"""

import html
import re
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from indexer.errors import InputError
from indexer.formats.marc.oai_header import PREFIX, text_of, texts_of
from indexer.harvesting.connection import Connection, CutOffReply, Refusal
from indexer.messages import say

_OPENING = re.compile(rb"<%bOAI-PMH[\s>]" % PREFIX)
_CLOSING = re.compile(rb"</%bOAI-PMH\s*>" % PREFIX)
_CONTENT = re.compile(rb"<%b(?:Identify|List[A-Z]\w+)[\s/>]" % PREFIX)
_ERROR = re.compile(rb"""<%berror\s[^<>]*?code\s*=\s*["'](\w+)[^<>]*+>([^<]*+)""" % PREFIX)
_FORMAT = re.compile(rb"<%bmetadataFormat[\s>]" % PREFIX)
_HEADER = re.compile(rb"<%bheader[\s>]" % PREFIX)
_SIZE = re.compile(rb"""completeListSize\s*=\s*["'](\d{1,12})""")
_MARC_SCHEMAS = re.compile(r"marc21/?slim|marcxchange|(?:uni|rus)marc", re.IGNORECASE)
_ENDS = 200_000
"""Bytes at either end of a reply in which its wrapping is looked for."""
MAX_SETS = 10_000


class Identity(NamedTuple):
    now: datetime
    """By the repository's own clock."""
    counts_seconds: bool
    keeps_deletions: bool

    def datestamp(self, moment: datetime) -> str:
        return moment.isoformat(timespec="seconds")[:19] + "Z" if self.counts_seconds else moment.date().isoformat()

    @property
    def overlap(self) -> timedelta:
        """A record may appear after the moment that it is stamped with, or be stamped with a local date."""
        return timedelta(minutes=1) if self.counts_seconds else timedelta(days=1)


class Page(NamedTuple):
    xml: bytes

    @property
    def token(self) -> str:
        return text_of("resumptionToken", self.xml)

    @property
    def items(self) -> int:
        return len(_HEADER.findall(self.xml))

    @property
    def total(self) -> int | None:
        found = _SIZE.search(self.xml[-_ENDS:])
        return int(found[1]) if found else None


def moment_of(text: str) -> datetime:
    moment = datetime.fromisoformat(text)
    return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)


class Repository:
    def __init__(self, connection: Connection) -> None:
        self.connection = connection

    def ask(self, verb: str, **arguments: str) -> Page:
        return self.connection.get(
            {"verb": verb, **{name: text for name, text in arguments.items() if text}}, self._read
        )

    def _read(self, xml: bytes) -> Page:
        head = xml[:_ENDS]
        if head.strip() and not _OPENING.search(head):
            raise self.connection.refusal("", say("something other than OAI-PMH; check the address"))
        if not _CLOSING.search(xml[-_ENDS:]):
            raise CutOffReply
        if error := _ERROR.search(_HEADER.split(head, 1)[0]):
            words = html.unescape(error[2].decode(errors="replace")).strip()
            raise self.connection.refusal(error[1].decode(), ": ".join(filter(None, (error[1].decode(), words))))
        if not _CONTENT.search(head):
            raise CutOffReply
        return Page(xml)

    def identify(self) -> Identity:
        xml = self.ask("Identify").xml
        try:
            now = moment_of(text_of("responseDate", xml))
        except (ValueError, OverflowError):
            raise InputError("{} gives no valid responseDate to count changes from.", self.connection.address) from None
        return Identity(now, "hh" in text_of("granularity", xml), text_of("deletedRecord", xml) != "no")

    def marc_prefix(self) -> str:
        """The repository's name for MARCXML."""
        formats = _FORMAT.split(self.ask("ListMetadataFormats").xml)[1:]
        about = {
            text_of("metadataPrefix", xml): f"{text_of('schema', xml)} {text_of('metadataNamespace', xml)}"
            for xml in formats
        }
        marc = [name for name, schema in about.items() if _MARC_SCHEMAS.search(schema)]
        marc = marc or [name for name in about if "marc" in name.lower() and name != "oai_marc"]
        if not marc:
            raise InputError(
                "{} seems to offer no MARCXML. If one of its formats is that, name it with --prefix: {}",
                self.connection.address,
                ", ".join(about),
            )
        return min(marc, key=lambda name: (len(name), name))  # the longer names are those of extended formats

    def check_set(self, name: str) -> None:
        """A mistyped set looks just like an empty one."""
        known: list[str] = []
        token = ""
        while True:
            try:
                page = self.ask("ListSets", resumptionToken=token)
            except Refusal:
                return
            listed = texts_of("setSpec", page.xml)
            known += listed
            if any(name == each or each.startswith(name + ":") for each in listed) or len(known) > MAX_SETS:
                return
            if not (listed and (token := page.token)):
                raise InputError(
                    "{} has no set {!r}. Its sets include: {}", self.connection.address, name, ", ".join(known[:30])
                )
