"""Convert an authority record between RUSMARC and MARC 21, and say what has no counterpart."""

import datetime
import re
from collections.abc import Iterator

from pymarc import Field, Leader, Record

from analyzers.identifiers import read_identifier
from indexer.records import coordinates
from indexer.records.agencies import complete_agencies, owner_of, with_owner
from indexer.records.crosswalk import rewrite_name
from indexer.records.fields import Pairs, make_field
from indexer.records.headings import parse_name
from indexer.records.kinds import identify, leader_code
from indexer.records.model import Authority, Flavour
from indexer.records.parse import parse_authority
from indexer.records.references import agency_of, linked_id, pair_of
from indexer.records.tags import HEADING_ENDINGS

# The source's tag: the target's tag, its indicators, and subfield codes as source and target in turn.
_PLAIN_FIELDS: dict[Flavour, dict[str, tuple[str, str, str]]] = {
    "rusmarc": {
        "017": ("024", "7 ", "aa zz 22"),
        "035": ("035", "  ", "aa zz"),
        "101": ("377", "  ", "aa"),
        "300": ("680", "  ", "ai"),
        "305": ("663", "  ", "aa bb"),
        "310": ("664", "  ", "aa bb"),
        "320": ("666", "  ", "aa"),
        "330": ("680", "  ", "ai"),
        "340": ("678", "  ", "aa"),
        "356": ("680", "  ", "ai"),
        "675": ("080", "  ", "aa v2"),
        "676": ("082", "04", "aa bb v2"),
        "686": ("065", "  ", "aa bb cc 22"),
        "810": ("670", "  ", "aa bb uu"),
        "815": ("675", "  ", "aa"),
        "820": ("667", "  ", "aa"),
        "825": ("681", "  ", "ai"),
        "830": ("667", "  ", "aa"),
        "835": ("682", "  ", "ai ba 90 30"),
        "856": ("856", "4 ", "uu zz qq"),
    },
    "marc21": {
        "024": ("017", "7 ", "aa zz 22"),
        "035": ("035", "  ", "aa zz"),
        "065": ("686", "  ", "aa bb cc 22"),
        "080": ("675", "  ", "aa 2v"),
        "082": ("676", "  ", "aa bb 2v"),
        "260": ("310", "1 ", "ia ab"),
        "360": ("305", "1 ", "ia ab"),
        "377": ("101", "  ", "aa"),
        "663": ("305", "0 ", "aa bb"),
        "664": ("310", "0 ", "aa bb"),
        "665": ("300", "0 ", "aa"),
        "666": ("320", "  ", "aa"),
        "667": ("830", "  ", "aa"),
        "670": ("810", "  ", "aa bb uu"),
        "675": ("815", "  ", "aa"),
        "678": ("340", "  ", "aa ba"),
        "680": ("330", "1 ", "ia aa"),
        "681": ("825", "  ", "ia aa"),
        "682": ("835", "  ", "ia ab 09"),
        "856": ("856", "4 ", "uu zz qq"),
    },
}
_ONE_TEXT = ("300", "320", "330", "340", "825", "830")  # their $a is not repeatable
_ENTITY_CODES = {"00": "a", "10": "b", "15": "c", "20": "e", "30": "f", "40": "h", "50": "j", "80": "l"}
_AGENCY_CODES = {"0": "a", "1": "c", "2": "d", "3": "d"}  # 801's second indicator, and 040's subfield


def convert(record: Record, flavour: Flavour, agency: str = "") -> tuple[Record, list[str]]:
    """The record in `flavour`, and the fields (`152`) and subfields (`400 $7`) that were left out.

    `agency` is the library that converts it. A record that is in that flavour already comes back untouched.
    """
    authority = parse_authority(record)
    if authority.flavour == flavour:
        return record, []
    conversion = _Conversion(record, authority, agency)
    return conversion.run(), list(dict.fromkeys(conversion.left_out))


