import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pymorphy3 import MorphAnalyzer

from api.cataloguing.check.draft import heading_field
from api.cataloguing.forming.heading import evident_type, form_heading
from indexer.formats.marc.line_writer import field_line


def line(text, type, convention="rusmarc"):
    formed = form_heading(text, type, convention)
    formed.name = formed.name._replace(qualifiers=formed.name.qualifiers + formed.locations)
    return field_line(heading_field(formed, type, convention))


def table(text):
    return [tuple(row.strip().split(" => ")) for row in text.strip().splitlines()]


PLACES = table("""
    г.Минск => Минск, город
    Ивановка д. => Ивановка, деревня
    ОЗЕРО БАЛАТОН => Балатон, озеро
    оз. балатон, венгрия => Балатон, озеро (Венгрия)
    озеро Балатон в Венгрии => Балатон, озеро (Венгрия)
    пгт Октябрьский (Архангельская обл.) => Октябрьский, посёлок городского типа (Архангельская область)
    фьорд Согне => Согне, фьорд
    Курильские о-ва => Курильские острова
    Баренцево море => Баренцево море
    вдхр. Рыбинское => Рыбинское водохранилище
    ул. Алтайская => Алтайская улица
    Невский пр-т => Невский проспект
    Ханты-Мансийский АО => Ханты-Мансийский автономный округ
    Красное Село => Красное Село
    г. Красное Село => Красное Село, город
    г. Остров => Остров, город
    Мыс Шмидта, пгт => Мыс Шмидта, посёлок городского типа
    пос. им. Ленина => Имени Ленина, посёлок
    Море Лаптевых => Лаптевых море
    улица Маяковского => Маяковского улица
    г. Томск, ул. Ленина => Ленина улица (Томск, город)
    ул. 8 Марта => 8 Марта улица
    мыс Доброй Надежды => Доброй Надежды мыс
    мыс Дежнёва => Дежнёва мыс
    Земля Франца Иосифа => Франца Иосифа земля
    остров Ява => Ява, остров
    озеро Виктория => Виктория, озеро
    горы Анды => Анды, горы
    дельта Волги => Волга, река, дельта
    устье реки Оби => Обь, река, устье
    побережье Черного моря => Черное море, побережье
    Байкальское озеро => Байкал, озеро
    Псковское озеро => Псковское озеро
    Южная часть Красноярского края => Красноярский край (юж.)
    северо-восточная часть Тверской обл. => Тверская область (сев.-вост.)
    северная часть озера Байкал => Байкал, озеро (сев.)
    Норвегия, северная часть => Норвегия (сев.)
    верхнее течение Волги => Волга, река (верх. течение)
    Западная Европа => Европа Западная
    Южная Америка => Южная Америка
    Ближний Восток => Ближний Восток
    р. Северная Двина => Северная Двина, река
    г. Москва. Метрополитен => Москва, город. Метрополитен
    р. Нерль (левый приток р. Клязьма) => Нерль, река (левый приток р. Клязьма)
    с. Сылва Шалинского района Свердловской области => Сылва, село (Шалинский район; Свердловская область)
    Тверская обл., Калининский р-н, д. Ивановка => Ивановка, деревня (Калининский район; Тверская область)
    Московская обл., Клинский р-н, Селище => Селище (Клинский район; Московская область)
    Россия, г. Томск => Томск, город (Россия)
    634050, г. Томск, пр. Ленина, 36, кв. 12 => Ленина проспект (Томск, город)
    Ростов н/Д : Феникс, 2005 => Ростов-на-Дону, город
    на юге Красноярского края => Красноярский край (юж.)
    рзд 1506 км => 1506 км, разъезд
    Европа в XX веке => Европа (20 в.)
    Россия (1640-1917 гг.) => Россия (1640–1917)
    г. Бостон, Соединенные Штаты Америки => Бостон, город (США)
    КНР => Китайская Народная Республика
    Королевство Швеция => Швеция
    Респ. Коми => Коми, республика
    Lake Balaton, Hungary => Balaton, Lake (Hungary)
    Mer Noire, Côte de la (Bulgarie) => Mer Noire, Côte de la (Bulgarie)
""")

PERSONS = table("""
    Л. Н. Толстой => 200 #1$aТолстой$bЛ. Н.
    Толстой Л.Н. => 200 #1$aТолстой$bЛ. Н.
    Лев Николаевич Толстой (1828–1910) => 200 #1$aТолстой$bЛ. Н.$gЛев Николаевич$f1828-1910
    Толстой, Лев Николаевич, 1828-1910 => 200 #1$aТолстой$bЛ. Н.$gЛев Николаевич$f1828-1910
    ГОГОЛЬ НИКОЛАЙ ВАСИЛЬЕВИЧ => 200 #1$aГоголь$bН. В.$gНиколай Васильевич
    Анна Ахматова => 200 #1$aАхматова$bА.$gАнна
    Мицкевич Адам => 200 #1$aМицкевич$bА.$gАдам
    Оноре де Бальзак => 200 #1$aБальзак$bО. де$gОноре де
    Леонардо Ди Каприо => 200 #1$aДи Каприо$bЛ.$gЛеонардо
    император Петр II (1715-1730) => 200 #0$aПетр$dII$cимператор$f1715-1730
""")

