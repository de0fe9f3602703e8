"""Pairs the words of a query with those of one form of a body's record."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from analyzers.names import acronyms
from analyzers.names.body import read_heading, read_location
from analyzers.names.body_words import LONGEST_ACRONYM, Word, senses
from analyzers.names.glossary import is_translated
from analyzers.spelling.initials import begins
from api.matching.kinds.body.meanings import UNTELLING, Meanings, Way
from indexer.entry import Entry, Form


class Heading(NamedTuple):
    """One form of a record, with the record's qualifiers."""

    words: list[Word]
    by_stem: dict[str, list[int]]
    telling: list[int]
    initials: frozenset[str]
    acronyms: list[int]
    shortened: bool
    """One of its telling words is closed with a full stop."""


class Pair(NamedTuple):
    cost: float
    way: Way | Literal["acronym"]
    asked: Sequence[int]
    held: Sequence[int]


def heading_of(entry: Entry, form: Form) -> Heading:
    return _heading(form, entry.context, entry.heading, entry.type != "other")


@lru_cache(maxsize=1024)
def _location(label: str) -> list[Word]:
    return read_location(label)


@lru_cache(maxsize=6144)
def _heading(form: Form, context: tuple[str, ...], heading: str, addressed: bool) -> Heading:
    words = read_heading(form.text, form.term, form.words, form.head, addressed)
    for label in context:
        one = label.partition("|")[0]
        # A qualifier in capitals is the body's acronym, not its place.
        words += _location(one.upper() if one.upper() in heading else one)
    by_stem: dict[str, list[int]] = {}
    telling = [at for at, word in enumerate(words) if word.role not in UNTELLING]
    for at in telling:
        for one in senses(words[at]):
            by_stem.setdefault(one, []).append(at)
    own = [at for at in telling if words[at].role == "acronym" and words[at].part != "form"]
    shortened = any(words[at].token.dotted for at in telling)
    return Heading(words, by_stem, telling, frozenset(acronyms.initials(words)), own, shortened)


def align(words: Sequence[Word], meanings: Meanings, as_acronyms: dict[int, list[str]], heading: Heading) -> list[Pair]:
    """The longest and cheapest meanings first, each word used once; then what no look-up finds."""
    held, by_stem = heading.words, heading.by_stem
    options, plain = [], set()
    for one in by_stem.keys() & meanings.by_stem.keys():
        for meaning in meanings.by_stem[one]:
            cost, way, asked, stems = meaning
            if len(stems) == 1 or all(map(by_stem.__contains__, stems)):
                word = words[asked[0]]
                elsewhere = word.part not in [held[at].part for at in by_stem[stems[0]]]
                options.append((cost - len(asked) - len(stems) + 1.5 * elsewhere + 9 * (word.part == "form"), meaning))
                if way == "own" and not is_translated(word.text):
                    plain.add(asked[0])
    options.sort()
    said = {words[at].stem for at in plain}
    pairs: list[Pair] = []
    asked_used: set[int] = set()
    held_used: set[int] = set()
    for _, (cost, way, asked, stems) in options:
        # `Российской Федерации` is `России` only where the record lacks the very words.
        says_more = len(stems) > len(asked) and words[asked[0]].stem in stems and not said.issuperset(stems)
        if way != "own" and plain.issuperset(asked) and not says_more:
            continue
        if not asked_used.isdisjoint(asked):
            continue
        word, taken = words[asked[0]], []
        for one in stems:
            # An address may repeat the town that the name holds.
            free = by_stem[one]
            if not held_used.isdisjoint(free) and word.part != "address":
                free = [at for at in free if at not in held_used]
            if not free:
                break
            taken.append(free[0] if len(free) == 1 else min(free, key=lambda at: held[at].part != word.part))
        else:
            if _may_pair(word, held[taken[0]], way):
                is_short = way == "own" and word.token.dotted and held[taken[0]].text[:-1].startswith(word.text)
                pairs.append(Pair(cost, "abbreviation" if is_short else way, asked, taken))
                asked_used.update(asked)
                held_used.update(taken if word.part != "address" or held[taken[0]].part == "address" else ())
    if as_acronyms or heading.acronyms:
        _pair_acronyms(words, as_acronyms, heading, pairs, asked_used, held_used)
    if heading.shortened or meanings.shortened:
        _pair_shortened(words, heading, pairs, asked_used, held_used)
    return pairs


def _may_pair(word: Word, other: Word, way: Way) -> bool:
    """A shared stem may be chance: `State` and `статистики`, `Far` and `им. Даля`, `МАДИ` and `МАДО`."""
    if way != "own":
        return other.part != "dedication" or word.role == "subject" or not is_translated(word.text)
    if word.role == other.role == "acronym" and len(word.text) <= LONGEST_ACRONYM:
        return acronyms.letters(other.text) in map(str.lower, acronyms.spellings(word.token.written))
    return not (word.role in ("status", "kind") and other.role == "subject" and is_translated(word.text))


def _pair_acronyms(
    words: Sequence[Word],
    as_acronyms: dict[int, list[str]],
    heading: Heading,
    pairs: list[Pair],
    asked_used: set[int],
    held_used: set[int],
) -> None:
    held = heading.words
    for at, spellings in as_acronyms.items():
        if spellings[0][:1].lower() not in heading.initials:
            continue
        free = [one for one in range(len(held)) if one not in held_used]
        found = [spelt for acronym in spellings if (spelt := acronyms.spell_out(acronym, held, free))]
        # A record may give its acronym beside the words that it is made of.
        if found and (at not in asked_used or not min(found).oddness):
            pairs.append(Pair(min(found).oddness, "acronym", (at,), min(found).words))
            asked_used.add(at)
            held_used.update(min(found).words)
    if len(words) - len(asked_used) < 2:
        return
    for at in heading.acronyms:
        word = held[at]
        if at not in held_used:
            free = [one for one in range(len(words)) if one not in asked_used and words[one].part != "form"]
            if spelt := acronyms.spell_out(acronyms.letters(word.token.written), words, free):
                pairs.append(Pair(spelt.oddness + 1, "acronym", spelt.words, (at,)))
                asked_used.update(spelt.words)
                held_used.add(at)


def _pair_shortened(
    words: Sequence[Word], heading: Heading, pairs: list[Pair], asked_used: set[int], held_used: set[int]
) -> None:
    """A word cut short and closed with a full stop, on either side."""
    left = [at for at in heading.telling if at not in held_used]
    for asked, word in enumerate(words):
        if asked not in asked_used and (heading.shortened or word.token.dotted) and word.role not in UNTELLING:
            for at in left:
                other = heading.words[at]
                short, full = (word, other) if len(word.text) < len(other.text) else (other, word)
                if at not in held_used and short.is_cut_short and begins(full.text, short.text):
                    pairs.append(Pair(0.5, "abbreviation", (asked,), (at,)))
                    held_used.add(at)
                    break
