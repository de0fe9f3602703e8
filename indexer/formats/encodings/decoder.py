"""Which encoding some bytes are in. They decide; a declaration and the rest of the file settle close calls."""

import codecs
import math
import re
from collections import deque
from collections.abc import Callable
from contextlib import suppress

from indexer.errors import InputError
from indexer.formats.damage import Damaged
from indexer.formats.encodings.charsets import decode_iso5426, decode_marc8
from indexer.formats.encodings.plausibility import oddness
from indexer.messages import say

_OWN_DECODERS: dict[str, Callable[[bytes], str]] = {"marc-8": decode_marc8, "iso5426": decode_iso5426}
_ALIASES = {"marc8": "marc-8", "ansel": "marc-8", "iso5426": "iso5426", "win1251": "cp1251", "koi8": "koi8-r"}

# Each with the cost of assuming it.
ISO_2709_ENCODINGS = {"cp1251": 0.0, "marc-8": 0.0, "iso5426": 1.0, "cp866": 2.0, "koi8-r": 2.0, "cp1252": 2.5}
MARC_TEXT_ENCODINGS = {**ISO_2709_ENCODINGS, "cp1252": 0.0, "marc-8": 1.5, "iso5426": 2.0}
TABLE_ENCODINGS = {
    "cp1251": 0.0,
    "cp1252": 0.0,
    "cp866": 2.0,
    "koi8-r": 2.0,
    "cp1250": 3.0,
    "mac-cyrillic": 5.0,
    "mac-roman": 5.0,
}

_DECLARED_BONUS = 3.0
_USUAL_BONUS = 6.0
_EAST_ASIAN = ("gb18030", "cp932", "cp949")
_EAST_ASIAN_COST = 8.0
_CLEAR_MARGIN = 3.0
# Oddness for each byte outside ASCII.
_SURELY_WORDS = 3.0
_PROBABLY_WORDS = 4.5
_NO_WORDS = 10.0
_SAMPLE_BYTES = 400
_HEAD_SAMPLE_BYTES = 6000
_MARC8_ESCAPE = re.compile(rb"\x1b(?:[(,)-]!?[1-4BENQS]|\$[,)-]?1|[gbps])")
_TELLING_PART = re.compile(rb"(?<![^\x1d\x1e\r\n])[^\x1d\x1e\r\n\x1b\x80-\xff]*+[\x1b\x80-\xff][^\x1d\x1e\r\n]*+")
_UTF8_LETTER = re.compile(rb"[\xc2-\xd5][\x80-\xbf]|[\xe1-\xef][\x80-\xbf]{2}")
_WORD = re.compile(rb"([A-Za-z\x80-\xff]+)")
_ASCII = bytes(range(128))


def known_encoding(name: str | None) -> str | None:
    """The usual spelling of an encoding that a user names."""
    if not name or name.lower() == "auto":
        return None
    if alias := _ALIASES.get(re.sub(r"[\W_]", "", name.lower())):
        return alias
    try:
        known = codecs.lookup(name).name.removesuffix("-sig")
        if known.startswith(("utf-16", "utf-32")) or (
            b"<a 1>\x1e".decode(known) == "<a 1>\x1e" and "escape" not in known
        ):
            return known
    except (LookupError, ValueError):
        pass
    raise InputError("unknown encoding {!r}; try utf-8, utf-16, cp1251, cp866, koi8-r, cp1252, marc-8 or iso5426", name)


def decode_as(data: bytes, encoding: str) -> str:
    if own := _OWN_DECODERS.get(encoding):
        return own(data)
    # KOI8-U differs only in having Ukrainian letters where KOI8-R draws boxes.
    return data.decode("koi8-u" if encoding == "koi8-r" else encoding)


class Decoder:
    """Decodes the records of one file, each by itself."""

    def __init__(self, head: bytes, forced: str | None, candidates: dict[str, float]) -> None:
        self._forced = forced
        self._candidates = dict(candidates)
        self._head: bytes | None = head
        self._usual = ""
        self._recent: deque[str] = deque(maxlen=3)
        self._declared = ""

    def declare(self, encoding: str) -> None:
        """Note what the file says of itself, which may be an encoding that is never guessed."""
        self._declared = encoding
        self._candidates.setdefault(encoding, 0.0)

    def decode(self, data: bytes, declared: Callable[[bytes], str] | None = None) -> tuple[str, str]:
        """The text and its encoding. `declared` finds what the record says of itself."""
        if self._forced:
            return _strictly(data, self._forced), self._forced
        try:
            text = data.decode()
        except UnicodeDecodeError:
            if is_mostly_utf8(data):
                return _with_strays(data) or (_strictly(data, "utf-8"), "utf-8")
        else:
            if not (text.isascii() and "marc-8" in self._candidates and _looks_like_marc8(data, declared)):
                return text, "utf-8"
            return _strictly(data, "marc-8"), "marc-8"
        sample = _sample(data, _SAMPLE_BYTES)
        size = len(sample.translate(None, _ASCII))
        # Most records read so well in the file's usual encoding that no other is worth trying.
        if self._usual and b"\x1b" not in sample and _oddness_in(sample, self._usual) <= _SURELY_WORDS * size:
            with suppress(UnicodeError):
                self._recent.clear()
                return decode_as(data, self._usual), self._usual
        ranked = self._ranked(sample, self._declared or (declared(data) if declared else ""))
        if ranked and (ranked[0] == self._declared or _is_readable(sample, size, ranked[0])):
            for encoding in ranked:
                with suppress(UnicodeError):
                    text = decode_as(data, encoding)
                    self._recent.append(encoding)
                    if self._recent.count(encoding) == self._recent.maxlen:
                        self._usual = encoding
                    return text, encoding
        raise Damaged("its encoding cannot be told; name it with --encoding")

    def _ranked(self, sample: bytes, declared: str) -> list[str]:
        if self._head is not None:
            head, self._head = self._head, None
            if costs := _costs(_sample(head, _HEAD_SAMPLE_BYTES), self._candidates):
                self._usual = min(costs, key=costs.__getitem__)
        costs = _costs(sample, self._candidates)
        bonuses = {one: _USUAL_BONUS * (one == self._usual) + _DECLARED_BONUS * (one == declared) for one in costs}
        ranked = sorted(costs, key=lambda one: costs[one] - bonuses[one])
        # A stray byte that the best reading has no letter for must not hand the record to a far worse one.
        return [one for one in ranked if costs[one] <= costs[ranked[0]] + _CLEAR_MARGIN]


