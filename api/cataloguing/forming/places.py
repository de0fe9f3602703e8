"""A place's heading from a source's words: its name, terms, direction, period and locations."""

import re
from dataclasses import replace

from analyzers.grammar.directions import direction, leading_direction
from analyzers.grammar.terms import term_of
from analyzers.names import place
from analyzers.names.address import read_address
from analyzers.spelling.scripts import is_cyrillic
from analyzers.text import tokens, words
from api.cataloguing.conventions import Convention
from api.cataloguing.forming import grammar
from api.cataloguing.forming.features import Feature, read_feature, spell_term
from api.cataloguing.forming.formed import Formed
from api.cataloguing.forming.knowledge import COUNTRIES, DIVISIBLE_REGIONS, plain
from api.cataloguing.forming.writing import capital, period, split_words, take_brackets
from api.cataloguing.phrases import Phrase
from indexer.records.model import Name
from indexer.records.punctuation import clean, read_place, split_outside_brackets, split_parts

_COMPASS = r"(?:(?:северо|юго)-)?(?:северн|южн|западн|восточн|центральн)"
_DIRECTED = re.compile(rf"({_COMPASS}\w\w|средн\w\w|нижн\w\w|верхн\w\w) (\S+)", re.IGNORECASE)
_PREPOSITION = re.compile(r"(?:^| )(?:во?|^на) (?=\S)")
_ROUTE = re.compile(r", [а-яё][^,]* [–—] [А-ЯЁ]")
_GENITIVE_AREA = re.compile(
    r" ((?:\S+(?:ого|[сцн]к?ой) (?:(?:автономно|муниципально|городско|сельско)(?:го|й) )?"
    r"(?:района|области|обл\.?|края|округа|губернии|губ\.?|уезда|волости|[рР]еспублики|АО|поселения|сельсовета)"
    r"(?: [-–—] \S+)?)"
    r"|[рР]еспублики [А-ЯЁ].*|штата [А-ЯЁ].*"
    r"|(?:сельского|городского) (?:поселения|округа) [А-ЯЁ]\S*(?: сельсовет| [А-ЯЁ]\S*)?"
    r"|(?<=[а-яё] )(?:города|г\.) [А-ЯЁ].*)$"
)
_SECOND_NAME = re.compile(r"(?<=Саха) \(Якутия\)")
_LEVELS = {"state": 0, "region": 1, "district": 2, "parish": 3, "settlement": 4, "water": 4, "land": 4, "street": 5}


def form_place(text: str, convention: Convention) -> Formed:
    # A route, or a foreign heading with its qualifier, has been formed by someone already.
    if _ROUTE.search(text) or (text.endswith(")") and not any(map(is_cyrillic, text))):
        name = read_place(clean(text))
        return Formed(
            name._replace(qualifiers=()), name.qualifiers[::-1] if convention == "marc21" else name.qualifiers
        )
    meant = place.read_place(text)
    text, bracketed, dates = take_brackets(_SECOND_NAME.sub("", read_address(text).text or text))
    if meant and meant.is_imprint:
        dates = ""  # the year is the book's
    text, *parts = split_parts(text)
    phrase, case, terms, others = _split_pieces(text, meant)
    phrase, case, qualifiers, part_term = _take_part(phrase, case)
    feature = read_feature(phrase, case)
    if terms:
        feature = _with_written_terms(feature, phrase, terms)
    if part_term:
        feature = _with_part_term(feature, part_term)
    elif qualifiers and qualifiers[0].endswith("течение") and feature.kind is None:
        feature = replace(feature, term="река", kind=term_of("река"))
    feature = _in_convention(feature, convention)

    locations = []
    for other in (*others, *bracketed):
        if short := _direction(other):
            qualifiers.append(short)
        elif other[0].islower() and not _starts_with_term(other):
            qualifiers.append(other)  # `левый приток р. Клязьма`
        else:
            locations.append(read_location(other))
    locations.sort(key=_depth, reverse=True)
    name = Name(
        "",
        feature.name,
        feature.term,
        parts=tuple(parts),
        qualifiers=tuple(qualifiers),
        dates=period(dates, roman=convention == "rusmarc-maps"),
    )
    references = [name._replace(name=feature.direct, term="")] if feature.direct and not part_term else []
    doubts = list(feature.doubts)
    is_known = feature.direct or plain(feature.name) in COUNTRIES or plain(feature.name) in DIVISIBLE_REGIONS
    if feature.kind is None and not feature.term and not is_known:
        doubts.append(Phrase("no_term"))
    return Formed(name, tuple(dict.fromkeys(location.text for location in locations)), references, doubts)


