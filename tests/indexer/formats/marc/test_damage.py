import gzip
import random

import pytest

from indexer.errors import InputError, LimitError
from indexer.formats import limits
from indexer.formats.marc.outcomes import Read
from indexer.formats.marc.stored_form import pack
from tests.indexer.formats import samples
from tests.indexer.formats.samples import causes, fields_of, iso, only, outcomes, packed, place, written

FIELDS = [("001", "1"), ("215", "  \x1faОка\x1fcрека"), ("415", "  \x1faOka")]
GOOD = iso(FIELDS)
RECORD = only(GOOD).record
OTHER = iso(place("Цна", "2"))


@pytest.mark.parametrize(
    ("data", "repair"),
    [
        (b"00001" + GOOD[5:], "wrong lengths"),
        (b"     " + GOOD[5:], "wrong lengths"),
        (GOOD[:-1], "wrong lengths"),
        (iso(FIELDS, lambda text: text.encode("cp1251")).decode("cp1251").encode(), "wrong lengths"),
        (b"\r\n".join([GOOD[:40], GOOD[40:80], GOOD[80:]]), "line breaks removed"),
        (iso(FIELDS, leader="00000nх  с2200000   450 "), "Cyrillic letter in the leader made Latin"),
        (iso([FIELDS[0], ("215", "  \x1fаОка\x1fсрека"), FIELDS[2]]), "Cyrillic subfield code made Latin"),
        (iso([*FIELDS[:2], ("415", "  \x1fфOka")]), "Cyrillic subfield code made Latin"),
        (iso([*FIELDS[:2], ("415", "  1\x1faOka")]), "extra indicators dropped"),
        (iso([*FIELDS[:2], ("415", "\x1faOka")]), "missing indicators left blank"),
        (iso([*FIELDS[:2], ("415", "  Oka")]), "text outside any subfield put in $a"),
        (iso([*FIELDS[:2], ("415", "  \x1f\x1faOka")]), "empty subfield dropped"),
        (iso([*FIELDS[:2], ("415", "  \x1faOka\0")]), "control characters removed"),
        (iso([("001", "  \x1fa1"), *FIELDS[1:]]), "subfield code removed from a control field"),
    ],
)
def test_what_is_certain_is_repaired_and_named(data, repair):
    read = only(data)
    assert pack(read.record) == pack(RECORD)
    assert repair in read.repairs


def test_sound_records_need_no_repair():
    listed_in_another_order = GOOD[:36] + GOOD[48:60] + GOOD[36:48] + GOOD[60:]
    assert fields_of(only(listed_in_another_order).record) == [FIELDS[0], FIELDS[2], FIELDS[1]]
    reads = outcomes(b"\xef\xbb\xbf" + GOOD + b"\r\n" + GOOD + b"\n\n" + GOOD + b"\x1a")
    assert [(pack(read.record), read.repairs) for read in reads] == [(pack(RECORD), ())] * 3


def test_local_tags_and_marks_are_kept():
    fields = [("FMT", "AU"), ("009", "  \x1faa\x1fbb"), ("215", "  \x1fa\x98Le \x9cMans\u200e"), ("CAT", "  \x1fAx")]
    assert fields_of(only(iso(fields)).record) == fields


def test_a_stray_terminator_gives_way_to_an_exact_directory():
    assert only(iso(place("Н.\x1eНовгород"))).record["215"]["a"] == "Н. Новгород"


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (GOOD[:-4], "it is cut off"),
        (GOOD[:40], "it is cut off"),
        (GOOD.replace(b"\x1e  \x1faOka", b""), "its directory lists 3 field(s), but it holds 2"),
        (GOOD[:40] + GOOD[41:], "its leader or directory is damaged"),
        (iso([("215", "  \x1fжОка")]), "field 215 has 'ж' for a subfield code"),
    ],
)
def test_the_rest_is_rejected_and_its_neighbours_are_read(bad, cause):
    first, second, third = outcomes(OTHER + bad + OTHER)
    assert (second.file, second.number, second.cause, second.raw) == ("file", 2, cause, bad)
    assert pack(first.record) == pack(third.record) == pack(only(OTHER).record)


