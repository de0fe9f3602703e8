"""One place's name and term, put in the order of a heading."""

import re
from dataclasses import dataclass, field, replace

from analyzers.grammar.terms import Term, find_terms, term_of
from analyzers.spelling.scripts import is_cyrillic
from analyzers.text import words
from api.cataloguing.forming import grammar
from api.cataloguing.forming.knowledge import COUNTRIES, NOUN_NAMES, STATES, plain
from api.cataloguing.forming.writing import capital, proper, split_words
from api.cataloguing.phrases import Phrase

_LONGEST_TERM = 4
# On maps these abbreviations mean one thing, whatever else they can stand for.
_USUAL_MEANINGS = {"г": "город", "о": "остров", "м": "мыс", "пер": "переулок", "ст": "станция"}
_TERMS_OF_DISCOVERY = frozenset({"земля", "берег", "коса", "губа", "залив"})
_ADJECTIVE_ENDING = re.compile("(?:[ыио]й|[ая]я|[оеыи]е|[её]во|ово)$")
_FORMS_OF_STATE = ("республика", "королевство", "государство", "княжество")
_QUOTES = re.compile('[«»"„“”]')


@dataclass(frozen=True)
class Feature:
    name: str
    term: str = ""
    """Empty where the term is part of the name."""
    kind: Term | None = None
    direct: str = ""
    """The form that the rules turned down, if people will look under it."""
    doubts: list[Phrase] = field(default_factory=list)

    @property
    def text(self) -> str:
        return f"{self.name}, {self.term}" if self.term else self.name


def read_feature(text: str, case: str = "nomn") -> Feature:
    """`оз. Балатон` gives `Балатон, озеро`, and `Море Лаптевых` gives `Лаптевых море`."""
    phrase = ["имени" if word == "им." else word for word in split_words(_QUOTES.sub("", text))] or [text]
    whole = " ".join(_in_nominative(phrase, case))
    if plain(whole) in STATES:
        return Feature(STATES[plain(whole)], direct=whole)
    sizes = range(min(_LONGEST_TERM, len(phrase) - 1), 0, -1)
    leading = next((size for size in sizes if _is_term(phrase[:size], phrase[size:])), 0)
    trailing = next((size for size in sizes if _is_term(phrase[-size:], phrase[:-size])), 0)
    # In `Остров г.` and `Красное Село, г.` the abbreviation is the term, and the other word the name.
    if leading and not (trailing and phrase[-1].islower() and not phrase[0].islower()):
        return _after_term(phrase[:leading], phrase[leading:], case)
    if trailing:
        return _before_term(phrase[:-trailing], phrase[-trailing:], case)
    if len(phrase) > 1 and _is_unlisted_term(phrase[0], phrase[1:]):
        return _after_term(phrase[:1], phrase[1:], case)
    return Feature(proper(whole))


def spell_term(text: str, case: str = "nomn") -> tuple[str, Term | None, list[Phrase]]:
    """A term unabbreviated and in the nominative, what it is, and any doubt about it."""
    normalised = words(text)
    spans = find_terms(normalised)
    if not spans or spans[0].end - spans[0].start < len(normalised):
        return text.lower(), None, []
    terms = spans[0].terms
    if not spans[0].abbreviated:
        written = text.lower().rstrip(".").split()
        return " ".join(_in_nominative(written, case)) if is_cyrillic(text) else text, terms[0], []
    usual = next((term for term in terms if term.name == _USUAL_MEANINGS.get(normalised[0])), terms[0])
    others = ", ".join(term.name for term in terms if term is not usual)
    doubts = [Phrase("ambiguous_term", (text, usual.name, others))] if others and normalised != ["г"] else []
    return usual.name, usual, doubts


