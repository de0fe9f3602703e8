import io
from contextlib import closing
from urllib.parse import quote
from xml.etree import ElementTree

import pymarc
import pytest

from api.http.sru import searching
from indexer.engines import open_engine
from indexer.loading import load
from tests.api.conftest import client_of

SRW = "{http://www.loc.gov/zing/srw/}"
SOAP = '<s:Envelope xmlns:s="{}"><s:Header><x/></s:Header><s:Body>{}</s:Body></s:Envelope>'
SOAP_1_1, SOAP_1_2 = "http://schemas.xmlsoap.org/soap/envelope/", "http://www.w3.org/2003/05/soap-envelope"


@pytest.fixture(scope="module")
def client(sample_db):
    with client_of(sample_db) as opened:
        yield opened


def tree(reply):
    assert reply.status_code == 200
    return ElementTree.fromstring(reply.content)


def ask(client, path="/sru", **parameters):
    return tree(client.get(path, params=parameters))


def texts(root, name):
    return [element.text for element in root.iterfind(f".//{{*}}{name}")]


def records(root):
    return [
        pymarc.parse_xml_to_array(io.BytesIO(ElementTree.tostring(record)), strict=True)[0]
        for record in root.iter("{http://www.loc.gov/MARC21/slim}record")
    ]


def ids(root):
    return [record["001"].data for record in records(root)]


def places(*names, status="n"):
    return "".join(f"LDR 00000{status}z##a2200000n##4500\n001 {id}\n151 ##$a{name}\n\n" for id, name in names)


@pytest.mark.parametrize(
    ("query", "first"),
    [
        ("Zagorsk", "sergiev-posad"),
        ("cql.serverChoice=Загорск", "sergiev-posad"),
        ('bath.subject="Бостон, США"', "boston-us"),
        ('bath.geographicName="Бостон" and "США"', "boston-us"),
        ("Zagorsk and Посад", "sergiev-posad"),
        ("bath.geographicName=Zagor*", "sergiev-posad"),
        ('bath.personalName=Tolstoy and "Алексей Конст*"', "tolstoy-ak"),
        ("rec.id=BOSTON-US", "boston-us"),
        ("rec.id=boston-us and Бостон", "boston-us"),
    ],
)
def test_what_comes_first(client, query, first):
    assert ids(ask(client, query=query))[0] == first


def test_indexes_and_booleans_narrow(client):
    def tags(query):
        return {field.tag for each in records(ask(client, "/sru/marc21", query=query)) for field in each.fields}

    for index, tag in {"personalName": "100", "corporateName": "110", "geographicName": "151"}.items():
        assert tags(f"bath.{index}=Пушкин*") & {"100", "110", "151"} == {tag}
    assert ids(ask(client, query="Бостон and США")) == ["boston-us"]
    assert ids(ask(client, query="Zagorsk or rec.id=boston-us"))[:2] == ["sergiev-posad", "boston-us"]
    for nothing in ("Москва and Париж", "rec.id=usa and Тверь", "rec.id=Тверь", "subject==Тверрь"):
        assert texts(ask(client, query=nothing), "numberOfRecords") == ["0"], nothing


def test_every_way_in_gives_the_same_reply(client):
    asked = {"operation": "searchRetrieve", "version": "1.1", "query": "Бостон"}
    expected = client.get("/sru", params=asked)
    assert (texts(tree(expected), "version"), len(ids(tree(expected)))) == (["1.1"], 2)
    assert client.post("/sru", data=asked).content == expected.content
    assert client.get(f"/sru?version=1.1&query={quote('Бостон', encoding='cp1251')}").content == expected.content
    koi8 = {"Content-Type": "application/x-www-form-urlencoded; charset=koi8-r"}
    form = f"version=1.1&query={quote('Бостон', encoding='koi8-r')}"
    assert client.post("/sru", content=form, headers=koi8).content == expected.content
    request = f'<searchRetrieveRequest xmlns="{SRW[1:-1]}"><version>1.1</version><query>Бостон</query>'
    for namespace in (SOAP_1_1, SOAP_1_2):
        root = tree(client.post("/sru", content=SOAP.format(namespace, request + "</searchRetrieveRequest>")))
        assert ids(root.find(f"{{{namespace}}}Body/{SRW}searchRetrieveResponse")) == ids(tree(expected))
    packed = texts(ask(client, recordPacking="string", **asked), "recordData")
    assert [ids(ElementTree.fromstring(each))[0] for each in packed] == ids(tree(expected))


