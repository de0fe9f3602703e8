import gc
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analyzers import clock
from api.catalogue import Catalogue
from api.matching import matcher
from api.matching.limits import MAX_QUERY_LENGTH
from api.matching.types import Query
from indexer.errors import InputError, LimitError, NotFoundError


def records(*rows):
    return "".join(
        f"LDR 00000nz##a2200000n##4500\n001 {record_id}\n" + "".join(f"{field}\n" for field in fields) + "\n"
        for record_id, *fields in rows
    )


def first(catalogue, text, **options):
    return catalogue.search(Query(text, **options))[0]


def test_every_heading_finds_its_own_record(sample_db):
    catalogue = Catalogue(sample_db)
    entries = [entry for entry in catalogue.snapshot().scan() if entry.status != "deleted"]
    answers = catalogue.search_many([Query(entry.heading) for entry in entries])
    assert len(entries) > 300
    assert [
        entry.heading for entry, found in zip(entries, answers, strict=True) if not found or found[0].id != entry.id
    ] == []


def test_results_explain_themselves_in_both_languages(catalogue):
    result = first(catalogue, "Sagorsk", within=("Московская обл.",))
    assert (result.matched, result.matched_kind) == ("Загорск", "earlier")
    assert result.reason == "former name Загорск; romanised; region agrees"
    assert "German spelling" in first(catalogue, "Nischni Nowgorod").reason
    assert first(catalogue, "Сайгон", language="ru").reason == "прежнее название Сайгон"


def test_an_earlier_heading_points_to_the_later(catalogue):
    assert "spb" in [link.id for link in first(catalogue, "Ленинград").see_also]


def test_namesakes_share_the_probability(catalogue):
    scores = [result.score for result in catalogue.search(Query("Бостон"))]
    assert scores[0] == scores[1] and 90 < sum(scores) <= 100


def test_years_of_life_mean_a_person_and_never_the_town_named_after_one(load_text):
    catalogue = Catalogue(
        load_text(
            records(
                ("gagarin-town", "151 ##$aГагарин"),
                ("chaplygin-town", "151 ##$aЧаплыгин"),
                ("chaplygin", "100 1#$aЧаплыгин, Сергей Алексеевич,$d1869-1942"),
                ("ship", "110 2#$aАкадемик Курчатов"),
            )
        )
    )
    for text in ("Гагарин", "Академик Курчатов"):
        assert first(catalogue, text, threshold=0).match
        for life in ({"born": 1934}, {"died": 1968}):
            result = first(catalogue, text, threshold=0, **life)
            assert not result.match and "not a person" in result.reason
    assert first(catalogue, "Гагарин", born=1934, type="place").match
    assert not first(catalogue, "Чаплыгин").match
    result = first(catalogue, "Чаплыгин", born=1869, died=1942)
    assert (result.id, result.match) == ("chaplygin", True)


def test_the_threshold_decides_but_never_overrules_a_conflict(catalogue):
    score = first(catalogue, "Калиниград").score
    assert first(catalogue, "Калиниград", threshold=score).match
    assert not first(catalogue, "Калиниград", threshold=score + 0.1).match
    other = first(catalogue, "Толстой Лев Львович", threshold=0)
    assert other.conflict and not other.match


def test_a_batch_answers_as_its_queries_do_alone_in_few_round_trips(cases_db, monkeypatch):
    texts = ["Nischni Nowgorod", "Калиниград", "Брест, Франция", "А.К. Толстой", "ТГУ", "Атлантида"] * 10
    queries = [Query(text) for text in texts]
    alone = Catalogue(cases_db)
    together = Catalogue(cases_db)
    trips, answers = [], together.snapshot().answers
    monkeypatch.setattr(together.snapshot(), "answers", lambda requests: trips.append(1) or answers(requests))
    assert together.search_many(queries) == [alone.search(query) for query in queries]
    assert 0 < len(trips) <= 15


def test_context_narrows_retrieval_among_many_namesakes(load_text):
    villages = [(f"v{n}", f"151 ##$aИвановка, деревня (Россия, Тверская область, Участок{n} район)") for n in range(60)]
    wanted = ("last", "151 ##$aИвановка, деревня (Россия, Курская область)", "034 ##$d+036.2$e+036.2$f+051.7$g+051.7")
    catalogue = Catalogue(load_text(records(*villages, wanted, ("town", "151 ##$aИваново, город (Россия)"))))
    for query in (
        Query("Ivanovka, Kursk"),
        Query("Иванвока", ("Курской обл.",)),
        Query("Ивановка", coordinates=(51.71, 36.2)),
    ):
        assert catalogue.search(query)[0].id == "last"
    assert first(catalogue, "Ивановка").score < 3


def test_a_city_outranks_a_hamlet_and_inside_filters(load_text):
    catalogue = Catalogue(
        load_text(
            records(
                ("r", "151 ##$aТверская область"),
                ("hamlet", "151 ##$aМосква, деревня (Тверская область)", "551 ##$wg$aТверская область"),
                ("city", "151 ##$aМосква, город"),
            )
        )
    )
    assert first(catalogue, "Москва").id == "city"
    assert first(catalogue, "д. Москва").id == "hamlet"
    assert [result.id for result in catalogue.search(Query("Москва", inside="r"))] == ["hamlet"]


