import pytest

from api.catalogue import Catalogue
from indexer.engines import open_engine
from indexer.formats.marc.line_writer import field_line
from indexer.formats.reader import read_records
from indexer.loading import load

OURS = """LDR 00000nx##a2200000###450#
001 chekhov
005 20070501120000.0
100 ##$a20070501arusy50######ca0
200 #1$aЧехов$bА. П.$gАнтон Павлович$f1860-1904
801 #0$aRU$bNLR

LDR 00000nz##a2200000n##4500
001 posad
151 ##$aСергиев Посад, город
680 ##$i56 град. 18 мин. С.Ш., 38 град. 8 мин. В.Д.
"""


def foreign(*records):
    return "\n".join(
        f"LDR 00000nz##a2200000n##4500\n001 f{number}\n003 DLC\n{fields}\n" for number, fields in enumerate(records, 1)
    )


CHEKHOV = "100 1#$aChekhov, Anton,$d1860-1904"
POSAD = "034 ##$dE0380800$eE0380800$fN0561800$gN0561800\n151 ##$aSergiev Posad"


@pytest.mark.parametrize(
    ("fields", "ours"),
    [
        (CHEKHOV, "chekhov"),
        (POSAD, "sergiev-posad"),
        ("100 1#$aTolstoy, Leo,$cgraf,$d1828-1910\n400 1#$aТолстой, Лев Николаевич", "tolstoy-ln"),
        ("151 ##$aBoston (США)", "boston-us"),
        ("110 2#$aTomskiĭ politekhnicheskiĭ universitet", "tpu"),
        ("151 ##$aNorway\n451 ##$aНорвегия", "norway"),
        ("151 ##$aКалининград\n451 ##$aКенигсберг", "kaliningrad"),
        # Namesakes, and records that nothing confirms.
        ("100 1#$aChekhov, Anton,$d1951-", None),
        ("100 1#$aChekhov, Anton", None),
        ("151 ##$aKazan (Alaska)\n451 ##$aКазань", None),
        ("151 ##$aKazan (Nunavut)\n451 ##$aКазань\n451 ##$aKazanʹ", None),
        ("034 ##$dW0950000$eW0950000$fN0630000$gN0630000\n151 ##$aSergiev Posad", None),
        ("151 ##$aNorway$xHistory\n451 ##$aНорвегия", None),
        ("151 ##$aTver\n451 ##$aКазань", None),
    ],
)
def test_pairs_need_more_than_a_name(reconcile, fields, ours):
    _, row = reconcile(foreign(fields), name="other.txt")
    assert (row[4] if row[7] == "match" else None) == ours, row


def test_two_records_cannot_both_be_one_of_ours(reconcile):
    rows = reconcile(foreign(CHEKHOV, POSAD, CHEKHOV), name="other.txt")
    assert [row[7] for row in rows[1:]] == ["doubtful", "match", "doubtful"]


def test_enriched_records_load_again_and_only_once(reconcile, load_text, tmp_path):
    db, out = load_text(OURS), tmp_path / "ours.xml"
    other = foreign(CHEKHOV + "\n700 14$aTchekhov, Antoine,$d1860-1904", POSAD)
    reconcile(other, "-o", out, name="other.txt", db=db)
    chekhov, posad = (read.record for read in read_records(out))
    assert [field.tag for field in chekhov.fields] == ["001", "005", "100", "200", "700", "700", "801"]
    assert field_line(chekhov["700"]) == "700 #1$3f1$2DLC$aChekhov$bA.$gAnton$f1860-1904"
    assert field_line(posad["751"]) == "751 #4$aSergiev Posad$0(DLC)f2"
    assert chekhov["005"].data > "20070501120000.0"

    engine = open_engine(db)
    load(engine, [out], strict=True)
    engine.close()
    catalogue = Catalogue(db)
    assert "Tchekhov, Antoine" in [form.text for form in catalogue.entry("chekhov").forms]
    catalogue.close()
    reconcile(other, "-o", tmp_path / "again.xml", name="other.txt", db=db)
    assert (tmp_path / "again.xml").read_bytes() == out.read_bytes()
