import io

import pymarc
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pymarc import Field, Indicators, Record, Subfield

from indexer.errors import InputError
from indexer.formats.marc.line_writer import field_line, line_form
from indexer.formats.marc.stored_form import pack, unpack
from tests.indexer.formats.samples import LEADER, MARC21, RUSMARC, WRITTEN_FORMS, packed, written

PIECES = [*'ая a1#$|^\\{}<&"\n\r\t\xa0\x98\u2028\ufeff‡😀', "{dollar}", "$a", "20070501", "n  79021164 ", "\n001 "]
texts = st.lists(st.sampled_from(PIECES), max_size=5).map("".join)
signs = st.sampled_from(" 01a#|\\$<")
fields = st.builds(Field, st.sampled_from(["001", "003", "008", "009"]), data=texts) | st.builds(
    Field,
    st.sampled_from(["010", "100", "106", "215", "300", "CAT"]),
    st.builds(Indicators, signs, signs),
    st.lists(st.builds(Subfield, st.sampled_from("a5wA$#{"), texts), min_size=1, max_size=3),
)


def record_of(fields):
    record = Record(fields=fields)
    record.leader = pymarc.Leader(LEADER)
    return record


@settings(max_examples=200)
@given(st.lists(fields, min_size=1, max_size=4))
def test_any_record_survives_every_form(fields):
    record = record_of(fields)
    assert unpack(pack(record)).as_dict() == record.as_dict()
    for form in WRITTEN_FORMS:
        assert packed(written([record, record], form)) == [pack(record)] * 2, form


def test_pymarc_reads_what_is_written():
    records = RUSMARC + MARC21
    for again in (
        list(pymarc.MARCReader(written(records, "iso2709"), force_utf8=True)),
        pymarc.parse_xml_to_array(io.BytesIO(written(records, "marcxml")), strict=True),
        list(pymarc.JSONReader(written(records, "json").decode())),
    ):
        assert [record.as_dict()["fields"] for record in again] == [record.as_dict()["fields"] for record in records]


def test_an_unpacked_record_is_a_whole_pymarc_record():
    record, made = unpack(pack(MARC21[0])), Record(fields=[Field("001", data="1")])
    for ours, theirs in ((record, made), (record.fields[0], made.fields[0])):
        assert all(hasattr(ours, slot) for slot in type(theirs).__slots__ if hasattr(theirs, slot))
    assert record.as_marc() == written([record], "iso2709")


def test_the_type_of_entity_stays_in_the_leader():
    assert written(RUSMARC[:1], "iso2709")[5:10] == b"nx  c"


def test_the_line_form_is_as_manuals_print_it():
    assert line_form(RUSMARC[0]).startswith("LDR 00000nx##c2200000###450#\n001 russia\n")
    assert field_line(RUSMARC[0]["100"]) == "100 ##$a20070501arusy50######ca0"


@pytest.mark.parametrize(("size", "count", "cause"), [(5000, 1, "field 300 has 10,005"), (4000, 13, "99,999")])
def test_a_record_too_long_for_iso_2709_is_named(size, count, cause):
    record = record_of([Field("001", data="long"), *[Field("300", subfields=[Subfield("a", "я" * size)])] * count])
    with pytest.raises(InputError, match=f"record long is too long for ISO 2709.*{cause}"):
        written([record], "iso2709")
    assert packed(written([record], "marcxml")) == [pack(record)]
