"""One file with planted faults, among records that only look faulty. An id starting with `ok` has no fault."""

from contextlib import closing

import pytest

from api.catalogue import Catalogue
from api.cataloguing.audit.graphs import cycles
from api.cataloguing.audit.scan import audit
from api.messages import speaking
from tests.conftest import load_files

# An id, then fields separated by ` | `.
RECORDS = """
    tver-215 215 ##$aТверь, город
    tver-219 219 0#$aТверь$hгород
    laptev-1 215 ##$aЛаптевых море
    laptev-2 215 ##$aМоре Лаптевых
    ulyanovsk 215 ##$aУльяновск, город (Россия)
    ulianovsk 151 ##$aUlʹi︠a︡novsk (Russia)
    burkovo-1 151 ##$aБурково, деревня (Россия) | 034 ##$d+043.640$e+043.640$f+056.532$g+056.532
    burkovo-2 151 ##$aБурково, деревня (Россия) | 034 ##$d+043.641$e+043.641$f+056.533$g+056.533
    shaima-1 151 ##$aШайма, деревня (Россия) | 034 ##$d+038.707$e+038.707$f+059.158$g+059.158
    shaima-2 151 ##$aШайма, деревня (Россия) | 034 ##$d+038.294$e+038.294$f+059.181$g+059.181
    ok-danshino-1 151 ##$aДаньшино (Задонский район) | 034 ##$d+038.9$e+038.9$f+052.2$g+052.2
    ok-danshino-2 151 ##$aДаньшино (Хлевенский район) | 034 ##$d+038.9$e+038.9$f+052.2$g+052.2
    chekhov 200 #1$aЧехов$bА. П.$gАнтон Павлович$f1860-1904
    chekhov-lc 100 1#$aChekhov, Anton Pavlovich,$d1860-1904
    bunin-1 200 #1$aБунин$bИ. А.$f1870-1953
    bunin-2 200 #1$aБунин$bИ. А.$gИван Алексеевич$f1870-1953
    wood-1 210 02$aСиблеспром, ОАО$cТомск
    wood-2 210 02$aОАО «Сиблеспром»$cТомск
    ok-brest-by 215 ##$aБрест, город
    ok-brest-fr 215 ##$aБрест, город (Франция)
    ok-boston-us 219 0#$aБостон$hгород$eСША
    ok-boston-uk 215 ##$aБостон, город (Великобритания)
    ok-boston-lc 151 ##$aBoston (Canada)
    ok-moscow 215 ##$aМосква, город
    ok-moscow-river 215 ##$aМосква, река
    ok-metro 215 ##$aМосква, город. Метрополитен
    ok-moscow-history 215 ##$aМосква, город$xИстория
    ok-norway 219 0#$aНорвегия
    ok-norway-north 215 ##$aНорвегия (сев.)
    ok-europe 215 ##$aЕвропа
    ok-europe-7 219 0#$aЕвропа$fVII в.
    ok-tolstoy-ak 200 #1$aТолстой$gАлексей Константинович
    ok-tolstoy-an 200 #1$aТолстой$gАлексей Николаевич
    ok-ivanov-1 200 #1$aИванов$gИван Иванович$f1850-1910
    ok-ivanov-2 200 #1$aИванов$gИван Иванович$f1920-1990
    ok-ivanov 200 #1$aИванов$bИ. И.
    ok-boyer-1 200 #1$aBoyer$bJean$cprêtre$f1923-....
    ok-boyer-2 200 #1$aBoyer$bJean$csénateur$f1923-....
    ok-peter-1 200 #0$aПетр$dI
    ok-peter-3 200 #0$aПетр$dIII
    ok-school-4 210 02$aШкола N4$cТомск
    ok-school-40 210 02$aШкола N40$cТомск
    ok-school-omsk 210 02$aШкола N4$cОмск
    ok-it 210 02$aIT-парк XXIв. | 410 02$aДзæуджыхъæу
    ok-vyatka 215 ##$aВятка, город | 515 ##$5b$aКиров, город
    ok-kirov 215 ##$aКиров, город | 515 ##$3ok-vyatka$5a$aВятка, город
    ok-korolev 215 ##$aКоролёв, город (Московская область) | 415 ##$5a$aКалининград, город (Московская область)
    ok-kaliningrad 215 ##$aКалининград, город (Калининградская область)
    samara 215 ##$aСамара, город | 415 ##$5a$aКуйбышев, город
    kuibyshev 215 ##$aКуйбышев, город
    orphan 215 ##$aСирота, село | 515 ##$3nowhere$5g$aНебывалая область
    misnumbered 215 ##$aХимки, город | 515 ##$3wrong$5g$aМосква, город
    mislabelled 215 ##$aХолм, город | 515 ##$3ok-norway$5g$aЕвропа
    perm 215 ##$aПермь, город | 515 ##$5a$aМолотов, город
    molotov 215 ##$aМолотов, город
    ring-a 215 ##$aАльфа | 515 ##$5g$aБета
    ring-b 215 ##$aБета | 515 ##$5g$aГамма
    ring-c 215 ##$aГамма | 515 ##$5g$aАльфа
    ok-below-ring 215 ##$aЭпсилон | 515 ##$5g$aАльфа
    self 215 ##$aНарцисс | 515 ##$3self$5g$aНарцисс
    tsaritsyn 215 ##$aЦарицын, город | 515 ##$5a$aВолгоград, город
    volgograd 215 ##$aВолгоград, город | 515 ##$5a$aЦарицын, город
    obdorsk 215 ##$aОбдорск | 305 0#$aС 1933 г. см.$bСалехард | 515 ##$5a$aСалехард
    salekhard 215 ##$aСалехард | 515 ##$5a$aОбдорск
    region 215 ##$aКурская область | 515 ##$5g$aЛьгов, город (Курская область)
    lgov 215 ##$aЛьгов, город (Курская область)
    mixed 215 ##$aКaлуга, город
"""
RUSMARC = "LDR 00000nx###2200000###450#\n100 ##$a20070501arusy50######ca0\n801 #0$aRU$bX\n810 ##$aX\n"
MARC21 = "LDR 00000nz##a2200000n##4500\n008 070501n|#azannaabn##########|a#ana######\n040 ##$aX\n670 ##$aX\n"
INCOMPLETE = "\nLDR 00000nx###2200000###450#\n001 bare\n215 ##$aГолое, село\n810 ##$a \n"

