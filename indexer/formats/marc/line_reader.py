"""The line form as manuals print it, and MARCMaker's .mrk, which is the same with `=` before each tag."""

import re
from collections.abc import Iterator

from indexer.formats.damage import Damaged
from indexer.formats.encodings.decoder import Decoder
from indexer.formats.files import Source
from indexer.formats.marc.line_escapes import is_coded, unspell
from indexer.formats.marc.outcomes import Piece
from indexer.formats.marc.repair import assemble
from indexer.formats.marc.stored_form import CONTROL_TAGS, DELIMITER, Body, is_control
from indexer.formats.marc.text_lines import Gathering, lines_of, text_lines, trim

_LEADER_NAMES = "LDR|LEADER|Leader|LDR:|000"
_LEADER = re.compile(
    rf"=?(?:{_LEADER_NAMES}|(?i:маркер):?)(?:\s+|$)(.*)|(\d{{5}}[^\W\d].{{4}}22\d{{5}}.{{3}}45.{{0,2}})\s*$"
)
_FIELD = re.compile(r"(=?)([0-9]{3}|[0-9A-Za-z]{3}(?=\s|$))(.*)", re.DOTALL)
_CODE = r"(?:[^\W_]|\{[\w+]{3,6}\})"
_INDICATOR = r"(?:[0-9A-Za-zоО#_\\|/*.^□␣-]|\{[\w+]{3,6}\})"
# In order of preference, because the later ones also stand for blanks and fill characters.
_DELIMITERS = {
    re.compile(rf"(\s*+(?:{_INDICATOR}\s*+){{0,3}}?)(?={sign}{code})"): re.compile(rf"{sign}(?={code})")
    for sign, code in [
        (r"\$\$", _CODE),
        (r"\$", _CODE),
        ("[‡ǂ▼\x1f]", _CODE),
        (r"\^", _CODE),
        (r"\|", _CODE),
        (r"\\", "[a-z0-9асе]"),
    ]
}
_BARE_INDICATORS = re.compile(rf"\s*({_INDICATOR}{{2}})(?:\s+(.*)|\s*)", re.DOTALL)
_BLANK_INDICATORS = str.maketrans("#_\\/*.^□␣-", " " * 10)
_ID_WITH_BACKSLASHES = re.compile(r"(?<=\\[03])\s*[A-Za-z]{2}\\[\w-]+\\[A-Za-z]+\\\d+")
_PLAIN_CONTROL_TAGS = frozenset(["001", "003", "005", "006", "007", "008"])

_TAG_BYTES = re.compile(rb"=?(\d{3}|[0-9A-Z]{3}(?=\s))")
_LEADER_BYTES = re.compile(
    rb"=?(?:%b)(?:\s|\xc2\xa0|$)|\d{5}[a-z].{4,6}22\d{5}.{3}45|[\x80-\xff]{6,12}:?\s+[\d#]{5}[a-z]"
    % _LEADER_NAMES.encode()
)
_SUBFIELD_BYTES = rb"(?:[$|^\\\x1f]|\xe2\x80\xa1|\xc7\x82|\xe2\x96\xbc)[\w\x80-\xff]"
_DATA_LINE = re.compile(rb"=?\d{3}(?:[\s\d#_\\|/*.^-]|\xc2\xa0|\xe2\x96\xa1|\xe2\x90\xa3){0,10}" + _SUBFIELD_BYTES)
_HAS_SUBFIELD = re.compile(rb"[$^][a-z]")


def recognise(head: bytes) -> bool:
    lines = [line for line in map(trim, head.splitlines()[:200]) if line]
    if lines and re.match(rb"=?LDR\s+[\d #\\]{5}", lines[0]):
        return True
    # An export to CSV holds line forms in its cells, and `101|abc` is a row of a table.
    if any(re.search(rb'[,;\t]\s*"LDR ', line) for line in lines):
        return False
    data_lines = [line for line in lines if _DATA_LINE.match(line) and not re.match(rb"\d+\|", line)]
    return len(data_lines) * 10 >= len(lines) > 0


def recognise_mrk(head: bytes) -> bool:
    return bool(re.search(rb"^(?:\xef\xbb\xbf)?\s{0,9}=(?:LDR|\d{3}) ", head[:2000], re.MULTILINE)) and recognise(head)


def split(source: Source) -> Iterator[Piece]:
    """A record starts at a leader, at a second 001, or after a blank line unless its fields plainly go on."""
    record = Gathering()
    tags: list[bytes] = []
    gap = b""
    is_double_spaced = True
    for line in lines_of(source):
        text = trim(line)
        found = _TAG_BYTES.match(text)
        tag = b"LDR" if _LEADER_BYTES.match(text) else found[1] if found and (tags or found[1].isdigit()) else b""
        if not tag and (gap or not tags or not text.strip(b"*=-_~\x1a\x1d") or text.startswith(b"# ")):
            if not _HAS_SUBFIELD.search(text) or text.startswith(b"# "):
                gap = (gap + line)[-4096:]  # blank lines, rules and captions such as `Example 2`
                continue
            tag = b"???"
        if tags and _starts_record(tag, tags, after_gap=bool(gap) and not (is_double_spaced and len(tags) > 1)):
            yield record.take()
            tags, is_double_spaced = [], True
        if tags:
            is_double_spaced &= bool(gap)
            record.add(gap if not gap.strip() else b"\n")
        record.add(line)
        gap = b""
        if tag and len(tags) < 1000:
            tags.append(tag)
    if tags:
        yield record.take()


