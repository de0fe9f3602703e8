"""A heading of any type, located as the file's convention requires."""

from collections.abc import Sequence

from analyzers.grammar.terms import find_terms, term_of
from analyzers.names.roles import label
from analyzers.text import words
from api.cataloguing.conventions import Convention
from api.cataloguing.forming.formed import Formed
from api.cataloguing.forming.knowledge import CAPITALS, COUNTRIES, REGIONAL_CENTRES, plain
from api.cataloguing.forming.organisations import form_organisation, looks_like_organisation
from api.cataloguing.forming.persons import form_person, is_surely_a_person, looks_like_person
from api.cataloguing.forming.places import form_place
from api.cataloguing.forming.writing import capital
from api.cataloguing.phrases import Phrase
from indexer.records.headings import read_heading
from indexer.records.model import EntityType, Name
from indexer.records.punctuation import clean


def form_heading(text: str, type: EntityType, convention: Convention) -> Formed:
    if type == "place":
        formed = form_place(text, convention)
    elif type == "person":
        formed = form_person(text)
    elif type == "organisation":
        formed = form_organisation(text)
    else:
        formed = Formed(read_heading(capital(clean(text)), "250", "rusmarc")._replace(display=""))
    return formed if words(formed.name.name) else Formed(Name("", clean(text)))


def evident_type(text: str) -> EntityType | None:
    """The type that the wording alone shows."""
    if is_surely_a_person(text) and not looks_like_organisation(text):
        return "person"
    place = form_place(text, "rusmarc")
    starts_with_term = any(span.start == 0 for span in find_terms(words(text))) and text[:1].islower()
    if place.name.term and term_of(place.name.term.partition(",")[0]) and starts_with_term:
        return "place"
    if looks_like_organisation(text):
        return "organisation"
    initials = any(len(word) == 2 and word.isupper() for word in text.replace(".", ". ").split())
    if Phrase("no_term") not in place.doubts and not (initials and looks_like_person(text)):
        return "place"
    return "person" if looks_like_person(text) else "place" if place.locations and "," in text else None


def needs_no_location(name: Name, locations: Sequence[str]) -> bool:
    """Countries, regions and regional centres get none, unless the source means a namesake elsewhere."""
    own = plain(name.name)
    given = {label(location).partition("|")[0] for location in locations}
    spans = find_terms(words(f"{name.name} {name.term}"))
    term = spans[-1].terms[0] if spans else None
    if term and term.kind == "area":
        return term.family in ("state", "region")
    if term and term.name != "город" and name.term:
        return False
    if own in REGIONAL_CENTRES:
        return given <= {"россия", *map(plain, REGIONAL_CENTRES[own].split("/"))}
    if own in CAPITALS:
        return given <= {plain(country) for country in CAPITALS[own].split("/")}
    return own in COUNTRIES and not name.term


def is_small(name: Name) -> bool:
    """Whether its term shows a place that needs a location even with no homonym."""
    spans = find_terms(words(name.term or name.name))
    term = spans[0].terms[0] if spans else None
    if term is None or term.name == "город":
        return False
    return term.kind in ("settlement", "street") or term.family in ("district", "parish")
