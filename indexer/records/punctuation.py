"""Read the punctuation of a heading that is written as one string."""

import re
import unicodedata
from functools import lru_cache

from indexer.records.model import Name

_LONGEST_HEADING = 1000  # past this a damaged field is not worth searching for parts
_MARKS = re.compile(
    "[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad\u061c\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]"
)
_BRACKETED_ARTICLE = re.compile(r"<<(.*?)>>")
_PLAIN = re.compile(r"([^,.()]+)(?:, ([а-яё][^,.()]*))?(?: \(([^()]+)\))?")
_FULL_STOP = re.compile(r"(\b\w++|[)»\"])\. +(?=[\w«\"])")
_CENTURY = r"[IVXХ]+(?:\s*[-–—]\s*[IVXХ]+)?\s*вв?\b"
_DATES = re.compile(
    rf"(?:(?:ок|ca|до|с|после|нач|кон|сер)\.? ?)?(?:{_CENTURY}|[-–?.\d ]*\d{{3}}|\d\d?(?:[-–]\d\d?)? ?вв?\b)"
    r"(?:[-–—?.,/\d\s]|гг?\b|вв?\b|до\b|н\b|э\b|по\b)*"
)

# Before a full stop these are whole words, though as short as abbreviations...
_SHORT_WORDS = re.compile(r"\w{3}[аеоуыья]|[А-ЯA-Z]{3,4}|край|мыс|штат|уезд|аул|наук|банк|фонд|союз|дел|Крым|Урал|Киев")
# ...and these are abbreviations, though as long as words.
_LONG_ABBREVIATIONS = re.compile(r"больш|красн|средн|верхн|просп|русск", re.I)
# At the very end, where MARC 21 puts a stop of its own, few short Latin words are abbreviations.
_LATIN_WORD = re.compile(r"(?!(?:Inc|Ltd|Corp|Dept|Inst|Univ|Bros|Assn|Soc|Mrs|Rev|etc|arr|rev|cent)$)[A-Za-z]{3,4}")

_INVERTED_TERM = re.compile(
    r"(?:lake|mount|mountains?|river|cape|gulf|sea|bay|isle|islands?|strait|loch|lough|fort|lac|mont|monts|massif|îles?"
    r"|cap|golfe|mer|baie|vallée|bassin|plateau|détroit|forêt|col|canal|lago|monte|río|rio|sierra|город|река|озеро"
    r"|республика|область|край|район|остров|острова|гора|горы|село|деревня|пос[её]лок)"
    r"|montagnes?|côte|delta|.+ (?:of|of the|de|du|des|d'|de l'|de la|de la mer)",
    re.IGNORECASE,
)

# What follows a comma in a body's name is its kind only if it is one: `Министерство науки, культуры и спорта` has none.
_BODY_KIND = re.compile(
    r"(?:[\w-]+(?:ый|ий|ой|ая|яя|ое|ее|ые|ие|\.) )*(?:[\w]+-)?"
    r"(?:[ОЗПН]?АО|ООО|ТОО|[ФГМ]*УП|НП[ОПФ]|ПО|ГК|НИИ|КБ|СП|ИП|АНО|НКО|[ФГМ]+[БАК]?О?УК?|Inc|Ltd|LLC|GmbH|AG|plc|PLC"
    r"|\w*театр|фестиваль|конкурс|выставка|конференция|форум|съезд|симпозиум|семинар|чтения|ярмарка|премия|олимпиада"
    r"|\w*завод|\w*фабрика|\w*комбинат|\w*компания|фирма|концерн|корпорация|холдинг|трест|предприятие|объединение"
    r"|общество|товарищество|артель|кооператив|колхоз|совхоз|банк|издательство|типография|агентство|\w*студия"
    r"|музей|заповедник|галерея|библиотека|архив|\w*центр|клуб|ансамбль|оркестр|хор|группа|капелла|цирк|команда"
    r"|фонд|союз|ассоциация|партия|движение|организация|институт|университет|академия|школа|гимназия|лицей|училище"
    r"|колледж|санаторий|больница|гостиница|магазин|ресторан|монастырь|собор|церковь|храм|парк|дворец|дом|аэропорт"
    r"|стадион|шахта|станция|крейсер|ледокол|корабль|газета|журнал|\w*канал|радиостанция)(?![\w])"
)


def clean(text: str) -> str:
    """Composed, with single blanks and without non-sorting and direction marks."""
    if not text.isprintable():
        text = " ".join(_MARKS.sub("", text).split())
    elif "  " in text:
        text = " ".join(text.split())
    if "<<" in text:
        text = _BRACKETED_ARTICLE.sub(r"\1", text)
    return unicodedata.normalize("NFC", text.strip())


def trim(text: str) -> str:
    """Drop the punctuation that ends a subfield, but not the stop of an initial or an abbreviation."""
    text = text.rstrip(" ,;:/=")
    if text.endswith(".") and not text.endswith(".."):
        word = re.search(r"[^\s.(-]*$", text[-40:-1])
        last = word.group() if word else ""
        if not last or last[-1] in ')»"?' or last[-1].isdigit() or _is_whole_word(last) or _LATIN_WORD.fullmatch(last):
            return text[:-1].rstrip()
    return text


