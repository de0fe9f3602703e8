"""Says why a record was found, in a cataloguer's words."""

from collections.abc import Iterable
from functools import lru_cache
from typing import get_args

from analyzers.spelling.likeness import Likeness, Way, spelling_habit
from analyzers.spelling.scripts import is_cyrillic
from api.matching.context import Surrounding, Verdict
from api.matching.types import Note, Reason
from api.messages import Language, translation
from indexer.entry import Form
from indexer.messages import N_

_PHRASES = {
    "id": N_("record id"),
    "remembered": N_("remembered: a person chose this record for this name"),
    "remembered_none": N_("remembered: a person found this record wrong for this name"),
    "identifier": N_("identifier {}"),
    "identifier_cancelled": N_("cancelled identifier {}"),
    "identifier_shared": N_("several records have the identifier {}"),
    "identifier_unclear": N_("nothing says whose number {} is, so it may be a coincidence"),
    "identifier_not_name": N_("the query does not fit the identified record"),
    "identifier_differs": N_("the record has another identifier, {}"),
    "identifier_of_another": N_("{} identifies another record"),
    "identifier_unknown": N_("no record has the identifier {}"),
    "unknown_property": N_("unknown property {} was not used"),
    "unreadable_value": N_("unreadable value {} was not used"),
    "second_value": N_("second value {} was not used"),
    "heading": N_("same name"),
    "words": N_("words agree"),
    "variant": N_("variant {}"),
    "parallel": N_("parallel heading {}"),
    "earlier": N_("former name {}"),
    "later": N_("later name {}"),
    "acronym": N_("acronym {}"),
    "pseudonym": N_("pseudonym {}"),
    "real_name": N_("real name {}"),
    "romanised": N_("romanised"),
    "other_script": N_("written in another script"),
    "german": N_("German spelling"),
    "french": N_("French spelling"),
    "polish": N_("Polish spelling"),
    "dutch": N_("Dutch spelling"),
    "nordic": N_("Nordic or Dutch spelling"),
    "baltic": N_("Baltic spelling"),
    "turkish": N_("Turkic spelling"),
    "ukrainian": N_("Ukrainian or Belarusian reading"),
    "scholarly": N_("scholarly or Czech spelling"),
    "iso9": N_("ISO 9"),
    "gost": N_("romanised as in GOST 7.79 B"),
    "loose_romanisation": N_("unusual spelling of {}"),
    "spelling": N_("another spelling of {}"),
    "typo": N_("misspelling of {}"),
    "inflection": N_("inflected"),
    "ending": N_("different ending from {}"),
    "adjective": N_("adjective and noun"),
    "abbreviation": N_("abbreviation"),
    "initial": N_("initials agree"),
    "translation": N_("translation or synonym"),
    "number": N_("number written otherwise"),
    "joined": N_("words joined or split"),
    "layout": N_("wrong keyboard layout"),
    "look-alike": N_("look-alike letters"),
    "word_order": N_("other word order"),
    "missing_word": N_("part of a longer name"),
    "missing_formal": N_("short form"),
    "missing_name_term": N_("part of a longer name"),
    "missing_part": N_("the record is only a part of this"),
    "missing_surname": N_("surname not given"),
    "missing_forenames": N_("surname only"),
    "missing_patronymic": N_("patronymic or middle name not given"),
    "skipped_forename": N_("first name not given"),
    "missing_number": N_("number not given"),
    "extra_word": N_("not every word is in the record"),
    "extra_forename": N_("the record has no patronymic"),
    "extra_number": N_("the record has no such number"),
    "name_conflict": N_("forename, patronymic or surname differs"),
    "sex_conflict": N_("one is a woman's name, the other a man's"),
    "may_be_a_woman": N_("may be a woman's name, not another case of this one"),
    "generation_agrees": N_("elder or younger agrees"),
    "generation_conflict": N_("one is the elder, the other the younger"),
    "extra_generation": N_("the record does not say elder or younger"),
    "missing_generation": N_("elder or younger not given"),
    "short_forename": N_("short form of the forename"),
    "national_forename": N_("the forename as another language has it"),
    "extra_surname": N_("the record lacks a part of the surname"),
    "number_conflict": N_("number differs"),
    "place_conflict": N_("the town or region differs"),
    "subject_conflict": N_("a distinguishing word differs"),
    "dedication_conflict": N_("named after someone else"),
    "parent_conflict": N_("the parent body differs"),
    "dedication_agrees": N_("named after the same person"),
    "extra_branch": N_("the query names a branch, and the record does not"),
    "extra_unit": N_("the query names a unit of this body"),
    "branch_of_whom": N_("the record is a branch, and the query does not say of what"),
    "common_noun": N_("the heading does not say whose body it is"),
    "term_same": N_("term agrees"),
    "term_class": N_("similar term"),
    "term_other_area": N_("another kind of region or district"),
    "term_different": N_("another kind of thing"),
    "term_narrows": N_("the record lacks the term"),
    "word_in_context": N_("qualifier agrees"),
    "agrees_region": N_("region agrees"),
    "agrees_district": N_("district agrees"),
    "agrees_parish": N_("municipality agrees"),
    "agrees_place": N_("location agrees"),
    "contradicts": N_("not in {}"),
    "unknown": N_("{} is not in the file"),
    "unplaced": N_("the record does not mention {}"),
    "humble_namesake": N_("named after a better-known place"),
    "named_after": N_("may be a village named after this place"),
    "other_suffix": N_("another suffix makes another name"),
    "another_place": N_("the name of another place"),
    "former_name": N_("a former or loose name that the record lacks"),
    "demonym": N_("the name of its people"),
    "district_of_city": N_("may be a district of this city"),
    "direction_in_name": N_("the direction is a word of the record's name"),
    "dates_agree": N_("dates agree"),
    "dates_conflict": N_("dates differ"),
    "not_a_person": N_("years of life were given, but this is not a person"),
    "period_unstated": N_("the record is not limited to that period"),
    "nearby": N_("coordinates agree"),
    "far_away": N_("far from the coordinates"),
    "in_use": N_("heading in use in {}"),
    "in_use_unclear": N_("which heading was in use in {} is not recorded"),
    "renamed": N_("also catalogued as {}"),
    "replaces": N_("replaces the deleted heading {}"),
    "deleted": N_("deleted record"),
    "explanatory": N_("explanatory record"),
    "ordinary_word": N_("may be a common word here"),
    "longer_name": N_("may be part of a longer name"),
    "other_kind": N_("may be the name of another kind of thing here"),
    "unlocated": N_("nothing in the text says that this small place is meant"),
    "named_in_full": N_("named in full elsewhere in the text"),
    "rival": N_("another record fits about as well"),
    "cut_short": N_("the query was too long to weigh in full"),
}
_NAMES_THE_WORD = ("spelling", "typo", "ending")
_LOOSE = 5.0
_SAID_OF_WORDS = frozenset([*get_args(Way), "variant"])
"""Evidence that the notes of the form and of its words tell in more detail."""


