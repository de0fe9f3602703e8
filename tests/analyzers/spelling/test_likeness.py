import iuliia
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzers.grammar.dates import Dates, heading_dates
from analyzers.grammar.equivalents import general_equivalents, number_of
from analyzers.spelling.channel import channel
from analyzers.spelling.likeness import UNLIKE, WORST, compare, spelling_habit
from analyzers.spelling.typos import typo_cost
from analyzers.text import tokens, words

NAMES = ["щучье", "южноуральск", "цимлянск", "хвалынск", "железногорск", "ейск", "подъячево", "чернышевский"]


@pytest.mark.parametrize("scheme", iuliia.schemas.names())
def test_every_scheme_is_nearest_to_its_own_name(scheme):
    for name in NAMES:
        (token,) = tokens(iuliia.schemas.get(scheme).translate(name))
        costs = {other: compare(token.spelt, other, "romanised").cost for other in NAMES}
        assert min(costs, key=costs.get) == name and costs[name] < 8, (token, costs)


def test_foreign_names_are_read_as_russian_transcribes_them():
    assert "шнайдер" in dict(channel("transcribed", "cyrillic").likeliest("schneider", 5))
    assert compare("rousseau", "руссо", "transcribed").cost < compare("rousseau", "роуз", "transcribed").cost
    assert compare("руссо", "rousseau", "transcribed").cost < 3


@given(st.text(max_size=12), st.text(max_size=12), st.sampled_from(["romanised", "transcribed"]))
def test_any_two_words_can_be_compared(one, other, habit):
    for token in tokens(one):
        assert compare(token.spelt, token.word, habit).way == "exact"
        for word in words(other):
            likeness = compare(token.spelt, word, habit)
            assert likeness is UNLIKE or likeness.cost <= WORST


def test_likelier_slips_cost_less():
    doubled, next_key, far_key = (typo_cost(typed, "калуга") for typed in ("каллуга", "калкга", "калдга"))
    assert doubled < next_key < far_key < typo_cost("кострома", "калуга")


@pytest.mark.parametrize(
    ("latin", "cyrillic", "habit"),
    [("nischni", "нижний", "german"), ("tchita", "чита", "french"), ("szuja", "шуя", "polish"), ("tver", "тверь", "")],
)
def test_habits_are_named(latin, cyrillic, habit):
    assert spelling_habit(latin, cyrillic) == habit


def test_equivalents_work_both_ways_in_any_case():
    table = general_equivalents([("ТЮЗ", "театр юного зрителя")])
    assert ("бол",) in [one.phrase for one in table.of_word("большой")]
    assert ("большой",) in [one.phrase for one in table.of_word("bol")]
    assert (0, 3, (("тюз",), "abbreviation")) in table.rewritings(["театра", "юного", "зрителя"])
    assert number_of("третьей") == number_of("3") == "3" and not number_of("третьяк")


@pytest.mark.parametrize(
    ("text", "dates"),
    [
        ("1828-1910", Dates((1828, 1910))),
        ("VI – XI вв.", Dates((), (6, 11))),
        ("(31.12.1976 -)", Dates((1976,))),
        ("", None),
    ],
)
def test_dates_of_headings(text, dates):
    assert heading_dates(text) == dates
