import csv
from collections import Counter

import pytest

from indexer.formats.reader import read_records
from indexer.records.kinds import identify
from indexer.records.parse import NotAuthority, parse_authority


@pytest.fixture
def parse(record):
    return lambda *arguments: parse_authority(record(*arguments))


@pytest.mark.parametrize(
    ("note", "code", "expected"),
    [
        ("До 1990 г.", "a", ("earlier", None, 1990, False)),
        ("До 1990 г.", "b", ("earlier", None, 1990, True)),
        ("С 1946 г.", "a", ("later", 1946, None, True)),
        ("С 6 сентября 1991 г.", "z", ("later", 1991, None, False)),
        ("С 1914 по 1924гг.", "a", ("earlier", 1914, 1924, False)),
        ("В 1914-1924 гг.", "b", ("later", 1914, 1924, False)),
        ("", "b", ("later", None, None, False)),
    ],
)
def test_a_dated_note_overrules_the_code(parse, note, code, expected):
    (link,) = parse("rusmarc", "219 0#$aА", f"305 0#$a{note} см. также$bБор", f"519 0#$3b$5{code}$aБор$hгород").links
    assert (link.kind, link.since, link.until, link.reversed) == expected
    assert link.id == "b"


def test_notes_pair_by_number_before_heading(parse):
    links = parse(
        "rusmarc",
        "219 0#$aА",
        "305 0#$6z02519$aС 1961 г.",
        "305 0#$6z01519$aДо 1925 г.",
        "519 0#$6z01305$aЦарицын",
        "519 0#$6z02305$aВолгоград",
    ).links
    assert [(link.name.name, link.kind) for link in links] == [("Царицын", "earlier"), ("Волгоград", "later")]


def test_a_note_about_a_town_does_not_date_the_river(parse):
    river, town = parse("rusmarc", "215 ##$aКиров", "305 0#$aДо 1934$bВятка, город", "515 ##$aВятка, река").links
    assert (river.kind, town.kind, town.name.term) == ("related", "earlier", "город")


@pytest.mark.parametrize(
    "lines",
    [
        ["200 #1$aВальберг", "305 0#$aС 1975 г. см.$bОркестр", "510 02$aОркестр"],
        ["210 02$aЛаборатория", "510 02$0В 1986-2005 гг. в составе$aУниверситет"],
        ["210 02$aЛаборатория", "510 02$0С 1986 г. в составе$aУниверситет"],
        ["210 02$aОркестр", "500 #1$5h$aМалер"],
    ],
)
def test_a_post_or_a_membership_is_neither_a_renaming_nor_a_part(parse, lines):
    assert [link.kind for link in parse("rusmarc", *lines).links] == ["related"]


def test_state_library_record(parse):
    place = parse(
        "marc21",
        "151 ##$aМурмозеро",
        "451 ##$wa$aНурмозеро",
        "551 ##$wg$aЛенинградская, область (Россия). Природные объекты",
        "670 ##$aАГКГН$bНурмозеро (31.12.1939)$bМурмозеро (21.9.1991)",
        "680 ##$iозеро$i60 град. 30 мин. С.Ш., 34 град. 15 мин. В.Д.",
    )
    assert (place.heading.display, place.heading.term, place.attested) == ("Мурмозеро", "озеро", 1991)
    assert (place.variants[0].kind, place.variants[0].attested) == ("earlier", 1939)
    assert (place.links[0].kind, place.links[0].name.display) == ("broader", "Ленинградская, область (Россия)")
    assert place.coordinates == (60.5, 34.25)


@pytest.mark.parametrize(
    ("flavour", "line", "point"),
    [
        ("marc21", "034 ##$d+032.5$e+032.5$f+060.25$g+060.25", (60.25, 32.5)),
        ("marc21", "034 ##$dW0710000$eW0700000$fS0100000$gS0110000", (-10.5, -70.5)),
        ("marc21", "034 ##$dE1700000$eW1600000$fN0600000$gN0600000", (60, -175)),
        ("marc21", "034 ##$dE03730.00$fN05545.00", (55.75, 37.5)),
        ("marc21", "034 ##$dE0100000$fN0100000$zMars", None),
        ("marc21", "034 ##$d+032.5$f+160.0", None),
        ("rusmarc", "123 ##$de0373000$fn0554500", (55.75, 37.5)),
        ("rusmarc", "330 1#$a34°21′ ю. ш., 58°30′ з. д.", (-34.35, -58.5)),
    ],
)
def test_coordinates(parse, flavour, line, point):
    assert parse(flavour, "151 ##$aА" if flavour == "marc21" else "215 ##$aА", line).coordinates == point


