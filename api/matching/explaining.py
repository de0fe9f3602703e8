"""Says why a record was found, in a cataloguer's words."""

from collections.abc import Iterable
from typing import get_args

from analyzers.spelling.likeness import Likeness, Way, spelling_habit
from analyzers.spelling.scripts import is_cyrillic
from api.matching.context import Surrounding, Verdict
from api.matching.types import Language, Note, Reason
from indexer.entry import Form

_PHRASES = {
    "id": ("record id", "идентификатор записи"),
    "identifier": ("identifier {}", "идентификатор {}"),
    "identifier_cancelled": ("cancelled identifier {}", "отменённый идентификатор {}"),
    "identifier_shared": ("several records have the identifier {}", "идентификатор {} есть у нескольких записей"),
    "identifier_unclear": (
        "nothing says whose number {} is, so it may be a coincidence",
        "не указано, чей это номер — {}; возможно случайное совпадение",
    ),
    "identifier_not_name": (
        "the query does not fit the identified record",
        "запрос расходится с записью, найденной по идентификатору",
    ),
    "identifier_differs": ("the record has another identifier, {}", "у записи другой идентификатор: {}"),
    "identifier_of_another": ("{} identifies another record", "{} — идентификатор другой записи"),
    "identifier_unknown": ("no record has the identifier {}", "идентификатора {} нет ни в одной записи"),
    "unknown_property": ("unknown property {} was not used", "неизвестное свойство {} не учтено"),
    "unreadable_value": ("unreadable value {} was not used", "значение {} не прочитано и не учтено"),
    "heading": ("same name", "название совпадает"),
    "words": ("words agree", "слова совпадают"),
    "variant": ("variant {}", "вариант {}"),
    "parallel": ("parallel heading {}", "параллельный заголовок {}"),
    "earlier": ("former name {}", "прежнее название {}"),
    "later": ("later name {}", "позднейшее название {}"),
    "acronym": ("acronym {}", "аббревиатура {}"),
    "pseudonym": ("pseudonym {}", "псевдоним {}"),
    "real_name": ("real name {}", "настоящее имя {}"),
    "romanised": ("romanised", "латиница"),
    "other_script": ("written in another script", "записано другой письменностью"),
    "german": ("German spelling", "немецкое написание"),
    "french": ("French spelling", "французское написание"),
    "polish": ("Polish spelling", "польское написание"),
    "dutch": ("Dutch spelling", "нидерландское написание"),
    "nordic": ("Nordic or Dutch spelling", "скандинавское, финское или нидерландское написание"),
    "baltic": ("Baltic spelling", "литовское или латышское написание"),
    "turkish": ("Turkic spelling", "тюркское написание"),
    "ukrainian": ("Ukrainian or Belarusian reading", "украинское или белорусское чтение"),
    "scholarly": ("scholarly or Czech spelling", "научная транслитерация или чешское написание"),
    "iso9": ("ISO 9", "ISO 9"),
    "gost": ("romanised as in GOST 7.79 B", "латиница по ГОСТ 7.79 Б"),
    "loose_romanisation": ("unusual spelling of {}", "необычное написание для {}"),
    "spelling": ("another spelling of {}", "другое написание для {}"),
    "typo": ("misspelling of {}", "опечатка в слове {}"),
    "inflection": ("inflected", "в другом падеже"),
    "ending": ("different ending from {}", "другое окончание, чем в {}"),
    "adjective": ("adjective and noun", "прилагательное и существительное"),
    "abbreviation": ("abbreviation", "сокращение"),
    "initial": ("initials agree", "инициалы совпадают"),
    "translation": ("translation or synonym", "перевод или синоним"),
    "number": ("number written otherwise", "число записано иначе"),
    "joined": ("words joined or split", "слитное или раздельное написание"),
    "layout": ("wrong keyboard layout", "другая раскладка клавиатуры"),
    "look-alike": ("look-alike letters", "похожие латинские буквы"),
    "word_order": ("other word order", "другой порядок слов"),
    "missing_word": ("part of a longer name", "часть более длинного названия"),
    "missing_formal": ("short form", "краткая форма"),
    "missing_name_term": ("part of a longer name", "часть более длинного названия"),
    "missing_part": ("the record is only a part of this", "запись описывает лишь часть"),
    "missing_surname": ("surname not given", "фамилия не указана"),
    "missing_forenames": ("surname only", "только фамилия"),
    "missing_patronymic": ("patronymic or middle name not given", "отчество или второе имя не указано"),
    "skipped_forename": ("first name not given", "первое имя не указано"),
    "missing_number": ("number not given", "номер не указан"),
    "extra_word": ("not every word is in the record", "не все слова есть в записи"),
    "extra_forename": ("the record has no patronymic", "в записи нет отчества"),
    "extra_number": ("the record has no such number", "в записи нет такого номера"),
    "name_conflict": ("forename, patronymic or surname differs", "имя, отчество или фамилия расходятся"),
    "number_conflict": ("number differs", "номер расходится"),
    "term_same": ("term agrees", "термин совпадает"),
    "term_class": ("similar term", "термин близок"),
    "term_other_area": ("another kind of region or district", "другой вид территориальной единицы"),
    "term_different": ("another kind of thing", "объект другого рода"),
    "term_narrows": ("the record lacks the term", "в записи нет такого термина"),
    "word_in_context": ("qualifier agrees", "идентифицирующий признак совпадает"),
    "agrees_region": ("region agrees", "регион совпадает"),
    "agrees_district": ("district agrees", "район совпадает"),
    "agrees_parish": ("municipality agrees", "поселение совпадает"),
    "agrees_place": ("location agrees", "местоположение совпадает"),
    "contradicts": ("not in {}", "находится не в «{}»"),
    "unknown": ("{} is not in the file", "«{}» нет в файле"),
    "unplaced": ("the record does not mention {}", "в записи не упомянуто «{}»"),
    "humble_namesake": ("named after a better-known place", "носит название более известного места"),
    "dates_agree": ("dates agree", "даты совпадают"),
    "dates_conflict": ("dates differ", "даты расходятся"),
    "period_unstated": ("the record is not limited to that period", "запись не ограничена этим периодом"),
    "nearby": ("coordinates agree", "координаты совпадают"),
    "far_away": ("far from the coordinates", "далеко от указанных координат"),
    "in_use": ("heading in use in {}", "заголовок, действовавший в {} г."),
    "in_use_unclear": (
        "which heading was in use in {} is not recorded",
        "неизвестно, какой заголовок действовал в {} г.",
    ),
    "renamed": ("also catalogued as {}", "см. также {}"),
    "replaces": ("replaces the deleted heading {}", "заменяет исключённый заголовок {}"),
    "deleted": ("deleted record", "исключённая запись"),
    "explanatory": ("explanatory record", "справочная запись"),
    "rival": ("another record fits about as well", "другая запись подходит почти так же"),
    "cut_short": ("the query was too long to weigh in full", "запрос слишком длинный для полной проверки"),
}
_NAMES_THE_WORD = ("spelling", "typo", "ending")
_LOOSE = 5.0
_SAID_OF_WORDS = frozenset([*get_args(Way), "variant"])
"""Evidence that the notes of the form and of its words tell in more detail."""


def reason(code: str, language: Language, detail: object = "") -> Reason:
    return Reason(code, _PHRASES[code][language == "ru"].format(detail))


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
