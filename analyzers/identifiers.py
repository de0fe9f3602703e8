"""Identifiers of persons, bodies and places in other files (VIAF, ISNI, Wikidata...), in any usual spelling."""

import re
import unicodedata
from collections.abc import Callable
from functools import cache, lru_cache
from typing import NamedTuple
from urllib.parse import unquote


class Scheme(NamedTuple):
    title: str
    names: str
    """What people, `$2` and MARC's codes of agencies call it, separated by commas."""
    shape: str
    """Of a number without blanks."""
    addresses: str = ""
    """What comes before the number in its URIs."""
    uri: str = ""


_SIXTEEN = r"(?:\d{4}-?){3}\d{3}[\dx]"
_LCCN = r"[a-z]{0,3}(?:\d\d|\d{4})(?:-\d{1,6}|\d{6})"
_GND = r"\d{1,10}-?[\dx]"
SCHEMES = {
    "viaf": Scheme("VIAF", "viaf, виаф", r"\d{1,22}", r"viaf\.org/(?:\w\w/)?(?:viaf/)?", "https://viaf.org/viaf/{}"),
    "isni": Scheme(
        "ISNI",
        "isni, исни",
        _SIXTEEN,
        r"isni\.(?:oclc\.)?org/(?:isni/)?|isni-url\.oclc\.nl/isni/",
        "https://isni.org/isni/{}",
    ),
    "orcid": Scheme("ORCID", "orcid, орсид", _SIXTEEN, r"orcid\.org/", "https://orcid.org/{}"),
    "wikidata": Scheme(
        "Wikidata",
        "wikidata, wd, wkp, qid, викиданные, викидата",
        r"q?\d{1,10}",
        r"wikidata\.org/(?:entity/|wiki/(?:special:\w+/)?)",
        "https://www.wikidata.org/entity/{}",
    ),
    "lccn": Scheme(
        "LCCN",
        "lccn, dlc, lc, loc, naf, lcnaf, lcsh",
        _LCCN,
        r"id\.loc\.gov/(?:authorities/(?:[a-z]+/)?|rwo/agents/)|lccn\.loc\.gov/|worldcat\.org/identities/lccn-",
        "https://lccn.loc.gov/{}",
    ),
    "gnd": Scheme(
        "GND", "gnd, de-588", _GND, r"(?:d-nb\.info|lobid\.org|explore\.gnd\.network)/gnd/", "https://d-nb.info/gnd/{}"
    ),
    "dnb": Scheme("DNB", "dnb, de-101", _GND, r"d-nb\.info/", "https://d-nb.info/{}"),
    "bnf": Scheme(
        "BnF", "bnf, frbnf, frpbn", r"(?:(?:ark:/12148/)?cb|frbnf)?\d{8}[\da-z]?", r"bnf\.fr/(?:\w\w/)?ark:/12148/"
    ),
    "idref": Scheme("IdRef", "idref, sudoc, ppn", r"\d{1,8}[\dx]", r"idref\.fr/", "https://www.idref.fr/{}"),
    "rsl": Scheme("RSL", "rsl, rumorgb, ргб", r"\d{1,12}"),
    "nlr": Scheme("NLR", "nlr, rusprnb, рнб", r"(?:ru[\\/]+nlr[\\/]+auth[\\/]+)?\d{1,12}"),
    "ror": Scheme("ROR", "ror", r"0[a-z\d]{6}\d\d", r"ror\.org/", "https://ror.org/{}"),
    "geonames": Scheme("GeoNames", "geonames", r"\d{1,10}", r"geonames\.org/", "https://www.geonames.org/{}"),
}
_NAMED = {name: key for key, scheme in SCHEMES.items() for name in scheme.names.split(", ")}
_SAME_NUMBERS = {"orcid": "isni", "dnb": "gnd"}
"""ORCID takes its numbers from ISNI's, and the GND from the German National Library's."""


