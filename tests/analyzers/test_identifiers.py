import pytest
from hypothesis import given
from hypothesis import strategies as st

from analyzers.identifiers import decode_identifier, read_identifier, read_identifiers, scheme_named, split_identifiers

SPELLINGS = {
    "viaf:900001": "https://viaf.org/viaf/900001/ ¦ http://www.viaf.org/viaf/900001/#Pushkin ¦ viaf.org/en/viaf/900001"
    " ¦ VIAF 900001 ¦ viaf:900001 ¦ VIAF ID: 900001 ¦ (VIAF)900001 ¦ (viaf) 900001 ¦ viaf900001 ¦ VIAF № 900001"
    " ¦ <HTTP://VIAF.ORG/VIAF/900001> ¦ VIAF: https://viaf.org/viaf/900001 ¦ (uri)http://viaf.org/viaf/900001",
    "isni:000000011234567X": "0000 0001 1234 567X ¦ 000000011234567x ¦ 0000-0001-1234-567X ¦ ISNI 0000 0001 1234 567Х"
    " ¦ https://isni.org/isni/000000011234567X ¦ 0000\u00a00001\u00a01234\u00a0567X ¦ ISNI000000011234567X"
    " ¦ (isni)0000 0001 1234 567X ¦ urn:isni:000000011234567X ¦ isni.org/0000%200001%201234%20567X",
    "orcid:0000-0002-1825-0097": "0000-0002-1825-0097 ¦ orcid.org/0000-0002-1825-0097 ¦ ORCID iD 0000000218250097"
    " ¦ 0000–0002–1825–0097",
    "wikidata:Q7200": "Q7200 ¦ q7200 ¦ wd:Q7200 ¦ http://www.wikidata.org/entity/Q7200 ¦ Wikidata Q7200"
    " ¦ https://m.wikidata.org/wiki/Special:EntityData/Q7200.json ¦ (wikidata)Q7200 ¦ Викиданные: Q7200",
    "lccn:n80000123": "n80000123 ¦ n  80000123 ¦ N 80-123 ¦ n80-000123 ¦ (DLC)n  80000123 ¦ LCCN n80000123"
    " ¦ https://id.loc.gov/authorities/names/n80000123.html ¦ lccn.loc.gov/n80000123 ¦ LC|n 80000123"
    " ¦ info:lccn/n80000123 ¦ http://id.loc.gov/rwo/agents/n80000123 ¦ lccn-n80-123",
    "gnd:4099202-0": "(DE-588)4099202-0 ¦ GND 4099202-0 ¦ https://d-nb.info/gnd/4099202-0/about ¦ gnd/4099202-0",
    "gnd:11854023X": "(de-588)11854023x ¦ GND-ID: 11854023X",
    "bnf:11864422": "http://catalogue.bnf.fr/ark:/12148/cb118644229 ¦ FRBNF118644220 ¦ BnF cb118644229",
    "rsl:000900002": "(RuMoRGB)000900002 ¦ РГБ 000900002",
    "nlr:RU\\NLR\\AUTH\\44755": "RU\\NLR\\auth\\44755 ¦ RU/NLR/AUTH/44755 ¦ РНБ 44755 ¦ (RuSpRNB)RU\\NLR\\AUTH\\44755",
    "ocolc:oca00230409": "(OCoLC)oca00230409",
    "id.worldcat.org:fast/853501": "https://id.worldcat.org/fast/853501/",
}
CASES = [(text, decode_identifier(word)) for word, texts in SPELLINGS.items() for text in texts.split(" ¦ ")]


@pytest.mark.parametrize(("text", "identifier"), CASES)
def test_any_usual_spelling_is_read_alone_and_beside_a_name(text, identifier):
    assert read_identifier(text) == identifier
    assert read_identifiers(text) == read_identifiers(identifier.cited) == [identifier]
    assert split_identifiers(text) == ("", [identifier])
    for form in ("Пушкин, Александр {}", "Пушкин, Александр ({})", "{} Пушкин, Александр", "Пушкин, Александр; [{}]"):
        assert split_identifiers(form.format(text)) == ("Пушкин, Александр", [identifier])


@pytest.mark.parametrize(
    "text",
    ["Пушкин, 1799-1837", "Moscow 119991, Russia", "Школа № 1234567", "Audi Q7", "Smith (UK) 1950", "Ростов н/Д",
     "900001", "РГБ, 1862", "РГБ 1862 года", "Loch 12345", "School No 12", "Ror 2", "(Томск) 1604", "Location 51234",
     "School No 12-14"],
)  # fmt: skip
def test_a_name_keeps_its_numbers(text):
    assert split_identifiers(text) == (text, [])


def test_a_cell_holds_several():
    found = read_identifiers("Q7200; viaf 900001 0000 0001 1234 567X|pushkin, 900002.0")
    assert [str(one) for one in found] == [
        "Wikidata Q7200", "VIAF 900001", "ISNI 000000011234567X", "pushkin", "900002",
    ]  # fmt: skip


def test_a_number_may_have_its_thousands_set_apart():
    assert (
        read_identifiers("900,001")
        == read_identifiers("900.001")
        == read_identifiers("900 001")
        == [("", "900001", False)]
    )


def test_a_column_names_the_scheme_unless_the_value_does():
    assert [scheme_named(title) for title in ("VIAF ID", "Код ISNI", "wikidata_id", "Location")] == [
        "viaf", "isni", "wikidata", "",
    ]  # fmt: skip
    assert str(read_identifier("121666379", "isni")) == "ISNI 0000000121666379"
    assert str(read_identifier("Q7200", "viaf")) == "Wikidata Q7200"


@given(st.lists(st.sampled_from([*"0123456789Xq()/\\:!-. %İſ\n", "viaf", "isni", "http://", "n", "0000", "%20"])))
def test_whatever_is_read_survives_the_index_as_one_word(pieces):
    for identifier in read_identifiers("".join(pieces)):
        assert identifier.encode().split() == [identifier.encode()]
        assert decode_identifier(identifier.encode()) == identifier
