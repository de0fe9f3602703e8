import pytest
from hypothesis import given
from hypothesis import strategies as st

from indexer.formats.marc.line_writer import field_line
from indexer.records.fields import make_field, name_field
from indexer.records.headings import parse_name
from indexer.records.model import Name
from indexer.records.tags import HEADING_ENDINGS, type_of

R, M = "rusmarc", "marc21"

STRINGS = [
    ("Минск, город", {"name": "Минск", "term": "город"}),
    ("Лаптевых море", {"name": "Лаптевых море"}),
    ("Волга, река, дельта", {"name": "Волга", "term": "река, дельта"}),
    ("Республика Саха (Якутия) (Россия)", {"name": "Республика Саха (Якутия)", "qualifiers": ("Россия",)}),
    (
        "Ханты-Мансийский автономный округ - Югра (Россия)",
        {"name": "Ханты-Мансийский автономный округ - Югра", "qualifiers": ("Россия",)},
    ),
    (
        "Тикси, посёлок (Россия, Республика Саха (Якутия), Булунский район)",
        {"name": "Тикси", "term": "посёлок", "qualifiers": ("Россия", "Республика Саха (Якутия)", "Булунский район")},
    ),
    (
        "Сылва, село (Шалинский район; Свердловская область)",
        {"name": "Сылва", "term": "село", "qualifiers": ("Шалинский район", "Свердловская область")},
    ),
    ("Алтайская улица (Томск, город)", {"name": "Алтайская улица", "qualifiers": ("Томск, город",)}),
    ("Москва, город. Метрополитен", {"name": "Москва", "term": "город", "parts": ("Метрополитен",)}),
    ("Совхоз им. В. И. Ленина, посёлок", {"name": "Совхоз им. В. И. Ленина", "term": "посёлок"}),
    ("Нерль, река (приток р. Клязьма)", {"name": "Нерль", "term": "река", "qualifiers": ("приток р. Клязьма",)}),
    ("Европа (VII в.)", {"name": "Европа", "dates": "VII в."}),
    ("Пруссия (1525–1947)", {"name": "Пруссия", "dates": "1525–1947"}),
    ("St. Louis (Mo.)", {"name": "St. Louis", "qualifiers": ("Mo.",)}),
    ("Baikal, Lake (Russia)", {"name": "Baikal", "term": "Lake", "qualifiers": ("Russia",)}),
    (
        "Киев, город – Кишинев, город, автомобильный маршрут",
        {"name": "Киев", "term": "город, автомобильный маршрут", "parts": ("Кишинев",)},
    ),
]

FIELDS = [
    (
        R,
        "219 0#$aБостон$hгород$eСША",
        "Бостон, город (США)",
        {"name": "Бостон", "term": "город", "qualifiers": ("США",)},
    ),
    (R, "219 0#$aФранца Иосифа$gземля", "Франца Иосифа земля", {"name": "Франца Иосифа земля"}),
    (
        R,
        "219 0#$aМосква$hгород$bМетрополитен$cсев.$f1935",
        "Москва, город. Метрополитен (сев.; 1935)",
        {"name": "Москва", "term": "город", "parts": ("Метрополитен",), "qualifiers": ("сев.",), "dates": "1935"},
    ),
    (
        R,
        "219 0#$aКиев$hгород$aКишинев$hгород$hавтомобильный маршрут",
        "Киев, город – Кишинев, город, автомобильный маршрут",
        {"name": "Киев", "term": "город, автомобильный маршрут", "parts": ("Кишинев",)},
    ),
    (
        R,
        "607 ##$aРоссия$xИстория$z19 в.",
        "Россия – История – 19 в.",
        {"name": "Россия", "subdivisions": ("История", "19 в.")},
    ),
    (
        R,
        "200 #1$aБальзак$bО. де$gОноре де$f1799-1850",
        "Бальзак, Оноре де (1799-1850)",
        {"name": "Бальзак", "forenames": "Оноре де", "dates": "1799-1850"},
    ),
    (R, "701 #1$aЧехов$bА. П.", "Чехов, А. П.", {"name": "Чехов", "forenames": "А. П."}),
    (
        R,
        "200 #0$aПетр$dI$cимператор$f1672-1725",
        "Петр I (император; 1672-1725)",
        {"name": "Петр", "numeral": "I", "qualifiers": ("император",), "dates": "1672-1725"},
    ),
    (M, "100 0#$aЮрий Юрьевич Мушка", "Юрий Юрьевич Мушка", {"name": "Юрий Юрьевич Мушка"}),
    (
        M,
        "100 0#$aPeter$bI,$cEmperor of Russia,$d1672-1725",
        "Peter I, Emperor of Russia, 1672-1725",
        {"name": "Peter", "numeral": "I", "qualifiers": ("Emperor of Russia",), "dates": "1672-1725"},
    ),
    (
        R,
        "210 02$aСкоморох, театр куклы и актера$cТомск",
        "Скоморох, театр куклы и актера (Томск)",
        {"name": "Скоморох", "term": "театр куклы и актера", "qualifiers": ("Томск",)},
    ),
    (R, "601 02$aСиблеспром, ОАО", "Сиблеспром, ОАО", {"name": "Сиблеспром", "term": "ОАО"}),
    (
        R,
        "210 02$aРоссия$bКомитет науки, культуры и спорта",
        "Россия. Комитет науки, культуры и спорта",
        {"name": "Россия", "parts": ("Комитет науки, культуры и спорта",)},
    ),
    (M, "110 2#$aМузей науки, техники", "Музей науки, техники", {"name": "Музей науки, техники"}),
    (
        R,
        "210 12$aОлимпийские игры$d22$f1980$eМосква",
        "Олимпийские игры (22; 1980; Москва)",
        {"name": "Олимпийские игры", "numeral": "22", "dates": "1980", "qualifiers": ("Москва",)},
    ),
    (
        M,
        "111 2#$aOlympic Games$n(22nd :$d1980 :$cMoscow)",
        "Olympic Games (22nd; 1980; Moscow)",
        {"name": "Olympic Games", "numeral": "22nd", "dates": "1980", "qualifiers": ("Moscow",)},
    ),
]


