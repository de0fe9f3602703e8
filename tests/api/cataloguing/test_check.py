from contextlib import closing

import pytest

from api.catalogue import Catalogue
from api.cataloguing.check import lookup
from api.cataloguing.check.question import MAX_VARIANTS, Question, with_draft
from api.cataloguing.check.verdict import check
from api.matching.explaining import reason
from indexer.errors import InputError, LimitError
from indexer.formats.reader import read_bytes
from tests.conftest import CASES, load_files


def ask(catalogue, heading, *variants, **options):
    return check(catalogue, Question(heading, variants, **options))


def ask_record(catalogue, text, **options):
    return check(catalogue, with_draft(Question(**options), read_bytes(text.encode(), "draft"), "draft"))


def warned(answer):
    return [warning.code for warning in answer.warnings]


@pytest.mark.parametrize(
    ("heading", "fields"),
    [
        ("г. Дорогобуж", [r"607 ##$3RU\TEST\AUTH\44755$aДорогобуж, город"]),
        ("г. Брест, Франция", ["607 ##$3brest-fr$aБрест, город (Франция)"]),
        ("Нижнего Новгорода", ["607 ##$3nnovgorod$aНижний Новгород, город"]),
        ("Горький", ["607 ##$3nnovgorod$aНижний Новгород, город"]),
        ("г. Ярославль, Ярославская обл.", ["607 ##$3yaroslavl$aЯрославль, город"]),
        ("Тувинская республика", ["607 ##$3tyva$aТыва, республика"]),
        ("Ярославская обл.", ["651 #4$aЯрославская, область (Россия)$0yar-obl"]),
        ("А. П. Чехов", [f"{tag} #1$3chekhov$aЧехов$bА. П.$gАнтон Павлович$f1860-1904" for tag in (600, 700)]),
        ("Томский гос. ун-т", [f"{tag} 02$3tsu$aТомский государственный университет" for tag in (601, 710)]),
    ],
)
def test_exists(catalogue, heading, fields):
    answer = ask(catalogue, heading)
    assert (answer.outcome, [field.line for field in answer.record.fields], answer.draft) == ("exists", fields, None)


def test_fields_follow_the_convention_asked_for(catalogue):
    subject, author = ask(catalogue, "А. П. Чехов", convention="marc21").record.fields
    assert subject.line == "600 14$aЧехов, Антон Павлович,$d1860-1904$0chekhov"
    assert author.line.startswith("100 1#$aЧехов")


def test_year_gives_the_name_of_the_period(catalogue):
    answer = ask(catalogue, "Санкт-Петербург", year=1950)
    assert (answer.outcome, answer.record.result.id) == ("exists", "leningrad")


@pytest.mark.parametrize(
    ("forms", "record_id", "proposals"),
    [
        (["Nischni Nowgorod"], "nnovgorod", ["415 ##$aNischni Nowgorod"]),
        (["г. Нижний Новгород", "Горький", "Nizhny Novgorod"], "nnovgorod", ["415 ##$aNizhny Novgorod"]),
        (["гора Эверест", "Чомолунгма"], "everest", ["419 0#$aЭверест$hгора"]),
        (["Байкальское озеро"], "baikal", ["415 ##$aБайкальское озеро"]),
        (["Марина Цветаева"], "tsvetaeva", ["400 1#$aЦветаева, Марина"]),
    ],
)
def test_lacks_form(catalogue, forms, record_id, proposals):
    answer = ask(catalogue, *forms)
    assert (answer.outcome, answer.record.result.id) == ("lacks_form", record_id)
    assert [proposal.line for proposal in answer.record.proposals] == proposals


def test_a_linked_heading_is_not_proposed_as_a_variant(catalogue):
    answer = ask(catalogue, "Ленинград", "Петроград")
    assert (answer.outcome, warned(answer)) == ("exists", ["variant_taken"])


@pytest.mark.parametrize(
    ("forms", "ids"),
    [
        (["г. Брест"], {"brest-by", "brest-fr"}),
        (["Толстой А."], {"tolstoy-ak", "tolstoy-an"}),
        (["Чехов"], {"chekhov"}),
        (["Леон Ди Каприо"], {"dicaprio"}),
        (["Чехова А. П."], {"chekhov"}),
        (["Нижний Новгрод"], {"nnovgorod"}),
        (["Казань", "Тверь"], {"kazan", "tver"}),
        (["Москва, город (США)"], {"moscow"}),
        (["д. Сылва"], {"sylva"}),
        (["ул. Маяковского"], {"mayakovsky-st"}),
        (["Королевство"], {"kingdom"}),
    ],
)
def test_doubt_is_left_to_the_cataloguer(catalogue, forms, ids):
    answer = ask(catalogue, *forms)
    assert (answer.outcome, answer.record) == ("similar", None)
    assert ids <= {candidate.result.id for candidate in answer.candidates}
    assert answer.draft


