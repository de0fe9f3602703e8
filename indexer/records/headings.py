"""Take a heading field apart, and display it with catalogue punctuation."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING

from indexer.records.model import Flavour, Name
from indexer.records.punctuation import (
    clean,
    is_dates,
    read_body,
    read_place,
    split_bracket,
    split_qualifiers,
    trim,
    unbracket,
)
from indexer.records.tags import NAME_TITLE_ENDINGS, PERIOD_CODE, SUBDIVISION_CODES, ending_of

if TYPE_CHECKING:
    from pymarc import Field

Subfields = Sequence[tuple[str, str]]

NO_NAME = Name("", "")

# Letters that hold codes, instructions and roles, not the name.
_NOT_NAME: dict[Flavour, frozenset[str]] = {"rusmarc": frozenset("op"), "marc21": frozenset("iwu")}
_MARC21_ROLE = {"00": "e", "10": "e", "11": "j", "51": "e"}
_NUMBERED = re.compile(r"(.+) ([IVX]+)")


def parse_name(field: Field, flavour: Flavour, *, tag: str | None = None) -> Name:
    """Read a heading, a reference, or a field of a bibliographic record that cites one.

    `tag` stands in for the field's own, as for an 880. A field with no text gives an empty name.
    """
    ending = ending_of(tag or field.tag, flavour)
    subfields = field.subfields
    if len(subfields) == 1 and subfields[0][0] == "a":  # as most headings are
        return _read(flavour, ending, (subfields[0],))
    if flavour == "rusmarc" and ending in NAME_TITLE_ENDINGS and (work := embedded_work(field)):
        author, title = work
        name = _with_title(parse_name(author, flavour), [trim(clean(value)) for _, value in title.subfields])
        return _subdivide(name, [pair for pair in subfields if pair[0] in SUBDIVISION_CODES[flavour]], "z")
    skipped, subdividing = _NOT_NAME[flavour], SUBDIVISION_CODES[flavour]
    own: list[tuple[str, str]] = []
    subdivisions: list[tuple[str, str]] = []
    for code, value in subfields:
        if "a" <= code <= "z" and code not in skipped:
            if flavour == "marc21" and _MARC21_ROLE.get(ending) == code:
                continue
            (subdivisions if code in subdividing else own).append((code, value))
    name = _read(flavour, ending, tuple(own))
    return _subdivide(name, subdivisions, PERIOD_CODE[flavour]) if subdivisions else name


def embedded_work(field: Field) -> tuple[Field, Field] | None:
    """The author and the title that RUSMARC embeds in a heading, each after a $1 with its tag and indicators."""
    from pymarc import Field, Indicators, Subfield

    if not field.get("1") and field.get("t") and (field.get("g") or field.get("f")):  # a person's subfields, bare
        person = [one for one in field.subfields if one.code in "abcdfg"]
        return Field("200", None, person), Field("230", None, [Subfield("a", ". ".join(field.get_subfields("t")))])
    embedded: list[Field] = []
    for subfield in field.subfields:
        if subfield.code == "1" and re.match(r"[1-9]\d\d", subfield.value):
            embedded.append(Field(subfield.value[:3], Indicators(*subfield.value[3:5].replace("#", " ").ljust(2))))
        elif embedded and subfield.code in "abcdefghiklmnqrstuvw" and clean(subfield.value).strip(" ,.;:/="):
            embedded[-1].subfields.append(subfield)
    filled = [one for one in embedded if one.subfields]
    authors = [one for one in filled if ending_of(one.tag, "rusmarc") in ("00", "10", "15", "19", "20")]
    authors = [one for one in authors if one.tag[0] != "5"]  # a bibliographic record's 500 is a title
    titles = [one for one in filled if one not in authors]
    return (authors[0], titles[0]) if len(authors) == len(titles) == 1 else None


def read_heading(text: str, tag: str, flavour: Flavour) -> Name:
    """Read a heading that a note quotes as one string, taking it to be of the kind that `tag` names."""
    ending = ending_of(tag, flavour)
    if ending == "00":
        return _read("marc21", "00", (("a", text),))
    return _read(flavour, "15" if ending == "19" else ending, (("a", text),))


def bracket(items: Sequence[str], separator: str = "; ") -> str:
    """The items in brackets after a blank, or nothing where all are empty."""
    inside = separator.join(filter(None, items))
    return f" ({inside})" if inside else ""


def add_part(whole: str, part: str) -> str:
    if not whole:
        return part
    return f"{whole} {part}" if whole.endswith(".") else f"{whole}. {part}"


@lru_cache(maxsize=4096)  # thousands of places name the same parent
def _read(flavour: Flavour, ending: str, subfields: tuple[tuple[str, str], ...]) -> Name:
    cleaned = [(code, text) for code, value in subfields if (text := clean(value)).strip(" ,.;:/=")]
    if not cleaned:
        return NO_NAME
    name = _READERS[flavour].get(ending, _other)(cleaned)
    return name if name.name else _other(cleaned)


def _subdivide(name: Name, subfields: Subfields, period_code: str) -> Name:
    display, dates = name.display, name.dates
    subdivisions = []
    for code, value in subfields:
        text = trim(clean(value))
        if not text:
            continue
        if display and code == period_code and not dates and text.startswith("(") and is_dates(unbracket(text)):
            display, dates = f"{display} {text}", unbracket(text)  # when the name held, not a topic's period
        else:
            display = f"{display} – {text}" if display else text
            subdivisions.append(text)
    proper = name.name or (subdivisions.pop(0) if subdivisions else "")
    return name._replace(display=display, name=proper, dates=dates, subdivisions=tuple(subdivisions))


def _values(subfields: Subfields, codes: str) -> list[str]:
    return [trim(value) for code, value in subfields if code in codes]


def _bracketed(subfields: Subfields, codes: str) -> list[str]:
    return [text for code, value in subfields if code in codes and (text := unbracket(value))]


def _items(values: Sequence[str]) -> tuple[tuple[str, ...], str]:
    return split_qualifiers("; ".join(values)) if values else ((), "")


def _string_place(subfields: Subfields) -> Name:
    """215 and 151. Some libraries put the subfields of 219 in them."""
    if len(subfields) == 1:
        return read_place(trim(subfields[0][1]))
    return _structured_place(subfields)


def _marc21_place(subfields: Subfields) -> Name:
    if len(subfields) == 1:
        return read_place(trim(subfields[0][1]))
    return _structured_place([("c" if code == "g" else code, value) for code, value in subfields])


def _structured_place(subfields: Subfields) -> Name:
    """219, whose punctuation is left to the display."""
    head = NO_NAME
    display = name = ""
    terms: list[str] = []
    parts: list[str] = []
    for code, value in subfields:
        text = trim(value)
        if code == "a" and not name:
            head = read_place(text)
            display, name, parts = add_part(text, display) if display else text, head.name, [*head.parts, *parts]
            terms += [head.term] if head.term else []
        elif code in "ab":
            display = f"{display} – {text}" if code == "a" else add_part(display, text)
            parts.append(text)
        elif code == "g" and name:
            display += " " + text
            if parts:
                parts[-1] += " " + text
            else:
                name += " " + text
        elif code == "h":
            display = f"{display}, {text}" if display else text
            terms.append(text)
    written = _bracketed(subfields, "cen")
    qualifiers, stray_dates = _items(written)
    dates = ", ".join(_bracketed(subfields, "f"))
    return Name(
        display + bracket([*written, dates]),
        name,
        ", ".join(dict.fromkeys(terms)),
        parts=tuple(parts),
        qualifiers=head.qualifiers + qualifiers,
        dates=dates or stray_dates or head.dates,
    )


def _place_hierarchy(subfields: Subfields) -> Name:
    """260 runs from the country down to the town."""
    *above, name = [trim(value) for _, value in subfields]
    return Name(name + bracket(above, ", "), name, qualifiers=tuple(above))


def _split_person(text: str) -> tuple[str, str, str, tuple[str, ...], str]:
    """The surname, forenames, numeral, titles and dates that one string may hold."""
    text, titles, dates = split_bracket(text)
    name, *rest = [piece.strip() for piece in text.split(",") if piece.strip()] or [text]
    if rest and is_dates(rest[-1]):
        dates = rest.pop()
    numbered = _NUMBERED.fullmatch(name)
    name, numeral = numbered.groups() if numbered and numbered[2] != "X" else (name, "")
    forenames = rest.pop(0) if rest and not numeral else ""
    return name, forenames, numeral, (*rest, *titles), dates


def _rusmarc_person(subfields: Subfields) -> Name:
    entry = " ".join(_values(subfields, "a"))
    name, inline_forenames, inline_numeral, inline_titles, inline_dates = _split_person(entry)
    forenames = " ".join(_bracketed(subfields, "g") or _values(subfields, "b"))
    numeral = " ".join(_values(subfields, "d"))
    titles = _bracketed(subfields, "c")
    dates = ", ".join(_bracketed(subfields, "f"))
    display = ", ".join(filter(None, [f"{entry} {numeral}".strip(), forenames])) + bracket([*titles, dates])
    return Name(
        display,
        name,
        forenames=forenames or inline_forenames,
        numeral=numeral or inline_numeral,
        qualifiers=(*inline_titles, *titles),
        dates=dates or inline_dates,
    )


def _split_title(subfields: Subfields) -> tuple[Subfields, list[str]]:
    """The subfields of the author, and the parts of the title that follows."""
    start = next((index for index, (code, _) in enumerate(subfields) if code == "t"), len(subfields))
    return subfields[:start], [trim(value) for _, value in subfields[start:]]


def _with_title(name: Name, title: list[str]) -> Name:
    if not title:
        return name
    display = name.display
    for part in title:
        display = f"{display} {part}" if part.startswith("(") else add_part(display, part)
    return name._replace(display=display, parts=(*name.parts, *title))


def _marc21_person(subfields: Subfields) -> Name:
    subfields, title = _split_title(subfields)
    display = " ".join(_values(subfields, "a"))
    name, forenames, inline_numeral, inline_titles, inline_dates = _split_person(display)
    if len(subfields) == 1:
        return _with_title(Name(display, name, "", forenames, inline_numeral, (), inline_titles, inline_dates), title)
    for code, value in subfields:
        if code in "bcdqg":
            text = trim(value)
            display += f" {text}" if code == "b" or text.startswith("(") else f", {text}"
    fuller = " ".join(_bracketed(subfields, "q"))
    person = Name(
        display,
        name,
        forenames=fuller if len(fuller.split()) >= len(forenames.split()) and fuller else forenames,
        numeral=" ".join(_values(subfields, "b")) or inline_numeral,
        qualifiers=(*inline_titles, *_bracketed(subfields, "cg")),
        dates=next(iter(_bracketed(subfields, "d")), inline_dates),
    )
    return _with_title(person, title or _values(subfields, "k"))


def _body(subfields: Subfields, units: str, inverted: str, places: str, number: str, date: str) -> Name:
    """An organisation or an event; the arguments give the flavour's subfield codes."""
    subfields, title = _split_title(subfields)
    entry = " ".join(_values(subfields, "a" + inverted))
    head = read_body(entry)
    display, parts, qualifiers = entry, list(head.parts), list(head.qualifiers)
    pending: list[str] = []
    for code, value in subfields:
        if code in units:
            display = add_part(display + bracket(pending), trim(value))
            pending = []
            unit, unit_qualifiers, _ = split_bracket(trim(value))
            parts.append(unit)
            qualifiers += unit_qualifiers
        elif code in places + number + date:
            pending.append(unbracket(value))
    located, stray_dates = _items(_bracketed(subfields, places))
    body = Name(
        display + bracket(pending),
        head.name,
        head.term,
        numeral=" ".join(_bracketed(subfields, number)),
        parts=tuple(parts),
        qualifiers=(*qualifiers, *located),
        dates=", ".join(_bracketed(subfields, date)) or head.dates or stray_dates,
    )
    return _with_title(body, title)