def read_location(text: str) -> Feature:
    """A surrounding place as a qualifier writes it: `Тверская обл.` gives `Тверская область`."""
    name, *terms = split_outside_brackets(text, ",") or [text]
    feature = _with_written_terms(read_feature(name), name, terms) if terms else read_feature(name)
    if feature.kind and feature.kind.kind == "area" and feature.term:
        if grammar.is_adjective(feature.name.split()[-1]):
            return replace(feature, name=f"{feature.name} {feature.term}", term="")
        if feature.term == "республика":
            return replace(feature, name=f"Республика {feature.name}", term="")
    return feature


def split_locations(text: str) -> list[str]:
    """Each place in `Шалинского района Свердловской области` or `Россия, Тверская обл.`, the narrowest first."""
    found = []
    for phrase, *terms in _pieces(text):
        rest, areas = _take_areas(" ".join(["", *phrase.split()]))
        found += [", ".join([rest.strip(), *terms]), *areas] if rest else areas
    return sorted(found, key=lambda one: _depth(read_location(one)), reverse=True)


def _level(feature: Feature) -> int | None:
    """How far down the hierarchy a place lies, where its term tells."""
    if feature.kind is None:
        return 0 if plain(feature.name) in COUNTRIES else None
    return _LEVELS.get(feature.kind.family if feature.kind.kind == "area" else feature.kind.kind)


def _depth(location: Feature) -> float:
    level = _level(location)
    return 0.5 if level is None else level  # a bare name is most often a region or a country


def _starts_with_term(text: str) -> bool:
    first, *rest = split_words(text)
    return text.islower() or (bool(rest) and term_of(first) is not None and rest[0][0].isupper())


def _pieces(text: str) -> list[list[str]]:
    """What commas divide, each piece with the terms written after it."""
    pieces: list[list[str]] = []
    for piece in split_outside_brackets(text, ",;") or [text]:
        is_term = term_of(piece) is not None or (piece.islower() and not text.islower() and not _direction(piece))
        if pieces and is_term and not place.is_a_name_after(tokens(" ".join(pieces[-1])), tokens(piece)):
            pieces[-1].append(piece)
        else:
            pieces.append([piece])
    return pieces


def _split_pieces(text: str, meant: place.PlaceName | None) -> tuple[str, str, list[str], list[str]]:
    """The phrase that names the place, its case, the terms written after it, and everything else."""
    pieces = _pieces(text)
    name = {token.word for token in meant.words[: len(meant.words) - len(meant.direction)]} if meant else set()
    own = max(pieces, key=lambda piece: len(name.intersection(words(" ".join(piece)))))
    rest = [piece for piece in pieces if piece is not own]
    pieces = [own, *(rest if own is pieces[0] else rest[::-1])]  # an address runs from the country down
    (phrase, *terms), others = pieces[0], [", ".join(piece) for piece in pieces[1:]]

    before, *inside = _PREPOSITION.split(" ".join(split_words(phrase)))
    phrase, case = (before, "nomn") if before or not inside else (inside.pop(0), "loct")
    areas = []
    for around in inside:
        around, above = _take_areas(around)
        areas += [read_feature(around, "loct").text, *above]
    phrase, above = _take_areas(phrase)
    return phrase, case, terms, [*above, *areas, *others]