@pytest.mark.parametrize(("flavour", "tag"), [(R, "215"), (M, "151")])
@pytest.mark.parametrize(("text", "parts"), STRINGS)
def test_a_place_in_one_string_is_taken_apart_and_put_together(flavour, tag, text, parts):
    name = parse_name(make_field(tag, "  ", [("a", text)]), flavour)
    assert name == Name(text, **parts)
    assert name_field(name, "place", flavour, tag)["a"] == text


@pytest.mark.parametrize(("flavour", "line", "display", "parts"), FIELDS)
def test_a_field_is_read_and_written_back(field, flavour, line, display, parts):
    name = parse_name(field(line), flavour)
    assert name == Name(display, **parts)
    assert field_line(name_field(name, type_of(line[:3], flavour), flavour, line[:3])) == line


@pytest.mark.parametrize(
    ("flavour", "line", "display"),
    [
        (R, "600 #1$3RU1$gЛев Николаевич$bЛ.Н.$aТолстой$f1828 - 1910$2nlr", "Толстой, Лев Николаевич (1828 - 1910)"),
        (M, "700 1#$aTolstoy, Leo,$d1828-1910,$eauthor.$4aut", "Tolstoy, Leo, 1828-1910"),
        (M, "100 1#$aEliot, T. S.$q(Thomas Stearns),$d1888-1965.", "Eliot, T. S. (Thomas Stearns), 1888-1965"),
        (M, "110 1#$aRussia (Federation).$bDuma.", "Russia (Federation). Duma"),
        (M, "651 #0$aMoscow (Russia)$vMaps.", "Moscow (Russia) – Maps"),
        (R, "215 ##$aАцинский, хребет$z(31.12.1976 -)", "Ацинский, хребет (31.12.1976 -)"),
        (R, "606 ##$yСергачский уезд", "Сергачский уезд"),
    ],
)
def test_display(field, flavour, line, display):
    assert parse_name(field(line), flavour).display == display


def test_marks_go_and_letters_are_composed():
    marked = make_field("151", "  ", [("a", "\u200f\x98Das\x9c  Ko\u0308nigsberg\u200e ")])
    assert parse_name(marked, M).display == "Das Königsberg"


@pytest.mark.parametrize(
    ("flavour", "tag", "line"),
    [
        (R, "219", "219 0#$aСылва$hсело$eРоссия$eУрал"),
        (R, "415", "415 ##$aСылва, село (Россия; Урал)"),
        (M, "651", "651 #4$aСылва, село (Россия, Урал)"),
    ],
)
def test_a_draft_needs_no_display(flavour, tag, line):
    draft = Name("", "Сылва", "село", qualifiers=("Россия", "Урал"))
    assert field_line(name_field(draft, "place", flavour, tag)) == line


PIECES = ["Москва", "город", "I", "1914", "Lake", " ", ", ", ". ", ".", "(", ")", " – ", ";", "«", "»", "\x98", "\n"]
TEXTS = st.lists(st.sampled_from(PIECES), max_size=8).map("".join)


@given(st.lists(st.tuples(st.sampled_from("aaabcdefghnqtxz5"), TEXTS), max_size=5))
def test_any_subfields_give_a_name_with_its_display_or_neither(pairs):
    for flavour, endings in HEADING_ENDINGS.items():
        for ending in endings:
            name = parse_name(make_field("4" + ending, "  ", pairs), flavour)
            assert bool(name.name) == bool(name.display)
            assert name.display.isprintable()
