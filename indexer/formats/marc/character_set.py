"""A record made fit for the encoding that it is written in: it declares it, and holds no character outside it."""

import copy
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, field
from functools import lru_cache

from pymarc import Field, Record, Subfield

from indexer.formats.marc.forms import Encoding
from indexer.formats.marc.stored_form import body_of, build
from indexer.records.kinds import identify

# RUSMARC names two sets; in the eight-bit encodings the first is ASCII.
_CODES: dict[Encoding, str] = {"utf-8": "50  ", "cp1251": "0189", "cp866": "0179", "koi8-r": "0199"}
_OTHER_CYRILLIC, _RUSSIAN = "ѣѳѵіїєґәғқҡңөүұһҳҷҹҗҙҫ", "ефиииегагккноууххччжзс"
_NEAREST_RUSSIAN = str.maketrans(_OTHER_CYRILLIC + _OTHER_CYRILLIC.upper(), _RUSSIAN + _RUSSIAN.upper())
_IN_AUTHORITIES, _IN_BIBLIOGRAPHIC = 13, 26
"""Where 100 $a has the codes. Four more, for additional sets, follow them."""


@dataclass
class Misfits:
    """The characters that an encoding lacks."""

    counts: Counter[str] = field(default_factory=Counter)
    first_records: dict[str, str] = field(default_factory=dict)
    """For each character, the 001 of the first record that had it."""


def declaring(record: Record, encoding: Encoding) -> Record:
    """The record, or a copy that declares the encoding. A RUSMARC record with no 100 has nowhere to do so."""
    identity, leader = identify(record), str(record.leader)
    if identity.kind not in ("authority", "bibliographic"):
        return record
    if identity.flavour == "marc21":
        code = "a" if encoding == "utf-8" else " "  # it has codes for Unicode and MARC-8 alone
        is_settled = leader[9:10] == code or leader[20:24] == "450 "  # UNIMARC's leader has the type of entity there
        return record if is_settled else build(leader[:9] + code + leader[10:], _bodies(record))
    general = record.get("100")
    if general is None or not (before := general.get("a") or ""):
        return record
    after = _with_codes(before, _IN_AUTHORITIES, encoding) if identity.kind == "authority" else before
    # Koha gives authority records the bibliographic layout too.
    if identity.kind == "bibliographic" or before[_IN_BIBLIOGRAPHIC:][:2].isdigit():
        after = _with_codes(after, _IN_BIBLIOGRAPHIC, encoding)
    if after == before:
        return record
    subfields = [Subfield("a", after) if one == ("a", before) else one for one in general.subfields]
    changed = copy.copy(record)
    changed.fields = [Field("100", one.indicators, subfields) if one is general else one for one in record.fields]
    return changed


def _with_codes(general: str, start: int, encoding: Encoding) -> str:
    if general[start : start + 8].rstrip(" #|-") == _CODES[encoding].rstrip():
        return general
    additional = re.sub(r"\d", " ", general[start + 4 : start + 8])
    return general[:start].ljust(start) + _CODES[encoding] + additional + general[start + 8 :]


def fitting(record: Record, encoding: Encoding, misfits: Misfits) -> Record:
    """The record with a stand-in for each character that the encoding lacks."""
    if encoding == "utf-8":
        return record
    number = record.get("001")
    lacking = _lacking(encoding)

    def replace(found: re.Match[str]) -> str:
        misfits.counts[found[0]] += 1
        misfits.first_records.setdefault(found[0], (number.data or "").strip() if number else "")
        return stand_in(found[0], encoding)

    # A decomposed й fits once it is composed.
    bodies = [(tag, lacking.sub(replace, unicodedata.normalize("NFC", body))) for tag, body in _bodies(record)]
    return build(str(record.leader), bodies)


@lru_cache(maxsize=4096)
def stand_in(character: str, encoding: Encoding) -> str:
    """The letter without its accent, or else the nearest Russian or ASCII one; nothing for a lone accent."""
    from unidecode import unidecode

    bare = "".join(
        one for one in unicodedata.normalize("NFKD", character) if unicodedata.category(one) not in ("Mn", "Cc", "Cf")
    )
    if not _lacking(encoding).search(bare):
        return bare
    if "CYRILLIC" in unicodedata.name(character, ""):  # a Latin letter would hide inside the word
        return _lacking(encoding).sub("?", bare.translate(_NEAREST_RUSSIAN))
    return "".join(filter(str.isprintable, unidecode(bare))) or "?"


@lru_cache
def _lacking(encoding: Encoding) -> re.Pattern[str]:
    return re.compile(f"[^{re.escape(bytes(range(256)).decode(encoding, 'ignore'))}]")


def _bodies(record: Record) -> list[tuple[str, str]]:
    return [(one.tag, body_of(one)) for one in record.fields]
