"""Decides whether a record of another authority file is one of ours.

Most records of a foreign file have no counterpart, and many have a namesake, so a sure match of the name is not
enough: something else must agree, and nothing may disagree.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from analyzers.identifiers import SCHEMES, decode_identifier, unmistakable
from analyzers.spelling.scripts import is_cyrillic
from analyzers.text import words
from api.lists.choices import Choices
from api.lists.source import Question
from api.lists.verdicts import CANDIDATES, WORTH_A_LOOK, Finding, finding_of
from api.matching.limits import MAX_IDENTIFIERS, MAX_QUERY_LENGTH
from api.matching.types import Query, Result
from indexer.entry import Entry
from indexer.messages import say
from indexer.records.model import Authority, Name, Variant

VARIANTS_ASKED = 8
PARENTS_ASKED = 3
DISTINCTIVE_WORDS = 3
"""A name of this many full words is seldom shared: a surname, a forename and a patronymic; a body's full title."""

_CONFIRMING = ("dates_agree", "nearby", "agrees_")
_REFUTING = ("dates_conflict", "far_away")


@dataclass(slots=True)
class PairQuestion(Question):
    queries: Sequence[Query]
    """The heading first."""
    heading: Name

    def judge(self, results: Sequence[Sequence[Result]], entries: Mapping[str, Entry]) -> Finding:
        found = [
            (result, query)
            for query, some in zip(self.queries, results, strict=True)
            for result in some
            if result.score >= WORTH_A_LOOK or not result.conflict
        ]
        found.sort(
            key=lambda pair: (not pair[0].match, pair[1] is not self.queries[0] and pair[0].match, -pair[0].score)
        )
        best: dict[str, Result] = {}
        for result, _ in found:
            best.setdefault(result.id, result)
        finding = finding_of(list(best.values())[:CANDIDATES], say("no record is close enough"))
        if finding.verdict == "none":
            return finding
        top, query = found[0]
        if query is not self.queries[0]:
            finding = finding.remark(say("by the form “{}”", query.text))
        if not top.match:
            return finding
        sure = [(result, query) for result, query in found if result.match]
        by_heading = query is self.queries[0]
        # What is a variant there may be a linked record here, as a town's former name is.
        same = {top.id, *(link.id for link in top.see_also if by_heading)}
        if any(result.id not in same for result, _ in sure):
            return finding.doubt(say("its forms lead to different records"))
        sure = [(result, query) for result, query in sure if result.id == top.id]
        is_refuted = any(_has_reason(result, _REFUTING) for result in results[0] if result.id == top.id)
        if any(reason.code in ("identifier", "id", "remembered") for reason in top.reasons) and not is_refuted:
            return finding
        is_narrowed = bool(self.heading.subdivisions) and not (by_heading and top.exact)
        if is_narrowed or any(_refutes(result) for result in results[0] if result.id == top.id):
            return finding.doubt(say("the heading itself does not fit"))
        return finding if self._is_confirmed(sure) else finding.doubt(say("nothing but the name speaks for the pair"))

    def _is_confirmed(self, sure: Sequence[tuple[Result, Query]]) -> bool:
        if any(_has_reason(result, _CONFIRMING) for result, _ in sure):
            return True
        if self.queries[0].type == "place":
            # A file that qualifies its homonyms leaves only the well-known places bare.
            is_bare = not self.heading.qualifiers and not self.queries[0].within
            return is_bare and any(result.exact for result, _ in sure)
        return any(_is_distinctive(result.matched) and _is_distinctive(query.text) for result, query in sure)


def _has_reason(result: Result, codes: tuple[str, ...]) -> bool:
    return any(reason.code.startswith(codes) for reason in result.reasons)


def _refutes(result: Result) -> bool:
    # Foreign headings translate forenames, as in `Tolstoy, Leo`; there the dates decide.
    return _has_reason(result, _REFUTING) or (result.conflict and not _has_reason(result, ("dates_agree",)))


def _is_distinctive(text: str) -> bool:
    return sum(len(word) > 2 and word.isalpha() for word in words(text.partition("(")[0])) >= DISTINCTIVE_WORDS


def _variant_order(variant: Variant) -> tuple[bool, bool, bool]:
    """Parallel headings first, then Russian forms, then other Cyrillic ones."""
    text = variant.name.name.casefold()
    return variant.kind != "parallel", not re.fullmatch(r"[а-яё\W\d]+", text), not is_cyrillic(text)


def _untitled(name: Name, authority: Authority) -> Name:
    """Titles and callings are in the other file's language, and a person's dates say more."""
    return name._replace(qualifiers=()) if authority.type == "person" and authority.heading.dates else name


def _variant_text(name: Name, heading: Name) -> str:
    """With the heading's qualifiers and dates, without which a variant would match any namesake."""
    missing = [*(() if name.qualifiers else heading.qualifiers), *filter(None, ["" if name.dates else heading.dates])]
    return f"{name.display} ({'; '.join(missing)})" if missing else name.display


def pair_question(authority: Authority, choices: Choices) -> PairQuestion:
    heading = _untitled(authority.heading, authority)
    # Former names, pseudonyms and acronyms may have records of their own in our file.
    variants = sorted((one for one in authority.variants if one.kind in ("variant", "parallel")), key=_variant_order)
    names = [_untitled(variant.name, authority) for variant in variants]
    texts = [text for name in names if len(text := _variant_text(name, heading)) <= MAX_QUERY_LENGTH]
    parents = [link.name.display for link in authority.links if link.kind == "broader" and not link.name.subdivisions][
        :PARENTS_ASKED
    ]
    # An agency's code that Sverka does not know may be a library system's default, the same in unrelated files.
    held = [*map(decode_identifier, authority.identifiers), unmistakable(authority.id)]
    numbers = tuple(one.cited for one in held if one and one.scheme in SCHEMES and not one.cancelled)
    queries = [
        Query(
            text,
            (*parents, *(choices.within or ())) if authority.type == "place" else (),
            authority.type,
            limit=CANDIDATES,
            coordinates=authority.coordinates,
            threshold=choices.threshold,
            identifiers=numbers[:MAX_IDENTIFIERS],
        )
        for text in dict.fromkeys([heading.display, *texts[:VARIANTS_ASKED]])
    ]
    return PairQuestion(queries, heading)