def test_a_town_one_letter_away_is_another_town(catalogue):
    assert ask(catalogue, "Школа № 40, Омск").record is None


NEW = {
    "оз. Балатон, Венгрия": "Балатон, озеро (Венгрия)",
    "г. Томск, Томская область": "Томск, город",
    "г. Рыбинск Ярославской области": "Рыбинск, город (Ярославская область)",
    "г. Бостон (Канада)": "Бостон, город (Канада)",
    "ул. Маяковского, г. Тверь": "Маяковского улица (Тверь, город)",
    "дельта Оки": "Ока, река, дельта",
    "Северная часть Красноярского края": "Красноярский край (сев.)",
    "Восточная Европа": "Европа Восточная",
    "Европа (XX в.)": "Европа (20 в.)",
    "Толстой, Лев Львович": "Толстой, Лев Львович",
    "Петр II": "Петр II",
    "Физический факультет Томского гос. ун-та": "Томский государственный университет. Физический факультет",
    "Государственная дума РФ": "Россия. Государственная дума",
}


@pytest.mark.parametrize(("text", "heading"), NEW.items())
def test_new(catalogue, text, heading):
    answer = ask(catalogue, text, convention="rusmarc")
    assert (answer.outcome, answer.heading) == ("new", heading)


@pytest.mark.parametrize(
    ("convention", "form"), [("rusmarc", "line"), ("rusmarc-maps", "iso2709"), ("marc21", "marcxml")]
)
def test_drafts_load_and_are_then_found(catalogue, new_db, tmp_path, convention, form):
    drafts = {text: ask(catalogue, text, convention=convention).draft for text in NEW}
    for draft in drafts.values():
        (tmp_path / draft.id).write_bytes(draft.render(form))
    db = load_files(new_db(), [*CASES.glob("*.txt"), *tmp_path.iterdir()])
    with closing(Catalogue(db)) as enlarged:
        for text, draft in drafts.items():
            answer = ask(enlarged, text, convention=convention)
            assert (text, answer.outcome, warned(answer)) == (text, "exists", ["provisional"])
            assert answer.record.result.id == draft.id


def test_draft_has_the_mandatory_fields(catalogue):
    answer = ask(catalogue, "оз. Балатон, Венгрия", "Balaton", convention="rusmarc", citation="БРЭ", agency="BY-HM0000")
    lines = answer.draft_lines
    assert [line[:3] for line in lines] == ["LDR", "001", "005", "100", "152", "215", "415", "515", "801", "810"]
    assert lines[3][16] == "c"
    assert lines[6:8] == ["415 ##$aBalaton", "515 ##$3hungary$5g$aВенгрия"]
    assert lines[8].startswith("801 #0$aBY$bBY-HM0000$c")
    assert lines[9] == "810 ##$aБРЭ$bоз. Балатон, Венгрия"
    assert not answer.warnings
    assert warned(ask(catalogue, "оз. Балатон, Венгрия")) == ["no_agency", "no_citation"]


def test_draft_follows_the_files_convention(load_text):
    with closing(Catalogue(load_text((CASES / "marc21.txt").read_text("utf-8")))) as state_library:
        for text, within in (("д. Криушкино, Переславский р-н", ()), ("д. Криушкино", ("pereslavl-d",))):
            draft = ask(state_library, text, within=within).draft.record
            assert draft["151"]["a"] == "Криушкино, деревня (Россия, Ярославская область, Переславский район)"
            assert (draft["551"]["0"], len(draft["008"].data)) == ("pereslavl-d", 40)


def test_a_country_is_not_taken_for_the_village_named_after_it(load_text):
    records = "001 v\n151 ##$aВенгрия, деревня (Россия, Томская область)\n"
    with closing(Catalogue(load_text("LDR 00000nz##a2200000n##4500\n" + records))) as villages:
        draft = ask(villages, "оз. Балатон, Венгрия").draft
        assert (draft.heading, draft.record.get("551")) == ("Балатон, озеро (Венгрия)", None)


def test_a_name_is_not_new_because_its_homonyms_are_many(load_text):
    db = load_text("\n".join(f"001 v{number}\n215 ##$aНиколаевка, село (Район {number})\n" for number in range(120)))
    with closing(Catalogue(db)) as villages:
        assert ask(villages, "Nikolaevka").outcome == "similar"