@pytest.mark.parametrize("body", ["<a", "<a/>", SOAP.format(SOAP_1_1, ""), "<!DOCTYPE a []><a/>", "<a>" * 2000])
def test_xml_that_is_no_request_gets_a_fault(client, body):
    reply = client.post("/sru", content=body)
    assert (reply.status_code, texts(ElementTree.fromstring(reply.content), "faultcode")) == (400, ["soap:Client"])


@pytest.mark.parametrize(
    ("path", "schema", "tags"),
    [
        ("/sru", "", ["219", "519"]),
        ("/sru/marc21", "marcxml", ["151", "551"]),
        ("/sru/unimarc", "", ["215", "515"]),
        ("/sru/marc21", "rusmarc", ["219", "519"]),
    ],
)
def test_flavours(client, path, schema, tags):
    (record,) = records(ask(client, path, query="rec.id=boston-us", recordSchema=schema))
    heading, link = (field for field in record.fields if field.tag[1:] in ("15", "19", "51"))
    assert [heading.tag, link.tag] == tags
    assert heading["a"] == ("Бостон" if "219" in tags else "Бостон, город (США)")
    assert link.get("3", link.get("0")).endswith("usa")


def test_unimarc_has_one_heading_declares_utf8_and_keeps_subdivisions(load_text, open_client):
    general = "LDR 00000nx##c2200000###450#\n001 1\n100 ##$a20200101arusy89######ca0\n"
    db = load_text(general + "215 ##$aТверь, город\n219 0#$aТверь$hгород\n419 0#$5a$aКалинин$hгород$xИстория\n")
    (record,) = records(ask(open_client(db), "/sru/unimarc", query="Тверь"))
    assert record["100"]["a"][13:15] == "50"
    assert [str(field) for field in record.fields[2:]] == [
        r"=215  \\$aТверь, город",
        r"=415  \\$5a$aКалинин, город$xИстория",
        r"=715  \\$aТверь, город",
    ]


def test_a_converted_record_names_the_servers_agency(load_text, open_client):
    client = open_client(load_text(places(("1", "Тверь"))), agency="RU-TvOUN")
    assert "TvOUN" in records(ask(client, "/sru/rusmarc", query="Тверь"))[0]["801"]["b"]


def test_paging_searches_once_and_outlasts_a_load(load_text, open_client, tmp_path, monkeypatch):
    villages = [(f"v{number}", f"Ивановка, село (Район {number})") for number in range(25)]
    db = load_text(places(*villages))
    client, searches, search = open_client(db), [], searching.search
    monkeypatch.setattr(searching, "search", lambda *given: searches.append(given) or search(*given))
    counted = ask(client, query="Ивановка", maximumRecords=0)
    assert (texts(counted, "numberOfRecords"), ids(counted)) == (["25"], [])
    whole = ids(ask(client, query="Ивановка", maximumRecords=1000))
    assert sorted(whole) == sorted(dict(villages))

    (tmp_path / "fewer.txt").write_text(places(*(each for each in villages if each[0] != whole[1])), "utf-8")
    with closing(open_engine(db)) as engine:
        load(engine, [tmp_path / "fewer.txt"], replace=True)
    pages = [ask(client, query="Ивановка", startRecord=start, maximumRecords=1) for start in range(2, 26)]
    assert texts(pages[0], "uri") == ["info:srw/diagnostic/1/65"]
    assert [ids(page)[0] for page in pages[1:]] == whole[2:]
    assert [texts(page, "nextRecordPosition") for page in pages[-2:]] == [["25"], []]
    assert len(searches) == 1
    assert texts(ask(client, query="Ивановка"), "numberOfRecords") == ["24"]


