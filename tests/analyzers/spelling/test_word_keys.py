import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzers.grammar.inflection import bases, case_forms, lemmas
from analyzers.grammar.terms import find_terms, term_of
from analyzers.spelling.sounds import roots, sound
from analyzers.spelling.word_keys import index_keys, slip_keys, sound_key
from analyzers.text import words

LETTERS = "абвгдежзийклмнопрстуфхцчшщыэюя"


@pytest.mark.parametrize(
    "spellings",
    ["Ярославль Jaroslawl Iaroslavl Yaroslavl'", "Щукино Shchukino Schtschukino Ščukino", "Ухта Ukhta Uxta"],
)
def test_spellings_of_one_name_sound_the_same(spellings):
    assert len({sound(word) for word in words(spellings)}) == 1


@pytest.mark.parametrize(
    "pair",
    [
        "калуга калужской",
        "москва московский",
        "орел орловская",
        "россия российского",
        "ташкент ташкентском",
        "одесса одесский",
        "вологда вологодская",
        "ярославль ярославский",
        "пенза пензенская",
    ],
)
def test_a_noun_and_its_adjective_share_a_root(pair):
    noun, adjective = pair.split()
    assert roots(sound(noun)) & roots(sound(adjective))
    assert not roots(sound(noun)) & roots(sound("тверской"))


@given(st.text(LETTERS, min_size=4, max_size=14), st.integers(0, 13), st.sampled_from(LETTERS), st.integers(0, 3))
def test_a_word_one_slip_away_is_always_found(word, at, letter, slip):
    at %= len(word) - 1
    typed = [
        word[:at] + word[at + 1 :],
        word[:at] + letter + word[at:],
        word[:at] + letter + word[at + 1 :],
        word[:at] + word[at + 1] + word[at] + word[at + 2 :],
    ][slip]
    assert set(index_keys(word, "g")) & {sound_key(sound(typed), "g"), *slip_keys(typed, "g")}


@given(st.text(max_size=20))
def test_keys_need_no_escaping(text):
    for word in words(text):
        assert all(re.fullmatch("[a-z]{2}:[a-z0-9]*", key) for key in index_keys(word, "g"))


@pytest.mark.parametrize(
    ("form", "name"),
    [("ельце", "елец"), ("химках", "химки"), ("нижнем", "нижний"), ("зюзюкиным", "зюзюкин"), ("львові", "львів")],
)
def test_rules_decline_unknown_names(form, name):
    assert name in bases(form)


@given(st.text(LETTERS, min_size=3, max_size=8), st.sampled_from(["ово", "ка", "ский", "ская", "град", "ль"]))
def test_every_case_form_leads_back(stem, ending):
    name = stem + ending
    assert all(name in bases(form) for form in case_forms(name) - {name})


def test_the_dictionaries_know_irregular_forms():
    assert "человек" in lemmas("людей")
    assert "київ" in lemmas("києві")


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("оз.", "озеро"),
        ("Lake", "озеро"),
        ("пгт", "посёлок городского типа"),
        ("сельского поселения", "сельское поселение"),
        ("poselok", "посёлок"),
    ],
)
def test_terms(text, term):
    assert term_of(text).name == term


def test_legal_forms_are_not_terms_of_places():
    assert not find_terms(["оао"]) and find_terms(["оао"], legal=True)
    assert term_of("Тверь") is None