def _other(subfields: Subfields) -> Name:
    """Titles, topics and local headings: the first subfield is the name, and the rest narrow it."""
    first, *rest = [trim(value) for _, value in subfields]
    name, qualifiers, dates = split_bracket(first)
    return _with_title(Name(first, name, qualifiers=qualifiers, dates=dates), rest)


def _family(subfields: Subfields) -> Name:
    name = " ".join(_values(subfields, "a"))
    qualifiers, dates = _bracketed(subfields, "cd"), ", ".join(_bracketed(subfields, "f"))
    return Name(name + bracket([*qualifiers, dates]), name, qualifiers=tuple(qualifiers), dates=dates)


_READERS: dict[Flavour, dict[str, Callable[[Subfields], Name]]] = {
    "rusmarc": {
        "00": _rusmarc_person,
        "10": lambda subfields: _body(subfields, units="b", inverted="gh", places="ce", number="d", date="f"),
        "15": _string_place,
        "19": _structured_place,
        "20": _family,
        "60": _place_hierarchy,
    },
    "marc21": {
        "00": _marc21_person,
        "10": lambda subfields: _body(subfields, units="bk", inverted="", places="cg", number="n", date="d"),
        "11": lambda subfields: _body(subfields, units="eq", inverted="", places="cg", number="n", date="d"),
        "51": _marc21_place,
    },
}
