"""Reads a query into name, term, context and dates. Where it can be read in several ways, the records decide."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from analyzers.grammar.dates import Dates, split_dates
from analyzers.grammar.equivalents import Equivalents
from analyzers.grammar.inflection import is_real_word
from analyzers.grammar.terms import Term, TermSpan
from analyzers.names import roles as names
from analyzers.names.roles import Role
from analyzers.spelling.keyboard import other_layout
from analyzers.spelling.scripts import cyrillic_twin, is_cyrillic
from analyzers.text import MAX_WORD_LENGTH, Token, tokens
from api.matching.chunks import Chunk, chunks, segments, term_spans, written
from api.matching.limits import MAX_NAME_WORDS
from indexer.records.model import EntityType

Guess = Literal[
    "", "order", "split", "joined", "layout", "look-alike", "abbreviation", "translation", "number", "acronym"
]

GUESS_COSTS: dict[Guess, float] = {
    "": 0.0,
    "order": 0.7,
    "split": 0.7,
    "joined": 2.0,
    "layout": 3.0,
    "look-alike": 2.0,
    "abbreviation": 2.0,
    "number": 1.0,
    "translation": 3.0,
    "acronym": 5.0,
}
_EARLIEST_YEAR = {"person": 100}
_MOST_REWRITINGS = 6
_MOST_SEGMENTS = 6
_LONGEST_SPLIT = 14
_LONGEST_SHORTENED = 9


class Reading(NamedTuple):
    name: tuple[Token, ...]
    roles: tuple[Role, ...]
    terms: tuple[TermSpan, ...]
    shortened: tuple[bool, ...]
    """Which words are initials or are cut short."""
    context: tuple[Chunk, ...]
    dates: Dates | None
    guess: Guess = ""
    """What had to be supposed to read the query so."""


class PlaceReading(NamedTuple):
    name: str
    terms: tuple[Term, ...]
    context: tuple[Chunk, ...]
    dates: Dates | None


def read_place(text: str) -> PlaceReading:
    """The plainest reading of a place's name: `оз. Балатон, Венгрия`."""
    reading = next(_plain_readings(tokens(text), "place"))
    name = [token for token, role in zip(reading.name, reading.roles, strict=True) if role != "term"]
    return PlaceReading(written(name), tuple(span.terms[0] for span in reading.terms), reading.context, reading.dates)


def first_readings(found: Sequence[Token], kind: EntityType, equivalents: Equivalents) -> list[Reading]:
    """The plainest reading, and the same with known phrases written in their other ways."""
    plain = next(_plain_readings(found, kind))
    readings = [plain]
    if kind != "person":
        for start, end, (phrase, relation) in equivalents.rewritings([token.word for token in plain.name]):
            name = [*plain.name[:start], *(Token(word, word, word) for word in phrase), *plain.name[end:]]
            readings.append(_reading(name, kind, plain.context, plain.dates, relation))
    return readings[: _MOST_REWRITINGS + 1]


def further_readings(found: Sequence[Token], kind: EntityType) -> list[Reading]:
    """Another part as the name, a name and its context with no comma, words run together, initials."""
    plain, *readings = _plain_readings(found, kind)
    name = plain.name
    if kind != "person" and 1 < len(name) <= _LONGEST_SPLIT:
        readings += _split_readings(plain, kind)
    core = [at for at, role in enumerate(plain.roles) if role != "term" or not _is_abbreviated(plain, at)]
    pairs = [(at, at + 2) for at in core if at + 1 in core][:4]
    for start, end in dict.fromkeys([*pairs, *([(core[0], core[-1] + 1)] if 2 < len(core) <= 4 else [])]):
        word = "".join([token.word for token in name[start:end]])
        if word.isalpha() and len(word) <= MAX_WORD_LENGTH and not any(plain.shortened[start:end]):
            whole = Token(word, "".join([token.spelt for token in name[start:end]]), word)
            readings.append(_reading([*name[:start], whole, *name[end:]], kind, plain.context, plain.dates, "joined"))
    if kind != "person" and (letters := names.acronyms([token.word for token in name])) and len(name) < 9:
        acronym = Token(letters[-1], letters[-1], letters[-1])
        readings.append(_reading([acronym], kind, plain.context, plain.dates, "acronym"))
    return readings


def retyped_readings(text: str, kind: EntityType) -> list[Reading]:
    readings: list[Reading] = []
    if is_real_word(text.strip().lower()):
        return readings
    retyped: list[tuple[str | None, Guess]] = [(other_layout(text), "layout"), (cyrillic_twin(text), "look-alike")]
    for other, guess in retyped:
        if other and other != text and (again := tokens(other)):
            readings.append(next(_plain_readings(again, kind))._replace(guess=guess))
    return readings


def _is_abbreviated(reading: Reading, at: int) -> bool:
    return any(span.abbreviated and span.start <= at < span.end for span in reading.terms)


