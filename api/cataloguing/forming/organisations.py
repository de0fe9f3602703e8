"""The heading of a body or an event from its name in a source."""

import re

from analyzers.names.body import read_body
from analyzers.names.glossary import KINDS, glossary
from analyzers.spelling.scripts import is_cyrillic
from analyzers.text import words
from api.cataloguing.forming import grammar
from api.cataloguing.forming.features import read_feature
from api.cataloguing.forming.formed import Formed
from api.cataloguing.forming.knowledge import ADJECTIVES, COUNTRIES, EVENTS, STATE_BODIES, plain
from api.cataloguing.forming.places import read_location
from api.cataloguing.forming.writing import capital, split_words, take_brackets
from api.cataloguing.phrases import Phrase
from indexer.records.model import Name
from indexer.records.punctuation import split_outside_brackets, split_parts

_QUOTED = re.compile(r'([^«"„“]*)[«"„“](.+)[»"“”]([^»"“”]*)')
_NUMBERED = re.compile(r"([IVXL]+|\d{1,3})(?:-?(?:[ая]?я|[ыио]?й|[ыо]?е))? (.+)")
_KEPT_SHORT = re.compile(r"им\.|[^\W\d]\.|[^а-яё]*", re.IGNORECASE)
_STATE_COUNCIL = re.compile(
    "верховн|государствен|федерации |министров|депутатов|комиссаров|безопасности", re.IGNORECASE
)
_ALSO_PLACES = ("сад", "дом", "дворец", "зал", "комплекс", "церковь", "собор", "парк", "заповедник", "станция")
"""Kinds of body that as often name a building or a piece of land."""
_COMPANIES = ("ао", "оао", "зао", "пао", "ооо", "тоо", "общество")
_LONGEST_JURISDICTION = 4


def looks_like_organisation(text: str) -> bool:
    read = read_body(text, addressed=False)
    # After a name, `АО` is an autonomous district.
    has_form = any(word.part == "form" and (word.text != "ао" or not at) for at, word in enumerate(read))
    return has_form or any(_is_kind(word.text) for word in read)


def _class_of(word: str) -> str:
    """Of a word in the nominative."""
    return "kind" if plain(word) in STATE_BODIES else glossary().headwords.get(plain(word), "")


def _is_kind(word: str) -> bool:
    return _class_of(word) in KINDS and plain(word) not in _ALSO_PLACES


def form_organisation(text: str) -> Formed:
    text, locations, dates = take_brackets(text)
    pieces = [" ".join(_written_out(split_words(piece))) for piece in split_outside_brackets(text, ",")] or [text]
    while len(pieces) > 1 and _is_location(pieces[-1]):
        locations.insert(0, pieces.pop())
    whole, *parts = split_parts(", ".join(pieces))
    name = _without_legal_form(whole)
    numeral = next((item for item in locations if item.isdigit()), "")
    formed = Formed(Name("", ""), event=not EVENTS.isdisjoint(words(re.split('[«"]', name)[0] or name)))
    if name != whole:
        formed.references.append(Name("", capital(whole)))
    if formed.event and (numbered := _NUMBERED.fullmatch(name)):
        numeral, name = words(f"в {numbered[1]} в")[1].upper(), numbered[2]

    term = ""
    if parts:
        formed.jurisdiction = _is_territory(name)
        name = read_location(name).text if formed.jurisdiction else name
    elif under := _under_jurisdiction(name) or _under_parent(name):
        formed.references.append(Name("", capital(name)))
        formed.jurisdiction, formed.event = _is_territory(under[0]), False
        name, parts = under[0], [under[1]]
    elif inverted := _proper_name_first(name):
        formed.references.append(Name("", capital(name)))
        name, term = inverted
    places = tuple(read_location(item).name for item in locations if item != numeral)
    formed.name = Name("", capital(name), term, "", numeral, tuple(map(capital, parts)), places, dates)
    short = [word for word in " ".join(pieces).split() if _is_abbreviated(word)]
    if short:
        formed.doubts.append(Phrase("abbreviation", (", ".join(short),)))
    return formed


def _is_abbreviated(word: str) -> bool:
    return word.endswith(".") and len(word) < 12 and not _KEPT_SHORT.fullmatch(word) and not _is_word(word[:-1])


def _is_word(text: str) -> bool:
    return len(text) > 3 and grammar.known_as(text, "NOUN") and plain(text) not in ADJECTIVES