class Identifier(NamedTuple):
    scheme: str
    """A key of `SCHEMES`, an agency's code or a web site; empty where nothing says whose number it is."""
    value: str
    cancelled: bool = False

    def __str__(self) -> str:
        return f"{self.title} {self.value}".strip()

    @property
    def title(self) -> str:
        return SCHEMES[self.scheme].title if self.scheme in SCHEMES else self.scheme

    @property
    def uri(self) -> str:
        known = SCHEMES.get(self.scheme)
        return known.uri.format(self.value) if known and re.fullmatch(known.shape, self.value, re.I) else ""

    @property
    def cited(self) -> str:
        """As a `$0` would have it, which reads back as the same identifier."""
        if "." in self.scheme:
            return f"https://{self.scheme}/{self.value}"
        return f"({self.scheme}){self.value}" if self.scheme else self.value

    def shares_scheme(self, other: "Identifier") -> bool:
        ours, theirs = (_SAME_NUMBERS.get(scheme, scheme) for scheme in (self.scheme, other.scheme))
        return bool(ours) and ours == theirs

    def encode(self) -> str:
        """One word, for the index."""
        return f"{'!' * self.cancelled}{self.scheme}:{self.value}"


def decode_identifier(word: str) -> Identifier:
    scheme, _, value = word.partition(":")
    return Identifier(scheme.lstrip("!"), value, scheme.startswith("!"))


def fold(value: str) -> str:
    """What all the spellings of a number share. Spreadsheets drop leading zeros."""
    return value.lower().replace(" ", "").replace("-", "").replace("/", "\\").lstrip("0")


@lru_cache(maxsize=256)
def scheme_named(name: str) -> str:
    """The key of the scheme that a column's title or a label names (`VIAF ID`); empty if it names none."""
    found = _TITLE.fullmatch(name.strip())
    return _NAMED.get(found[1].lower(), "") if found else ""


_compiled = cache(re.compile)
"""For the patterns that only a text with a number needs, which would slow the start of every command."""
_NAMES = "|".join(sorted(_NAMED, key=len, reverse=True))
_NUMBER_WORD = r"(?:id|uri|url|number|no\.|nr\.?|nummer|номер|код|идентификатор)"
_TITLE = re.compile(rf"(?:{_NUMBER_WORD}[ _-]*)?({_NAMES})(?:[ _-]*{_NUMBER_WORD})?", re.I)
_LABEL = rf"(?:urn:|info:)?({_NAMES})(?:[ _-]*{_NUMBER_WORD}|(?![a-pr-z]{{3}}))[\s:=#№|/_-]*"
_PRINTED_ISNI = r"000\d(?:[ -]?\d{4}){2}[ -]?\d{3}[\dxх]"
_PRINTED_LCCN = r"(?:n[bors]?|s[hjp]|gf) {0,3}(?:\d\d|20\d\d)(?:-\d{3,6}| ?\d{6})"
_RUSMARC_ID = r"[a-z]{2}[\\/]+([a-z]+)[\\/]+auth[\\/]+\w+"
_ADDRESS = r"(?:https?://|www\.|(?:[a-z-]+\.){1,3}(?:org|gov|info|fr)/)[^\s<>\"|;,\[\]]+"

