"""A place's name taken apart: name, term, direction, location and dates. Headings and queries are read alike."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from analyzers.grammar.dates import Dates, split_dates
from analyzers.grammar.directions import direction, is_a_side, leading_direction, reach_of
from analyzers.grammar.known_places import country_of
from analyzers.grammar.terms import Term, TermSpan, find_terms
from analyzers.names.address import read_address
from analyzers.names.location import Chunk, chunks, segments, term_spans
from analyzers.names.roles import FUNCTION_WORDS, Role
from analyzers.spelling.scripts import is_cyrillic
from analyzers.text import Token, tokens, words

MOST_WORDS = 32
_MOST_PARTS = 6
_EARLIEST_YEAR = 1000
_LONGEST_SHORTENED = 9
_LONGEST_SPLIT = 14
_PEOPLE_OF = re.compile(r"^(?:жител[ьяюеи]|жительниц|урожен[ецк])\w* (?=\w)", re.IGNORECASE)
_DOUBLE_NAME = re.compile(r"(.+) (?:\((.+)\)|[-–—] (.+))")


class PlaceName(NamedTuple):
    words: tuple[Token, ...]
    """The name with its terms, and then its direction as the index writes it."""
    roles: tuple[Role, ...]
    terms: tuple[TermSpan, ...]
    shortened: tuple[bool, ...]
    """Which words are initials or are cut short."""
    direction: tuple[str, ...] = ()
    location: tuple[Chunk, ...] = ()
    dates: Dates | None = None
    has_house: bool = False
    """A house's number followed, so this is a street, or a settlement that has none."""
    is_imprint: bool = False
    """A book was published there, so it is a settlement."""

    @property
    def core(self) -> list[Token]:
        return [token for token, role in zip(self.words, self.roles, strict=True) if role == "core"]

    def with_words(self, name: Sequence[Token]) -> "PlaceName":
        """The same place under other words."""
        new = _name(name)
        return self._replace(words=new.words, roles=new.roles, terms=new.terms, shortened=new.shortened)


class PlaceText:
    """A query or a source's words, and the places that they may be read as."""

    def __init__(self, text: str, found: Sequence[Token] | None = None) -> None:
        """`found` are the text's tokens, if they are at hand."""
        address = read_address(_PEOPLE_OF.sub("", text))
        self.tokens = tokens(address.text) if found is None or address.text != text else found
        self._before_house = tokens(address.before_house)[-1:]
        self._is_imprint = address.is_imprint
        self._undated, self._dates = self._split_dates(apart_only=True)
        self._parts = _parts(self._undated)
        self._order = sorted(range(len(self._parts)), key=self._breadth) if len(self._parts) > 1 else [0]
        # What stands in brackets after a name only ever qualifies it.
        self._order = [at for at in self._order if at == 0 or not self._parts[at][0].bracketed][:_MOST_PARTS]

    def plainest(self) -> PlaceName | None:
        """The narrowest place in an address is the one meant. None where the text names no place."""
        return self._with_part(self._order[0]) if self._parts else None

    def reordered(self) -> Iterator[PlaceName]:
        """With another part as the name, a direction as a word of it, or a number as a house's or a year."""
        yield from map(self._with_part, self._order[1:])
        if (plain := self.plainest()) and plain.direction:
            yield _name(self._parts[self._order[0]])._replace(location=plain.location, dates=plain.dates)
        elif plain and len(plain.words) > 1:
            first, *others = plain.words
            if first.written.isdigit() and _is_a_street(plain) and not is_cyrillic(others[0].word):
                yield plain.with_words(others)._replace(has_house=True)  # `36 Lenin Ave.`
            elif reach := reach_of(first.word):
                yield plain.with_words([*others, *_tokens(reach)])._replace(direction=reach)  # `Верхняя Волга`
        rest, dates = self._split_dates(apart_only=False)
        if dates and not self._dates and "core" in (name := _name(rest)).roles:
            yield (PlaceText("", rest).plainest() or name)._replace(dates=dates)

    def repunctuated(self, plain: PlaceName) -> Iterator[PlaceName]:
        """With the commas ignored, or with one more between the name and its location."""
        # `Европа, Западная` is one name, but `Южный, Красноярский край` is a village.
        sides = [at for at, part in enumerate(self._parts) if len(part) == 1 and is_a_side(part[0].word)]
        if len(self._parts) > 1 and not (sides and (sides[0] == 0 or term_spans(self._undated))):
            yield _name(self._undated)._replace(dates=self._dates)
        name = plain.words[: len(plain.words) - len(plain.direction)]
        inside_terms = {at for span in plain.terms for at in range(span.start + 1, span.end)}
        for cut in range(1, len(name) if len(name) <= _LONGEST_SPLIT and not plain.direction else 0):
            # `Селище Тверской области`: a term with a capital may be a name.
            named = "core" in plain.roles[:cut] or _may_be_a_name(name[cut - 1])
            if named and "core" in plain.roles[cut:] and not name[cut].hyphenated and cut not in inside_terms:
                for own, around, longest in ((name[:cut], name[cut:], 6), (name[cut:], name[:cut], 4)):
                    if len(own) <= longest:
                        yield plain.with_words(own)._replace(location=(*chunks(around), *plain.location))

    def _split_dates(self, *, apart_only: bool) -> tuple[Sequence[Token], Dates | None]:
        if len(self.tokens) < 2:
            return self.tokens, None
        return split_dates(self.tokens, earliest=_EARLIEST_YEAR, apart_only=apart_only)

    def _with_part(self, number: int) -> PlaceName:
        name, side = _take_direction(self._parts[number])
        others = [chunk for part in self._parts[:number] + self._parts[number + 1 :] for chunk in chunks(part)]
        name += _tokens(side)
        setting = bool(self._before_house), self._is_imprint
        return PlaceName(*_name(name)[:4], side, tuple(others), self._dates, *setting)

    def _breadth(self, number: int) -> float:
        part = self._parts[number]
        spans = term_spans(part)
        if spans and not _is_all_terms(part):
            return breadth(spans[0].terms[0])
        if self._before_house and part[-1].word == self._before_house[0].word:
            return 0
        return 3 if country_of(" ".join([token.word for token in part])) else 1.9 if number else 1.4


