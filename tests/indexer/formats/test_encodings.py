import pytest

from indexer.errors import InputError
from indexer.formats.encodings.charsets import decode_iso5426, decode_marc8
from indexer.formats.marc.stored_form import pack
from tests.indexer.formats import samples
from tests.indexer.formats.samples import MARC21, RUSMARC, causes, iso, iso_file, only, outcomes, packed, place

RUSSIAN = ["cp1251", "cp866", "koi8-r"]
SHORT = ["Уфа", "Ока", "США", "СССР", "Ейск", "Орёл", "МОСКВА", "Чита", "Яя", "Тверь, город", "Пётр I"]


def encoder(encoding):
    return samples.marc8 if encoding == "marc-8" else lambda text: text.encode(encoding)


@pytest.mark.parametrize("encoding", [*RUSSIAN, "marc-8"])
def test_the_same_records_come_from_every_encoding(encoding):
    def fits(record):
        return encoding == "marc-8" or pack(record).encode(encoding, "ignore").decode(encoding) == pack(record)

    records = list(filter(fits, RUSMARC + MARC21))
    assert len(records) > 80
    assert packed(iso_file(records, encoder(encoding))) == [pack(record) for record in records]


@pytest.mark.parametrize("encoding", [*RUSSIAN, "marc-8"])
@pytest.mark.parametrize("name", SHORT)
def test_a_short_name_alone_is_enough(name, encoding):
    read = only(iso(place(name), encoder(encoding)))
    assert (read.record["215"]["a"], read.encoding) == (name, encoding)


def test_each_record_has_its_own_encoding_whatever_it_declares():
    encodings = [*RUSSIAN, "utf-8", "marc-8"] * 2
    fields = [("100", "  \x1fa20070501arusy89      ca0"), ("215", "  \x1faЯрославль, город")]
    reads = outcomes(b"".join(iso(fields, encoder(encoding)) for encoding in encodings))
    assert [(read.encoding, read.record["215"]["a"]) for read in reads] == [
        (encoding, "Ярославль, город") for encoding in encodings
    ]


@pytest.mark.parametrize(
    ("data", "name", "encoding"),
    [
        (b"M\xe8unchen", "München", "marc-8"),
        (b"Orl\xe2eans", "Orléans", "marc-8"),
        (b"\xa1\xe2od\xe2z", "Łódź", "marc-8"),
        (b"Gor\xa7ki\xe6i", "Gorʹkiĭ", "marc-8"),
        (b"M\xc9unchen", "München", "iso5426"),
        (b"Orl\xc2eans", "Orléans", "iso5426"),
        (b"Besan\xd0con", "Besançon", "iso5426"),
        (b"\xe8\xc2od\xc2z", "Łódź", "iso5426"),
        (b"M\xfcnchen", "München", "cp1252"),
        (b"Orl\xe9ans", "Orléans", "cp1252"),
        (b"Besan\xe7on", "Besançon", "cp1252"),
        ("Київ".encode("cp1251"), "Київ", "cp1251"),
    ],
)
def test_western_encodings(data, name, encoding):
    read = only(iso(place(data.decode("latin-1")), encoder("latin-1")))
    assert (read.record["215"]["a"], read.encoding) == (name, encoding)


def test_library_character_sets():
    assert decode_marc8(b"\x1b(NmOSKWA\x1b(B, \x1b)Q\x1b(Nm\xc6NSK\x1fbH\x1bb2\x1bsO") == "Москва, Мінск\x1fbH₂O"
    assert decode_marc8(b"\x1b$1!04\x1b(B &#x04D9;") == "中 ә"
    assert decode_iso5426(b"\x88Le \x89c\xfaur") == "\x98Le \x9ccœur"
    with pytest.raises(UnicodeDecodeError):
        decode_marc8(b"caf\xe2")


def test_marc21_says_that_it_is_unicode_once_it_is():
    fields = [("001", "1"), ("151", "  \x1faMünchen")]
    assert only(iso(fields, samples.marc8, "00000nz   2200000n  4500")).record.leader[9] == "a"
    assert only(iso(place("München"), samples.marc8, "00000nx   2200000   450 ")).record.leader[9] == " "


def test_the_option_overrides():
    data = iso(place("Αθήνα"), encoder("cp1253"))
    assert only(data, encoding="Windows-1253").record["215"]["a"] == "Αθήνα"
    assert "is not valid utf-8" in packed(data, encoding="utf8")[0]
    for name in ("klingon", "base64", "unicode_escape"):
        with pytest.raises(InputError, match="unknown encoding"):
            outcomes(data, encoding=name)


def test_a_word_pasted_into_utf8_is_read_and_a_cut_letter_is_reported():
    start = "001 1\n215 ##$aНижний Новгород\n415 ##$a".encode()
    assert only(start + "Горький".encode("cp1251")).record["415"]["a"] == "Горький"
    assert "is not valid utf-8" in causes(start + "Горький".encode()[:-1])[0][1]


@pytest.mark.parametrize(
    ("name", "encoding"), [("北京市海淀区", "gbk"), ("東京都ちよだ", "cp932"), ("서울특별시", "cp949")]
)
def test_other_encodings_are_asked_for_rather_than_garbled(name, encoding):
    data = iso(place(name), encoder(encoding))
    assert causes(data) == [(1, "its encoding cannot be told; name it with --encoding")]
    assert only(data, encoding=encoding).record["215"]["a"] == name