def _starts_record(tag: bytes, tags: list[bytes], *, after_gap: bool) -> bool:
    if tag == b"LDR":
        return after_gap or b"LDR" in tags or any(b"010" <= seen <= b"999" for seen in tags)
    if tag == b"001" and tag in tags:
        return after_gap or b"LDR" not in tags
    return after_gap and tag < b"300" and (tag <= tags[-1] != b"LDR" or any(b"100" < seen < b"300" for seen in tags))


def parse(raw: bytes, decoder: Decoder, repairs: list[str]) -> tuple[str, str]:
    text, encoding = decoder.decode(raw)
    return parse_text(text, repairs), encoding


def parse_text(text: str, repairs: list[str]) -> str:
    leader = None
    bodies = []
    for line in _joined(text_lines(text)):
        if found := _LEADER.match(line):
            leader = (found[1] or found[2] or "").strip() or None
        elif found := _FIELD.match(line):
            bodies.append(_field(found[2], found[3], is_mrk=bool(found[1])))
    return assemble(leader, bodies, repairs)


def _joined(lines: list[str]) -> list[str]:
    """Long fields are printed over several lines."""
    fields: list[list[str]] = []
    for line in lines:
        text = line.lstrip()
        found = _FIELD.match(text)
        previous = fields[-1][0].lstrip("=") if fields else ""
        may_go_on = previous[:3].isdigit() and previous[:3] not in CONTROL_TAGS
        if _LEADER.match(text) or (found and _is_field(found[2], found[3], may_go_on)):
            fields.append([text])
        elif may_go_on and (line[0].isspace() or text[0] in "$^|‡" or previous[0] in "368"):
            fields[-1].append(text)
        else:
            raise Damaged("the line «{}» is not a field", text[:60])
    return [" ".join([*map(str.rstrip, parts[:-1]), parts[-1]]) for parts in fields]


def _is_field(tag: str, rest: str, may_go_on: bool) -> bool:
    """`1990 г.` and `the end` at the start of a wrapped line are not tags."""
    if any(start.match(rest) for start in _DELIMITERS):
        return True
    if tag.isdigit():
        return tag in CONTROL_TAGS or not may_go_on or bool(_BARE_INDICATORS.fullmatch(rest) and rest[0].isspace())
    return tag.isupper() or bool(re.fullmatch(rf" {_INDICATOR}{{2}}", rest))


def _field(tag: str, rest: str, *, is_mrk: bool) -> Body:
    rest = rest if tag == "010" else rest.rstrip()  # a control number ends with a blank
    if tag not in _PLAIN_CONTROL_TAGS or "$" in rest[:6]:
        for start, delimiter in _DELIMITERS.items():
            if found := start.match(rest):
                parts = _subfields(rest[found.end() :], delimiter)
                values = [_subfield(tag, part, is_mrk=is_mrk) for part in parts]
                return tag, DELIMITER.join([_indicators(found[1], is_mrk=is_mrk), *values])
    if not is_control(tag, ""):
        bare = _BARE_INDICATORS.fullmatch(rest)
        indicators, text = (_indicators(bare[1], is_mrk=False), bare[2] or "") if bare else ("  ", rest)
        first, *others = re.split(r"[$‡ǂ|](?=[a-z0-9])", text)  # some catalogues print no code for a first $a
        parts = ["a" + first, *others] if first.strip() else others
        return tag, DELIMITER.join([indicators, *(_subfield(tag, part, is_mrk=False) for part in parts)])
    data = rest.strip()
    if is_mrk and (tag != "001" or is_coded(tag, "", data.replace("\\", " "))):
        data = data.replace("\\", " ")  # an id such as RU\NLR\AUTH\1 keeps its own
    return tag, _value(tag, "", data, is_mrk=is_mrk)


def _subfields(text: str, delimiter: re.Pattern[str]) -> list[str]:
    if text.startswith("\\"):
        text = _ID_WITH_BACKSLASHES.sub(lambda found: found[0].replace("\\", "{bsol}"), text)
    return delimiter.split(text)[1:]


def _indicators(text: str, *, is_mrk: bool) -> str:
    signs = re.findall(_INDICATOR, text)
    if len(signs) == 1:  # the other is a real blank, on one side or the other
        signs = (
            [" ", *signs]
            if text[1 + is_mrk : 2 + is_mrk].isspace() and len(text.rstrip()) == 3 + is_mrk
            else [*signs, " "]
        )
    return "".join(unspell(sign) if len(sign) > 1 else sign.translate(_BLANK_INDICATORS) for sign in signs) or "  "


def _subfield(tag: str, part: str, *, is_mrk: bool) -> str:
    size = part.find("}") + 1 if part.startswith("{") else 1
    code, value = unspell(part[:size]), part[size:]
    return code + _value(tag, code, value if is_mrk else value.strip(), is_mrk=is_mrk)


def _value(tag: str, code: str, text: str, *, is_mrk: bool) -> str:
    blank = "\\" if is_mrk else "#"
    if blank in text and is_coded(tag, code, blanked := unspell(text.replace(blank, " "))):
        return blanked
    return unspell(text)
