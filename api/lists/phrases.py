"""The reasons that reconciliation adds to the matcher's own, in English and Russian."""

from api.matching.types import Language

_PHRASES = {
    "nothing": ("no record is close enough", "нет достаточно близкой записи"),
    "empty": ("no name given", "название не указано"),
    "failed": ("could not be looked up: {0}", "поиск не удался: {0}"),
    "damaged": ("the record cannot be read: {0}", "запись не читается: {0}"),
    "bad_type": ("the type “{0}” is unknown and was left out", "тип «{0}» неизвестен и не учтён"),
    "bad_year": ("the year “{0}” cannot be read and was left out", "год «{0}» не прочитан и не учтён"),
    "bad_date": ("the date “{0}” cannot be read and was left out", "дата «{0}» не прочитана и не учтена"),
    "bad_identifier": (
        "the identifier “{0}” cannot be read and was left out",
        "идентификатор «{0}» не прочитан и не учтён",
    ),
    "bad_coordinates": (
        "the coordinates “{0}” cannot be read and were left out",
        "координаты «{0}» не прочитаны и не учтены",
    ),
    "chosen": ("chosen by a person", "выбрано вручную"),
    "rejected": ("a person found no record right", "отклонено вручную"),
    "other_kind": (
        "left as it is: this is a record of another kind ({0})",
        "не изменена: это запись другого вида ({0})",
    ),
    "cites_same": ("the link agrees with the heading", "ссылка соответствует заголовку"),
    "cites_other": ("the link {0} leads to “{1}”", "ссылка {0} ведёт к записи «{1}»"),
    "cites_deleted": ("the link {0} leads to the deleted record “{1}”", "ссылка {0} ведёт к удалённой записи «{1}»"),
    "cites_unknown": ("the link {0} is not in the authority file", "записи {0} нет в авторитетном файле"),
    "unusable": ("a deleted or explanatory record is not paired", "удалённые и справочные записи не сопоставляются"),
    "variant": ("by the form “{0}”", "по форме «{0}»"),
    "forms_differ": ("its forms lead to different records", "формы ведут к разным записям"),
    "heading_differs": ("the heading itself does not fit", "сам заголовок не подходит"),
    "name_only": ("nothing but the name speaks for the pair", "совпадает только название"),
    "shared": ("another record of the file is paired with it too", "с этой записью сопоставлена и другая запись файла"),
}


def say(language: Language, phrase: str, *values: object) -> str:
    return _PHRASES[phrase][language == "ru"].format(*values)
