import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzers.spelling.prefixes import context_keys, first_key, later_key, outline, prefix_keys, whole_key
from analyzers.text import words

RUSSIAN = "абвгдежзийклмнопрстуфхцчшщъыьэюя"


@pytest.mark.parametrize(
    ("cyrillic", "latin"),
    [
        ("щелково", "shchelkovo"),
        ("щелково", "ŝelkovo"),
        ("мария", "maria"),
        ("грозный", "grozny"),
        ("екатеринбург", "yekaterinburg"),
        ("чехов", "tchekhov"),
        ("россошь", "rossosh"),
        ("жуков", "žukov"),
        ("кафе", "café"),
    ],
)
def test_scripts_share_an_outline(cyrillic, latin):
    assert outline(cyrillic) == outline(latin)


def test_doubled_digits_are_kept():
    assert outline("11") != outline("1")


@given(st.text(RUSSIAN, min_size=1, max_size=20), st.integers(1, 20))
def test_a_beginning_has_the_beginning_of_the_outline(word, length):
    assert outline(word).startswith(outline(word[:length]))


@given(st.text(max_size=60))
def test_keys_need_no_escaping(text):
    found = words(text)
    for key in [*prefix_keys(found), *(key for word in found for key in context_keys(word))]:
        assert re.fullmatch("y[a-z]:[а-я0-9]*", key)


def test_first_and_later_words_are_filed_apart():
    keys = set(prefix_keys(["нижний", "новгород"]))
    assert {first_key("н"), first_key("ниж"), later_key("новг"), whole_key(["нижни", "новгород"])} <= keys
    assert first_key("нов") not in keys
    assert later_key("ниж") not in keys
