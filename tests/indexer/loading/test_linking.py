from contextlib import closing

import pytest

from indexer.engines import open_engine
from indexer.entry import Relation
from indexer.keys import ancestor_key, parent_key, word_key
from indexer.loading import rebuild


@pytest.fixture(scope="module")
def cases(cases_db):
    with closing(open_engine(cases_db)) as engine:
        yield {entry.id: entry for entry in engine.snapshot().scan()}


def related(entry):
    return [(relation.kind, relation.id, relation.since, relation.until) for relation in entry.relations]


@pytest.mark.parametrize(
    ("record_id", "parents", "further"),
    [
        ("pereslavl", ["pereslavl-d"], ["yar-obl", "russia"]),
        ("murmozero", ["lenobl"], ["russia"]),
        ("sergiev-posad", ["moscow-obl"], ["russia"]),
        ("rostov", ["yar-obl"], ["russia"]),
        ("boston-us", ["usa"], []),
        ("oktyabrsky-b", ["bashkiria"], ["russia"]),
        ("mayakovsky-st", ["spb"], []),
        ("tsu-history", ["tsu"], []),
        ("kiev-kishinev", [], []),
        ("brest-fr", [], []),
    ],
)
def test_the_cases_find_their_places(cases, record_id, parents, further):
    assert (list(cases[record_id].parents), list(cases[record_id].ancestors)) == (parents, parents + further)


@pytest.mark.parametrize(
    ("record_id", "relations"),
    [
        ("koenigsberg", [("later", "kaliningrad", 1946, None)]),
        ("kaliningrad", [("earlier", "koenigsberg", None, 1946)]),
        ("petrograd", [("later", "leningrad", None, None), ("later", "spb", None, None)]),
        ("leningrad", [("later", "spb", 1991, None), ("earlier", "petrograd", None, None)]),
        ("mozheiko", [("pseudonym", "bulychev", None, None)]),
        ("hungary", [("earlier", "austria-hungary", None, None)]),
        ("tuva", [("replacement", "tyva", None, None)]),
        ("tyva", []),
        ("tpu", [("earlier", "", None, None)]),
    ],
)
def test_the_cases_are_related_both_ways(cases, record_id, relations):
    assert related(cases[record_id]) == relations


def test_links_are_blind_to_convention(library, record):
    pairs = [
        ("215 $aЯрославская область", "Ярославская, область (Россия)"),
        ("219 $aТыва$hреспублика", "Республика Тыва"),
        ("215 $aТверская область (Россия)", "Тверская обл."),
        ("219 $aЛаптевых$gморе", "Море Лаптевых"),
        ("215 $aОрёл, город", "Орел"),
        ("215 $aНовое Село, деревня (Псковская область)", "Новое Село"),
        ("215 $aТомск", "Томск, город (Россия, Томская область)"),
        ("215 $aШалинский район (Свердловская область; РФ)", "Шалинский, район (Россия, Свердловская область)"),
    ]
    library.load(
        *[record(f"parent{n}", heading) for n, (heading, _) in enumerate(pairs)],
        *[record(f"child{n}", "151 $aМесто", f"551 $wg$a{link}") for n, (_, link) in enumerate(pairs)],
    )
    assert [library[f"child{n}"].parents for n in range(len(pairs))] == [(f"parent{n}",) for n in range(len(pairs))]


def test_homonyms_are_told_apart_or_left_alone(library, record):
    library.load(
        record("kursk", "215 $aОктябрьский район (Курская область)"),
        record("rostov", "215 $aОктябрьский район (Ростовская область)"),
        record("brest", "215 $aБрест, город"),
        record("village", "215 $aУкраина, посёлок (Омская область)"),
        record("north", "219 $aНорвегия$cсев."),
        record("poet", "200 $aПушкин"),
        record("linked", "215 $aА", "515 $5g$aОктябрьский район (Ростовская область)"),
        record("qualified", "215 $aБ (Октябрьский район; Курская область)"),
        record("ambiguous", "215 $aВ", "515 $5g$aОктябрьский район"),
        record("elsewhere", "215 $aГ (Октябрьский район; Амурская область)"),
        record("french", "215 $aД", "515 $5g$aБрест, город (Франция)"),
        record("kharkov", "215 $aХарьков, город (Украина)"),
        record("oslo", "215 $aОсло, город (Норвегия)"),
        record("park", "215 $aЕкатерининский парк (Пушкин)", "515 $5g$aПушкин"),
    )
    assert (library["linked"].parents, library["qualified"].parents) == (("rostov",), ("kursk",))
    for record_id in ("ambiguous", "elsewhere", "french", "kharkov", "oslo", "park"):
        assert library[record_id].ancestors == (), record_id
    assert library["ambiguous"].relations == (Relation("broader", "", "Октябрьский район"),)