def test_homonym_warnings(catalogue):
    assert "homonym" in warned(ask(catalogue, "г. Бостон"))
    qualified = ask(catalogue, "г. Бостон, Канада")
    assert "qualified_homonym" in warned(qualified)
    assert {candidate.result.id for candidate in qualified.candidates} == {"boston-uk", "boston-us"}
    assert not {"homonym", "qualified_homonym"} & set(warned(ask(catalogue, "р. Казань")))


@pytest.mark.parametrize(
    ("field", "name", "type"),
    [
        ("210 02$aОбластной театр кукол$cТомск", "Областной театр кукол", "organisation"),
        ("200 #1$aВан Дейк$bАнтонис$f1599-1641", "Ван Дейк, Антонис", "person"),
        ("215 ##$aНовая Ладога, город (Ленинградская область)", "г. Новая Ладога", "place"),
    ],
)
def test_a_draft_of_any_type_is_told_of_its_homonym(load_text, field, name, type):
    with closing(Catalogue(load_text(f"001 one\n{field}\n"))) as catalogue:
        answer = ask(catalogue, f"{name} ({'1901-1950' if type == 'person' else 'Омская область'})", type=type)
    assert {"homonym", "qualified_homonym"} & set(warned(answer))


def test_draft_record_is_looked_up_by_all_its_forms(catalogue):
    answer = ask_record(catalogue, "215 ##$aЭверест, гора\n415 ##$aЧомолунгма, гора\n")
    assert (answer.outcome, answer.record.result.id) == ("lacks_form", "everest")


def test_draft_record_is_completed_and_overwrites_nothing(catalogue):
    answer = ask_record(catalogue, "001 kazan\n215 ##$aоз. Балатон\n300 0#$aМелкое.\n810 ##$aБРЭ\n", agency="X")
    record = answer.draft.record
    assert (answer.outcome, warned(answer)) == ("new", ["by_rules", "id_taken"])
    assert [field.tag for field in record.fields] == ["001", "005", "100", "152", "215", "300", "801", "810"]
    assert (record["001"].data != "kazan", record["215"]["a"], record["810"]["a"]) == (True, "оз. Балатон", "БРЭ")


def test_unusable_questions(catalogue):
    with pytest.raises(InputError, match="no heading"):
        ask(catalogue, " … ")
    with pytest.raises(InputError, match="place is unknown"):
        ask(catalogue, "[б. м.]")
    with pytest.raises(LimitError):
        ask(catalogue, "Тверь", *["Калинин"] * (MAX_VARIANTS + 1))
    with pytest.raises(InputError, match="several records"):
        ask_record(catalogue, (CASES / "marc21.txt").read_text("utf-8"))
    with pytest.raises(InputError, match="bibliographic"):
        ask_record(catalogue, "LDR 00000nam##2200000###4500\n001 1\n245 10$aWar and peace\n")


def test_every_heading_of_a_file_is_found_as_itself(catalogue):
    for entry in catalogue.snapshot().scan():
        if entry.status == "established":
            answer = ask(catalogue, entry.heading)
            assert (answer.outcome, answer.record and answer.record.result.id) == ("exists", entry.id)


def test_a_surname_is_not_hidden_by_a_town_of_that_name(sample_db):
    with closing(Catalogue(sample_db)) as sample:
        answer = ask(sample, "Пушкин")
        assert answer.outcome == "similar"
        assert {candidate.result.type for candidate in answer.candidates} == {"place", "person"}
        assert ask(sample, "г. Пушкин").outcome == "exists"


def test_the_reasons_that_a_check_relies_on_are_the_matchers():
    for code in lookup._DOUBTS | lookup._NOT_THE_NAME | lookup._SLIPS | lookup._SAME_PERSONAL_NAME:
        assert reason(code, "en").text


@pytest.mark.parametrize(
    "within",
    [
        "Шалинского района Свердловской области",
        "Свердловская обл., Шалинский р-н",
        "Шалинский, район; Свердловская область",
    ],
)
def test_a_chain_of_locations_is_taken_apart(catalogue, within):
    draft = ask(catalogue, "д. Зурбаган", within=(within,), convention="rusmarc").draft
    assert draft.heading == "Зурбаган, деревня (Шалинский район; Свердловская область)"


def test_a_namesake_is_not_chosen_for_lacking_a_district(load_text):
    headings = [
        "Тверская область",
        "Бельский район (Тверская область)",
        "Кимрский район (Тверская область)",
        "Мирный, посёлок (Тверская область)",
        "Мирный, посёлок (Бельский район; Тверская область)",
    ]
    db = load_text("\n".join(f"001 v{number}\n215 ##$a{heading}\n" for number, heading in enumerate(headings)))
    with closing(Catalogue(db, threshold=50)) as villages:
        assert ask(villages, "пос. Мирный", within=("Кимрский район, Тверская область",)).outcome == "similar"