@pytest.mark.parametrize("form", ["iso2709", "marcxml", "json"])
def test_a_file_cut_anywhere_yields_only_whole_records(form):
    data = written([RECORD] * 3, form)
    for end in range(len(data) // 2, len(data) - 3):
        found = outcomes(data[:end])
        reads = [pack(one.record) for one in found if isinstance(one, Read)]
        assert set(reads) == {pack(RECORD)}
        is_between_records = form == "iso2709" and b"\x1d" in data[end - 1 : end + 1]
        assert is_between_records or "cut off" in found[-1].cause, end


def test_a_cut_gzip_gives_its_whole_records_and_a_corrupt_one_none():
    data = gzip.compress(written(samples.RUSMARC, "line"))
    *reads, last = packed(data[: len(data) // 2])
    assert len(reads) > 10
    assert reads == [pack(record) for record in samples.RUSMARC[: len(reads)]]
    assert last == "the file is cut off here"
    with pytest.raises(InputError, match="damaged"):
        outcomes(data[:-8] + b"\0" * 8)


def test_one_bad_record_in_xml_or_json_costs_no_others():
    xml = written([RECORD] * 3, "marcxml")
    assert [number for number, _ in causes(xml.replace(b"</subfield>", b"", 1))] == [1]
    assert only(written([RECORD], "marcxml").replace(b"Oka", b"A & B\x01")).record["415"]["a"] == "A & B"
    line = written([RECORD], "json").splitlines()[1]
    assert packed(b"\n".join([line, line[:70], line])) == [pack(RECORD), "it is cut off", pack(RECORD)]


def test_an_oai_notice_of_deletion_is_reported():
    reply = b'<OAI-PMH><record><header status="deleted"><identifier>oai:x:7</identifier></header></record></OAI-PMH>'
    assert "oai:x:7 is deleted" in causes(reply)[0][1]


def test_entities_are_never_expanded(tmp_path):
    (tmp_path / "outside").write_text("outside")
    record = '<record><datafield tag="215"><subfield code="a">&e;</subfield></datafield></record>'
    for entity in ('"inside"', f'SYSTEM "{(tmp_path / "outside").as_uri()}"'):
        with pytest.raises(InputError, match="never expanded"):
            outcomes(f"<!DOCTYPE record [<!ENTITY e {entity}>]>{record}".encode())
    assert "undefined entity" in causes(f'<!DOCTYPE record SYSTEM "outside">{record}'.encode())[0][1]


@pytest.mark.parametrize(
    ("start", "filler", "message"),
    [
        (b"<collection>", b"<a>", "deeper than the limit"),
        (b"[", b'{"a":', "deeper than the limit"),
        (b"<record><leader>", b"x", "larger than the limit"),
        (b'{"leader": "', b"x", "larger than the limit"),
        (GOOD, b"x", "larger than the limit"),
        (b"LDR 00000\n215 ##$a", b"x", "larger than the limit"),
        (b"id,name\n1,", b"x", "larger than the limit"),
    ],
)
def test_size_and_nesting_are_limited(start, filler, message, monkeypatch):
    monkeypatch.setattr(limits, "MAX_RECORD_BYTES", 200_000)
    with pytest.raises(LimitError, match=message):
        outcomes(start + filler * 300_000)


def test_nesting_inside_a_record_is_limited():
    assert "deeper than the limit" in causes(b"<record><leader/>" + b"<a>" * 99 + b"<leader></record>")[0][1]


def test_expansion_is_limited(monkeypatch):
    monkeypatch.setattr(limits, "FREE_EXPANSION_BYTES", 100_000)
    padded = GOOD + b"\n" * 3_000_000
    for data in (gzip.compress(padded), samples.zipped({"a": padded}), gzip.compress(gzip.compress(padded))):
        with pytest.raises(LimitError, match="500 times"):
            outcomes(data)
    honest = b"".join(iso(place(random.Random(number).randbytes(400).hex())) for number in range(300))
    assert len(outcomes(gzip.compress(honest))) == 300
    with pytest.raises(LimitError, match="archives inside archives"):
        outcomes(gzip.compress(gzip.compress(gzip.compress(gzip.compress(GOOD)))))
