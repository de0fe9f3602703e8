"""Write a name as a heading, a reference or a citing field: the inverse of `headings`."""

import re

from pymarc import Field, Indicators, Subfield

from indexer.records.headings import add_part, bracket
from indexer.records.model import EntityType, Flavour, Name
from indexer.records.punctuation import is_dates, read_place
from indexer.records.tags import PERIOD_CODE, ending_of

Pairs = list[tuple[str, str]]

_ADJECTIVE = re.compile(r"(?:ый|ий|ой|ая|яя|ое|ее|ые|ие|[оеё]во?|ино?)$")
_INITIALS = re.compile(r"(?:[^\W\d]{1,2}\.[ -]*|[a-zа-я]++ *)+")


def name_field(name: Name, type: EntityType, flavour: Flavour, tag: str) -> Field:
    """The field with `tag` that holds the name. `name.display` may be empty: the parts are enough."""
    rusmarc = flavour == "rusmarc"
    ending = ending_of(tag, flavour)
    indicators = "  "
    if type == "place" and rusmarc and ending == "19":
        indicators, pairs = "0 ", _structured_place(name)
    elif type == "place":
        pairs = [("a", place_text(name, flavour))]
    elif type == "person":
        has_surname = bool(name.forenames) or not (name.numeral or name.qualifiers or " " in name.name)
        indicators = f" {has_surname:d}" if rusmarc else f"{has_surname:d} "
        pairs = _rusmarc_person(name) if rusmarc else _marc21_person(name)
    elif type == "organisation" and rusmarc:
        is_event = bool(name.numeral) or (bool(name.dates) and not re.search("[-–]", name.dates))
        indicators, pairs = f"{is_event:d}2", _rusmarc_body(name, is_event)
    elif type == "organisation":
        indicators, pairs = "2 ", _marc21_body(name, is_event=ending == "11")
    else:
        text = _with_term(name) + bracket([*name.qualifiers, name.dates])
        pairs = [("a", text), *(("i" if rusmarc else "p", part) for part in name.parts)]
    pairs += [(PERIOD_CODE[flavour] if is_dates(text) else "x", text) for text in name.subdivisions]
    if not rusmarc and tag[0] == "6":
        indicators = indicators[0] + "4"  # no thesaurus is named
    return make_field(tag, indicators, pairs)


def make_field(tag: str, indicators: str, pairs: Pairs) -> Field:
    """A data field, without the subfields that are empty."""
    return Field(tag, Indicators(*indicators), [Subfield(code, value) for code, value in pairs if value])


def place_text(name: Name, flavour: Flavour) -> str:
    """A place in one string. MARC 21 separates locations by commas and RUSMARC by semicolons."""
    if name.display and read_place(name.display) == name:
        return name.display  # as catalogued, with each qualifier beside its own part
    text = _with_term(name)
    if _is_route(name):
        first_term, _, terms = name.term.partition(", ")
        text = ", ".join(filter(None, [name.name, first_term])) + " – "
        text += ", ".join(filter(None, [name.parts[0], first_term, terms]))
    qualifiers = bracket([*name.qualifiers, name.dates], "; " if flavour == "rusmarc" else ", ")
    text += qualifiers
    for part in name.parts[_is_route(name) :]:
        text = add_part(text, part)
    return text


def initials(forenames: str) -> str:
    """`Жан-Поль` gives `Ж.-П.`, and `Оноре де` gives `О. де`."""
    return " ".join(
        "-".join(piece[0] + "." if piece[:1].isupper() else piece for piece in word.split("-"))
        for word in re.sub(r"\.(?=\w)", ". ", forenames).split()
    )


def punctuate_event(number: str, date: str, places: list[str]) -> Pairs:
    """MARC 21's `$n(3 :$d1999 :$cTomsk)`."""
    pairs = [pair for pair in [("n", number), ("d", date), ("c", "; ".join(places))] if pair[1]]
    return [
        (code, ("(" if position == 0 else "") + value + (")" if position == len(pairs) - 1 else " :"))
        for position, (code, value) in enumerate(pairs)
    ]


def end_with_stop(pairs: Pairs) -> None:
    """MARC 21 writes the full stop that comes before a unit or a title."""
    if pairs and not pairs[-1][1].endswith((".", "-", "?")):
        pairs[-1] = (pairs[-1][0], pairs[-1][1] + ".")


def _with_term(name: Name) -> str:
    return f"{name.name}, {name.term}" if name.term else name.name


def _is_route(name: Name) -> bool:
    return bool(name.parts) and f" – {name.parts[0]}" in name.display


def _structured_place(name: Name) -> Pairs:
    *proper, last = name.name.split(" ")
    inverted = bool(proper) and last.islower() and proper[0].istitle() and not any(map(_ADJECTIVE.search, proper[-1:]))
    pairs = [("a", " ".join(proper)), ("g", last)] if inverted else [("a", name.name)]
    terms = [("h", term) for term in name.term.split(", ")]
    if _is_route(name):
        pairs += [terms[0], ("a", name.parts[0])]
    pairs += terms
    pairs += [("b", part) for part in name.parts[_is_route(name) :]]
    pairs += [("c" if qualifier[:1].islower() else "e", qualifier) for qualifier in name.qualifiers]
    return [*pairs, ("f", name.dates)]


def _rusmarc_person(name: Name) -> Pairs:
    only_initials = len(name.forenames) < 40 and "." in name.forenames and _INITIALS.fullmatch(name.forenames)
    return [
        ("a", name.name),
        ("b", name.forenames if only_initials else initials(name.forenames)),
        ("g", "" if only_initials else name.forenames),
        ("d", name.numeral),
        *(("c", title) for title in name.qualifiers),
        ("f", name.dates),
    ]


def _marc21_person(name: Name) -> Pairs:
    pairs = [("a", f"{name.name}, {name.forenames}" if name.forenames else name.name)]
    if name.numeral:
        pairs.append(("b", name.numeral))
    for code, value in [*(("c", title) for title in name.qualifiers), ("d", name.dates)]:
        if value:
            pairs[-1] = (pairs[-1][0], pairs[-1][1] + ",")
            pairs.append((code, value))
    return pairs


def _rusmarc_body(name: Name, is_event: bool) -> Pairs:
    pairs = [("a", _with_term(name)), *(("b", part) for part in name.parts)]
    if is_event:
        return [*pairs, ("d", name.numeral), ("f", name.dates), *(("e", place) for place in name.qualifiers)]
    return [*pairs, *(("c", qualifier) for qualifier in name.qualifiers), ("f", name.dates)]


def _marc21_body(name: Name, is_event: bool) -> Pairs:
    numbered = is_event or bool(name.numeral)
    pairs = [("a", _with_term(name) + ("" if numbered else bracket([*name.qualifiers, name.dates], " : ")))]
    for part in name.parts:
        end_with_stop(pairs)
        pairs.append(("e" if is_event else "b", part))
    return pairs + (punctuate_event(name.numeral, name.dates, list(name.qualifiers)) if numbered else [])