def test_a_deleted_heading_is_not_offered(load_text, open_client):
    client = open_client(load_text(places(("1", "Молога"), status="d") + places(("2", "Мышкин"))))
    assert ids(ask(client, query="Молога")) == ids(ask(client, query="Молог*")) == []
    assert texts(ask(client, scanClause="М"), "value") == ["Мышкин"]
    assert records(ask(client, query="rec.id=1"))[0].leader[5] == "d"


def test_scan(load_text, open_client):
    names = ["Абаза", "Белёв", *["Вязьма"] * 150, "Гдов", "Дно & Co"]
    client = open_client(load_text(places(*enumerate(names)).rstrip() + "\n451 ##$aЕльня\n"))

    def scan(clause, position, count=3):
        return ask(client, operation="scan", scanClause=clause, responsePosition=position, maximumTerms=count)

    assert texts(scan("вяз", 1), "value") == ["Вязьма", "Гдов", "Дно & Co"]
    assert texts(scan("вяз", 1), "numberOfRecords") == ["150", "1", "1"]
    assert texts(scan("Вязьма", 0), "displayTerm") == ["Гдов", "Дно & Co", "Ельня → Дно & Co"]
    assert texts(scan("Гдов", 3), "value") == ["Белёв", "Вязьма", "Гдов"]
    assert texts(scan("Гдов", 4), "value") == texts(scan('""', 2), "value") == ["Абаза", "Белёв", "Вязьма"]
    assert texts(scan("bath.personalName=А", 1), "value") == []


def test_explain_tells_the_truth(client):
    root = ask(client, "/sru/marc21")
    assert (root.tag, texts(root, "database")) == (f"{SRW}explainResponse", ["sru/marc21"])
    indexes = root.findall(".//{*}index")
    assert len(indexes) > 6
    for index in indexes:
        name = index.find(".//{*}name")
        clause = f"{name.get('set')}.{name.text}=Тверь"
        assert texts(ask(client, query=clause), "uri") == []
        assert (texts(ask(client, scanClause=clause), "uri") == []) == (index.get("scan") == "true")
    for schema in root.iterfind(".//{*}schema"):
        assert ids(ask(client, query="Тверь", recordSchema=schema.get("identifier")))


@pytest.mark.parametrize(
    ("address", "number"),
    [
        ("?operation=update", 4),
        ("?version=2.0&query=a", 5),
        ("?query=a&startRecord=0", 6),
        ("?query=a&maximumRecords=²", 6),
        ("?operation=searchRetrieve", 7),
        ("?query=a&limit=3", 8),
        ("?query=<%00%26", 10),
        ("?query=" + "a" * 1001, 12),
        ("?scanClause=a or b", 37),
        ("?query=Zagorsk&startRecord=500", 61),
        ("?query=a&recordSchema=dc", 66),
        ("?query=a&recordPacking=url", 71),
        ("?query=a&sortKeys=title", 80),
        ("?scanClause=a&responsePosition=22", 120),
        ("/mods?query=a", 235),
    ],
)
def test_diagnostics(client, address, number):
    root = tree(client.get("/sru" + address, headers={"Accept-Language": "ru"}))
    assert texts(root, "uri") == [f"info:srw/diagnostic/1/{number}"]
    assert not texts(root, "message")[0].isascii()
    assert root[-1].tag == f"{SRW}diagnostics"


def test_a_missing_database_is_a_diagnostic(open_client, tmp_path):
    assert texts(ask(open_client(str(tmp_path / "none")), query="a"), "uri") == ["info:srw/diagnostic/1/2"]
