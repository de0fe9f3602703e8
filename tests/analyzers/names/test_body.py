from itertools import groupby

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analyzers.names import acronyms
from analyzers.names.body import is_essential, read_body
from analyzers.names.glossary import halves
from analyzers.spelling.stems import cognate_stem, stem


def parts(text):
    telling = [word for word in read_body(text) if word.role not in ("minor", "initial")]
    return " | ".join(
        f"{part}: {' '.join(word.text for word in run)}" for part, run in groupby(telling, key=lambda word: word.part)
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "ФГБУН Институт катализа им. Г. К. Борескова СО РАН, Новосибирск",
            "form: фгбун | name: институт катализа | dedication: борескова"
            " | parent: сибирского отделения российской академии наук | address: новосибирск",
        ),
        ("ГБОУ города Москвы лицей № 1535", "form: гбоу | address: города москвы | name: лицей 1535"),
        ("Открытое акционерное общество «Ромашка»", "form: открытое акционерное общество | quoted: ромашка"),
        ("Русское географическое общество", "name: русское географическое общество"),
        (
            "Faculty of Law, Tver State University, Tver, Russia",
            "unit: faculty law | name: tver state university | address: tver russia",
        ),
        ("Тверской университет. Юридический факультет", "name: тверской университет | unit: юридический факультет"),
        ("Сочинский филиал Российского университета", "name: сочинский филиал | parent: российского университета"),
        ("Академия государственной службы", "name: академия государственной службы"),
        ("All-Union Institute of Soil", "name: all union institute soil"),
        ("Театр кукол в г. Орле", "name: театр кукол | address: орле"),
    ],
)
def test_a_name_is_taken_apart(text, expected):
    assert parts(text) == expected


@pytest.mark.parametrize(
    "family",
    ["экономика экономического ekonomiki", "Томск Томский томского Tomskiy", "математика математический matematiki"],
)
def test_a_family_of_words_has_one_stem(family):
    assert len({stem(word) for word in family.lower().split()}) == 1


@pytest.mark.parametrize(("english", "russian"), [("cytology", "цитология"), ("ichthyology", "ихтиология")])
def test_a_learned_word_needs_no_glossary(english, russian):
    assert cognate_stem(english) == stem(russian)


def test_compounds_are_halved():
    assert halves("радиоэлектроники") == ("радио", "электроники")
    assert halves("дальневосточная") == ("дальне", "восточная")
    assert halves("staatsbibliothek") == ("staats", "bibliothek")
    assert halves("биология") == ("биология",)


def spelt(acronym, name):
    words = read_body(name)
    found = [acronyms.spell_out(one, words, range(len(words))) for one in acronyms.spellings(acronym)]
    return min(filter(None, found), default=None)


@pytest.mark.parametrize("acronym", ["ВолгГТУ", "ВГТУ", "VolgGTU", "VSTU"])
def test_acronyms_of_letters_and_syllables(acronym):
    assert spelt(acronym, "Волгоградский государственный технический университет") == (0, (0, 1, 2, 3))
    assert spelt(acronym, "Волгоградский государственная медицинская академия") is None


PIECES = (
    "ООО ФГБОУ ВО учреждение ордена им. имени при филиал кафедра университет Institute of the named after РАН СО НИИ "
    "А. V. VA XX I 1 № 1999 г. в Томск , . ( ) « » \" - центр федеральный научный вида и Ё 北 ' ы"
)
NAMES = st.lists(st.sampled_from(PIECES.split()) | st.text(max_size=6), max_size=12).map(" ".join)


@settings(max_examples=400)
@given(NAMES)
def test_any_text_is_read_and_can_be_indexed(text):
    words = read_body(text)
    assert all(word.text and word.aspect for word in words)
    assert not words or any(word.part not in ("form", "address") for word in words)
    assert all(key.startswith("z") and " " not in key for key in acronyms.index_keys(words))


WORDS = st.lists(
    st.sampled_from(["Тверской", "государственный", "горный", "морской", "педагогический"]), min_size=1, max_size=4
)


@given(WORDS, st.sampled_from(["ФГБОУ ВО «{}»", "Бюджетное учреждение {}", "{} им. А. С. Попова", "{} РАН"]))
def test_wrappings_leave_the_essential_words_alone(adjectives, wrapping):
    name = " ".join([*adjectives, "институт"])
    bare, wrapped = (
        [word.stem for word in read_body(one) if is_essential(word)] for one in (name, wrapping.format(name))
    )
    assert bare == wrapped


@given(WORDS)
def test_a_name_is_found_by_its_initials(adjectives):
    name = " ".join([*adjectives, "институт"])
    acronym = "".join(word[0] for word in name.upper().split())
    assert spelt(acronym, name).oddness == 0
    assert set(acronyms.plain_keys(acronym)) & set(acronyms.index_keys(read_body(name)))


def test_spelling_out_does_not_try_every_choice_of_many_like_words():
    assert spelt("А" * 30 + "Б", " ".join(["Азов"] * 60) + " баб") is not None