def _costs(sample: bytes, candidates: dict[str, float]) -> dict[str, float]:
    possible = [one for one in candidates if one in _OWN_DECODERS] if _MARC8_ESCAPE.search(sample) else candidates
    costs = {one: candidates[one] + _oddness_in(sample, one) for one in possible}
    return {one: cost for one, cost in costs.items() if cost < math.inf}


def _oddness_in(sample: bytes, encoding: str) -> float:
    try:
        return oddness(decode_as(sample, encoding))
    except UnicodeError:
        return math.inf if encoding in _OWN_DECODERS else oddness(sample.decode(encoding, "replace"))


def _is_readable(sample: bytes, size: int, encoding: str) -> bool:
    """Not so where even the best reading is nonsense, or the text may be in one of the East Asian encodings."""
    cost = _oddness_in(sample, encoding)
    if size < 6 or cost <= _PROBABLY_WORDS * size or b"\x1b" in sample:
        return True
    return cost <= _NO_WORDS * size and all(cost <= _oddness_in(sample, one) + _EAST_ASIAN_COST for one in _EAST_ASIAN)


def _with_strays(data: bytes) -> tuple[str, str] | None:
    """UTF-8 into which whole words were pasted in another encoding. A UTF-8 letter cut in two is beyond mending."""
    parts = _WORD.split(data)
    strays = {part for part in parts if not is_utf8(part)}
    if any(_UTF8_LETTER.search(word) or len(word) == 1 for word in strays):
        return None
    sample = b" ".join(sorted(strays))[:_SAMPLE_BYTES]
    costs = _costs(sample, {one: TABLE_ENCODINGS[one] for one in ("cp1251", "cp1252", "cp866", "koi8-r")})
    best, second = sorted(costs, key=costs.__getitem__)[:2]
    if costs[second] - costs[best] < _CLEAR_MARGIN or costs[best] > 6 * len(sample.translate(None, _ASCII)):
        return None
    try:
        return "".join(decode_as(part, best if part in strays else "utf-8") for part in parts), f"utf-8 with {best}"
    except UnicodeError:
        return None


def is_utf8(data: bytes) -> bool:
    return len(data.decode(errors="ignore").encode()) == len(data)


def _strictly(data: bytes, encoding: str) -> str:
    try:
        return decode_as(data, encoding)
    except UnicodeDecodeError as error:
        before = data[max(error.start - 30, 0) : error.start].decode("utf-8", "ignore")
        near = "".join(sign if sign.isprintable() else " " for sign in before).strip()
        where = say(" after «{}»", near) if near else ""
        raise Damaged("the byte 0x{:02X}{} is not valid {}", data[error.start], where, encoding) from None
    except UnicodeError:
        raise Damaged("it is not valid {}", encoding) from None


def _looks_like_marc8(data: bytes, declared: Callable[[bytes], str] | None) -> bool:
    if b"\x1b" in data:
        return bool(_MARC8_ESCAPE.search(data))
    return b"&#x" in data and declared is not None and declared(data) == "marc-8"


def is_mostly_utf8(data: bytes) -> bool:
    """UTF-8 with a few bad bytes would read as plausible nonsense in any 8-bit encoding."""
    letters = _UTF8_LETTER.findall(data)
    in_letters = sum(map(len, letters))
    if len(letters) < 2 or in_letters < 0.6 * len(data.translate(None, _ASCII)):
        return False
    # Runs of small letters in cp866 happen to be valid three-byte sequences.
    return any(letter[0] < 0xE0 for letter in letters) or data.decode("utf-8", "replace").count("\ufffd") * 6 <= len(
        letters
    )


def _sample(data: bytes, size: int) -> bytes:
    """The first fields or lines that are neither ASCII nor UTF-8."""
    parts = []
    for found in _TELLING_PART.finditer(data):
        part = found[0]
        if b"\x1b" not in part and is_utf8(part):
            continue
        start = max(len(part) - len(part.lstrip(_ASCII.replace(b"\x1b", b""))) - 40, 0)
        end = part.find(b" ", start + size)
        parts.append(part[start : end if end > 0 else None][: 2 * size])
        size -= len(parts[-1])
        if size <= 0:
            break
    return b"\n".join(parts)