def _plain_readings(found: Sequence[Token], kind: EntityType) -> Iterator[Reading]:
    """The likeliest first."""
    earliest = _EARLIEST_YEAR.get(kind, 1000)
    dates = None
    if len(found) > 1:
        found, dates = split_dates(found, earliest=earliest, apart_only=kind != "person")
    runs = _runs(found, kind) if kind != "person" else []
    if len(runs) < 2:
        yield _reading(found, kind, (), dates)
    elif kind == "place":
        order = sorted(range(len(runs)), key=lambda number: _breadth(runs[number], number == 0))
        # What stands in brackets after a name only ever qualifies it.
        order = [number for number in order if number == 0 or not runs[number][0].bracketed]
        for number in order[:_MOST_SEGMENTS]:
            rest = [chunk for run in runs[:number] + runs[number + 1 :] for chunk in chunks(run)]
            yield _reading(runs[number], kind, rest, dates, "" if number == order[0] else "order")
        yield _reading(found, kind, (), dates, "split")
    else:
        yield _reading(found, kind, (), dates)
        yield _reading([token for run in runs[:-1] for token in run], kind, chunks(runs[-1]), dates, "order")
        yield _reading([token for run in runs[1:] for token in run], kind, chunks(runs[0]), dates, "split")
    if dates is None and len(found) > 1:
        rest_of_name, dates = split_dates(found, earliest=earliest, apart_only=False)
        if dates:
            yield next(_plain_readings(rest_of_name, kind))._replace(dates=dates, guess="order")


def _runs(found: Sequence[Token], kind: EntityType) -> list[list[Token]]:
    """The parts between commas; a part that is only a term or a direction belongs to the one before."""
    if not any(token.after_break for token in found):
        return []
    runs: list[list[Token]] = []
    for run in segments(found):
        in_terms = sum(span.end - span.start for span in term_spans(run, legal=kind != "place"))
        if runs and (in_terms == len(run) or names.direction(" ".join([token.word for token in run]))):
            runs[-1] += run
        else:
            runs.append(run)
    return runs


def _breadth(run: Sequence[Token], first: bool) -> float:
    """The narrowest place in an address is the one meant."""
    terms = [span.terms[0] for span in term_spans(run)]
    if not terms:
        return 1.4 if first else 1.9
    if terms[0].kind == "area":
        return 2 + terms[0].prominence / 256
    if terms[0].kind == "settlement":
        return 1 + terms[0].prominence / 256
    return 1.25 if terms[0].kind != "street" else 0


def _split_readings(plain: Reading, kind: EntityType) -> Iterator[Reading]:
    """Name and context with no comma between them."""
    name = plain.name
    inside_terms = {at for span in plain.terms for at in range(span.start + 1, span.end)}
    for cut in range(1, len(name)):
        if name[cut].hyphenated or cut in inside_terms:
            continue
        if "core" in plain.roles[:cut] and "core" in plain.roles[cut:]:
            if cut <= 6:
                yield _reading(name[:cut], kind, (*chunks(name[cut:]), *plain.context), plain.dates, "split")
            if kind == "place" and len(name) - cut <= 4:
                yield _reading(name[cut:], kind, (*chunks(name[:cut]), *plain.context), plain.dates, "split")


def _reading(
    name: Sequence[Token], kind: EntityType, context: Sequence[Chunk], dates: Dates | None, guess: Guess = ""
) -> Reading:
    name = tuple(name[:MAX_NAME_WORDS])
    minor = names.PARTICLES if kind == "person" else names.FUNCTION_WORDS
    spans = term_spans(name, legal=kind != "place") if kind in ("place", "organisation") else []
    shortened = [_is_shortened(token, kind, len(name), at) for at, token in enumerate(name)]
    roles: list[Role] = [
        "minor" if token.word in minor and not (short and len(token.word) == 1 and token.word != "n") else "core"
        for token, short in zip(name, shortened, strict=True)
    ]
    for span in spans:
        roles[span.start : span.end] = ["term"] * (span.end - span.start)
    if "core" not in roles and "term" not in roles:
        roles = ["core"] * len(roles)
    return Reading(name, tuple(roles), tuple(spans), tuple(shortened), tuple(context), dates, guess)


def _is_shortened(token: Token, kind: EntityType, length: int, at: int) -> bool:
    if length == 1 or token.word.isdigit():
        return False
    if kind == "person" and len(token.word) == 1:
        return not token.written.endswith("'")
    if not token.dotted or len(token.word) > _LONGEST_SHORTENED:
        return False
    # A stop after the last word may only end the sentence; a word cut short ends in a consonant.
    return len(token.word) <= 2 or at < length - 1 or (is_cyrillic(token.word) and token.word[-1] not in "аеиоуыяьй")
