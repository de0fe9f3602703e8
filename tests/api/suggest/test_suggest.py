import json
from contextlib import closing

import pytest
from hypothesis import given
from hypothesis import strategies as st
from typer.testing import CliRunner

from api.catalogue import Catalogue
from api.cli.main import app
from api.matching.limits import MAX_QUERY_LENGTH
from api.suggest import MOST_SUGGESTIONS, suggest
from indexer.errors import LimitError
from indexer.loading import set_usage
from tests.conftest import load_files


def ids(catalogue, typed, **options):
    return [row.id for row in suggest(catalogue, typed, **options)]


def marked(row):
    return [row.matched[start:end] for start, end in row.highlight]


def records(*headings):
    """Places r0, r1..., each given as its heading and any further lines."""
    return "\n".join(
        f"LDR 00000nx##c2200000###450#\n001 r{number}\n100 ##$a20070501arusy50######ca0\n215 ##$a{heading}\n"
        for number, heading in enumerate(headings)
    )


FIRST = {
    "first letter": {"Щ": "shchelkovo", "ч": "cheboksary", "Й": "yoshkar-ola"},
    "other script": {"Nizhn": "nnovgorod", "Kharko": "kharkov", "Charko": "kharkov", "Jarosla": "yaroslavl"},
    "romanised heading": {"Ульян": "ulianovsk", "Цвета": "tsvetaeva", "Ulyanov": "ulianovsk"},
    "half a digraph": {"Shc": "shchelkovo", "Schts": "shchelkovo", "Tsch": "cheboksary", "Tc": "cheboksary"},
    "ё": {"Орё": "orel", "Орел": "orel", "Oryo": "orel", "Shchëlk": "shchelkovo"},
    "wrong layout": {"vjcrd": "moscow", "{fhmr": "kharkov", "Yb;y": "nnovgorod"},
    "later word": {"Залес": "pereslavl", "Надеж": "goodhope", "на дону": "rostov-don"},
    "words in any order": {"Лев Толс": "tolstoy-ln", "Новгород Вел": "vnovgorod", "ниж нов": "nnovgorod"},
    "initials": {"Толстой А К": "tolstoy-ak", "Л. Н. Толс": "tolstoy-ln", "Н. Новг": "nnovgorod"},
    "leading term": {"оз. Бай": "baikal", "р. Моск": "moscow-river", "г. Моск": "moscow", "Lake Baik": "baikal"},
    "trailing term": {"Москва рек": "moscow-river", "Сылва, се": "sylva", "море Лапт": "laptev"},
    "context": {"Брест фран": "brest-fr", "Бостон велик": "boston-uk", "Oktyabrsky Arkh": "oktyabrsky-a"},
    "dates": {"Толстой 1883": "tolstoy-an", "Толстой 181": "tolstoy-ak"},
    "typo": {"Мсок": "moscow", "Чибок": "cheboksary", "Калнин": "kaliningrad", "Казаынь": "kazan", "Kgark": "kharkov"},
    "typo in one word of two": {
        "Нижный Навг": "nnovgorod",
        "Вилик Новг": "vnovgorod",
        "оз. Бойк": "baikal",
        "Ростов-иа-До": "rostov-don",
    },
    "spacing": {"Йошкарола": "yoshkar-ola", "Красно ярск": "krasnoyarsk"},
    "translated name": {"Moscow": "moscow", "Mosco": "moscow", "St Peters": "spb", "Lake of Baik": "baikal"},
    "other name": {"Питер": "spb", "СПб": "spb", "United Sta": "usa"},
    "forename": {"Leo Tol": "tolstoy-ln", "Tolstoy Leo": "tolstoy-ln", "Лёва Толс": "tolstoy-ln"},
    "another case": {"Твери": "tver", "Нижнего Новг": "nnovgorod"},
    "title or relator": {"граф Л. Н. Толс": "tolstoy-ln", "Толстой Л. Н., сост.": "tolstoy-ln"},
    "at the end": {
        "карта твери": "tver",
        "карта тве": "tver",
        "план города твери 19 век": "tver",
        "история нижнего новгорода": "nnovgorod",
        "old map of Moscow": "moscow",
    },
    "stress mark": {"Каза́": "kazan"},
}


@pytest.mark.parametrize(
    ("typed", "expected"),
    [pytest.param(typed, id_, id=f"{kind}: {typed}") for kind, rows in FIRST.items() for typed, id_ in rows.items()],
)
def test_first_suggestion(catalogue, typed, expected):
    assert ids(catalogue, typed)[:1] == [expected]


