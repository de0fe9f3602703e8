"""A submission with what its editor should know: how it stands to the records as they are now."""

from typing import Any

from api.catalogue import Catalogue
from api.cataloguing.candidates.content import question_of
from api.cataloguing.candidates.submission import OPEN, Actor, Submission
from api.cataloguing.check.verdict import check
from api.cataloguing.phrases import Phrase
from indexer.records.agencies import UNKNOWN


def reviewed(catalogue: Catalogue, one: Submission, actor: Actor) -> dict[str, Any]:
    similar, warnings = [], []
    if one.kind == "record" and one.state in OPEN:
        question = question_of(one.marc)
        answer = check(catalogue, question)
        similar = [found.result.as_json() for found in (answer.record, *answer.candidates) if found]
        fields = question.record.get_fields("810", "670") if question.record else ()
        unfilled = [field.tag for field in fields if UNKNOWN in field.get_subfields("a")]
        warnings = [*answer.warnings, *(Phrase("no_citation", (tag,)) for tag in unfilled)]
    told = [{"code": warning.code, "text": warning.text()} for warning in dict.fromkeys(warnings)]
    return one.as_json(actor) | {"similar": similar, "warnings": told}