def unbracket(text: str) -> str:
    """The inside of a qualifier, whose brackets may have been opened or closed in another subfield."""
    text = trim(text)
    if text.startswith("(") and (text.count("(") > text.count(")") or _opening_bracket(text) == 0):
        text = text[1:]
    if text.endswith(")") and text.count(")") > text.count("("):
        text = text[:-1]
    return text.strip(" ,;:")


def is_dates(text: str) -> bool:
    return len(text) < 60 and _DATES.fullmatch(text) is not None


def split_outside_brackets(text: str, separators: str) -> list[str]:
    pieces: list[str] = []
    depth = start = 0
    for found in re.finditer(f"[()«»{separators}]", text):
        mark = found.group()
        if mark in "(«":
            depth += 1
        elif mark in ")»":
            depth = max(depth - 1, 0)
        elif not depth:
            pieces.append(text[start : found.start()].strip())
            start = found.end()
    pieces.append(text[start:].strip())
    return [piece for piece in pieces if piece]


@lru_cache(maxsize=8192)
def split_qualifiers(text: str) -> tuple[tuple[str, ...], str]:
    """The qualifiers and the dates in the inside of a bracket."""
    qualifiers: list[str] = []
    dates = ""
    for group in split_outside_brackets(text, ";:"):
        for position, piece in enumerate(split_outside_brackets(group, ",")):
            if not dates and is_dates(piece):
                dates = piece
            elif position and qualifiers and piece.islower() and not piece.endswith("."):
                qualifiers[-1] += ", " + piece  # `Томск, город` is one place
            else:
                qualifiers.append(piece)
    return tuple(qualifiers), dates


def split_bracket(text: str) -> tuple[str, tuple[str, ...], str]:
    """The text before its last bracket, and the qualifiers and dates in that bracket."""
    start = _opening_bracket(text)
    if start <= 0:
        return text, (), ""
    return (text[:start].rstrip(" ,") or text, *split_qualifiers(text[start + 1 : -1]))


def split_parts(text: str) -> list[str]:
    """`Москва, город. Метрополитен` has two parts; `St. Louis` and `Совхоз им. Ленина` have one."""
    parts: list[str] = []
    start = 0
    for stop in _FULL_STOP.finditer(text, 0, _LONGEST_HEADING) if ". " in text else ():
        before, word = text[start : stop.end(1)], stop.group(1)
        inside = before.count("(") > before.count(")") or before.count("«") > before.count("»")
        if not inside and not text[stop.end()].islower() and (word in (")", "»", '"') or _is_whole_word(word)):
            parts.append(before)
            start = stop.end()
    return [*parts, text[start:]]


def read_place(text: str) -> Name:
    """`Name, term (qualifiers). Part`, as fields 215 and 151 hold it."""
    plain = _PLAIN.fullmatch(text)
    if plain:
        name, term, bracket = plain.groups("")
        qualifiers, dates = split_qualifiers(bracket) if bracket else ((), "")
        return Name(text, name, term, "", "", (), qualifiers, dates)
    whole, parts, qualifiers, dates = _read_parts(text)
    name, *rest = split_outside_brackets(whole, ",") or [whole]
    terms: list[str] = []
    locations: list[str] = []
    for piece in rest:
        piece, *other_end = re.split(r" [–—] (?=[^a-zа-яё])", piece, maxsplit=1) if piece[0].islower() else [piece]
        parts = (*other_end, *parts)
        if is_dates(piece) and not dates:
            dates = piece
        elif piece[0].islower() or _INVERTED_TERM.fullmatch(piece):
            terms.append(piece)
        elif piece is not rest[-1] and rest[-1][0].islower() and not terms:
            name += ", " + piece
        else:
            locations.append(piece)
    term = ", ".join(dict.fromkeys(terms))
    return Name(text, name, term, parts=parts, qualifiers=(*locations, *qualifiers), dates=dates)


def read_body(text: str) -> Name:
    """`Name, kind (qualifiers). Unit`, as the $a of an organisation or an event holds it."""
    name, parts, qualifiers, dates = _read_parts(text)
    term = ""
    pieces = split_outside_brackets(name, ",") if "," in name else [name]
    for position, piece in enumerate(pieces[1:], 1):
        if _BODY_KIND.match(piece) or (piece[0].islower() and pieces[position - 1][-1] in '»"'):
            name, term = ", ".join(pieces[:position]), ", ".join(pieces[position:])
            break
    return Name(text, name, term, parts=parts, qualifiers=qualifiers, dates=dates)


def _read_parts(text: str) -> tuple[str, tuple[str, ...], tuple[str, ...], str]:
    """The first part, the others, and the qualifiers and dates of them all."""
    bare, brackets, dates = zip(*map(split_bracket, split_parts(text)), strict=True)
    return bare[0], bare[1:], tuple(item for bracket in brackets for item in bracket), next(filter(None, dates), "")


def _is_whole_word(word: str) -> bool:
    return bool(_SHORT_WORDS.fullmatch(word)) or (len(word) >= 5 and not _LONG_ABBREVIATIONS.fullmatch(word))


def _opening_bracket(text: str) -> int:
    """Where the bracket that ends the text opens, or -1."""
    depth = 0
    if text.endswith(")"):
        for position in range(len(text) - 1, -1, -1):
            depth += (text[position] == ")") - (text[position] == "(")
            if not depth:
                return position
    return -1
