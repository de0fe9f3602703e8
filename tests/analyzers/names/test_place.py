import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analyzers.names.location import chunks_of_text
from analyzers.names.place import PlaceText, read_place


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        (
            "сельского поселения Усть-Лесное Боровского муниципального района Пермского края",
            [("Усть-Лесное", "сельское поселение"), ("Боровского", "район"), ("Пермского", "край")],
        ),
        ("город Клин, Московская обл.", [("Клин", "город"), ("Московская", "область")]),
        ("Томск, город", [("Томск", "город")]),
        ("Республики Марий Эл", [("Марий Эл", "республика")]),
        ("Соединенные Штаты Америки", [("Соединенные Штаты Америки", None)]),
    ],
)
def test_context_is_cut_into_places(text, parts):
    assert [(chunk.text, chunk.terms[0].name if chunk.terms else None) for chunk in chunks_of_text(text)] == parts


def parts(text):
    place = read_place(text)
    name = " ".join(token.word for token in place.core[: len(place.core) - len(place.direction)])
    terms = [span.terms[0].name for span in place.terms]
    return name, terms, " ".join(place.direction), [chunk.text for chunk in place.location]


@pytest.mark.parametrize(
    ("text", "read"),
    [
        ("оз. Балатон, Венгрия", ("балатон", ["озеро"], "", ["Венгрия"])),
        ("М. : Наука, 1985", ("москва", ["город"], "", [])),
        ("на юго-востоке Сибири", ("сибири", [], "юго восточный", [])),
        ("Северная Осетия", ("северная осетия", [], "", [])),
        ("191186, г. Томск, ул. 8 Марта, д. 28, кв. 5", ("8 марта", ["улица"], "", ["Томск"])),
        ("Тверская область, Восток", ("восток", [], "", ["Тверская"])),
    ],
)
def test_a_place_is_read_into_name_term_direction_and_location(text, read):
    assert parts(text) == read


@pytest.mark.parametrize("text", ["[б. м.]", "Б. м. и г.", "[S.l. : s.n.], 1917", "", " , "])
def test_no_place_is_no_name(text):
    assert read_place(text) is None


SYLLABLES = st.lists(st.sampled_from(["ба", "ку", "ле", "ми", "ну", "ты", "зо", "шу"]), min_size=2, max_size=4)
NAMES = SYLLABLES.map(lambda some: "".join(some).capitalize() + "н")
PIECES = (
    "г. д. ул. пр. обл. край Мыс Селище юг на Южный Верхняя часть М. н/Д St. 36 1985 634050 км им. Томск Tomsk der "
    ", ; : ( ) [ ] - . / № кв. жители"
)


@settings(max_examples=60)
@given(
    st.lists(NAMES, min_size=4, max_size=4, unique=True), st.permutations(range(4)), st.integers(1, 999), st.booleans()
)
def test_the_street_is_meant_in_any_order_of_an_address(names, order, house, postcode):
    street, town, district, region = names
    address = [f"ул. {street}, д. {house}", f"г. {town}", f"{district}ский р-н", f"{region}ская обл."]
    name, terms, _, location = parts("634050, " * postcode + ", ".join(address[at] for at in order))
    assert (name, terms) == (street.lower(), ["улица"])
    assert sorted(location) == sorted([town, district + "ский", region + "ская"])


@settings(max_examples=60)
@given(NAMES, NAMES, st.sampled_from(["{} : {}, 1985", "[{}] : {}", "{}: Изд-во {}", "{} [и др.] : {}, [1901]"]))
def test_a_publisher_is_no_part_of_the_place(town, publisher, imprint):
    text = imprint.format(town, publisher)
    assert parts(text) == parts(town)
    assert read_place(text).is_imprint


@settings(max_examples=300)
@given(st.lists(st.sampled_from(PIECES.split()), max_size=9).map(" ".join) | st.text(max_size=30))
def test_every_reading_of_any_text_is_whole(text):
    read = PlaceText(text)
    plain = read.plainest()
    for place in [plain, *read.reordered(), *read.repunctuated(plain)] if plain else []:
        assert len(place.words) == len(place.roles) == len(place.shortened) > len(place.direction)
        assert all(0 <= span.start < span.end <= len(place.words) for span in place.terms)
        assert all(chunk.name for chunk in place.location)