def test_an_id_outweighs_the_heading_whatever_its_case(library, record):
    library.load(
        record("RU\\NLR\\AUTH\\1", "215 $aТверская область"),
        record("2", "215 $aКалининская область"),
        record("by-id", "215 $aРжев", "515 $3RU\\NLR\\auth\\1$5g$aКалининская область"),
        record("dangling", "215 $aТоржок", "515 $3999$5g$aКалининская область"),
    )
    assert (library["by-id"].parents, library["dangling"].parents) == (("RU\\NLR\\AUTH\\1",), ("2",))


def test_the_same_source_comes_first_and_another_sources_numbers_prove_nothing(library, record):
    library.load(record("1", "215 $aРоссия"), record("2", "215 $aФранция"), record("7", "215 $aЧили"), source="a")
    library.load(
        record("1", "215 $aРоссия"),
        record("tver", "215 $aТверь", "515 $5g$aРоссия"),
        record("paris", "215 $aПариж", "515 $5g$aФранция"),
        record("lima", "215 $aЛима", "515 $37$5g$aПеру"),
        source="b",
    )
    assert [library[f"b:{name}"].parents for name in ("tver", "paris", "lima")] == [("b:1",), ("a:2",), ()]


def test_narrower_links_parts_and_subdivisions_make_parents(library, record):
    library.load(
        record("russia", "215 $aРоссия", "515 $5h$aМосква, город"),
        record("moscow", "215 $aМосква, город"),
        record("metro", "215 $aМосква, город. Метрополитен"),
        record("duma", "210 $aРоссия$bГосударственная дума"),
        record("committee", "210 $aРоссия$bГосударственная дума$bКомитет по культуре"),
        record("theatre", "210 $aСовременник, театр$cМосква"),
    )
    assert library["metro"].ancestors == library["theatre"].ancestors == ("moscow", "russia")
    assert library["committee"].ancestors == ("duma", "russia")
    assert library["russia"].relations == ()
    assert library.engine.snapshot().count([[parent_key("russia")]]) == 2


def test_cycles_are_harmless(library, record):
    library.load(
        record("a", "215 $aАльфа", "515 $5g$aБета"),
        record("b", "215 $aБета", "515 $5g$aАльфа"),
        record("self", "215 $aГамма (Гамма)", "515 $3self$5g$aГамма"),
        record("x", "215 $aИкс", "835 $bИгрек", status="d"),
        record("y", "215 $aИгрек", "835 $bИкс", status="d"),
        record("child", "215 $aДитя", "515 $5g$aИкс"),
    )
    assert [library[each].ancestors for each in ("a", "b", "self", "child")] == [("b",), ("a",), (), ("x",)]


def test_a_dated_link_overrules_an_undated_opposite(library, record):
    library.load(
        record("old", "215 $aКалинин", "515 $5a$aТверь"),
        record("new", "215 $aТверь", "305 $aДо 1990 г. см. также$bКалинин", "515 $5a$aКалинин"),
    )
    assert related(library["old"]) == [("later", "new", 1990, None)]
    assert related(library["new"]) == [("earlier", "old", None, 1990)]


@pytest.mark.parametrize("kept", [(), ("415 $5a$aКалининская область",)])
@pytest.mark.parametrize("renamed_first", [False, True])
def test_a_renamed_parent_keeps_its_children_even_through_a_rebuild(library, record, kept, renamed_first):
    old = [
        record("region", "215 $aКалининская область"),
        record("district", "215 $aРжевский район", "515 $5g$aКалининская область"),
        record("town", "215 $aРжев", "515 $5g$aРжевский район"),
    ]
    new = [record("region", "215 $aТверская область", *kept, version="2021")]
    for records in (new, old) if renamed_first else (old, new):
        library.load(*records)
    for _ in range(2):
        snapshot = library.engine.snapshot()
        assert library["region"].heading == "Тверская область"
        assert library["town"].ancestors == ("district", "region")
        assert snapshot.count([[ancestor_key("region")], [word_key("context", "тверская")]]) == 2
        rebuild(library.engine)


def test_a_former_heading_yields_to_a_record_that_bears_it_now(library, record):
    library.load(record("1", "215 $aСудан"), record("town", "215 $aХартум", "515 $5g$aСудан"))
    library.load(record("1", "215 $aМали", version="2021"), record("2", "215 $aСудан"))
    assert library["town"].parents == ("2",)


def test_children_follow_a_deleted_parent_to_its_replacement(library, record):
    library.load(
        record("tuva", "215 $aТувинская АССР"), record("kyzyl", "215 $aКызыл", "515 $3tuva$5g$aТувинская АССР")
    )
    library.load(record("tuva", "215 $aТувинская АССР", "835 $bТыва, республика", version="2021", status="d"))
    assert library["kyzyl"].parents == ("tuva",)
    library.load(record("tyva", "219 $aТыва$hреспублика"))
    assert library["kyzyl"].ancestors == ("tyva",)
