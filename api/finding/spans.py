"""The stretches of a text that may be names, by their capitals, their grammar and the words that the file holds."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from analyzers.grammar.equivalents import number_of
from analyzers.grammar.known_places import mentions
from analyzers.names.person_words import PARTICLES, generation_of
from analyzers.spelling.scripts import is_cyrillic
from api.finding.holdings import Holdings, Type
from api.finding.long_names import foreign_bodies, held_names
from api.finding.phrases import (
    imprint_towns,
    is_governed,
    is_personal,
    parts_before,
    shared_term,
    side_of,
    term_after,
    term_before,
)
from api.finding.words import LONGEST_RUN, Text, Word
from api.matching.rounds import Task

_LIFE = re.compile(r" ?[,(]? ?(\d{3,4} ?[-–—] ?\d{3,4})\b")
_PARTICLES = PARTICLES - {"и", "y", "e"}
_WITHIN_FOREIGN_NAMES = frozenset(["am", "an", "der", "on", "upon", "sur", "le", "na"])


class Span(NamedTuple):
    start: int
    end: int
    """Counted in words."""
    query: str
    type: Type
    widened: bool = False
    """It has words that may as well belong to the sentence, so it must be a record's whole name."""
    settled: bool = False
    """Its neighbours have already said what it is."""


