import pytest

from analyzers.names.location import chunks_of_text
from analyzers.names.place import read_place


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


def test_a_place_is_read_into_name_term_and_context():
    place = read_place("оз. Балатон, Венгрия")
    assert (place.core[0].written, place.terms[0].terms[0].name, place.location[0].text) == (
        "Балатон",
        "озеро",
        "Венгрия",
    )