def test_variants_neither_add_up_nor_hide_a_conflict(load_text):
    near = [f"400 1#$aСмирнов{ending}, Иван" for ending in ("ский", "ых", "ич", "ъ-Кутачев")]
    catalogue = Catalogue(
        load_text(
            records(
                ("many", "100 1#$aКутачев, Иван", *near),
                ("one", "100 1#$aСмирнов, Иван Петрович", "400 1#$aСмирнов, Иван", "400 1#$aСмирнов, И."),
            )
        )
    )
    assert first(catalogue, "Иван Смирнов").id == "one"
    assert not first(catalogue, "Смирнов Иван Сергеевич").match
    assert not first(catalogue, "Смирнов Игорь").match


def test_a_library_adds_its_own_abbreviations(cases_db, catalogue, tmp_path):
    own = tmp_path / "abbreviations.txt"
    own.write_text(
        "# ours\nПушкинка = Томская областная универсальная научная библиотека\nЯр. = Ярославль\n", encoding="cp1251"
    )
    assert first(Catalogue(cases_db, abbreviations=own), "Пушкинка").id == "tounb"
    assert not [result for result in catalogue.search(Query("Пушкинка")) if result.score > 10]
    own.write_text("Яр. = Ярославль\nбез пары\n", encoding="utf-8")
    with pytest.raises(InputError, match="row 2"):
        Catalogue(cases_db, abbreviations=own)


@pytest.mark.parametrize(
    ("text", "expected"), [("Томский государственный", "tsu"), ("Толстой Лев Львович", "tolstoy-ln")]
)
def test_a_query_past_its_deadline_still_answers_and_never_with_a_match(catalogue, monkeypatch, text, expected):
    monkeypatch.setattr(matcher, "DEADLINE", -1)
    result = first(catalogue, text, threshold=0)
    assert result.id == expected and not result.match and "too long" in result.reason


def test_the_deadline_stops_a_search_from_widening(catalogue, monkeypatch):
    assert first(catalogue, "Калиниград").match
    monkeypatch.setattr(matcher, "DEADLINE", -1)
    assert not catalogue.search(Query("Калиниград"))


@pytest.mark.parametrize("text", ["Tomskij gosudarstvennyj universitet", "Калиниград", "Талстой Лев Николаевич"])
def test_a_long_collection_of_garbage_changes_no_answer(catalogue, monkeypatch, text):
    usual, now = catalogue.search(Query(text)), [0.0]

    class Garbage:
        def __init__(self):
            self.itself = self

        def __del__(self):
            now[0] += 10 * matcher.DEADLINE

    def after_a_collection(inquiry, find=matcher.find_candidates):
        Garbage()
        gc.collect(0)
        return find(inquiry)

    monkeypatch.setattr(clock, "thread_time", lambda: now[0])
    monkeypatch.setattr(clock, "_clock", clock._Clock())
    monkeypatch.setattr(matcher, "find_candidates", after_a_collection)
    assert catalogue.search(Query(text)) == usual and usual and now[0]


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"text": "а" * (MAX_QUERY_LENGTH + 1)}, LimitError),
        ({"limit": 0}, LimitError),
        ({"threshold": 101}, InputError),
        ({"coordinates": (91, 0)}, InputError),
    ],
)
def test_bad_queries_are_refused(catalogue, options, error):
    with pytest.raises(error):
        catalogue.search(replace(Query("Тверь"), **options))


def test_an_unknown_id_is_named(catalogue):
    with pytest.raises(NotFoundError, match="nowhere"):
        catalogue.record("nowhere")


PIECES = [
    "г.",
    "р-н",
    "Тверь",
    "Толстой",
    "А.К.",
    "I",
    "XX",
    "в.",
    "1828",
    "-",
    ",",
    "(",
    ")",
    "№",
    "4",
    "ТГУ",
    "ун-т",
    "им.",
    "Lake",
    "на",
    ".",
    "'",
    '"',
    "Москва",
    "США",
    "обл.",
    "Ŝ",
    "ъ",
    "北",
    "\x00",
]


@settings(max_examples=150)
@given(
    *[st.lists(st.sampled_from(PIECES) | st.text(max_size=5), max_size=7).map(" ".join)] * 2,
    st.none() | st.integers(1, 2030),
)
def test_any_query_gets_a_sound_answer(catalogue, text, within, year):
    results = catalogue.search(Query(text, (within,) if within else (), year=year))
    scores = [result.score for result in results]
    assert scores == sorted(scores, reverse=True) and sum(scores) <= 100.6
    assert not any(result.match for result in results[1:])
    assert len({result.id for result in results}) == len(results)


@pytest.mark.parametrize(
    ("text", "expected", "match"),
    [
        ("Якутия", "sakha", True),
        ("Саха", "sakha", True),
        ("Klin district", "district", None),
        ("Komsomolsk-on-Amur", "amur", True),
        ("Берлин", "berlin", False),
        ("Пушкин", "town", False),
        ("Puschkin", "town", False),
        ("Омск", "tomsk", False),
    ],
)
def test_what_is_safe(load_text, text, expected, match):
    db = load_text(
        records(
            ("sakha", "151 ##$aРеспублика Саха (Якутия) (Россия)"),
            ("district", "151 ##$aКлинский, район (Россия)"),
            ("klin", "151 ##$aКлин, город (Россия)"),
            ("amur", "151 ##$aКомсомольск-на-Амуре, город (Россия)"),
            ("other", "151 ##$aКомсомольск, город (Россия)"),
            ("berlin", "151 ##$aБерлин, посёлок (Россия)"),
            ("town", "151 ##$aПушкин, город (Россия)"),
            ("poet", "100 1#$aПушкин, Александр Сергеевич"),
            ("tomsk", "151 ##$aТомск, город (Россия)"),
        )
    )
    result = first(Catalogue(db), text)
    assert result.id == expected and match in (None, result.match), result