_LABELLED = re.compile(_LABEL + "(.+)", re.I)
_WITH_AGENCY = re.compile(r"\(([^\W\d][\w:/ -]{0,30})\)\s*(.+)")
_IS_ADDRESS = re.compile(_ADDRESS, re.I)
_ADDRESSES = {
    key: rf"(?i)(?:[\w-]+\.)*(?:{scheme.addresses})([\w -]+)(?:[/.?#].*)?"
    for key, scheme in SCHEMES.items()
    if scheme.addresses
}
_THOUSANDS = re.compile(r"\s*[1-9]\d{0,2}(?:[.,']\d{3})+\s*")
_UNMISTAKABLE = re.compile(
    rf"(?P<isni>{_PRINTED_ISNI})|(?P<wikidata>q[1-9]\d*)|(?P<lccn>{_PRINTED_LCCN}(?: */.*)?|n[bors]?\d\d-\d\d?)"
    rf"|(?P<bnf>(?:ark:/12148/)?cb\d{{8}}[\da-z])|(?P<path>{_RUSMARC_ID})",
    re.I,
)
_ORCID_BLOCK = re.compile(r"0000-000(?:1-[5-9]|2-|3-[0-4])|0009-")
_IN_TEXT = (
    rf"(?i)(?<![\w\\/.-])(?:(?:\(uri\) ?)?{_ADDRESS}"
    rf"|(?:{_LABEL}|\((?:{_NAMES})\) *)(?:{_ADDRESS}|{_PRINTED_ISNI}|{_PRINTED_LCCN}|{_RUSMARC_ID}"
    rf"|q\d+|[a-z]{{0,5}}\d[\da-z-]{{4,}}|(?<=[:=)])\d+)"
    rf"|\([a-z][a-z\d-]+\)[a-z]{{0,4}}\d[\dx-]{{4,}}|{_PRINTED_ISNI}|{_PRINTED_LCCN}|{_RUSMARC_ID}|q[1-9]\d+)(?!\w)"
)
_MAY_HOLD_ONE = re.compile(r"[\d/]")
_LEFT_BEHIND = re.compile(r"[(\[<][\s,;|]*[)\]>]|\$[013]\b|\((?:Personal|Corporate|Geographic)\)")
_WRAPPING = "<>[]\"'«».,; "
_PLAIN = str.maketrans(dict.fromkeys("‐‑‒–—−", "-") | dict.fromkeys("\u200b\u200e\u200f\ufeff\u00ad", ""))


def _tidy(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.replace("№", "#")).translate(_PLAIN)
    return " ".join(text.split())


def read_identifier(text: str, scheme: str = "") -> Identifier | None:
    """One identifier. `scheme` is what its field or column calls it, and counts where the text itself does not say."""
    text = _tidy(text).strip(_WRAPPING)
    if not text:
        return None
    if _IS_ADDRESS.match(text):
        return _from_address(text)
    if found := _WITH_AGENCY.fullmatch(text):
        scheme, text = found[1], found[2]
        if _IS_ADDRESS.match(text):
            return _from_address(text)
    elif (found := _LABELLED.fullmatch(text)) and (labelled := _after_label(found[1], found[2])):
        return labelled
    scheme = _scheme_of(scheme)
    return _of_scheme(scheme, text) or unmistakable(text, scheme) or _as_given(scheme, text)


@lru_cache(maxsize=256)
def _scheme_of(agency: str) -> str:
    code = re.sub(r"[\s:!]", "", agency.lower())
    return "" if code in ("uri", "local") else _NAMED.get(code, code)


def _after_label(label: str, text: str) -> Identifier | None:
    return _from_address(text) if _IS_ADDRESS.match(text) else _of_scheme(scheme_named(label), text)


def _as_given(scheme: str, text: str) -> Identifier:
    return Identifier(scheme, text if text.isalnum() else re.sub(r"(?<=\d)\.0$| ", "", text))


def unmistakable(text: str, agency: str = "") -> Identifier | None:
    """An identifier whose very shape tells its scheme. Another agency's `Q12` or `n12345678` is its own affair."""
    found = _UNMISTAKABLE.fullmatch(text)
    if not found or (agency and agency not in SCHEMES and found.lastgroup != "path"):
        return None
    if found["path"]:
        path = re.split(r"[\\/]+", text.upper())
        return Identifier(path[1].lower(), "\\".join(path))
    return _of_scheme("orcid" if _ORCID_BLOCK.match(text) else found.lastgroup or "", text)


def _from_address(text: str) -> Identifier:
    address = re.sub(r"^(?:https?://)?(?:www\.)?", "", unquote(text), flags=re.I)
    for scheme, pattern in _ADDRESSES.items():
        if (found := _compiled(pattern).fullmatch(address)) and (identifier := _of_scheme(scheme, found[1])):
            return identifier
    site, _, path = "".join(address.split()).partition("/")
    return Identifier(re.sub("[:!]", "", site.lower()), path.rstrip("/")) if path.strip("/") else Identifier("", site)