def test_no_keystroke_of_a_heading_loses_its_record(catalogue):
    lost = [
        entry.heading[:length]
        for entry in catalogue.snapshot().scan()
        if entry.status != "deleted"
        for length in range(4, len(entry.heading) + 1, 1 if catalogue.engine.local else 9)
        if entry.id not in ids(catalogue, entry.heading[:length])
    ]
    assert lost == []


def test_three_letters_allow_no_typo_and_four_only_one(catalogue):
    assert "cheboksary" not in ids(catalogue, "Чиб")
    assert "cheboksary" not in ids(catalogue, "Чибак")


def test_many_short_words_are_read_only_as_typed(load_text):
    with closing(Catalogue(load_text(records("Усть Ом Ия Ук")))) as catalogue:
        assert ids(catalogue, "ecnm jv bz") == ids(catalogue, "усть ом ия ук") != []
        assert ids(catalogue, "ecnm jv bz er") == []


def test_one_row_for_a_record_with_the_form_that_matched(catalogue):
    [row] = [row for row in suggest(catalogue, "Горьк") if row.id == "nnovgorod"]
    assert (row.heading, row.matched, marked(row)) == ("Нижний Новгород, город", "Горький", ["Горьк"])
    assert row.matched_kind != "heading"


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("Shche", ["Щё"]),
        ("ниж нов", ["Ниж", "Нов"]),
        ("Брест фран", ["Брест", "Фран"]),
        ("vjcr", ["Моск"]),
        ("Tver", ["Тверь"]),
        ("Цве", ["T︠S︡ve"]),
        ("Праздн", ["Праздн"]),
    ],
)
def test_highlight(catalogue, typed, expected):
    assert marked(suggest(catalogue, typed)[0]) == expected


def test_a_deleted_heading_leads_to_its_replacement(catalogue):
    [row] = [row for row in suggest(catalogue, "Тувинская респ") if row.id in ("tuva", "tyva")]
    assert (row.id, row.matched, row.matched_kind) == ("tyva", "Тувинская республика", "replaced")


def test_type_and_limit(catalogue):
    assert {row.type for row in suggest(catalogue, "Т", type="person")} == {"person"}
    assert ids(catalogue, "Т", limit=3) == ids(catalogue, "Т")[:3]


def test_limits(catalogue):
    with pytest.raises(LimitError):
        suggest(catalogue, "а" * (MAX_QUERY_LENGTH + 1))
    with pytest.raises(LimitError):
        suggest(catalogue, "а", limit=MOST_SUGGESTIONS + 1)


@pytest.mark.parametrize("typed", ["", " ", "*", "()", "ь", "\0", "\ud800"])
def test_nothing_to_go_on(catalogue, typed):
    assert ids(catalogue, typed) == []


@given(st.text(max_size=30) | st.text("мосНиж nNsch'.,-ь1І", max_size=12))
def test_any_input_gives_distinct_rows_with_sound_offsets(catalogue, typed):
    rows = suggest(catalogue, typed)
    assert len({row.id for row in rows}) == len(rows) <= 10
    for row in rows:
        offsets = [offset for mark in row.highlight for offset in mark]
        assert offsets == sorted(offsets)
        assert all(0 <= offset <= len(row.matched) for offset in offsets)


def test_what_is_asked_for_is_not_lost_in_a_crowd(load_text):
    towns = [f"Бор{first}{second}ск, город" for first in "аиоуе" for second in "бвгдзклмнпрст"]
    namesakes = ["Иваново, село (Курская область)"] * 60
    wanted = ["Бор, хутор", "Боровое, ручей", "Иваново, деревня (Тверская область)"]
    with closing(Catalogue(load_text(records(*wanted, *towns, *namesakes)))) as crowded:
        assert ids(crowded, "Бор")[0] == ids(crowded, "Bor")[0] == "r0"
        assert ids(crowded, "ручей Бо")[0] == "r1"
        assert ids(crowded, "Иваново твер") == ids(crowded, "Ivanovo Tver") == ["r2"]
        assert ids(crowded, "Иваново, деревня (Тверская обла")[0] == "r2"


