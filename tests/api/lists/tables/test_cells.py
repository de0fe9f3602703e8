import pytest
from hypothesis import given
from hypothesis import strategies as st

from api.lists.tables import cells


@pytest.mark.parametrize(
    ("values", "point"),
    [
        (["56.3", "38.1"], (56.3, 38.1)),
        (["56,3", "38,1"], (56.3, 38.1)),
        (["5.63E+01", "３８.１"], (56.3, 38.1)),
        (["56°18′00″N", "38°06′00″E"], (56.3, 38.1)),
        (["56", "38"], (56, 38)),
        (["56.3,38.1"], (56.3, 38.1)),
        (["56,3, 38,1"], (56.3, 38.1)),
        (["56,3 38,1"], (56.3, 38.1)),
        (["(−33.9, 18.4)"], (-33.9, 18.4)),
        (["33.9 S", "70.6 W"], (-33.9, -70.6)),
        (["N56.3 W38.1"], (56.3, -38.1)),
        (["S33.9 E18.4"], (-33.9, 18.4)),
        (["38.1° в.д., 56.3° с.ш."], (56.3, 38.1)),
        (["56°18′N", "38°06′E"], (56.3, 38.1)),
        (["56°18′", "38°06′"], (56.3, 38.1)),
        (["56 град. 18 мин. С.Ш., 38 град. 6 мин. В.Д."], (56.3, 38.1)),
        (["Point(38.1 56.3)"], (56.3, 38.1)),
        (["56,3"], None),
        (["156.3", "38.1"], None),
        (["0", "0"], None),
        (["рядом"], None),
    ],
)
def test_coordinates(values, point):
    assert cells.read_coordinates(*values) == (point and pytest.approx(point))


@pytest.mark.parametrize(
    ("value", "year"),
    [
        ("1950", 1950),
        ("1950.0", 1950),
        ("1 950", 1950),
        ("1,950", 1950),
        ("1.950", 1950),
        ("988 г.", 988),
        ("31.12.1939", 1939),
        ("1939-12-31", 1939),
        ("XIX век", None),
        ("43831", None),
        ("0000", None),
    ],
)
def test_years(value, year):
    assert cells.read_year(value) == year


def test_types_and_terms():
    assert cells.read_type("Персона") == ("person", "")
    assert cells.read_type("оз.") == ("place", "оз.")
    assert cells.read_type("жёлтый") is None


def test_a_term_is_added_once_and_before_the_qualifiers():
    assert cells.with_term("Сылва (Урал)", "река") == "Сылва, река (Урал)"
    assert cells.with_term("Московская обл.", "область") == "Московская обл."


@given(st.text("0123456789.,;-−°′ NSEWсшвд²٣()", max_size=20))
def test_no_cell_gives_an_impossible_value(value):
    latitude, longitude = cells.read_coordinates(value) or (0, 0)
    assert abs(latitude) <= 90
    assert abs(longitude) <= 180
    assert 1 <= (cells.read_year(value) or 1) <= 9999