EXPECTED = {
    "duplicate": [
        "bunin-1 bunin-2",
        "burkovo-1 burkovo-2",
        "chekhov chekhov-lc",
        "laptev-1 laptev-2",
        "tver-215 tver-219",
        "ulianovsk ulyanovsk",
        "wood-1 wood-2",
    ],
    "same_heading": ["shaima-1 shaima-2"],
    "variant_is_heading": ["samara kuibyshev"],
    "dangling_link": ["mislabelled", "misnumbered", "orphan"],
    "one_way_link": ["perm molotov"],
    "circular_link": ["ring-a ring-b ring-c", "self"],
    "reversed_link": ["obdorsk salekhard", "region lgov", "tsaritsyn volgograd"],
    "mixed_script": ["mixed"],
    "missing_field": ["bare"],
}


def audit_of(rows, db, folder, extra=""):
    records = []
    for row in rows:
        record_id, fields = row.split(maxsplit=1)
        records.append(f"{MARC21 if fields[0] == '1' else RUSMARC}001 {record_id}\n" + fields.replace(" | ", "\n"))
    (folder / "records.txt").write_text("\n\n".join(records) + "\n" + extra, encoding="utf-8")
    with closing(Catalogue(load_files(db, [folder / "records.txt"]))) as catalogue:
        return audit(catalogue.snapshot())


@pytest.fixture(scope="module")
def report(lasting_db, tmp_path_factory):
    return audit_of(RECORDS.strip().splitlines(), lasting_db(), tmp_path_factory.mktemp("audit"), INCOMPLETE)


def found(report, kind):
    return sorted(" ".join(record.id for record in each.records) for each in report.findings if each.kind == kind)


@pytest.mark.parametrize("kind", EXPECTED)
def test_finds_the_planted_faults_and_nothing_else(report, kind):
    assert found(report, kind) == EXPECTED[kind]


def test_details_say_what_to_mend(report):
    details = {finding.records[0].id: finding.detail.text() for finding in report.findings}
    assert details["mixed"] == "“Кaлуга” has the Latin a: write “Калуга”"
    assert details["bare"] == "missing: 100, 801, 810"
    assert details["misnumbered"].endswith("that record's id is ok-moscow")
    english = {finding.detail.text() for finding in report.findings}
    with speaking("ru"):
        assert english.isdisjoint(finding.detail.text() for finding in report.findings)


def test_report_is_capped_with_totals_and_most_certain_first(report):
    with speaking("ru"):
        short = report.as_json(limit=1)
    assert short["total"] == sum(map(len, EXPECTED.values()))
    assert {group["kind"]: (group["total"], len(group["findings"])) for group in short["groups"]} == {
        kind: (len(findings), 1) for kind, findings in EXPECTED.items()
    }
    levels = [group["findings"][0]["certainty"] for group in short["groups"]]
    assert levels == sorted(levels, key=["certain", "likely", "possible"].index)
    assert [row[4] for row in report.rows(["one_way_link"])] == ["id", "perm", "molotov"]


def test_duplicates_are_found_in_a_crowd_of_homonyms(new_db, tmp_path):
    rows = [f"v{number} 215 ##$aИвановка, село (Район {number})" for number in range(60)]
    rows += [f"p{number} 200 #1$aИванов$gИван$f{1800 + number}-" for number in range(60)]
    rows += ["copy 219 0#$aИвановка$hсело$eРайон 7", "twin 200 #1$aИванов$bИ.$f1807-1870"]
    assert found(audit_of(rows, new_db(), tmp_path), "duplicate") == ["copy v7", "p7 twin"]


def test_a_long_circle_needs_no_recursion():
    ring = [(str(number), str((number + 1) % 5000)) for number in range(5000)]
    assert [len(circle) for circle in cycles([*ring, ("tail", "0")])] == [5000]