class _Conversion:
    def __init__(self, record: Record, authority: Authority, agency: str) -> None:
        self.agency = agency
        self.owner = owner_of(record, authority.flavour, agency)
        self.record = record
        self.authority = authority
        self.source = authority.flavour
        self.to_marc21 = self.source == "rusmarc"
        self.heading = identify(record).heading
        self.heading_ending = ""
        self.left_out: list[str] = []

    def run(self) -> Record:
        fields = [new for field in self.record.fields for new in self.convert_field(field)]
        fields += self.marc21_codes() if self.to_marc21 else self.rusmarc_codes()
        converted = Record(force_utf8=True)
        converted.leader = Leader(self.leader())
        converted.fields = sorted((field for field in fields if field.data or field.subfields), key=lambda f: f.tag)
        if self.to_marc21:
            complete_agencies(converted, "marc21", self.agency, "")
        else:
            changed = self.entered(self.authority.version[:8] or converted["100"]["a"][:8])
            complete_agencies(converted, "rusmarc", self.agency, changed)
        return converted

    def leader(self) -> str:
        status = (
            "d" if self.authority.status == "deleted" else "c" if leader_code(self.record, 5) in ("a", "c") else "n"
        )
        if self.to_marc21:
            return f"00000{status}z  a2200000n  4500"
        kind = "x" if self.authority.status != "explanatory" else "z" if self.record.get("666") else "y"
        return f"00000{status}{kind}  {_ENTITY_CODES.get(self.heading_ending, ' ')}2200000   450 "

    def convert_field(self, field: Field) -> Iterator[Field]:
        tag = field.tag
        if tag in ("001", "005"):
            yield Field(tag, data=field.data)
        elif tag in (("100", "152", "801") if self.to_marc21 else ("003", "008", "040")):
            return  # the coded fields are rebuilt as a whole
        elif tag == "003":
            if "://" in agency_of(self.record):
                yield make_field("024", "7 ", [("a", agency_of(self.record)), ("2", "uri")])
        elif not self.to_marc21 and tag in ("024", "035") and (isni := self.isni(field)):
            yield isni
        elif tag in ("017", "024") and not (field.get("a") and field.get("2")):
            self.left_out.append(tag)
        elif tag == ("123" if self.to_marc21 else "034") and coordinates.from_coded(field):
            yield self.box(field)
        elif tag in _PLAIN_FIELDS[self.source]:
            yield self.plain(field)
        elif tag == "010" and field.get("a"):
            yield self.identifier(field)
        elif name_tag := self.name_tag(field):
            yield self.name(field, name_tag)
        else:
            self.left_out.append(tag)

    def note_rest(self, field: Field, carried: str) -> None:
        self.left_out += [f"{field.tag} ${code}" for code, value in field.subfields if code not in carried and value]

    def name_tag(self, field: Field) -> str:
        """The tag of a heading or a reference, or the one that an 880 stands for; empty for any other field."""
        tag = (field.get("6") or "")[:3] if field.tag == "880" and not self.to_marc21 else field.tag
        own = self.authority.tag
        known = tag[1:] in HEADING_ENDINGS[self.source] or tag[1:] == own[1:]
        is_heading = tag == own or {tag, own} == {"215", "219"}
        is_reference = tag[:1] in ("4", "5", "7") and known and (self.to_marc21 or not tag.startswith("78"))
        return tag if (is_heading or is_reference) and parse_name(field, self.source, tag=tag).name else ""

    def name(self, field: Field, tag: str) -> Field:
        new = rewrite_name(field, tag, self.source)
        self.note_rest(field, new.carried + ("6" if field.tag == "880" or tag[0] == "5" else ""))
        block, indicators, pairs = tag[0], new.indicators, new.pairs
        if field is self.heading:
            block, self.heading_ending = "1" if self.to_marc21 else "2", new.ending
            is_work = new.ending == "40"  # it embeds fields, and its $w is part of a title
            pairs = [
                (code, value) for code, value in pairs if (code in "1w" and is_work) or (code.isalpha() and code != "w")
            ]
            self.left_out += [f"{tag} ${code}" for code in ("3", "0", "2") if field.get(code)]
        elif block in "12":
            block = "7"
        if block == "7" and self.to_marc21:
            indicators = indicators[0] + ("7" if field.get("2") else "4")
        if not self.to_marc21 and len(field.get_subfields("0")) > 1:  # $3 is not repeatable
            self.left_out.append(f"{tag} $0 (all but one)")
        if not self.to_marc21 and field is not self.heading:
            linked = linked_id(field, "marc21", agency_of(self.record))
            pairs = [("3", linked), *(pair for pair in pairs if pair[0] != "3")]
        if self.to_marc21 and block != "5":  # `complete_agencies` sees to the links within the file
            owner = field.get("2") or self.owner
            pairs = [(code, with_owner(value, owner) if code == "0" else value) for code, value in pairs]
        return make_field(block + new.ending, indicators, pairs)

    def plain(self, field: Field) -> Field:
        tag, indicators, table = _PLAIN_FIELDS[self.source][field.tag]
        codes = {pair[0]: pair[1] for pair in table.split()}
        self.note_rest(field, "".join(codes) + ("6" if field.tag == "305" else ""))
        pairs = [(codes[code], value) for code, value in field.subfields if code in codes]
        if field.tag == "682" and len(field.get_subfields("0")) == 1:
            linked = linked_id(field, "marc21", agency_of(self.record))
            pairs = [(code, linked if code == "9" else value) for code, value in pairs]
        if field.tag == "305" and not field.get("b"):  # only $6 said which heading the note is about
            pairs += [("b", parse_name(link, "rusmarc").display) for link in self.paired_with(field)]
        if tag in _ONE_TEXT and (field.tag != "680" or field.get("a")):  # each $i of a plain 680 stands alone
            pairs = [("a", " ".join(value for _, value in pairs))]
        return make_field(tag, indicators, pairs)

    def paired_with(self, note: Field) -> list[Field]:
        pair = pair_of(note)
        return [field for field in self.record.fields if pair and field.tag[0] == "5" and pair_of(field) == pair]

    def identifier(self, field: Field) -> Field:
        """010 is the ISNI in RUSMARC, and the Library of Congress's number in MARC 21."""
        self.note_rest(field, "ayz" if self.to_marc21 else "a")
        number = (field.get("a") or "").strip()
        if self.to_marc21:
            return make_field(
                "024", "7 ", [("a", number), *(("z", old) for old in field.get_subfields("y", "z")), ("2", "isni")]
            )
        return make_field("035", "  ", [("a", f"(DLC){number}")])

    def isni(self, field: Field) -> Field | None:
        """RUSMARC keeps it in a field of its own, without blanks."""
        given = [read_identifier(text, field.get("2") or "") for text in field.get_subfields("a", "0", "1")]
        number = next((one.value for one in given if one and one.scheme == "isni" and one.uri), "")
        if not number:
            return None
        self.note_rest(field, "a012z")
        return make_field("010", "  ", [("a", number), *(("y", old) for old in field.get_subfields("z"))])

    def box(self, field: Field) -> Field:
        self.note_rest(field, "defgqrst" if self.to_marc21 else "defg")
        sides = [
            coordinates.degrees((self.to_marc21 and field.get(decimal)) or field.get(code))
            for code, decimal in zip("defg", "qrst", strict=True)
        ]
        known = [(position, side) for position, side in enumerate(sides) if side is not None]
        if self.to_marc21:
            return make_field("034", "  ", [("defg"[position], f"{side:+011.6f}") for position, side in known])
        coded = [("defg"[index], coordinates.to_coded(side, "ew" if index < 2 else "ns")) for index, side in known]
        return make_field("123", "  ", coded + [("qrst"[index], f"{side:.6f}") for index, side in known])

    def entered(self, written: str) -> str:
        """The day on which the record was made: as written, or else that of its version, or else today."""
        dates = (text for text in (written, self.authority.version[:8]) if re.fullmatch(r"\d{8}", text))
        return next(dates, datetime.date.today().strftime("%Y%m%d"))

    def marc21_codes(self) -> list[Field]:
        general = next((field.get("a") or "" for field in self.record.get_fields("100")), "")
        status = self.authority.status
        kind, level = ("b", "n") if status == "explanatory" else ("a", "c" if status == "provisional" else "a")
        fixed = f"{self.entered(general[:8])[2:]}|||{kind}||||||||{' ' * 10}|| ||{level}    ||"
        agencies: Pairs = []
        for field in self.record.get_fields("801"):
            self.note_rest(field, "b")
            code = _AGENCY_CODES.get(field.indicator2, "d")
            if name := (field.get("b") or "").strip():
                agencies.append(("d" if code in dict(agencies) else code, name))
        if agencies and "a" not in dict(agencies):  # the earliest that is known
            agencies.append(("a", agencies[0][1]))
        if self.agency and "c" in dict(agencies):
            agencies.append(("d", self.agency))
        agencies = list(dict.fromkeys(agencies))
        for field in self.record.get_fields("152"):
            self.note_rest(field, "ab")
            agencies += [("e", field.get("a") or ""), ("f", field.get("b") or "")]
        if general[9:12].isalpha():
            agencies.append(("b", general[9:12]))
        agencies.sort(key=lambda pair: "abefcd".index(pair[0]))
        return [Field("003", data=self.owner), Field("008", data=fixed), make_field("040", "  ", agencies)]

    def rusmarc_codes(self) -> list[Field]:
        day = next(((field.data or "")[:6] for field in self.record.get_fields("008")), "")
        entered = self.entered(("19" if day >= "66" else "20") + day)  # MARC dates from 1966
        cataloguing = self.record.get("040") or Field("040")
        self.note_rest(cataloguing, "abcdef")
        cyrillic = re.search("[а-яё]", self.authority.heading.display, re.IGNORECASE)
        language = cataloguing.get("b") or ""
        language = language if len(language) == 3 else "rus" if cyrillic else "und"
        level = {"provisional": "c", "explanatory": "x"}.get(self.authority.status, "a")
        roles = [("012"["acd".index(code)], name) for code, name in cataloguing.subfields if code in ("a", "c", "d")]
        roles += [("2", self.agency)] if roles else []
        roles.append(("3", agency_of(self.record)))
        dates = {"0": entered, "1": entered}  # the others take the version's
        return [
            make_field("100", "  ", [("a", f"{entered}{level}{language}y50      {'ca' if cyrillic else 'ba'}0")]),
            make_field("152", "  ", [("a", cataloguing.get("e") or ""), ("b", cataloguing.get("f") or "")]),
            *(
                make_field("801", " " + role, [("b", name), ("c", dates.get(role, ""))])
                for role, name in dict.fromkeys(roles)
                if name.strip()
            ),
        ]
