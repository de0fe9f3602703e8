"""A text as words: where each stands, how it is joined to the one before, and whether it looks like a name."""

import re
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal

from analyzers.grammar.terms import TermSpan, find_terms
from analyzers.names.glossary import glossary
from analyzers.names.roles import FUNCTION_WORDS
from analyzers.spelling.scripts import is_cyrillic
from analyzers.text import clean, tokens
from api.finding.dictionary import ABBREVIATIONS, MINOR, Sense, modernised, sense_of

Link = Literal["", " ", "-", "."]
"""Nothing where punctuation parts two words; a stop only after an initial or an abbreviation."""

LONGEST_RUN = 5
"""Words with capitals in one name, not counting those after a hyphen."""
SHORT_TEXT = 8
"""Words. So few are taken for a reader's query, in which capitals mean little and typos are likely."""

_LETTER = r"(?:[^\W\d_][\u0300-\u036f\u00ad\u200b-\u200d\u2060\ufe20-\ufe23]*)"
_WORD = re.compile(
    r"(?:https?://|www\.)[^\s\]]+|(?<=\w)['’]s\b"  # neither is a word
    rf"|(\d+(?:-?(?:[ыио]?й|а?я|[ыо]?е|[ое]?го|о?му?|ы?х|st|nd|rd|th|e|ème)\b)?|\b[dl](?=['’]\w)|[IVX]+(?=e\b|ème)"
    rf"|{_LETTER}+(?:['’](?!s\b){_LETTER}+)*)"
)
_JOINS = re.compile(r"\s*(?:[\"«»“”„№&'’]|'')*\s*(?:№\s*)?")
_OPENS = re.compile(r"[.!?…:\n|•=/]|\s[-–—]\s*[\"«]")
_OPENING_QUOTE = re.compile(r"(?:[«„“]|(?:^|[\s(\[])(?:\"|''+))$")
_CLOSING_QUOTES = frozenset('»"“”')
_PLAIN_RUSSIAN = re.compile("[А-Я]?[а-щы-я]{1,40}")
_HYPHENS = frozenset("-‐‑–")
_LONG_INITIALS = frozenset(["дж", "вл", "ал", "вс", "yu", "ya", "zh", "sh", "ch", "kh", "th", "ph"])


@dataclass(slots=True)
class Word:
    start: int
    end: int
    written: str
    text: str
    """Normalised, and in today's spelling."""
    gap: str
    """What stands before it."""
    minor: bool
    """A preposition, a conjunction, an article or a pronoun."""
    capital: bool
    link: Link = ""
    opens: bool = False
    """It begins a sentence, so its capital says nothing."""
    initial: bool = False
    marked: bool = False
    """Its writer gave it a capital because it is a name."""
    nameable: bool = False
    """It may be a name, or a word of one, with no other word to vouch for it."""
    term: TermSpan | None = None

    @property
    def sense(self) -> Sense:
        """The dictionary is slow, and most words of a sentence never need it."""
        return sense_of(self.text)

    @property
    def acronym(self) -> bool:
        return self.marked and len(self.written) > 1 and sum(map(str.isupper, self.written)) > 1

    @property
    def number(self) -> bool:
        return self.text.isdigit()

    @property
    def quoted(self) -> bool:
        """It is the first word within quotation marks."""
        return (
            self.gap != " "
            and _OPENING_QUOTE.search(self.gap if self.start == len(self.gap) else f"x{self.gap}") is not None
        )