def read_place(text: str) -> PlaceName | None:
    """The plainest reading: `оз. Балатон, Венгрия`."""
    return PlaceText(text).plainest()


def breadth(term: Term) -> float:
    """Orders the parts of an address: streets, then settlements and features, then areas."""
    if term.kind in ("area", "settlement"):
        return 1 + (term.kind == "area") + term.prominence / 256
    return 0 if term.kind == "street" else 1.25


def _parts(found: Sequence[Token]) -> list[list[Token]]:
    """What commas divide. A term or a direction that stands alone belongs to the part before: `Томск, город`."""
    parts: list[list[Token]] = []
    for run in segments(found):
        qualifies = parts and (_is_all_terms(run) or direction(" ".join([token.word for token in run])))
        if qualifies and not is_a_name_after(parts[-1], run):
            parts[-1] += run
        else:
            parts.append(run)
    return parts


def is_a_name_after(before: Sequence[Token], run: Sequence[Token]) -> bool:
    """After `Тверская область`, `Селище` and `Восток` are villages, and no term or direction."""
    return bool(run and run[0].written.istitle() and not run[0].dotted and term_spans(before))


def _tokens(name: Sequence[str]) -> list[Token]:
    return [Token(word, word, word) for word in name]


def _may_be_a_name(term: Token) -> bool:
    return len(term.word) > 2 and term.written.istitle() and not term.dotted


def _is_a_street(place: PlaceName) -> bool:
    return any(span.terms[0].kind == "street" for span in place.terms)


def _is_all_terms(run: Sequence[Token]) -> bool:
    return sum(span.end - span.start for span in term_spans(run)) == len(run)


def _take_direction(part: list[Token]) -> tuple[list[Token], tuple[str, ...]]:
    """From `на юге Красноярского края` or `Норвегия (сев.)`."""
    if len(part) > 1:
        name = [token.word for token in part]
        start = int(name[0] in FUNCTION_WORDS)
        found = leading_direction(name[start:])
        if found and (rest := part[start + found.length :]) and not rest[0].hyphenated and not rest[0].after_break:
            return rest, found.words
        last = max([at for at, token in enumerate(part) if token.after_break], default=0)
        if last and (found := direction(" ".join(name[last:]))):
            return part[:last], found.words
    return list(part), ()


def _name(name: Sequence[Token]) -> PlaceName:
    name = tuple(name[:MOST_WORDS])
    spans = term_spans(name)
    shortened = [len(name) > 1 and _is_shortened(token, at == len(name) - 1) for at, token in enumerate(name)]
    minor = [
        token.word in FUNCTION_WORDS and not (short and len(token.word) == 1 and token.word != "n")
        for token, short in zip(name, shortened, strict=True)
    ]
    return PlaceName(name, _roles(minor, spans), tuple(spans), tuple(shortened))


def _roles(minor: Sequence[bool], spans: Sequence[TermSpan]) -> tuple[Role, ...]:
    roles: list[Role] = ["minor" if is_minor and not all(minor) else "core" for is_minor in minor]
    for span in spans:
        roles[span.start : span.end] = ["term"] * (span.end - span.start)
    return tuple(roles)


def _is_shortened(token: Token, is_last: bool) -> bool:
    if not token.dotted or token.word.isdigit() or len(token.word) > _LONGEST_SHORTENED:
        return False
    # A stop after the last word may only end the sentence; a word cut short ends in a consonant.
    return len(token.word) <= 2 or not is_last or (is_cyrillic(token.word) and token.word[-1] not in "аеиоуыяьй")


def roles_in_heading(name: Sequence[str]) -> tuple[tuple[Role, ...], list[TermSpan]]:
    """For the normalised words of a heading or a variant, which have lost their punctuation."""
    spans = find_terms(name)
    return _roles([word in FUNCTION_WORDS for word in name], spans), spans


def direction_words(qualifiers: Sequence[str]) -> list[str]:
    """What a heading's qualifiers add to its name."""
    return [word for found in map(direction, qualifiers) if found for word in found.words]


def halves(name: str) -> list[str]:
    """The two names of a region that has a double one: `Республика Саха (Якутия)`. Empty for any other name."""
    found = _DOUBLE_NAME.fullmatch(name)
    if not found or not any(span.terms[0].family == "region" for span in find_terms(words(found[1]))):
        return []
    return [found[1], found[2] or found[3]]


@lru_cache(maxsize=16384)
def term_keys(text: str) -> str:
    """A place's terms as the index writes them; a term that the table lacks stays as its words."""
    name = words(text)
    for span in reversed(find_terms(name)):
        name[span.start : span.end] = [span.terms[0].key]
    return " ".join(name)
