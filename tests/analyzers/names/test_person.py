import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analyzers.names.declension import feminine, masculines, nominatives
from analyzers.names.person import heading_roles, read_person
from analyzers.names.person_roles import GIVEN, NAMING, SURNAME
from analyzers.text import words


def parts(person):
    return [[word.word for word in person.of_role(roles)] for roles in (SURNAME, GIVEN)]


@pytest.mark.parametrize(
    ("text", "surname", "given_names"),
    [
        ("Оноре де Бальзак", "бальзак", "оноре"),
        ("М. Е. Салтыков-Щедрин", "салтыков щедрин", "м е"),
        ("Tolstoy, L. N. (Lev Nikolaevich)", "tolstoy", "lev nikolaevich"),
        ("Lenin V I", "lenin", "v i"),
        ("Король В. В.", "король", "в в"),
        ("Алиев Гейдар Алирза оглы", "алиев", "гейдар алирза"),
        ("Ed Harris", "harris", "ed"),
    ],
)
def test_the_surname_is_told_from_the_forenames(text, surname, given_names):
    assert parts(read_person(text)) == [surname.split(), given_names.split()]


@settings(max_examples=300)
@given(
    st.sampled_from(["Иванов", "Шевченко", "Блок", "Римский-Корсаков", "Рабинович", "Черных"]),
    st.sampled_from(["Лев Ильич", "Пётр Петрович", "А. С.", "К.Н."]),
    st.sampled_from(["{s}, {g}", "{s} {g}", "{g} {s}"]),
    st.sampled_from(["", "проф. ", "сост. ", "д-р ист. наук ", "граф ", "пер. с англ. "]),
    st.sampled_from(["", " (1828-1910)", ", 1828–1910", ", 1828 г.р.", " (род. 09.09.1828)"]),
    st.sampled_from(["", ", author.", " (ред.)", " и др."]),
)
def test_order_and_what_surrounds_a_name_do_not_change_it(surname, forenames, order, before, dates, after):
    person = read_person(before + order.format(s=surname, g=forenames) + dates + after)
    assert parts(person) == [words(surname), words(forenames)]
    assert person.life.born == (1828 if dates else None)


PIECES = "Лев Толстой Л. Н. де von II мл. сын the Elder ред. под граф 1828 -1910 г.р. оглы д' , . ( ) [ - ; /"
TEXTS = st.lists(st.sampled_from(PIECES.split()) | st.text(max_size=3), max_size=7).map(" ".join)


@settings(max_examples=400)
@given(TEXTS, TEXTS)
def test_every_word_of_any_text_gets_one_role(text, forenames):
    for person in (read_person(text), read_person(text, literally=True)):
        assert len(person.roles) == len(person.words)
        assert set(person.roles) <= set(NAMING)
    surname, others = words(text), words(forenames)
    assert len(heading_roles(text, forenames, surname, others)) == len(surname) + len(others)


def test_a_name_has_cases_and_genders_but_no_plural():
    assert {"лев", "толстой"} <= {*nominatives("льва"), *nominatives("толстому")}
    assert "марк" not in nominatives("марков")
    assert all(name in masculines(feminine(name)) for name in ("серов", "пушкин", "толстой", "достоевский"))
