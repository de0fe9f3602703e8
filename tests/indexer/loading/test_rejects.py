import io
import os
from pathlib import Path

import pytest

from indexer.errors import InputError
from indexer.formats.marc.outcomes import Rejected
from indexer.formats.marc.writer import write_records
from indexer.formats.reader import read_bytes, read_records
from indexer.loading import load


def written(text, form):
    out = io.BytesIO()
    write_records((read.record for read in read_bytes(text.encode(), "text")), out, form)
    return out.getvalue()


def test_rejects_of_every_form_can_be_loaded_again(library, record, tmp_path):
    contents = [
        written(record("", f"215 $aСело {form} {number}"), form).rstrip(b"\n")
        for number in (1, 2)
        for form in ("marcxml", "iso2709", "json", "line")
    ]
    contents += [f"#215: ^AСело irbis {number}".encode() for number in (1, 2)]
    files = [tmp_path / f"in{number}" for number in range(len(contents))]
    for file, content in zip(files, contents, strict=True):
        file.write_bytes(content)
    report = load(library.engine, [*files, library.file(record("1", "215 $aТверь"))], rejects=tmp_path / "bad")
    assert [path.name for path in report.rejects] == ["bad", "bad.2", "bad.3", "bad.4", "bad.5"]
    assert [len(list(read_records(path))) for path in report.rejects] == [2] * 5
    assert load(library.engine, report.rejects[:4], make_ids=True).added == 8
    with pytest.raises(InputError, match="both a file to load and the rejects file"):
        load(library.engine, [report.rejects[1]], rejects=report.rejects[0])


def test_rejected_rows_keep_their_header(library, tmp_path):
    table = tmp_path / "places.csv"
    table.write_text("код;название;широта;долгота\n1;Тверь;56,8;35,9\n2;Клин;север;36,7\n", encoding="cp1251")
    (rejects,) = load(library.engine, [table], rejects=tmp_path / "bad").rejects
    rejects.write_bytes(rejects.read_bytes().replace("север".encode(), b"56.3"))
    assert load(library.engine, [rejects]).added == 1
    assert library["2"].heading == "Клин"


def test_made_ids_keep_every_record_and_stay_the_same(library, record):
    file = library.file(record("1", "215 $aТверь"), record("1", "215 $aТула"), *[record("", "215 $aРжев")] * 2)
    assert all("--make-ids" in problem.cause for problem in load(library.engine, [file]).problems)
    report = load(library.engine, [file], make_ids=True)
    assert (report.read, report.unchanged, report.added, report.repeated, report.rejected) == (4, 1, 2, 1, 0)
    headings = {library[each].heading: each.partition("-")[0] for each in library.ids()}
    assert (headings, library["1"].heading) == ({"Тверь": "1", "Тула": "1", "Ржев": "made"}, "Тверь")
    again = load(library.engine, [file], make_ids=True, replace=True)
    assert (again.unchanged, again.added, again.removed) == (3, 0, 0)


def test_another_heading_under_the_same_id_and_005_is_pointed_out(library, record):
    library.load(record("1", "215 $aТверь"))
    (warning,) = library.load(record("1", "215 $aТула")).warnings
    assert "«Тула»" in warning and "«Тверь»" in warning
    assert not library.load(record("1", "215 $aКалинин", version="2021")).warnings


def test_a_named_encoding_that_garbles_utf8_is_pointed_out(library, record):
    file = library.file(record("1", "215 $aТверь"), record("2", "215 $aТула"))
    (warning,) = load(library.engine, [file], encoding="cp1251").warnings
    assert "without --encoding" in warning
    file.write_text(record("1", "215 $aТверь", version="2021"), encoding="cp1251")
    assert not load(library.engine, [file], encoding="cp1251").warnings


@pytest.mark.parametrize("second", ["marcxml", "iso2709", "json", "line"])
@pytest.mark.parametrize("first", ["marcxml", "iso2709", "json", "line"])
def test_files_of_two_forms_joined_lose_nothing_in_silence(record, first, second):
    joined = written(record("1", "215 $aТверь"), first) + written(record("2", "215 $aТула"), second)
    outcomes = list(read_bytes(joined, "joined"))
    ids = [read.record["001"].data for read in outcomes if not isinstance(read, Rejected)]
    kept = b"".join(read.raw for read in outcomes if isinstance(read, Rejected)).decode()
    assert "1" in ids or "Тверь" in kept
    assert "2" in ids or "Тула" in kept


def test_rejects_can_be_thrown_away(library, record):
    report = library.load(record("1", "215 $aТверь"), record("", "215 $aРжев"), rejects=Path(os.devnull))
    assert (report.rejected, report.rejects) == (1, [])