BODIES = table("""
    ОАО «Сиблеспром», Томск => 210 02$aСиблеспром, ОАО$cТомск
    ООО Ромашка (г. Омск) => 210 02$aРомашка, ООО$cОмск
    Театр куклы и актера "Скоморох" => 210 02$aСкоморох, театр куклы и актера
    Омский гос. пед. ун-т => 210 02$aОмский государственный педагогический университет
    Тверская обл. б-ка им. А. М. Горького => 210 02$aТверская областная библиотека им. А. М. Горького
    Государственная дума РФ => 210 01$aРоссия$bГосударственная дума
    М-во науки и высш. образования России => 210 01$aРоссия$bМинистерство науки и высшего образования
    Администрация Томской области => 210 01$aТомская область$bАдминистрация
    Совет ветеранов Томска => 210 02$aСовет ветеранов Томска
    Физический факультет Томского ун-та => 210 02$aТомский университет$bФизический факультет
    V Конференция по геологии (Томск, 2019) => 210 12$aКонференция по геологии$d5$f2019$eТомск
""")


@pytest.mark.parametrize(("text", "heading"), PLACES)
def test_places(text, heading):
    assert line(text, "place") == f"215 ##$a{heading}"


@pytest.mark.parametrize(("text", "field"), PERSONS)
def test_persons(text, field):
    assert (evident_type(text), line(text, "person")) == ("person", field)


@pytest.mark.parametrize(("text", "field"), BODIES)
def test_bodies(text, field):
    assert line(text, "organisation") == field


@pytest.mark.parametrize(
    ("text", "convention", "field"),
    [
        ("оз. Балатон, Венгрия", "rusmarc-maps", "219 0#$aБалатон$hозеро$eВенгрия"),
        ("Море Лаптевых", "rusmarc-maps", "219 0#$aЛаптевых$gморе"),
        ("дельта Лены", "rusmarc-maps", "219 0#$aЛена$hрека$hдельта"),
        ("юг Франции", "rusmarc-maps", "219 0#$aФранция$cюж."),
        ("Европа Западная", "rusmarc-maps", "219 0#$aЗападная Европа"),
        ("Европа, 7 век", "rusmarc-maps", "219 0#$aЕвропа$fVII в."),
        ("Угличский р-н", "marc21", "151 ##$aУгличский, район"),
    ],
)
def test_conventions(text, convention, field):
    assert line(text, "place", convention) == field


@pytest.mark.parametrize(
    ("text", "type", "doubt"),
    [
        ("о. Врангеля", "place", "ambiguous_term"),
        ("Псковское озеро", "place", "adjective"),
        ("бассейн Дона", "place", "assumed_term"),
        ("Торжок", "place", "no_term"),
        ("Mark Twain", "person", "surname_guessed"),
        ("Ин-т нефтехим. синтеза", "organisation", "abbreviation"),
    ],
)
def test_guesses_are_owned_up_to(text, type, doubt):
    assert [each.code for each in form_heading(text, type, "rusmarc").doubts] == [doubt]


@pytest.mark.parametrize(
    ("text", "type"),
    [
        ("пос. Лев Толстой", "place"),
        ("ул. Льва Толстого", "place"),
        ("д. М. Вишера", "place"),
        ("Д. И. Менделеев", "person"),
        ("Г. Уэллс", "person"),
        ("Музей Пушкина", "organisation"),
        ("Торжок", None),
    ],
)
def test_type_shown_by_the_wording(text, type):
    assert evident_type(text) == type


PIECES = "г. оз. река дельта южная часть в Волги Томск области Лев И. де II ОАО гос. ун-т дума РФ 20 в. , . ( ) « » – -"


@settings(max_examples=400)
@given(
    st.lists(st.sampled_from(PIECES.split()) | st.text(max_size=3), max_size=7).map(" ".join),
    st.sampled_from(["place", "person", "organisation", "other"]),
    st.sampled_from(["rusmarc", "rusmarc-maps", "marc21"]),
)
def test_any_words_give_a_heading(text, type, convention):
    evident_type("Ы" + text)
    for wording in (f"{text} Ы", f"Ы {text}"):
        assert heading_field(form_heading(wording, type, convention), type, convention).get("a")


def test_a_municipality_named_after_its_term():
    formed = form_heading("д. Горки сельского поселения Мирское Камышлинского района", "place", "rusmarc")
    assert (formed.name.name, formed.locations) == ("Горки", ("Мирское сельское поселение", "Камышлинский район"))


def test_a_ukrainian_query_does_not_unsettle_the_russian_grammar():
    assert line("дельта Волги", "place") == "215 ##$aВолга, река, дельта"
    MorphAnalyzer(lang="uk")
    assert line("дельта Волги", "place") == "215 ##$aВолга, река, дельта"
    assert line("побережье Белого моря", "place") == "215 ##$aБелое море, побережье"
