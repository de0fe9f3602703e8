import gzip
import io
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from indexer.errors import InputError
from indexer.formats.marc.file_editor import open_copy
from indexer.formats.marc.record_editor import Edit, edited
from indexer.formats.marc.writer import write_records
from indexer.formats.reader import read_bytes, read_records

RECORDS = """LDR 00000nam##2200000#i#450#
001 b1
200 1#$aВойна и мир
700 #1$aТолстой$bЛ. Н.
701 #1$aЧехов$bА. П.
701 #1$3old$aБулычев$bК.

LDR 00000nam##2200000#i#450#
001 b2
200 1#$aВолга
607 ##$aВолга, река$xИстория
"""
LINK = Edit("701", 0, "3", "RU\\A\\1", first=True)


def records():
    return [read.record for read in read_bytes(RECORDS.encode(), "records")]


def written(form):
    out = io.BytesIO()
    write_records(records(), out, form)
    return out.getvalue()


def copied(tmp_path, data, edits):
    """`edits` are for the first record."""
    path, out, warnings = tmp_path / "in", io.BytesIO(), []
    path.write_bytes(data)
    with open_copy(path, None, out, warnings.append) as copy:
        for read in read_records(path):
            copy.add(read, edits if read.number == 1 else [])
    return out.getvalue(), warnings


XML = (
    '<?xml version="1.0" encoding="windows-1251"?>\r\n<!-- выгрузка --><m:collection xmlns:m="x"><m:record>'
    "<m:datafield ind1=' ' ind2='1' tag='701'>{}\r\n\t<m:subfield code='a'>Чехов &amp; Ко</m:subfield>\r\n"
    "</m:datafield></m:record></m:collection>"
)


@pytest.mark.parametrize(
    ("text", "link", "encoding"),
    [
        (XML, '\r\n\t<m:subfield code="3">RU\\A\\1</m:subfield>', "cp1251"),
        ("001 b1\r\n200 1#$aПьесы\r\n701 #1{}$aЧехов\r\n\r\n", "$3RU\\A\\1", "cp866"),
        ("\ufeff001 b1\n200 1#$aПьесы\n701 #1 {}|a Чехов |b А. П.\n", "|3RU\\A\\1", "utf-16-be"),
        ("=LDR  00000nam  2200000 i 450 \n=200  1\\$aПьесы\n=701  \\1{}$aЧехов\n", "$3RU\\A\\1", "utf-8"),
        ("#200: ^AПьесы\n#701: {}^AЧехов^BА. П.\n*****\n", "^3RU\\A\\1", "cp1251"),
        ("000000001 2001  L $$aПьесы\n000000001 701 1 L {}$$aЧехов\n", "$$3RU\\A\\1", "utf-8"),
        (
            '[{{"fields": [{{"701": {{"ind1": " ", "ind2": "1", "subfields": [{}{{"a": "Че}}хов"}}]}}}}]}}]',
            '{"3": "RU\\\\A\\\\1"},',
            "utf-8",
        ),
    ],
)
def test_only_the_link_is_added(tmp_path, text, link, encoding):
    assert copied(tmp_path, text.format("").encode(encoding), [LINK]) == (text.format(link).encode(encoding), [])


def test_iso_2709_keeps_its_line_breaks_and_its_damaged_records(tmp_path):
    first, second, _ = written("iso2709").split(b"\x1d")
    rest = b"\x1d\r\n" + second + b"\x1d\r\n" + second[:50]
    expected = records()[:1]
    expected[0].get_fields("701")[0].add_subfield("3", LINK.value, 0)
    out = io.BytesIO()
    write_records(expected, out, "iso2709")
    assert copied(tmp_path, gzip.compress(first + rest), [LINK]) == (out.getvalue()[:-1] + rest, [])


@given(
    st.sampled_from(["iso2709", "marcxml", "json", "line"]),
    st.text('aЯ1\\$<&"{}|(', min_size=1, max_size=8),
    st.booleans(),
)
def test_any_id_replaces_a_link_in_any_form(form, value, first):
    read = next(read_bytes(written(form), "in"))
    [again] = read_bytes(edited(read, [LINK, Edit("701", 1, "3", value, first, [0])]), "out")
    name = [("a", "Булычев"), ("b", "К.")]
    chekhov, bulychev = again.record.get_fields("701")
    assert chekhov.get("3") == LINK.value
    assert bulychev.subfields == ([("3", value), *name] if first else [*name, ("3", value)])
    assert not again.repairs


@pytest.mark.parametrize(
    ("data", "value", "cause"),
    [(RECORDS.encode("cp1251"), "Ω1", "cannot be written in cp1251"), (None, "9" * 9999, "too long for ISO 2709")],
    ids=["encoding", "length"],
)
def test_a_record_that_cannot_take_its_link_is_copied_as_it_is(tmp_path, data, value, cause):
    data = data or written("iso2709")
    out, [warning] = copied(tmp_path, data, [LINK._replace(value=value)])
    assert out == data
    assert "Record 1" in warning
    assert cause in warning


def test_an_archive_of_several_files_is_refused(tmp_path):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("a.mrc", written("iso2709"))
        archive.writestr("b.xml", written("marcxml"))
    with pytest.raises(InputError, match="several files"):
        copied(tmp_path, packed.getvalue(), [])


def test_every_name_field_of_the_real_files_takes_a_link(shared, tmp_path):
    paths = [*(shared / "marc/rusmarc-bib").iterdir(), *(shared / "marc/irbis-text-bib").iterdir()]
    linked = 0
    for path in paths:
        out, warnings, wanted = io.BytesIO(), [], 0
        with open_copy(path, None, out, warnings.append) as copy:
            for read in read_records(path):
                edits = [
                    Edit(tag, number, "3", "new-id", True)
                    for tag in ("600", "607", "700", "702")
                    for number, _ in enumerate(read.record.get_fields(tag))
                ]
                wanted += len(edits)
                copy.add(read, edits)
        assert (warnings, out.getvalue().count(b"new-id")) == ([], wanted), path
        before, after = list(read_records(path)), list(read_bytes(out.getvalue(), "out"))
        assert [(one.encoding, one.repairs) for one in before] == [(one.encoding, one.repairs) for one in after]
        linked += wanted
    assert linked > 600
