import pytest

from indexer.records.parse import parse_authority

HEADINGS = {"marc21": "100 1#$aПушкин, Александр", "rusmarc": "200 #1$aПушкин$gАлександр"}


@pytest.mark.parametrize(
    ("flavour", "line", "expected"),
    [
        ("marc21", "010 ##$an  80900001 $zsh 85-1531", "lccn:n80900001 !lccn:sh85001531"),
        ("marc21", "003 DE-101", "dnb:1"),
        ("marc21", "016 7#$afst00853501$2OCoLC", "ocolc:fst00853501"),
        ("marc21", "024 7#$a900001$2viaf$1http://viaf.org/viaf/900001", "viaf:900001"),
        ("marc21", "024 7#$ahttp://d-nb.info/gnd/1020118989$2uri", "gnd:1020118989"),
        ("marc21", "024 8#$aQ7200", "wikidata:Q7200"),
        ("marc21", "035 ##$a(DE-588)4099202-0$z(DE-588)1131918517", "gnd:4099202-0 !gnd:1131918517"),
        ("marc21", "035 ##$a(DLC)442358", "dlc-system:442358"),
        ("marc21", "035 ##$a(XX-1)Q12", "xx-1:Q12"),
        ("marc21", "035 ##$a12345", ":12345"),
        ("marc21", "700 17$aPushkin$0n 79144996$1http://viaf.org/viaf/1$2naf", "lccn:n79144996 viaf:1"),
        ("marc21", "700 17$aPushkin$tOnegin$0(DLC)n 79144996", ""),
        ("marc21", "700 17$aPushkin$xHomes$0(DLC)n 79144996", ""),
        ("marc21", "700 17$aPushkin$4BM$0(DLC)n 79144996", ""),
        ("marc21", "500 1#$aГончарова, Наталья$0(DLC)n 79144996", ""),
        ("marc21", "033 ##$a19990101", ""),
        ("rusmarc", "010 ##$a0000000121666379$2BNF$y0000000121666380", "isni:0000000121666379 !isni:0000000121666380"),
        ("rusmarc", "003 http://www.idref.fr/026361000", "idref:026361000"),
        ("rusmarc", "017 7#$a0000-0002-1825-0097$2orcid", "orcid:0000-0002-1825-0097"),
        ("rusmarc", "033 ##$ahttp://catalogue.bnf.fr/ark:/12148/cb118644229$2BNF", "bnf:11864422"),
        ("rusmarc", "035 ##$a130514840$zVIAF$d20180413", "viaf:130514840"),
        ("rusmarc", "035 ##$a028204603$9sudoc", "idref:028204603"),
        ("rusmarc", "700 #1$3(DLC)n80900001$aPushkin", "lccn:n80900001"),
    ],
)
def test_identifiers_are_read_by_the_flavours_own_tags(record, flavour, line, expected):
    assert " ".join(parse_authority(record(flavour, line, HEADINGS[flavour])).identifiers) == expected


def test_a_heading_may_carry_its_own(record):
    authority = parse_authority(record("marc21", "151 ##$aТомск$1http://www.wikidata.org/entity/Q976"))
    assert (authority.heading.display, authority.identifiers) == ("Томск", ("wikidata:Q976",))