NAMES = {
    "msu": "210 02$aМосковский государственный университет им. М. В. Ломоносова",
    "printing": "210 02$aМосковский государственный университет печати",
    "volgograd": "210 02$aВолгоградский государственный технический университет",
    "voronezh": "210 02$aВоронежский государственный технический университет",
    "oriental": "210 02$aИнститут востоковедения РАН",
    "daisy": "210 02$aОбщество с ограниченной ответственностью «Ромашка»",
    "churchill": "200 #1$aЧерчилль$gУинстон",
    "rome": "215 ##$aРим, город",
    "rimsky": "215 ##$aРимское, село",
}


@pytest.fixture(scope="module")
def names(lasting_db, tmp_path_factory):
    folder = tmp_path_factory.mktemp("names")
    crowd = {
        f"crowd{number}": f"210 02$aМурманское городское училище {trade} {number}"
        for number, trade in enumerate(["связи", "торговли"] * 10)
    }
    (folder / "names.txt").write_text("".join(f"001 {id}\n{line}\n\n" for id, line in (crowd | NAMES).items()), "utf-8")
    with closing(Catalogue(load_files(lasting_db(), [folder / "names.txt"]))) as opened:
        yield opened


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        *[(typed, "msu") for typed in ("МГУ", "мгу", "MGU", "МГУ им. Лом", "история МГУ", "Lomonosov Moscow St")],
        *[(typed, "printing") for typed in ("МГУП", "МГУ печ", "ФГБОУ ВО «Московский гос. университет пе")],
        *[(typed, "volgograd") for typed in ("ВолгГТУ", "волггту", "Volgograd State Techn")],
        *[(typed, "oriental") for typed in ("Institute of Orient", "ФГБУН Институт вост", "института востоковед")],
        *[(typed, "daisy") for typed in ("Ромаш", "ООО Ромаш", "Общество с огр")],
        *[(typed, "churchill") for typed in ("Churchi", "Winston Churchill", "Уинстон Чер")],
    ],
)
def test_names_are_read_as_search_reads_them(names, typed, expected):
    assert ids(names, typed)[:1] == [expected]


def test_a_translation_is_a_whole_word(names):
    assert ids(names, "Rome", type="place") == ["rome"]


def test_the_type_holds_for_every_reading(names):
    assert ids(names, "МГУ", type="place") == ids(names, "карта рима", type="person") == []


def test_a_library_s_own_abbreviations_count(cases_db, tmp_path):
    (tmp_path / "own.txt").write_text("ННг = Нижний Новгород\n", "utf-8")
    with closing(Catalogue(cases_db, abbreviations=tmp_path / "own.txt")) as own:
        assert ids(own, "ННг")[0] == "nnovgorod"


def test_a_name_that_is_also_a_term(load_text):
    text = records("Остров, деревня (Псковская область)", "Псков, город", "Островки, село (Псковская область)")
    with closing(Catalogue(load_text(text))) as islands:
        assert ids(islands, "Остров Пско") == ["r0", "r1"]


def test_a_typo_that_doubles_a_letter(load_text):
    text = records("Короча, город", "Волгоград, город", *[f"Корча{end}, деревня" for end in "жгнлм"])
    with closing(Catalogue(load_text(text))) as doubled:
        assert "r0" in ids(doubled, "Коорча")
        assert ids(doubled, "Вевол") == []


def test_namesakes_are_told_apart(load_text):
    text = records("Тверская область", "Горки, деревня\n515 ##$5g$aТверская область", "Горки, село", "Горки, село")
    with closing(Catalogue(load_text(text))) as namesakes:
        assert {row.id: row.detail for row in suggest(namesakes, "Горки")} == {
            "r1": "Тверская область",
            "r2": "r2",
            "r3": "r3",
        }


def test_usage_counts_weight_the_order(load_text):
    with closing(Catalogue(load_text(records("Ясногорск, город (Тульская область)", "Ясная Поляна, деревня")))) as used:
        assert ids(used, "Ясн") == ["r0", "r1"]
        set_usage(used.engine, {"r1": 50_000})
        assert ids(used, "Ясн") == ["r1", "r0"]


def test_command(cases_db):
    printed = CliRunner().invoke(app, ["suggest", "Горьк", "--db", cases_db])
    assert printed.output.startswith("Нижний Новгород, город  [nnovgorod]")
    assert "Горький" in printed.output
    printed = CliRunner().invoke(app, ["suggest", "оз.", "Бай", "--json", "--limit", "1", "--db", cases_db])
    assert [row["id"] for row in json.loads(printed.output)["results"]] == ["baikal"]
