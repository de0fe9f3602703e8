import pytest

from api.records import control_numbers
from indexer.errors import InputError
from indexer.formats.reader import read_records
from tests.conftest import load_files

RUSMARC = r"""LDR 00000nam##2200000#i#450#
001 b1
200 1#$aСборник
600 #1$aТолстой$bА.
607 ##{}$aТверь, город$xИстория$z19 в.
607 ##$3RU\TEST\auth\44755$aДорогобуж, г.
607 ##$3boston-uk$aБостон, город (США)
607 ##$3boston-uk$aБостон
607 ##$3lost$aКазань, город
607 ##$3tuva$aТувинская республика
700 #1{}$aЧехов$bА. П.$gАнтон Павлович$4070
702 #1$aНеизвестнов$bЮ. Ю.
712 02{}$aТомский политехнический университет
"""
MARC21 = """LDR 00000nam#a2200000#a#4500
001 m1
100 1#$aTolstoy, Lev Nikolaevich,$d1828-1910,$eauthor.$0(DLC)n79068416{}
245 10$aLetters.
651 #0$aUlʹi︠a︡novsk (Russia)$vMaps.{}
700 1#$aChekhov, Anton Pavlovich,$d1860-1904.$tPlays.
"""


def test_reports_headings_and_links(reconcile):
    header, *rows = reconcile(RUSMARC.format("", "", ""), name="books.txt")
    assert header[:5] == ["record", "record_id", "tag", "text", "id"]
    assert rows[1][:4] == ["1", "b1", "607", "Тверь, город – История – 19 в."]
    assert rows[0][7] == "doubtful"
    assert [(row[7], row[4]) for row in rows[1:]] == [
        ("match", "tver"),
        ("linked", "RU\\TEST\\AUTH\\44755"),
        ("conflict", "boston-us"),
        ("linked", "boston-uk"),
        ("conflict", "kazan"),
        ("conflict", "tyva"),
        ("match", "chekhov"),
        ("none", ""),
        ("match", "tpu"),
    ]
    assert "leads to “Бостон, город (Великобритания)”" in rows[3][8]
    assert "lost is not in the authority file" in rows[5][8]


@pytest.mark.parametrize(
    ("text", "added", "encoding"),
    [(RUSMARC, ["$3tver", "$3chekhov", "$3tpu"], "cp1251"), (MARC21, ["$0tolstoy-ln", "$0ulianovsk"], "utf-8")],
    ids=["rusmarc", "marc21"],
)
def test_the_copy_gains_sure_links_and_nothing_else(reconcile, tmp_path, text, added, encoding):
    linked = text.format(*added).encode(encoding)
    reconcile(text.format("", "", "").encode(encoding), "-o", tmp_path / "linked.txt", name="books.txt")
    assert (tmp_path / "linked.txt").read_bytes() == linked
    reconcile(linked, "-o", tmp_path / "again.txt", "-o", tmp_path / "report.csv", name="books.txt")
    assert (tmp_path / "again.txt").read_bytes() == linked
    assert "match" not in reconcile.said


def test_a_link_is_the_001_with_its_agency_and_without_the_source(reconcile, new_db, tmp_path):
    from indexer.engines import open_engine
    from indexer.loading import load

    (tmp_path / "ours.txt").write_text(
        "LDR 00000nz##a2200000n##4500\n001 77\n003 RuMoRGB\n151 ##$aUlʹi︠a︡novsk (Russia)\n"
    )
    engine = open_engine(db := new_db())
    load(engine, [tmp_path / "ours.txt"], source="rsl")
    engine.close()
    reconcile(MARC21.format("", ""), "-o", tmp_path / "linked.txt", name="books.txt", db=db)
    linked = (tmp_path / "linked.txt").read_text()
    assert linked == MARC21.format("", "$0(RuMoRGB)77")
    assert reconcile(linked, name="books.txt", db=db)[2][4:8:3] == ["rsl:77", "linked"]
    foreign = MARC21.format("$0(OCoLC)77", "")
    assert reconcile(foreign, name="books.txt", db=db)[1][7] == "none"


def test_a_name_of_another_form_is_refused(reconcile, tmp_path):
    with pytest.raises(InputError, match="keeps the form of the input"):
        reconcile(MARC21.format("", ""), "-o", tmp_path / "linked.xml", name="books.txt")


def test_ids_are_found_however_they_are_cited():
    assert "lc:n  79068416" in control_numbers.spellings("http://id.loc.gov/authorities/names/n79068416", ["lc"])
    assert control_numbers.same_id("(DLC)n79068416", "n  79068416")


def test_a_real_file_in_cp1251(reconcile, shared, tmp_path):
    original = shared / "marc/rusmarc-bib/TEST1.ISO"
    reconcile(original.read_bytes(), "-o", tmp_path / "out.iso", name="in.iso")
    before, after = list(read_records(original)), list(read_records(tmp_path / "out.iso"))
    assert [read.encoding for read in after] == ["cp1251"] * 81
    assert "83 headings" in reconcile.said
    assert [one.raw for one in before] == [one.raw for one in after]  # none of its unlinked names is in the cases


@pytest.mark.parametrize(
    ("opening", "tag"),
    [("LDR 00000nam##2200000#i#450#\n200 1#$aСборник", "607"), ("LDR 00000nam#a2200000#a#4500\n245 10$aMaps", "651")],
)
def test_links_for_koha(reconcile, new_db, tmp_path, opening, tag):
    file = tmp_path / "koha.txt"
    file.write_text("001 7\n003 OSt\n151 ##$aТверь\n\n001 8\n151 ##$aКазань\n\n001 a1\n151 ##$aТомск\n", "utf-8")
    before = ["Тверь", "Тверь$90", "Казань$98", "Казань$97", "Томск", "Казань$3other"]
    after = ["Тверь$97", "Тверь$97", "Казань$98", "Казань$97", "Томск", "Казань$3other$98"]
    books, linked = (opening + "".join(f"\n{tag} ##$a{text}" for text in texts) for texts in (before, after))
    out, db = tmp_path / "linked.txt", load_files(new_db(), [file])
    _, *rows = reconcile(books, "--links", "koha", "-o", out, "-o", "-", name="books.txt", db=db)
    assert [row[7] for row in rows] == ["match", "match", "linked", "conflict", "match", "match"]
    assert out.read_text("utf-8") == linked
    assert "no $9 for a1" in reconcile.said
