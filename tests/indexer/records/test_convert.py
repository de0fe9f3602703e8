import pytest
from hypothesis import given
from hypothesis import strategies as st
from pymarc import Field, Leader, Record

from api.sample import sample_files
from indexer.formats.marc.line_writer import field_line
from indexer.formats.reader import read_records
from indexer.records.agencies import unknown_agencies
from indexer.records.convert import convert
from indexer.records.fields import make_field
from indexer.records.kinds import identify
from indexer.records.parse import NotAuthority, parse_authority

OTHER = {"rusmarc": "marc21", "marc21": "rusmarc"}


@pytest.mark.parametrize(
    ("rusmarc", "marc21"),
    [
        ("415 ##$5a$aГорький, город", "451 ##$wa$aГорький, город"),
        (
            "515 ##$3ru$5g$aРоссия$xБыт$yУрал$z19 в.$jКарты",
            "551 ##$wg$aРоссия$xБыт$zУрал$y19 в.$vКарты$0ru",
        ),
        ("500 #1$5f$aМожейко$bИ. В.$gИгорь Всеволодович", "500 1#$wr$iReal identity:$aМожейко, Игорь Всеволодович"),
        ("400 #0$aПетр$dI$cимператор$f1672-1725", "400 0#$aПетр$bI,$cимператор,$d1672-1725"),
        ("410 01$aРоссия$bПосольство$cФранция", "410 1#$aРоссия.$bПосольство (Франция)"),
        ("410 12$aСъезд$d3$f1999$eТомск", "411 2#$aСъезд$n(3 :$d1999 :$cТомск)"),
        ("420 ##$aРомановы$cдинастия", "400 3#$aРомановы,$cдинастия"),
        ("430 ##$aБиблия$iПсалтирь", "430 #0$aБиблия$pПсалтирь"),
        (
            "440 ##$1200#1$aТолстой$bЛ. Н.$f1828-1910$1230##$aАнна Каренина$hТ. 1",
            "400 1#$aТолстой, Л. Н.,$d1828-1910.$tАнна Каренина.$nТ. 1",
        ),
        ("440 ##$121001$aРоссия$bДума$1230##$aРегламент", "410 1#$aРоссия.$bДума.$tРегламент"),
        ("440 ##$121012$aСъезд$d3$1230##$aТруды", "411 2#$aСъезд$n(3).$tТруды"),
        ("010 ##$a000000012114268X", "024 7#$a000000012114268X$2isni"),
        ("017 7#$aQ42$2wikidata", "024 7#$aQ42$2wikidata"),
        ("305 0#$aДо 1990 г. см.$bГорький", "663 ##$aДо 1990 г. см.$bГорький"),
        ("330 1#$aозеро", "680 ##$iозеро"),
        ("810 ##$aАГКГН$bЗагорск (1939)", "670 ##$aАГКГН$bЗагорск (1939)"),
        ("835 ##$aЗаменён$bТыва$9t", "682 ##$iЗаменён$aТыва$0t"),
    ],
)
def test_fields_have_counterparts_both_ways(record, rusmarc, marc21):
    for source, lines, expected in [
        ("rusmarc", ["215 ##$aА", rusmarc], marc21),
        ("marc21", ["151 ##$aА", marc21], rusmarc),
    ]:
        converted, left_out = convert(record(source, *lines), OTHER[source])
        assert expected in map(field_line, converted.fields)
        assert left_out == []


@pytest.mark.parametrize(
    ("author", "title", "start"),
    [
        ("Российская академия наук", "Устав", "110 2#"),
        ("Россия. Государственная дума", "Регламент", "110 2#"),
        ("Скоморох, театр", "Афиши", "110 2#"),
        ("ЮНЕСКО", "Устав", "110 2#"),
        ("Harvard University", "Statutes", "110 2#"),
        ("France", "Constitution (1958)", "110 1#"),
        ("Balzac, Honoré de (1799-1850)", "La comédie humaine", "100 1#$aBalzac, Honoré de,$d1799-1850."),
        ("Толстой Л. Н.", "Война и мир", "100 "),
        ("Гомер", "Илиада", "100 0#"),
        ("Платон (427-347 до н. э.)", "Законы", "100 0#"),
        ("Леонардо да Винчи", "Трактат", "100 0#"),
    ],
)
def test_an_author_in_one_string_is_told_to_be_a_person_or_a_body(record, author, title, start):
    converted, _ = convert(record("rusmarc", f"240 ##$a{author}$t{title}"), "marc21")
    line = field_line(identify(converted).heading)
    assert line.startswith(start) and line.endswith(f"$t{title}")


def test_embedded_fields_are_displayed_as_the_author_and_the_title(record):
    work = record("rusmarc", "240 ##$1200#1$aТолстой$bЛ. Н.$f1828-1910$1230##$aВойна и мир$xКритика")
    assert parse_authority(work).heading.display == "Толстой, Л. Н. (1828-1910). Война и мир – Критика"


PLACE = ["005 20210203101010.0", "215 ##$aТверь", "515 ##$3ru$5g$aРоссия"]
TOWN = ["005 20210203101010.0", "008 200101n| aznnnaabn          |a ana     d", "151 ##$aТверь"]