def _take_areas(phrase: str) -> tuple[str, list[str]]:
    """Take `Калининского района Тверской области` off the end of a name."""
    areas: list[str] = []
    while found := _GENITIVE_AREA.search(phrase):
        rest = phrase[: found.start()]
        if _direction(rest) or term_of(rest):
            break
        phrase = rest
        areas.insert(0, read_feature(found[1], "gent").text)
    return phrase, areas


def _direction(text: str) -> str:
    """The abbreviated qualifier for a text that is nothing but a direction."""
    found = direction(text)
    return found.qualifier if found else ""


def _leading_direction(text: str) -> tuple[str, str]:
    """The abbreviated qualifier, and the rest of the text as it was written."""
    written = split_words(text)
    if found := leading_direction(words(text)):
        for count in range(1, len(written)):
            if len(words(" ".join(written[:count]))) == found.length:
                return found.qualifier, " ".join(written[count:])
    return "", text


def _take_part(phrase: str, case: str) -> tuple[str, str, list[str], str]:
    """From `южная часть дельты Волги`: the whole, its case, the direction and the part's term."""
    qualifiers = []
    short, rest = _leading_direction(phrase)
    if short and rest:
        phrase, case, qualifiers = rest, "gent", [short]
    first, _, rest = phrase.partition(" ")
    term, kind, _ = spell_term(first, case)
    if rest and kind and kind.kind == "part":
        whole = read_feature(rest, "gent")
        # `Долина гейзеров` is a name of its own, and no part of anything.
        if kind.family != "valley" or whole.kind or grammar.known_as(rest.split()[-1], "Geox"):
            return rest, "gent", qualifiers, term
    return phrase, case, qualifiers, ""


def _with_written_terms(feature: Feature, phrase: str, terms: list[str]) -> Feature:
    """Terms after commas. Where one follows, a term-like word before it is the name: `Гора Белая, село`."""
    spelt = [spell_term(term) for term in terms]
    kind = spelt[0][1]
    if kind and kind.kind != "part" and feature.kind and "." not in phrase:
        feature = Feature(capital(phrase))
    written = ", ".join(dict.fromkeys(filter(None, [feature.term, *(term for term, _, _ in spelt)])))
    doubts = [*feature.doubts, *(doubt for _, _, found in spelt for doubt in found)]
    return replace(feature, term=written, kind=feature.kind or kind, doubts=doubts)


def _with_part_term(feature: Feature, part: str) -> Feature:
    own, doubts = feature.term, feature.doubts
    if not own and feature.kind is None:
        if part in ("дельта", "устье", "бассейн", "долина"):
            own = "река"
        elif part == "окрестности":
            own = "город"
        if part not in ("дельта", "устье"):
            doubts = [*doubts, Phrase("assumed_term", (own, feature.name)) if own else Phrase("no_term")]
    return replace(feature, term=f"{own}, {part}" if own else part, kind=feature.kind or term_of(own), doubts=doubts)


def _in_convention(feature: Feature, convention: Convention) -> Feature:
    """Maps keep `Западная Европа` direct and subjects invert it; the State Library writes `Тверская, область`."""
    adjective, _, last = feature.name.rpartition(" ")
    if convention == "marc21" and not feature.term and last in ("область", "район"):
        return replace(feature, name=adjective, term=last)
    if feature.term:
        return feature
    for direct in (feature.name, f"{last} {adjective}"):
        found = _DIRECTED.fullmatch(direct)
        if found and plain(found[2]) in DIVISIBLE_REGIONS and plain(direct) != "южная африка":
            direct, inverted = f"{capital(found[1])} {found[2]}", f"{found[2]} {capital(found[1])}"
            name, other = (direct, inverted) if convention == "rusmarc-maps" else (inverted, direct)
            return replace(feature, name=name, direct=other)
    return feature