class Text:
    def __init__(self, source: str) -> None:
        self.source = source
        self.words = words = _split(source)
        self.short = len(words) <= SHORT_TEXT
        self.foreign = 2 * sum([not is_cyrillic(word.text) and not word.number for word in words]) > len(words)
        for span in find_terms([word.text for word in words]):
            if _is_a_term(words, span, source):
                for word in words[span.start : span.end]:
                    word.term = span
        self._link()
        shouting = source.isupper() and (len(words) > 1 or not words or words[0].sense.common)
        self.careless = shouting or self._lacks_capitals()
        """Names may stand in it without their capitals."""
        for word in words:
            self._mark(word, shouting)
        if self.careless:
            self._find_bare_initials()

    def _link(self) -> None:
        words = self.words
        for at, word in enumerate(words):
            dotted = self.source[word.end : word.end + 1] == "."
            word.initial = not word.number and (len(word.text) == 1 or word.text in _LONG_INITIALS) and dotted
            before, gap = words[at - 1], word.gap
            if not at:
                word.opens = True
            elif gap == " " or (gap not in _HYPHENS and "\n" not in gap and _JOINS.fullmatch(gap)):
                word.link = " "
            elif gap in _HYPHENS or (gap == ".-" and _is_cut_short(before)):
                word.link = "-"
            elif gap[0] == "." and _JOINS.fullmatch(gap, 1) and _is_cut_short(before):
                word.link = "" if at > 1 and words[at - 2].number and before.text in ("г", "в") else "."
                word.opens = not word.link
            else:
                word.opens = _OPENS.search(gap) is not None

    def _lacks_capitals(self) -> bool:
        words = self.words
        if any(word.capital and not word.opens and not word.number for word in words):
            return self.short and words[0].written.islower() and not words[0].number
        if self.short or not any(word.capital for word in words):
            return True
        small = [word for word in words if not (word.capital or word.minor)] if len(words) <= 2 * SHORT_TEXT else []
        return any(word.sense.place and not word.sense.common for word in small)

    def _mark(self, word: Word, shouting: bool) -> None:
        capital = word.capital and not shouting
        if word.number or not (capital or self.careless):
            word.initial = False
            return
        word.initial &= capital or not word.term
        # English titles and German nouns have capitals anyway.
        telling = not word.opens or not word.written.istitle() or (word.quoted and not word.minor)
        telling = telling or (word.sense.common and word.sense.oblique)
        word.marked = capital and telling and (len(word.text) > 1 or word.initial)
        word.marked &= not (self.foreign and word.sense.common)
        word.minor &= not word.marked or word.text in FUNCTION_WORDS
        if word.marked or word.initial:
            word.nameable = True
        elif not word.minor and len(word.text) > 2:
            word.nameable = word.sense.proper or (word.sense.unknown and not word.term)

    def _find_bare_initials(self) -> None:
        """`а с пушкин`. One letter alone is a preposition."""
        for one, other, name in zip(self.words, self.words[1:], self.words[2:], strict=False):
            letters = (one.text + other.text).isalpha() and len(one.text + other.text) == 2
            if letters and other.link and name.link and name.sense.surname and one.text != "и":
                one.initial = other.initial = one.nameable = other.nameable = True

    @cached_property
    def quotations(self) -> list[tuple[int, int]]:
        """Those short enough to be a name: `«Россия сегодня»`."""
        found, words = [], self.words
        for start in [at for at, word in enumerate(words) if word.quoted]:
            for end in range(start + 1, min(start + LONGEST_RUN, len(words)) + 1):
                if self.source[words[end - 1].end : words[end - 1].end + 1] in _CLOSING_QUOTES:
                    found.append((start, end))
                    break
        return found

    def linked(self, at: int) -> bool:
        """Whether there is such a word, and nothing parts it from the one before."""
        return 0 < at < len(self.words) and bool(self.words[at].link)

    def extent(self, start: int, end: int) -> tuple[int, int]:
        """The characters of some words, with the stop of a last initial and the mark that closes a quotation."""
        first, last = self.words[start].start, self.words[end - 1].end
        following = self.source[last : last + 1]
        inside = self.source[first:last]
        unclosed = (inside.count("«") > inside.count("»") or inside.count('"') % 2) and following in ("»", '"')
        closes = unclosed or (following == ")" and "(" in inside)
        abbreviated = self.words[end - 1].initial or ((term := self.words[end - 1].term) and term.abbreviated)
        return first, last + bool(closes or (abbreviated and following == "."))

    def wording(self, start: int, end: int) -> str:
        """Some words as a query for the matcher."""
        last = self.extent(start, end)[1]
        parts = [word.gap * (at > start) + _respelt(word) for at, word in enumerate(self.words[start:end], start)]
        return "".join(parts) + self.source[self.words[end - 1].end : last]


def _split(source: str) -> list[Word]:
    words, end = [], 0
    for found in _WORD.finditer(source):
        if found[1] and (text := _normalised(found[1])):
            written, gap = found[1], source[end : found.start()]
            capital = not written.islower() and not written[0].isdigit()
            words.append(Word(found.start(), found.end(), written, text, gap, text in MINOR, capital))
            end = found.end()
    return words


@lru_cache(maxsize=16384)
def _normalised(written: str) -> str:
    if _PLAIN_RUSSIAN.fullmatch(written):
        return modernised(written.lower())
    found = tokens(f"№ {written}")[1:] if written[0] in "IVXХІivx" and len(written) < 7 else ()
    if found and found[0].word.isdigit():
        return found[0].word
    return modernised("".join([token.word for token in tokens(written)]))


def _respelt(word: Word) -> str:
    if not word.capital and word.nameable and word.sense.acronym:
        return word.text.upper()
    if word.number or not is_cyrillic(word.text) or word.text == word.written.lower() or word.acronym:
        return clean(word.written)
    return word.text.capitalize() if word.capital else word.text


def _is_a_term(words: list[Word], span: TermSpan, source: str) -> bool:
    """`с` and `о` are prepositions unless they have a stop, and then a capital makes them initials."""
    last = words[span.end - 1]
    if span.end - span.start > 1 and len(last.text) == 1 and last.capital:
        return False
    if (not span.abbreviated or len(last.text) > 2 or span.end - span.start > 1) and not last.minor:
        return True
    if span.start and words[span.start - 1].number:
        return False
    dotted = source[last.end : last.end + 1] == "."
    return (dotted or last.text == "г") and (not last.capital or not span.start or source.isupper())


def _is_cut_short(word: Word) -> bool:
    if word.initial or word.text in ABBREVIATIONS or (word.term and word.term.abbreviated):
        return True
    return not word.capital and (word.text + ".",) in glossary().senses and not word.sense.noun