def _written_out(phrase: list[str]) -> list[str]:
    """`гос. пед. университет`: each abbreviated adjective takes the gender and case of the noun after it."""
    result = list(phrase)
    for position, word in enumerate(phrase):
        full = ADJECTIVES.get(word[:-1].lower()) if word.endswith(".") else None
        noun = next((later for later in phrase[position + 1 :] if not _describes(later)), "").rstrip(".")
        is_last_noun = word.lower() in ("центр.", "обл.", "гор.") and noun.istitle() and not _is_kind(noun)
        if full and not is_last_noun:
            governed = any(map(_is_kind, phrase[:position]))
            if agreed := grammar.agreeing(full, noun, genitive=governed):
                result[position] = capital(agreed) if word[0].isupper() else agreed
    return result


def _describes(word: str) -> bool:
    if _is_kind(word):
        return False
    return word.endswith(".") or grammar.known_as(word, "ADJF")


def _is_location(piece: str) -> bool:
    """After a comma, a town; but `Скоморох, театр` and `Сиблеспром, ОАО` give the kind."""
    feature = read_feature(piece)
    return feature.kind is not None or (
        piece[0].isupper() and is_cyrillic(piece) and not looks_like_organisation(piece)
    )


def _is_territory(text: str) -> bool:
    feature = read_location(text)
    if feature.kind:
        return feature.kind.kind in ("area", "settlement") and not looks_like_organisation(text)
    return plain(feature.name) in COUNTRIES or grammar.known_as(text, "Geox", "nomn")


def _under_jurisdiction(name: str) -> tuple[str, str] | None:
    """`Министерство культуры РФ` stands under `Россия`."""
    phrase = name.split()
    kind = next((position for position, word in enumerate(phrase) if _is_kind(word)), None)
    if kind is None or plain(phrase[kind]) not in STATE_BODIES:
        return None
    if plain(phrase[kind]) == "совет" and not _STATE_COUNCIL.search(name):
        return None
    for start in range(max(kind + 1, len(phrase) - _LONGEST_JURISDICTION), len(phrase)):
        tail = phrase[start:]
        if tail[0][0].isupper() or tail[0] in ("г.", "города", "республики", "штата"):
            territory = read_feature(" ".join(tail), "gent")
            is_whole = territory.kind is None or len(tail) <= 2 or tail[1].islower() or tail[0].lower() == "республики"
            if is_whole and _is_territory(territory.text):
                return read_location(territory.text).text, " ".join(phrase[:start])
    return None


def _under_parent(name: str) -> tuple[str, str] | None:
    """`Исторический факультет Томского университета` stands under the university."""
    phrase = name.split()
    kind = next((position for position, word in enumerate(phrase) if _is_kind(word)), None)
    if kind is None or (_class_of(phrase[kind]) == "kind" and plain(phrase[kind]) != "библиотека"):
        return None
    for start in range(kind + 1, len(phrase)):
        if phrase[start] in ("им.", "имени"):
            return None
        if phrase[start][0].isupper():
            parent = grammar.nominative(phrase[start:], "gent")
            changed = [plain(new) for new, old in zip(parent, phrase[start:], strict=True) if new != old]
            if changed and _class_of(changed[-1]) == "kind":
                return " ".join(parent), " ".join(phrase[:start])
    return None


def _proper_name_first(name: str) -> tuple[str, str] | None:
    """`ОАО «Сиблеспром»` gives `Сиблеспром` and `ОАО`."""
    quoted = _QUOTED.fullmatch(name)
    if quoted:
        kind = f"{quoted[1].strip()} {quoted[3].strip(' ,')}".strip()
        own = _closed(quoted[2])
        first = kind.partition(" ")[0]
        names_a_place = re.search("[сц]к(?:ий|ая|ое|ие|ой)$", first) and not first.startswith(
            ("Всерос", "Город", "Дет")
        )
        return own, kind if first.isupper() or names_a_place else kind[:1].lower() + kind[1:]
    form, own = _legal_form_apart(name)
    return (own, form if form.isupper() or len(form) < 5 else form.lower()) if form else None


def _legal_form_apart(name: str) -> tuple[str, str]:
    """The legal form that a name begins with, with its owner, and the rest."""
    end = 0
    for word in read_body(name):
        if word.part not in ("form", "address") or (not end and word.part != "form"):
            return name[:end], name[end:].strip(" .")
        if not word.follows:
            end = max(name.find(word.token.written, end), end) + len(word.token.written)
    return "", name


def _without_legal_form(name: str) -> str:
    """An institution goes by the name that its legal form wraps, where that says what it is."""
    form, own = _legal_form_apart(name)
    if (quoted := _QUOTED.fullmatch(own)) and not (quoted[1] or quoted[3]):
        own = _closed(quoted[2])
    is_institution = form and not any(word in _COMPANIES for word in words(form))
    return own if is_institution and any(map(_is_kind, own.split())) else name


def _closed(quoted: str) -> str:
    """Nested quotations share their last mark."""
    return quoted + "»" * (quoted.count("«") - quoted.count("»"))