class Spans:
    def __init__(self, text: Text, holdings: Holdings) -> None:
        self._text, self._words, self._holdings = text, text.words, holdings
        self._held: set[tuple[str, Type]] = set()

    def propose(self) -> Task[list[Span]]:
        text = self._text
        looked_up = [at for at, word in enumerate(self._words) if not word.initial and self._is_worth_a_look(at)]
        probes = [(self._words[at].text, type) for at in looked_up for type in self._likely_types(at)]
        self._held = yield from self._holdings.holding(probes)
        found = [span for start, end in self._runs() for span in self._of_run(start, end)]
        found += [self._span(*name) for name in (yield from held_names(text, self._holdings))]
        found += [*self._known_places(), *[span for at in looked_up for span in self._of_common_word(at)]]
        found += [self._span(start, end, "organisation", widened=True) for start, end in foreign_bodies(text)]
        found += [self._span(*one, "organisation", widened=True) for one in text.quotations if one[1] - one[0] > 1]
        found += [wider for span in found if span.type == "place" for wider in self._wider_places(span)]
        found += [wider for span in found if span.type == "organisation" for wider in self._wider_bodies(span)]
        found += [Span(start, end, f"г. {town}", "place", settled=True) for start, end, town in imprint_towns(text)]
        found.sort(key=lambda span: (span.settled, not span.widened))  # of two alike, the last is kept
        unique = {span[:4]: span for span in found if span.type in self._holdings.types}
        return list(unique.values())

    def _span(self, start: int, end: int, type: Type, widened: bool = False) -> Span:
        return Span(start, end, self._text.wording(start, end), type, widened)

    def _is_worth_a_look(self, at: int) -> bool:
        word, text = self._words[at], self._text
        if word.nameable or word.minor or word.term:
            return word.nameable
        leads = bool(text.linked(at + 1) and self._words[at + 1].term)
        if not (word.capital or text.careless):
            return leads and word.sense.of_place
        return leads or word.sense.of_place or bool(text.linked(at) and self._words[at - 1].term)

    def _likely_types(self, at: int) -> Iterator[Type]:
        word, sense = self._words[at], self._words[at].sense
        personal = is_personal(self._text, at)
        if not personal:
            yield "place"
        named = sense.surname or sense.forename or (self._text.linked(at) and self._words[at - 1].sense.forename)
        if word.nameable and (personal or named or not (sense.place or word.acronym)):
            yield "person"
        if word.nameable and not personal and (word.quoted or sense.common or sense.body or not sense.proper):
            yield "organisation"

    def _runs(self) -> Iterator[tuple[int, int]]:
        """Every few words in a row that look like a name, with the particles and numerals among them."""
        words, text = self._words, self._text
        for start, first in enumerate(words):
            if not (self._may_be_an_edge(first) or (first.text in _PARTICLES and not text.foreign)):
                continue
            spaces = 0
            for end in range(start + 1, min(start + 2 * LONGEST_RUN, len(words)) + 1):
                last = words[end - 1]
                spaces += last.link != "-"
                if end - start > 1 and not (last.link and spaces <= LONGEST_RUN and self._goes_on(last)):
                    break
                closes = end - start > 1 and words[end - 2].nameable and not (last.minor or last.text in _PARTICLES)
                if self._may_be_an_edge(last) or closes:
                    yield start, end

    def _may_be_an_edge(self, word: Word) -> bool:
        return word.nameable or (self._text.foreign and (word.capital or self._text.careless) and not word.minor)

    def _goes_on(self, word: Word) -> bool:
        if word.quoted or "»" in word.gap:
            return False
        if self._may_be_an_edge(word) or word.link == "-" or word.text in _PARTICLES or generation_of(word.text):
            return True
        return word.text in _WITHIN_FOREIGN_NAMES or 0 < len(number_of(word.text)) < 3

    def _may_be(self, word: Word, type: Type) -> bool:
        if (word.text, type) in self._held or not word.nameable:
            return True
        if not is_cyrillic(word.text):
            return self._text.foreign or self._text.short or (type == "organisation" and word.acronym)
        if type == "organisation":
            return word.sense.body or (word.acronym and len(word.text) > 2 and not word.sense.place)
        # In a query the matcher mends typos too.
        return self._text.short and (word.sense.unknown or (type == "place" and word.sense.place))

    def _of_run(self, start: int, end: int) -> Iterator[Span]:
        run = self._words[start:end]
        loose = not (run[0].nameable and run[-1].nameable)
        if not any(word.nameable for word in run):
            if self._text.foreign and len(run) < 3:
                yield from self._with_terms(start, end)
            return
        if is_personal(self._text, start) and not run[0].sense.place and self._is_cut(start, end):
            return
        if self._may_be_a_person(run):
            yield from self._persons(start, end)
        if self._may_be_an_edge(run[0]) and not any(word.initial for word in run):
            compound = all(word.link == "-" for word in run[1:]) and (run[0].text, "place") in self._held
            if compound or all(self._may_be(word, "place") for word in run):
                yield self._span(start, end, "place", loose)
            if self._may_be_a_body(run) and (not loose or run[-1].number):
                yield self._span(start, end, "organisation")
        owner = run[-1]
        if self._text.foreign and not loose and not owner.sense.common and owner.text.endswith("s") and owner.text[4:]:
            query = self._text.wording(start, end)[:-1]  # the German genitive
            yield from (Span(start, end, query, "place"), Span(start, end, query, "person"))

    def _is_cut(self, start: int, end: int) -> bool:
        """A forename from its surname, or a surname from its forename."""
        words, text = self._words, self._text
        if words[start].sense.forename and not words[start].sense.surname:
            return end - start == 1 and text.linked(end) and words[end].nameable and not words[end].sense.adjective
        before = words[start - 1].sense
        return text.linked(start) and before.forename and not (before.place or before.surname or before.common)

    def _may_be_a_body(self, run: list[Word]) -> bool:
        """Apart from the names that the file holds word for word."""
        if len(run) == 1:
            return self._may_be(run[0], "organisation") or (run[0].quoted and self._text.short)
        if run[0].acronym and not run[0].sense.place:
            return all(word.acronym or word.sense.place or word.number for word in run)
        if not any(is_cyrillic(word.text) for word in run):
            return run[0].capital
        return run[0].sense.body and run[1].sense.place and len(run) == 2

    def _may_be_a_person(self, run: list[Word]) -> bool:
        named = [word for word in run if word.nameable and not word.initial]
        if not named or (run[0].initial and run[-1].initial) or any(word.acronym for word in run[:-1]):
            return False
        if self._text.foreign and not (
            run[0].nameable and (run[-1].nameable or run[0].sense.forename or run[0].initial)
        ):
            return False
        for word in named:
            sense = word.sense
            is_a_byname = word is not run[0] and (number_of(word.text) or generation_of(word.text) or sense.adjective)
            personal = sense.forename or sense.surname or sense.unknown
            if not (personal or is_a_byname or (word.text, "person") in self._held):
                return False
        shape = "".join(["f" if word.sense.forename and not word.sense.surname else "s" for word in named])
        if "fsfs" in shape:
            return False
        telling = [word for word, role in zip(named, shape, strict=True) if role == "s" and not word.sense.common]
        return any(self._may_be(word, "person") for word in telling or named)

    def _persons(self, start: int, end: int) -> Iterator[Span]:
        """With what a catalogue puts after a name: `Толстой, Лев`, `Дюма (сын)`, `1817–1875`."""
        words, ends = self._words, [end]
        gap = words[end].gap.strip() if end < len(words) else ""
        if gap == "(" and (generation_of(words[end].text) or words[end].sense.lemmas & {"отец", "сын"}):
            ends.append(end + 1)
        if gap == "," and end - start == 1:
            last = end + 1
            while self._text.linked(last) and words[last].nameable and last - end < LONGEST_RUN:
                last += 1
            if all(word.initial or (word.nameable and word.sense.forename) for word in words[end:last]):
                ends.append(last)
        for last in ends:
            span = self._span(start, last, "person", widened=not words[last - 1].nameable)
            if is_governed(self._text, start):
                span = span._replace(query=f"памяти {span.query}")  # so the reader knows that it is inflected
            if life := _LIFE.match(self._text.source, self._text.extent(start, last)[1]):
                yield span._replace(query=f"{span.query} ({life[1]})")
            yield span

    def _known_places(self) -> Iterator[Span]:
        """Names that the file may hold in other words: `Советский Союз`, `Saint Petersburg`."""
        words = self._words
        for start, first in enumerate(words):
            if (first.capital or self._text.careless) and not first.minor:
                for end in range(start + 1, min(start + LONGEST_RUN, len(words)) + 1):
                    known = mentions(tuple([word.text for word in words[start:end]]))
                    if any(one.sense in ("name", "former") for one in known) and (first.nameable or end - start > 1):
                        yield self._span(start, end, "place")
                    if not self._text.linked(end):
                        break

    def _of_common_word(self, at: int) -> Iterator[Span]:
        """It is a name beside a term, as in `черное море`. An adjective may stand for its place."""
        word = self._words[at]
        if not word.nameable and ((word.text, "place") in self._held or word.sense.of_place):
            yield from self._with_terms(at, at + 1)
        if word.sense.of_place and (term := shared_term(self._text, at)):
            yield Span(at, at + 1, f"{word.text} {term}", "place", widened=True, settled=True)
        elif word.sense.of_place and (word.capital or self._text.careless):
            yield self._span(at - (word.link == "-" and self._words[at - 1].capital), at + 1, "place", widened=True)

    def _with_terms(self, start: int, end: int) -> Iterator[Span]:
        if before := term_before(self._text, start):
            yield self._span(before.start, end, "place", widened=True)
        if after := term_after(self._text, end):
            yield self._span(start, after.end, "place", widened=True)

    def _wider_places(self, span: Span) -> Iterator[Span]:
        termed = list(self._with_terms(span.start, span.end))
        yield from termed
        for one in (span, *termed):
            for start in parts_before(self._text, one.start):
                yield self._span(start, one.end, "place", widened=True)
                if side := one.start - start == 1 and side_of(self._words[start]):
                    yield Span(start, one.end, f"{one.query} ({side})", "place", widened=True)

    def _wider_bodies(self, span: Span) -> Iterator[Span]:
        """With the place that follows, which the record may word otherwise: `Верховный суд РФ`."""
        if span.end - span.start > 1 and not self._text.foreign:
            for end in (span.end, span.end + 1):
                if not (self._text.linked(end) and self._words[end].marked):
                    break
                if self._words[end].sense.place or self._words[end].acronym:
                    yield self._span(span.start, end + 1, "organisation", widened=True)