def _is_term(phrase: list[str], name: list[str]) -> bool:
    text = " ".join(phrase)
    if re.fullmatch(r"[А-ЯЁA-Z]\.?", text) and not " ".join(name).isupper() and text[0] not in "ГДПРХ":
        return False  # an initial, or `М.` for Малый
    return term_of(text) is not None and any(map(str.isalnum, "".join(name)))


def _is_unlisted_term(word: str, name: list[str]) -> bool:
    if grammar.lemma(word) in _TERMS_OF_DISCOVERY:
        return grammar.is_genitive(name)
    return word.islower() and name[0][0].isupper() and len(word) > 3 and grammar.known_as(word, "NOUN")


def _in_nominative(phrase: list[str], case: str) -> list[str]:
    return phrase if case == "nomn" else grammar.nominative(phrase, case)


def _after_term(written: list[str], name: list[str], case: str) -> Feature:
    term, kind, doubts = spell_term(" ".join(written), case)
    if not is_cyrillic(name[-1]) and not name[-1][0].isdigit():
        return Feature(proper(" ".join(name)), term, kind, doubts=doubts)
    if kind and kind.kind == "area" and term in _FORMS_OF_STATE and plain(" ".join(name)) in COUNTRIES:
        return Feature(" ".join(name), direct=f"{capital(term)} {' '.join(name)}")
    always_apart = kind is not None and (kind.kind == "settlement" or kind.family == "river")
    declined = case != "nomn" and (always_apart or grammar.known_as(name[-1], "Geox", case))
    text = proper(" ".join(_in_nominative(name, case) if declined else name))
    if not always_apart and not declined:
        describes = _ADJECTIVE_ENDING.search(name[-1]) and grammar.is_adjective(name[-1]) and _agrees(name[-1], term)
        if describes and term not in ("озеро", "гора"):
            return _prefer_noun(Feature(f"{text} {term}", "", kind, doubts=doubts), term)
        if not describes and grammar.is_genitive(name) and not (kind and kind.kind == "area"):
            return Feature(f"{capital(text)} {term}", "", kind, f"{capital(term)} {text}", doubts)
    return Feature(capital(text), term, kind, doubts=doubts)


def _agrees(adjective: str, term: str) -> bool:
    return plain(grammar.agreeing(adjective, term.split()[-1]) or "") == plain(adjective)


def _before_term(name: list[str], written: list[str], case: str) -> Feature:
    as_written = " ".join(written)
    term, kind, doubts = spell_term(as_written, case)
    if as_written == "АО" and not name[-1].endswith(("ая", "ой")):
        term, kind, doubts = spell_term("автономный округ")
    in_full = len(plain(as_written)) >= len(plain(term)) - 1
    if not is_cyrillic(as_written) and in_full:
        return Feature(proper(" ".join([*name, *written])), "", kind)
    if case != "nomn":
        governed = written if in_full else [grammar.in_case(term, case)]
        name = grammar.nominative([*name, *" ".join(governed).split()], case)[: len(name)]
    text = proper(" ".join(name))
    if kind and kind.kind == "settlement":
        if in_full and grammar.is_adjective(name[-1]) and (as_written.istitle() or _agrees(name[-1], term)):
            return Feature(f"{text} {capital(term) if as_written.istitle() else term}")  # Красное Село
        return Feature(text, term, kind, doubts=doubts)
    if grammar.is_adjective(name[-1]) or grammar.is_genitive(name):
        kept = capital(term) if as_written.istitle() and in_full else term
        return _prefer_noun(Feature(f"{text} {kept}", "", kind, doubts=doubts), term)
    return Feature(text, term, kind, doubts=doubts)


def _prefer_noun(feature: Feature, term: str) -> Feature:
    noun = NOUN_NAMES.get(plain(feature.name))
    if noun:
        return replace(feature, name=noun, term=term, direct=feature.name)
    if feature.kind and feature.kind.name == "озеро" and re.search("[сц]кое ", feature.name):
        return replace(feature, doubts=[*feature.doubts, Phrase("adjective", (feature.name,))])
    return feature