@lru_cache(maxsize=1024)
def reason(code: str, language: Language, detail: str | int = "") -> Reason:
    return Reason(code, translation(language).wording(_PHRASES[code]).format(detail))


def notes_of_form(form: Form) -> list[Note]:
    return [] if form.kind == "heading" else [(form.kind, form.text)]


def notes_of_words(pairs: Iterable[tuple[str, str, Likeness]]) -> list[Note]:
    """How each word of the query differs from the record's word that it stands for."""
    found: list[Note] = []
    habits = []
    for typed, word, (cost, way) in pairs:
        if way == "romanised" and not is_cyrillic(word):
            found.append(("other_script", ""))
        elif way == "romanised":
            habits.append(spelling_habit(typed, word))
            found += [("loose_romanisation", word.capitalize())] if cost > _LOOSE else []
        elif way != "exact":
            found.append((way, word.capitalize() if way in _NAMES_THE_WORD else ""))
    if habits:
        found.append((next(filter(None, habits), "romanised"), ""))
    return found


def notes_of_evidence(pieces: Iterable[tuple[str, float]]) -> list[Note]:
    """A piece of evidence is told if there is a sentence under its name."""
    return [(piece, "") for piece, value in pieces if value and piece in _PHRASES and piece not in _SAID_OF_WORDS]


def notes_of_verdicts(verdicts: Iterable[tuple[Surrounding, Verdict]]) -> list[Note]:
    return [
        (said.standing, place.text) for place, said in verdicts if said.standing != "agrees" and said.level != "parish"
    ]