@pytest.mark.parametrize(
    ("flavour", "lines", "agency", "expected", "unknown"),
    [
        ("rusmarc", PLACE, "RU-Tv", ["003 RU-Tv", "040 ##$aRU-Tv$brus$cRU-Tv", "551 ##$wg$aРоссия$0(RU-Tv)ru"], []),
        ("rusmarc", PLACE, "", ["040 ##$a?$brus$c?", "551 ##$wg$aРоссия$0ru"], ["003", "040 $a", "040 $c"]),
        ("rusmarc", [*PLACE, "801 #0$aRU$bNLR"], "", ["003 NLR", "040 ##$aNLR$brus$cNLR"], []),
        ("rusmarc", [*PLACE, "801 #0$aRU$bNLR"], "RU-Tv", ["003 RU-Tv", "040 ##$aNLR$brus$cRU-Tv"], []),
        ("rusmarc", [*PLACE, "801 #3$aFR$bAbes"], "RU-Tv", ["003 Abes", "551 ##$wg$aРоссия$0(Abes)ru"], []),
        ("marc21", TOWN, "BY-Mi", ["801 #0$aBY$bBY-Mi$c20210203"], []),
        ("marc21", TOWN, "", ["801 #0$aRU$b?$c20210203"], ["801 $b"]),
        (
            "marc21",
            [*TOWN, "040 ##$aDLC$dInU"],
            "ТОУНБ",
            ["801 #0$aUS$bDLC$c20200101", "801 #2$aXX$bInU$c20210203", "801 #2$aRU$bТОУНБ$c20210203"],
            ["801 $a"],
        ),
        ("marc21", [*TOWN, "003 DE-101", "024 7#$a0000 0001 2114 268X$2isni"], "", ["010 ##$a000000012114268X"], []),
    ],
)
def test_mandatory_data_is_filled_or_said_to_be_unknown(record, flavour, lines, agency, expected, unknown):
    coded = ["100 ##$a20200101arusy50      ca0"] if flavour == "rusmarc" else []
    converted, _ = convert(record(flavour, *coded, *lines), OTHER[flavour], agency)
    assert [line for line in map(field_line, converted.fields) if line in expected] == expected
    assert unknown_agencies(converted, OTHER[flavour]) == unknown


def test_what_has_no_counterpart_is_reported(record):
    original = record("rusmarc", "102 ##$aRU", "215 ##$aКазань", "415 ##$8rustat$aКазан", "999 ##$aместное")
    assert convert(original, "marc21")[1] == ["102", "415 $8", "999"]
    assert convert(original, "rusmarc") == (original, [])


def test_a_heading_with_no_entry_element_keeps_its_text(record):
    assert convert(record("marc21", "130 #0$cПсалтирь"), "rusmarc")[0]["230"]["a"] == "Псалтирь"


def meaning(authority):
    return (
        (authority.id, authority.type, authority.status, authority.version, authority.coordinates),
        letters(authority.heading.display if authority.type == "other" else authority.heading.name),
        {(letters(variant.name.name), variant.kind) for variant in authority.variants},
        {(link.kind, letters(link.name.name), link.id, link.since or 0, link.until or 0) for link in authority.links},
    )


def letters(text):
    return "".join(filter(str.isalnum, text))


def test_the_sample_means_the_same_there_and_back():
    for path in sample_files():
        for read in read_records(path):
            authority = parse_authority(read.record)
            there, _ = convert(read.record, OTHER[authority.flavour])
            back, _ = convert(there, authority.flavour)
            assert identify(there).flavour == OTHER[authority.flavour]
            assert meaning(parse_authority(there)) == meaning(parse_authority(back)) == meaning(authority)
            assert len((there if authority.flavour == "rusmarc" else back)["008"].data) == 40
            assert len((back if authority.flavour == "rusmarc" else there)["100"]["a"]) == 24


@pytest.mark.parametrize(
    "file",
    [
        "unimarc-idref/ABES_echantillon_donnees_ALL.xml",
        "marc21-folio/100_MARC_authority_records.mrc",
        "marc21-folio/marcFileForC359232.mrc",
        "marc21-gnd/DUMP.mrc.gz",
    ],
)
def test_real_records_keep_their_meaning(shared, file):
    for read in read_records(shared / "marc" / file):
        if hasattr(read, "record") and identify(read.record).heading:
            before = parse_authority(read.record)
            after = parse_authority(convert(read.record, OTHER[before.flavour])[0])
            assert meaning(after)[0] == meaning(before)[0]
            assert letters(after.heading.display).startswith(letters(before.heading.name))
            assert {(link.kind, link.id) for link in before.links} <= {(link.kind, link.id) for link in after.links}


TAGS = "034 040 100 110 111 123 130 151 152 200 210 215 219 240 245 305 330 400 410 411 419 451 500 510 515 551 670 680"
TAGS += " 682 700 801 835 880"
PIECES = ["Москва", "a", "g", "20070501", "До 1990", "100-01", "z01", "N0554500", "1.5", ", ", ". ", "(", ")", " "]
SUBFIELDS = st.tuples(st.sampled_from("aaabcdefgitwx03568"), st.lists(st.sampled_from(PIECES), max_size=4).map("".join))
FIELDS = st.builds(
    make_field, st.sampled_from(TAGS.split()), st.text("013 ", min_size=2, max_size=2), st.lists(SUBFIELDS, max_size=4)
)


@given(st.sampled_from(["nx", "nz", "dz", "dx", "na", "  "]), st.lists(FIELDS, max_size=6))
def test_any_record_is_declined_or_converts_to_a_readable_one(codes, fields):
    original = Record(fields=[Field("001", data="1"), *fields])
    original.leader = Leader(f"00000{codes}  a2200000n  4500")
    try:
        before = parse_authority(original)
    except NotAuthority:
        return
    after = parse_authority(convert(original, OTHER[before.flavour])[0])
    assert (after.flavour, after.status) == (OTHER[before.flavour], before.status)