def _lccn(number: str) -> str:
    year, hyphen, serial = number.partition("-")
    return year + serial.zfill(6) if hyphen else number


_STANDARD_FORMS: dict[str, Callable[[str], str]] = {
    "isni": lambda number: number.replace("-", "").upper(),
    "orcid": lambda number: "-".join(re.findall("....", number.replace("-", "").upper())),
    "wikidata": lambda number: "Q" + number.lstrip("q"),
    "lccn": _lccn,
    "bnf": lambda number: re.sub(r".*cb|frbnf", "", number)[:8],  # the check character differs between its two forms
    "nlr": lambda number: "RU\\NLR\\AUTH\\" + re.sub(r"\D", "", number),
    "ror": str,
}


def _of_scheme(scheme: str, text: str) -> Identifier | None:
    if scheme not in SCHEMES:
        return None
    number = text.lower().replace(" ", "").replace("х", "x").removesuffix(".0")
    if scheme == "lccn":
        number = number.partition("/")[0]  # what follows is the record's history
    elif scheme in ("isni", "orcid") and len(number) > 7:
        number = number.zfill(16)
    if not _compiled(SCHEMES[scheme].shape, re.ASCII).fullmatch(number):
        return None
    return Identifier(scheme, _STANDARD_FORMS.get(scheme, str.upper)(number))


def split_identifiers(text: str) -> tuple[str, list[Identifier]]:
    """The name, and the identifiers written beside it or in its place. A bare number stays in the name."""
    if not _MAY_HOLD_ONE.search(text):
        return text, []
    plain = _tidy(text)
    spans = list(_compiled(_IN_TEXT).finditer(plain))
    if len(spans) < 2 and (whole := _only_an_identifier(plain, spans)):
        return "", [whole]
    found = []
    for span in reversed(spans):
        written = span[0] if span[0].count("(") >= span[0].count(")") else span[0].removesuffix(")")
        identifier = read_identifier(written)
        if identifier and identifier.scheme:
            found.append(identifier)
            plain = f"{plain[: span.start()]} {plain[span.start() + len(written) :]}"
    if not found:
        return text, []
    return " ".join(_LEFT_BEHIND.sub(" ", _LEFT_BEHIND.sub(" ", plain)).split()).strip(" ,;:|=/-"), found[::-1]


def _only_an_identifier(text: str, spans: list[re.Match[str]]) -> Identifier | None:
    """Standing alone, it may be written more loosely than beside a name: `VIAF 900 001`, `Q5`, `(Uk) 7584028`."""
    if _IS_ADDRESS.match(text) and spans and re.search(r"[^\W\dx]", text[spans[0].end() :], re.I):
        return None
    identifier = read_identifier(text)
    if identifier is None or not identifier.scheme:
        return None
    is_number = identifier.scheme in SCHEMES and _of_scheme(identifier.scheme, identifier.value)
    return identifier if is_number or re.fullmatch(r"\([A-Za-z][\w-]*\) ?\S*\d{3}\S*", text) else None


def read_identifiers(text: str) -> list[Identifier]:
    """All those in a cell or a property's value. What has no scheme is kept: it may be a record's own id."""
    if _THOUSANDS.fullmatch(text):  # as a spreadsheet shows a number
        text = re.sub(r"\D", "", text)
    found: list[Identifier] = []
    for piece in re.split(r"[;,\n]|(?<![A-Z])\||(?<=\dX)\|", text):  # VIAF writes `LC|n 79021164`
        rest, named = split_identifiers(piece)
        found += named
        if (not named or _MAY_HOLD_ONE.search(rest)) and (bare := read_identifier(rest)):
            found.append(bare)
    return list(dict.fromkeys(found))
