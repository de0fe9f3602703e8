"""A title as an item of a list: it is searched for the names inside it, and may have several."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from api.catalogue import Catalogue
from api.finding.types import Mention
from api.lists.source import Question
from api.lists.verdicts import CANDIDATES, WORTH_A_LOOK, Candidate, Finding, Verdict
from api.matching.rounds import finish
from api.matching.types import Query, Result
from indexer.entry import Entry
from indexer.messages import say


@dataclass
class TitleQuestion(Question):
    title: Query
    queries: Sequence[Query] = ()
    names: list[Candidate] = field(default_factory=list)
    """Set by `read_titles`: the doubtful ones first, since those are for a person to choose from."""

    def take(self, mentions: Sequence[Mention], catalogue: Catalogue) -> None:
        found: dict[str, Candidate] = {}
        for mention in sorted(mentions, key=lambda mention: not mention.results[0].match):
            for result in _worth_a_look(mention.results):
                reason = say("“{}”: {}", mention.text, result.reason)
                named = Candidate.of(result)._replace(reason=reason, mention=mention.text, sure=result.match)
                found.setdefault(result.id, named)
        self.names = sorted(found.values(), key=lambda name: name.sure)

    def judge(self, results: Sequence[Sequence[Result]], entries: Mapping[str, Entry]) -> Finding:
        if not self.names:
            return Finding("none", say("no name was found in the text"))
        verdict: Verdict = "match" if all(name.sure for name in self.names) else "doubtful"
        return Finding(verdict, " | ".join(name.reason for name in self.names), tuple(self.names))


def _worth_a_look(results: Sequence[Result]) -> Sequence[Result]:
    if results[0].match:
        return results[:1]
    if not results[0].exact and sum(result.score for result in results) < WORTH_A_LOOK:
        return []
    return [one for one in results[:CANDIDATES] if not one.conflict and one.score >= results[0].score / 10]


def read_titles(catalogue: Catalogue, questions: Sequence[Question]) -> None:
    if titled := [question for question in questions if isinstance(question, TitleQuestion)]:
        found = finish(catalogue.finding([question.title for question in titled]))
        for question, mentions in zip(titled, found, strict=True):
            question.take(mentions, catalogue)
