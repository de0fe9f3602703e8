import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzers.grammar.life_dates import read_life, read_year

YEARS = {
    1875: "1875 | 1875.0 | 1875,0 | 1 875 | 1,875 | 1.875 | 1.875E+03"
    " | 10.10.1875 | 1875-10-10 | 1875-10 | 10/28/1875 | 28/10/1875 | 18751010"
    " | 10 октября 1875 г. | 10 окт. 1875 года | октябрь 1875 | 10.X.1875 | October 10, 1875 | 10th of October 1875"
    " | 10-Oct-1875 | 28 сентября (10 октября) 1875 | 28.09(10.10).1875 | 28 сентября 1875 г. по ст. ст. | [1875?]"
    " | 1875-10-10T00:00:00Z | +1875-10-10T00:00:00Z | 1875-10-10 00:00:00 | 10.10.1875 0:00 | 1875-00-00 | ум. 1875"
    " | †1875 | 1875г | 10. Oktober 1875 | 10 мая 1875 | в 1875 году | 1875-10-10T00:00Z",
    1500: "ок. 1500 | около 1500 г. | c. 1500 | ca.1500 | ~1500",
    1950: "1950 г.р. | 1950 г. р. | 1950г.р | 1950 года рождения | род. 1950 | b. 1950 | 18264 | 18300.5",
    61: "61 | 61 г. н. э. | AD 61 | 0061-01-01",
    -384: "384 до н. э. | 384 г. до н.э. | ок. 384 до нашей эры | 384 BC | 384 B.C.E. | -384 | −384 | -0384-01-01",
    -44: "15 марта 44 г. до н. э.",
}


@pytest.mark.parametrize(("text", "year"), [(text, year) for year, all in YEARS.items() for text in all.split(" | ")])
def test_a_year_is_read(text, year):
    assert read_year(text) == year


@pytest.mark.parametrize(
    "text",
    ["", "нет", "0", "10.10.75", "XIX в.", "19 в.", "после 1917", "до 1917", "1883-1945", "1883 или 1884", "1950-е",
     "2883", "99999", "45.45.1875", "188?", "18..", "10 октября", "10.10", "1950s"],
)  # fmt: skip
def test_what_gives_no_one_year_is_not_guessed(text):
    assert read_year(text) is None


@pytest.mark.parametrize(
    ("text", "life"),
    [
        ("1883-1945", (1883, 1945)),
        ("(1883 — 1945 гг.)", (1883, 1945)),
        ("10.01.1883–23.02.1945", (1883, 1945)),
        ("1883-01-10 - 1945-02-23", (1883, 1945)),
        ("род. 1883, ум. 1945", (1883, 1945)),
        ("1950-", (1950, None)),
        ("1950 – н. в.", (1950, None)),
        ("1950 г.р.", (1950, None)),
        ("1950-10-10", (1950, None)),
        ("?-1606", (None, 1606)),
        ("-1606", (None, 1606)),
        ("ум. 1606", (None, 1606)),
        ("ок. 382 - 336 до н. э.", (-382, -336)),
        ("63 до н. э. - 14 н. э.", (-63, 14)),
        ("23-79", (23, 79)),
        ("1945-1883", None),
        ("XIX век", None),
        ("-", None),
    ],
)
def test_years_of_life_are_read(text, life):
    assert read_life(text) == life


@given(st.dates(), st.sampled_from(["{0:%d.%m}.{0.year:04}", "{0}", "{0.month}/{0.day}/{0.year:04}"]))
def test_any_whole_date_gives_its_year(day, form):
    assert read_year(form.format(day)) == (day.year if day.year <= 2100 else None)


@given(st.text("0123456789 .-/()?гдонэbc²٣", max_size=30))
def test_no_text_gives_an_impossible_year(text):
    for year in (read_year(text), *(read_life(text) or ())):
        assert year is None or (year != 0 and -9999 <= year <= 2100)
