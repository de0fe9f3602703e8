import pytest

from api.catalogue import Catalogue
from api.matching.types import Query
from tests.conftest import load_files

RECORDS = {
    "pushkin": "010 ##$an  80900001$zn  80900009|024 7#$a000000011234567X$2isni|024 7#$a900001$2viaf"
    "|024 7#$aQ7200$2wikidata|035 ##$a(DE-588)4099202-0|100 1#$aПушкин, Александр Сергеевич,$d1799-1837",
    "dostoevsky": "024 7#$a900002$2viaf|035 ##$a(RuMoRGB)000900022|100 1#$aДостоевский, Федор Михайлович,$d1821-1881",
    "tolstoy-an": "024 7#$a900003$2viaf|100 1#$aТолстой, Алексей Николаевич,$d1883-1945",
    "tolstoy-ak": "100 1#$aТолстой, Алексей Константинович,$d1817-1875",
    "ilf": "024 7#$a900005$2viaf|100 1#$aИльф, Илья",
    "petrov": "024 7#$a900005$2viaf|100 1#$aПетров, Евгений",
    "Q5685": "100 1#$aЧехов, Антон Павлович",
    "900777": "100 1#$aГоголь, Николай Васильевич",
    "bunin": "024 7#$a900777$2viaf|100 1#$aБунин, Иван Алексеевич",
    "900888": "100 1#$aКуприн, Александр Иванович",
    "12": "100 1#$aБлок, Александр Александрович",
    "000054321": "003 RuMoRGB|151 ##$aТомск, город",
    "town": "151 ##$aПушкин, город",
    "studio": "110 2#$aСтудия Q100",
    "gorky": "024 7#$a900010$2viaf|100 1#$aГорький, Максим",
    "peshkov": "024 7#$a900011$2viaf|100 1#$aПешков, Алексей|682 ##$aГорький, Максим$0gorky",
}


@pytest.fixture(scope="module")
def ask(lasting_db, tmp_path_factory):
    path = tmp_path_factory.mktemp("identified") / "records.txt"
    records = [
        f"LDR 00000{'d' if '682' in fields else 'n'}z##a2200000n##4500\n001 {id}\n" + fields.replace("|", "\n")
        for id, fields in RECORDS.items()
    ]
    path.write_text("\n\n".join(records), encoding="utf-8")
    catalogue = Catalogue(load_files(lasting_db(), [path]))
    yield lambda text, *identifiers, **more: catalogue.search(Query(text, identifiers=identifiers, **more))
    catalogue.close()


def codes(result):
    return {reason.code for reason in result.reasons}


@pytest.mark.parametrize(
    ("text", "identifier", "expected"),
    [
        ("https://viaf.org/viaf/900001/", "", "pushkin"),
        ("0000 0001 1234 567X", "", "pushkin"),
        ("n80900001", "", "pushkin"),
        ("4099202-0", "", "pushkin"),
        ("(RuMoRGB)900022", "", "dostoevsky"),
        ("(RuMoRGB)000054321", "", "000054321"),
        ("https://www.wikidata.org/wiki/Q5685", "", "Q5685"),
        ("900888", "", "900888"),
        ("viaf:900777", "", "bunin"),
        ("Пушкин (Q7200)", "", "pushkin"),
        ("Толстой, Алексей VIAF 900003", "", "tolstoy-an"),
        ("Студия Q100", "", "studio"),
        ("А. П.", "Q7200", "pushkin"),
        ("A. S. P.", "Q7200", "pushkin"),
        ("", "Q7200; viaf 900001", "pushkin"),
        ("?", "pushkin", "pushkin"),
        ("普希金", "Q7200", "pushkin"),
        ("Pouchkine", "q7200", "pushkin"),
        ("Пушкину", "q7200", "pushkin"),
        ("Q7200", "viaf:900001", "pushkin"),
        ("Толстой", "tolstoy-ak", "tolstoy-ak"),
        ("Толстой, Алексей", "900003", "tolstoy-an"),
        ("Блок", "12", "12"),
        ("Пушкин А. С.", "n80900009", "pushkin"),
        ("Ильф, Илья", "viaf:900005", "ilf"),
        ("Достоевский, Федор Михайлович", "Q999", "dostoevsky"),
        ("Чехов, Антон Павлович", "viaf:900888", "Q5685"),
        ("Чехов, Антон Павлович", "gnd:900888", "Q5685"),
        ("viaf:900011", "", "gorky"),
        ("Пешков", "viaf:900011", "gorky"),
        ("Максим Горький", "peshkov", "gorky"),
    ],
)
def test_the_identifier_decides_where_nothing_speaks_against_it(ask, text, identifier, expected):
    first, *rest = ask(text, *filter(None, [identifier]))
    assert (first.id, first.match) == (expected, True)
    assert all(not one.match and one.score < first.score for one in rest)


@pytest.mark.parametrize(
    ("text", "identifier", "code"),
    [
        ("Пушкин, Александр Сергеевич", "viaf:123456", "identifier_differs"),
        ("Пушкин, Александр Сергеевич Q123", "", "identifier_differs"),
        ("Чехов, Антон Павлович", "Q123", "identifier_differs"),
        ("А. П.", "Q7200; viaf:123456", "identifier_differs"),
        ("Чехов, Антон Павлович", "viaf:900001", "identifier_of_another"),
        ("Чехов, Антон Павлович", "900001", "identifier_of_another"),
        ("Чехов, Антон Павлович", "pushkin", "identifier_of_another"),
        ("", "Q7200 | (RuMoRGB)000900022", "identifier_of_another"),
        ("Иванов, Иван", "Q7200", "identifier_not_name"),
        ("Καβάφης", "Q7200", "identifier_not_name"),
        ("Ф. Д.", "Q7200", "identifier_not_name"),
        ("Пушкин, Василий Львович", "Q7200", "identifier_not_name"),
        ("Толстой, Алексей Константинович", "viaf:900003", "identifier_not_name"),
        ("viaf:900005", "", "identifier_shared"),
        ("900777", "", "identifier_shared"),
        ("900001", "", "identifier_unclear"),
        ("А.", "900001", "identifier_unclear"),
        ("n80900009", "", "identifier_cancelled"),
        ("", "12", "id"),
    ],
)
def test_a_doubt_stops_the_match_and_is_named(ask, text, identifier, code):
    results = ask(text, *filter(None, [identifier]))
    assert not any(result.match for result in results)
    assert any(code in codes(result) for result in results)


def test_the_same_digits_in_another_scheme_find_nothing(ask):
    assert ask("(DE-588)900001") == ask("viaf:900888") == ask("gnd:54321") == []


def test_years_and_type_count_against_an_identified_record(ask):
    assert ask("А. П.", "Q7200", born=1799, died=1837)[0].match
    (late,) = [one for one in ask("А. П.", "Q7200", born=1950) if one.id == "pushkin"]
    assert not late.match
    assert "dates_conflict" in codes(late)
    assert [(one.id, one.match) for one in ask("Пушкин", "Q7200", type="place")] == [("town", False)]


def test_what_was_not_used_is_in_the_reason(ask):
    first = ask("Достоевский, Федор Михайлович", "Q999", ignored=(("unknown_property", "occupation"),))[0]
    assert first.match
    assert "Wikidata Q999" in first.reason
    assert "occupation" in first.reason