def test_other_scripts_are_parallel_forms(parse):
    rusmarc = parse("rusmarc", "215 ##$aКазань", "215 ##$8rustat$aКазан", "715 ##$aKazan")
    assert [(v.name.name, v.kind, v.language) for v in rusmarc.variants] == [
        ("Казан", "parallel", "tat"),
        ("Kazan", "parallel", ""),
    ]
    marc21 = parse("marc21", "100 1#$aTolstoy, Leo", "880 1#$6100-01$aТолстой, Лев", "880 ##$6670-02$aКнига")
    assert [(v.name.forenames, v.kind) for v in marc21.variants] == [("Лев", "parallel")]


@pytest.mark.parametrize(
    ("leader", "lines", "status"),
    [
        ("rusmarc", ["100 ##$a20070501crusy50", "215 ##$aА"], "provisional"),
        ("00000nz##c2200000###450#", ["219 0#$aКоролевство..."], "explanatory"),
        ("00000ny##c2200000###450#", ["215 ##$aА"], "explanatory"),
        ("00000sz##a2200000n##4500", ["151 ##$aА"], "deleted"),
        ("00000dx##c2200000###450#", ["100 ##$a20070501arusy50"], "deleted"),
        ("marc21", ["008 070501n|#b", "150 ##$aА"], "explanatory"),
    ],
)
def test_status(parse, leader, lines, status):
    assert parse(leader, *lines).status == status


def test_replacements(parse):
    (link,) = parse("00000dx##c2200000###450#", "215 ##$aТува", "835 ##$aЗаменён$bТыва, республика$9t").links
    assert (link.kind, link.name.name, link.id) == ("replacement", "Тыва", "t")
    (link,) = parse("00000dz##a2200000n##4500", "003 DLC", "151 ##$aA", "682 ##$iUse$aTyva$0(DLC)n 7").links
    assert (link.kind, link.name.name, link.id) == ("replacement", "Tyva", "n 7")


@pytest.mark.parametrize(
    ("leader", "lines", "entity_type"),
    [
        (None, ["200 #1$aТолстой$bЛ. Н."], "person"),
        (None, ["210 02$aЭрмитаж"], "organisation"),
        (None, ["151 ##$aТверь"], "place"),
        (None, ["100 1#$aTolstoy, Leo"], "person"),
        ("marc21", ["100 3#$aRomanov family"], "other"),
        ("marc21", ["100 1#$aTolstoy, Leo.$tWar and peace"], "other"),
        ("marc21", ["150 ##$aMaps", "260 ##$isee$aAtlases"], "other"),
        ("marc21", ["103 ##$aJuweliers"], "other"),
    ],
)
def test_types(parse, leader, lines, entity_type):
    assert parse(leader, *lines).type == entity_type


@pytest.mark.parametrize(
    ("leader", "lines", "cause"),
    [
        ("00000nam##2200000###450#", ["100 ##$a20070501d2007", "200 1#$aВойна и мир"], "UNIMARC bibliographic"),
        (None, ["200 ##$aВойна и мир", "210 ##$aМ.$d1990"], "UNIMARC bibliographic"),
        ("00000nam#a2200000#a#4500", ["100 1#$aTolstoy, Leo", "245 10$aWar and peace"], "MARC 21 bibliographic"),
        ("00000cx##a22000004##4500", ["004 5", "852 0#$bgen"], "holdings"),
        ("00000c0#ap22000272##45##", ["100 ##$w.0..b.fre.$aHugo$mVictor"], "INTERMARC"),
        ("marc21", ["670 ##$aA source"], "no heading"),
        ("rusmarc", ["215 ##$a."], "no heading"),
    ],
)
def test_other_records_are_named(parse, leader, lines, cause):
    with pytest.raises(NotAuthority, match=cause):
        parse(leader, *lines)


def test_every_real_file_is_what_its_manifest_says(shared):
    with open(shared / "marc" / "MANIFEST.tsv", encoding="utf-8") as manifest:
        rows = list(csv.DictReader(manifest, delimiter="\t", quoting=csv.QUOTE_NONE))
    for row in rows:
        said = row["marc_flavour"].lower()
        kinds, tags = Counter(), Counter()
        for read in read_records(shared / "marc" / row["file"]):
            if hasattr(read, "record"):
                identity = identify(read.record)
                kinds[identity.kind] += 1
                if identity.heading:
                    tags[identity.heading.tag] += 1
                if identity.heading and identity.heading.value().strip():
                    authority = parse_authority(read.record)
                    assert authority.heading.display.isprintable(), row["file"]
                    assert (authority.flavour == "marc21") == said.startswith("marc 21"), row["file"]
        if "intermarc" in said:
            assert set(kinds) == {"intermarc"}, row["file"]
        elif "authority" not in said:
            assert set(kinds) == {kind for kind in ("bibliographic", "holdings") if kind in said}, row["file"]
        elif "Invalid" not in row["file"]:
            counts = row["heading_tags (60x for bibliographic)"].split()
            assert tags == {count[:3]: int(count[4:]) for count in counts}, row["file"]
