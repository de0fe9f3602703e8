import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzers.spelling.keyboard import other_layout
from analyzers.spelling.romanise import romanisations
from analyzers.spelling.scripts import cyrillic_twin, in_latin_letters, mixes_scripts
from analyzers.text import tokens, words

RUSSIAN_WORDS = st.text("абвгдеёжзийклмнопрстуфхцчшщыьэюя", min_size=1, max_size=12)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Санкт–Петербург", ["санкт", "петербург"]),
        ("Орёлъ", ["орел"]),
        ("Бѣлёвъ", ["белев"]),
        ("Яросла́вль", ["ярославль"]),
        ("I︠A︡roslavlʹ", ["iaroslavl"]),
        ("Krasnoi͡arsk", ["krasnoiarsk"]),
        ('Pod"yezd', ["podyezd"]),
        ("Mocквa", ["москва"]),
        ("Pаris", ["paris"]),
        ("\u200eТверь\u200f", ["тверь"]),
        ("Петр III", ["петр", "3"]),
        ("ХIХ век", ["19", "век"]),
        ("V. Nabokov", ["v", "nabokov"]),
        ("Xi Jinping", ["xi", "jinping"]),
        ("Елшанка 1-я", ["елшанка", "1"]),
        ("Школа N040", ["школа", "n", "40"]),
        ("гос. ун-та", ["гос", "университета"]),
        ("Шалинский р-н", ["шалинский", "район"]),
        ('"a" OR (b*) -c:[d]', ["a", "or", "b", "c", "d"]),
    ],
)
def test_words(text, expected):
    assert words(text) == expected


def test_tokens_keep_what_punctuation_says():
    initial, name, region = tokens("С.-Петербург, Россия")
    assert initial.dotted and name.hyphenated and region.after_break
    assert not name.after_break
    assert tokens("Tverʹ")[0].spelt == "tver'"


@given(st.text())
def test_any_text_gives_clean_words(text):
    for word in words(text):
        assert word.isalnum()
        assert not any("A" <= letter <= "Z" for letter in word)


@given(st.lists(RUSSIAN_WORDS, min_size=1, max_size=4).map(" ".join))
def test_the_fast_path_agrees_with_the_full_one_in_any_normal_form(text):
    assert words(text) == [token.word for token in tokens(text)] == words(unicodedata.normalize("NFD", text))


@given(RUSSIAN_WORDS)
def test_the_other_layout_can_be_undone(word):
    assert other_layout(other_layout(word)) == word


def test_look_alikes():
    assert cyrillic_twin("MOCKBA") == "москва"
    assert cyrillic_twin("Moskva") is None
    assert mixes_scripts("Mосква") and not mixes_scripts("Москва")


@pytest.mark.parametrize(
    ("word", "latin"),
    [("αθήνα", "athina"), ("թումանյան", "tumanyan"), ("თბილისი", "tbilisi"), ("љубљана", "ljubljana")],
)
def test_other_scripts_are_romanised(word, latin):
    assert in_latin_letters(word) == latin


def test_romanisations_hold_no_cyrillic():
    spelt = romanisations("Щёлково")
    assert spelt["ISO 9"] == "Ŝëlkovo" and spelt["GOST 7.79 B"] == "Shhyolkovo"
    assert not any(map(mixes_scripts, spelt.values()))
    assert romanisations("Paris") == {}
