"""A seeded mutator. SVERKA_FUZZ_ROUNDS makes the run longer."""

import gzip
import os
import random

import pytest

from indexer.errors import InputError
from indexer.formats.marc.character_set import declaring
from indexer.formats.marc.outcomes import Read
from indexer.formats.marc.stored_form import pack, unpack
from tests.conftest import CASES
from tests.indexer.formats import samples
from tests.indexer.formats.samples import outcomes, packed, written

ROUNDS = int(os.environ.get("SVERKA_FUZZ_ROUNDS", "120"))
RECORDS = [*samples.RUSMARC[3:5], samples.MARC21[0]]
GAZETTEER = (samples.DATA / "formats" / "gazetteer.csv").read_bytes()
BOOK = samples.unzipped(samples.workbook({"a": [["id", "name", "lat", "lon"], [1, "Ока", 56.3, 43.9], [2, "Цна"]]}))
SEEDS = {
    **{form: written(RECORDS, form) for form in samples.WRITTEN_FORMS},
    "cp1251": samples.iso_file(RECORDS, lambda text: text.encode("cp1251")),
    "marc8": samples.iso_file(RECORDS, samples.marc8),
    "mrk": samples.mrk(RECORDS).encode(),
    "aleph": samples.aleph(RECORDS).encode(),
    "irbis": samples.irbis(RECORDS).encode("cp866"),
    "utf16": written(RECORDS, "line").decode().encode("utf-16"),
    "gzip": gzip.compress(written(RECORDS, "iso2709"), mtime=0),
    "zip": samples.zipped({"a": written(RECORDS, "json"), "b": GAZETTEER}),
    "csv": GAZETTEER,
}
TOKENS = [
    *(bytes([byte]) for byte in b"\x00\x1b\x1d\x1e\x1f\r\n\t $#|^\\{}[]<>&\"',;:=-09\x98\xe2\xff"),
    *(text.encode() for text in ["а", "ж", "²", "٣", "İ", "\xa0", "\u2028", "\ufeff", "\uffff", "\x85", "‡", "\n\n"]),
    *(b"{dollar}", b"{U+D800}", b"{U+001E}", b"{acute}", b"\\ud800", b"\\u001f", b"&#0;", b"&amp;", b"&x;", b"null"),
    *(b"<record>", b"</record>", b"<!--", b"<![CDATA[", b"\x1b(N", b"\x1b$1", b"LDR ", b"\n009 ", b"\nFMT ", b"1e999"),
    *(b"001", b"009", b"000", b"008", b"LDR", b"ABC", b"abc", b"99999999999"),
]


def mutate(data, chance):
    data = bytearray(data)
    for _ in range(chance.choice([1, 1, 2, 4, 12])):
        start = chance.randrange(len(data) + 1)
        token, other = chance.choice(TOKENS), chance.randrange(len(data) + 1)
        end, new = chance.choice(
            [
                (start, token),
                (start + len(token), token),
                (start + 1, chance.randbytes(1)),
                (start + chance.choice([1, 2, 5, 30, len(data)]), b""),
                (start, data[other : other + chance.randrange(80)]),
            ]
        )
        data[start:end] = new
    return bytes(data)


def check(data):
    """Reading ends in records or a clear error, and whatever is read survives every way of writing it."""
    try:
        records = [one.record for one in outcomes(data) if isinstance(one, Read)]
    except InputError:
        return 0
    expected = [pack(record) for record in records]
    assert [pack(unpack(text)) for text in expected] == expected
    expected = [pack(declaring(record, "utf-8")) for record in records]
    for form in samples.WRITTEN_FORMS if records else ():
        assert packed(written(records, form)) == expected, form
    return len(records)


@pytest.mark.parametrize("name", SEEDS)
def test_mutated_files(name):
    chance = random.Random(name)
    assert check(SEEDS[name]) >= len(RECORDS)
    for _ in range(ROUNDS):
        check(mutate(SEEDS[name], chance))


def test_mutated_workbooks():
    chance = random.Random(0)
    parts = [name for name in BOOK if name.startswith("xl/") and "theme" not in name]
    books = ({**BOOK, part: mutate(BOOK[part], chance)} for part in chance.choices(parts, k=ROUNDS))
    assert sum(check(samples.zipped(book)) for book in books) > 0


@pytest.mark.parametrize("name", ["workbook.xls", "workbook.ods"])
def test_mutated_workbooks_of_other_kinds(name):
    chance, data = random.Random(name), (CASES.parent / "exchange" / name).read_bytes()
    for _ in range(150):
        if name.endswith(".ods"):
            parts = samples.unzipped(data)
            check(samples.zipped({**parts, "content.xml": mutate(parts["content.xml"], chance)}))
        else:  # its sectors must keep their places, or every copy is refused at once
            check(bytes(chance.randrange(256) if chance.random() < 0.001 else byte for byte in data))
