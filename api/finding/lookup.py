"""Puts a stretch of a text to the matcher, and says whether a record explains it."""

from collections.abc import Sequence
from typing import NamedTuple

from analyzers.grammar.known_places import mentions
from analyzers.grammar.terms import TERMS
from api.finding.spans import Span
from api.finding.words import Text, Word
from api.matching.deciding import decide
from api.matching.kinds.base import Candidate
from api.matching.lexicon import Reach
from api.matching.matcher import Matcher, find_candidates
from api.matching.recent import Recent
from api.matching.rounds import Task, gather
from api.matching.types import Query, Result

_REMEMBERED = 2048
_CREDIBLE = {"place": -2.0, "person": -5.0, "organisation": -1.5}
"""The least log-odds of a record whose name the text does not give exactly."""
_CREDIBLE_OF_A_WORD = 0.5
"""For a body, since almost any word is an acronym or a relative of some body's name."""
_CREDIBLE_IF_WHOLE = -4.0
"""A small file lacks most things, so the matcher is slow to believe any near miss in it."""
_TERM_LEFT_OUT = 3.0
_LEFT_OVER = (
    *("extra_word", "extra_number", "extra_kind", "extra_unit", "extra_branch", "missing_part"),
    *("split_unconfirmed", "term_narrows", "word_in_context", "adjective_in_context"),
)
"""Evidence that the words name something other than the record."""
_OF_THE_SAME_STEM = ("adjective", "ending", "name_changed")
"""`Александр` and `Александринский театр`."""


class Answer(NamedTuple):
    results: list[Result]
    score: float = 0.0
    """The log-odds of the best candidate."""
    complete: bool = False
    explained: bool = False
    """Every word asked is borne out."""


class Found(NamedTuple):
    span: Span
    results: list[Result]
    score: float
    located: bool = False
    """The text says where it lies, and the record agrees."""


class Lookup:
    """Belongs to one snapshot."""

    def __init__(self, matcher: Matcher) -> None:
        self._matcher = matcher
        self._answers: Recent[tuple[tuple[Query, ...], Reach], Answer] = Recent(_REMEMBERED)

    def explain(self, text: Text, spans: Sequence[Span], asked: Query) -> Task[Found | None]:
        """`spans` are one stretch of the text, taken for names of different types."""
        spans = [span for span in spans if span.settled] or spans
        run = text.words[spans[0].start : spans[0].end]
        queries = [
            Query(span.query, type=span.type, limit=asked.limit, threshold=asked.threshold, language=asked.language)
            for span in spans
        ]
        answer = yield from self.answer(tuple(queries), _reach(text, spans, run))
        if not answer.explained:
            return None
        first = answer.results[0]
        span = next(span for span in spans if span.type == first.type)
        least = _CREDIBLE[span.type]
        if answer.complete and (text.short or text.foreign or len(run) > 1) and not _is_a_mere_word(span, run):
            least = _CREDIBLE_IF_WHOLE
        elif span.type == "organisation" and len(run) == 1:
            least = _CREDIBLE_OF_A_WORD
        whole = answer.complete or not (span.type == "place" and (span.widened or run[0].sense.common))
        return Found(span, answer.results, answer.score) if first.exact or (whole and answer.score > least) else None

    def answer(self, queries: tuple[Query, ...], reach: Reach = Reach.FAR) -> Task[Answer]:
        """The queries' candidates compete, as those of one query with no type would."""
        if known := self._answers.get((queries, reach)):
            return known
        inquiries = [self._matcher.inquiry(query) for query in queries]
        found = yield from gather([one.budget.charge(find_candidates(one, reach)) for one in inquiries])
        best: dict[tuple[str, int], Candidate] = {}
        for one in sorted([one for some in found for one in some], key=lambda one: (-one.score, one.entry.id)):
            best.setdefault((one.entry.id, one.count), one)
        whole = not any(inquiry.budget.ran_out for inquiry in inquiries)
        candidates, query = _as_in_a_sentence(list(best.values())), queries[0]
        results = yield from decide(query, candidates, query.threshold or 0.0, whole)
        answer = Answer(results)
        if results:
            leader = next(one for one in candidates if one.count == 1)
            explained = _is_explained(leader) and results[0].type == leader.entry.type
            answer = Answer(results, leader.score, leader.is_complete(), explained)
        if whole:
            self._answers.put((queries, reach), answer)
        return answer


def _reach(text: Text, spans: Sequence[Span], run: Sequence[Word]) -> Reach:
    """A wide search is dear. It is for foreign words, typos, a place's adjective and a person with no surname."""
    strange = any(word.nameable and word.sense.unknown for word in run) and not all(one.widened for one in spans)
    personal = len(run) == 2 and run[0].sense.forename and (strange or run[1].sense.forename)
    adjective = len(run) == 1 and run[0].capital and run[0].sense.of_place
    return Reach.FAR if text.foreign or (strange and text.short) or personal or adjective else Reach.CLOSE


def _is_a_mere_word(span: Span, run: Sequence[Word]) -> bool:
    return span.type == "organisation" and len(run) == 1 and not (run[0].acronym or run[0].sense.body)


def _as_in_a_sentence(ranked: list[Candidate]) -> list[Candidate]:
    """A list leaves terms out, but a sentence that meant `штат США` or `Москва-река` would say so."""
    if len(ranked) > 1 and ranked[0].entry.type == "place" and ranked[0].is_exact():
        name = ranked[0].form.words
        famous = bool(mentions(tuple(name.split()))) and not _is_water(ranked[0])
        for one in ranked[1:]:
            if one.entry.type == "place" and (one.form.words.endswith(f" {name}") or (famous and _is_water(one))):
                one.score -= _TERM_LEFT_OUT
    return ranked


def _is_water(candidate: Candidate) -> bool:
    return candidate.form.term in TERMS and TERMS[candidate.form.term].kind == "water"


def _is_explained(leader: Candidate) -> bool:
    if leader.conflicts() or any(map(leader.has, _LEFT_OVER)):
        return False
    if leader.has("missing_surname"):
        return leader.has("forename_agrees") and (leader.has("patronymic_agrees") or leader.has("further_forename"))
    if (
        leader.entry.type != "organisation"
        or leader.has("kind_agrees")
        or (leader.has("exact") and " " in leader.form.words)
    ):
        return True
    return not any(map(leader.has, _OF_THE_SAME_STEM))
