"""YAZ's clients against the real server and deploy/z3950.pl. Koha searches through the same library."""

import re
import shutil
import socket
import subprocess
import time

import pymarc
import pytest

from api.sample import sample_files
from tests.conftest import load_files
from tests.deploy.conftest import lacking, program

TOKEN = "s3cret"
LOGIN = ("set user koha", f"set password {TOKEN}")
KOHA = (*LOGIN, "set elementSetName F", "set timeout 60")
THEATRE = 'LDR 00000nz##a2200000n##4500\n001 RU\\NLR\\AUTH\\7\n110 2#$aТеатр "Скоморох" (Томск)\n\n'
VILLAGES = "".join(f"LDR 00000nz##a2200000n##4500\n001 v{n}\n151 ##$aИвановка (Район {n})\n\n" for n in range(25))


@pytest.fixture(scope="module")
def server(serving, tmp_path_factory):
    program("zoomsh")
    folder = tmp_path_factory.mktemp("sru")
    (folder / "more.txt").write_text(THEATRE + VILLAGES, encoding="utf-8")
    db = load_files(str(folder / "db"), [*sample_files(), folder / "more.txt"])
    with serving(db, folder / "log", {"SVERKA_TOKEN": TOKEN}) as url:
        yield url


@pytest.fixture(scope="module")
def gateway(server, deploy, free_port, tmp_path_factory):
    shutil.which("simple2zoom") or lacking("simple2zoom")
    port, log = free_port(), tmp_path_factory.mktemp("gateway") / "log"
    command = [deploy / "z3950.pl", "--listen", f"127.0.0.1:{port}", "--url", server]
    with log.open("wb") as out, subprocess.Popen(command, stdout=out, stderr=out) as process:
        try:
            while not is_listening(port):
                assert process.poll() is None, log.read_text()
                time.sleep(0.1)
            yield f"127.0.0.1:{port}"
        finally:
            process.terminate()
    assert "Zagorsk" not in log.read_text(errors="replace")


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def run(command, script=b""):
    done = subprocess.run(command, input=script, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, timeout=120)
    return done.stdout.decode(errors="replace")


def zoomsh(*commands):
    return run(["zoomsh", *commands, "quit"])


def yaz_client(*commands):
    return run(["yaz-client"], "\n".join([*commands, "quit\n"]).encode())


def ids(output):
    return re.findall(r'(?:^001 |tag="001">)([^<\n]+)', output, re.MULTILINE)


@pytest.mark.parametrize("options", [(), ("set sru get", "set sru_version 1.1"), ("set sru post",)])
def test_kohas_search_by_sru(server, options):
    said = zoomsh(
        *(*KOHA, *options, "set preferredRecordSyntax UNIMARC", f"connect {server}/sru/unimarc"),
        *('search cql:"Zagorsk"', "show 0 1"),
        *('search cql:cql.serverChoice="США" and bath.subject="Бостон"', "show 0 1"),
        *('search cql:bath.corporateName="Театр "Скоморох""', "show 0 1"),
        *('search cql:rec.id="RU\\NLR\\AUTH\\7"', "show 0 1"),
    )
    assert ids(said) == ["sergiev-posad", "boston-us", "RU\\NLR\\AUTH\\7", "RU\\NLR\\AUTH\\7"]
    assert ">Сергиев Посад, город" in said
    assert (said.count('tag="215"'), said.count('tag="219"')) == (2, 0)


def test_koha_pages_one_record_at_a_time(server, gateway):
    one_by_one = [f"show {position} 1" for position in range(25)]
    by_sru = ids(zoomsh(*KOHA, f"connect {server}/sru/marc21", 'search cql:"Ивановка"', *one_by_one))
    by_z3950 = zoomsh(
        *(*KOHA, "set preferredRecordSyntax USMARC", f"connect {gateway}/authorities"),
        *('search @attr 1=21 "Ивановка"', *one_by_one),
    )
    assert sorted(by_sru) == sorted(f"v{number}" for number in range(25))
    assert ids(by_z3950) == by_sru


def test_scan_explain_and_diagnostics_by_sru(server):
    said = zoomsh(*LOGIN, f"connect {server}/sru", "set number 2", "scan cql:Загорск", "search cql:isbn=1")
    assert re.search(r"Загорск, город → Сергиев Посад.* 1\nЗагорский, район", said)
    assert "Unsupported index (info:srw/diagnostic/1:16) isbn" in said
    said = yaz_client(f"open {server}/token/{TOKEN}/sru", "querytype cql", "explain", "find Zagorsk", "show 1")
    assert ("personalName" in said, ids(said)) == (True, ["sergiev-posad"])
    assert f">token/{TOKEN}" not in said


@pytest.mark.parametrize(
    ("query", "first"),
    [
        *[(f'@attr 1={use} "Zagorsk" ', "sergiev-posad") for use in (4, 6, 21, 47, 58, 1002, 1003, 1016)],
        *[(f'@attr 1={use} "Театр \\"Скоморох\\"" ', "RU\\NLR\\AUTH\\7") for use in (2, 3)],
        ('@and @attr 1=1016 "(США)" @attr 1=21 "Бостон" ', "boston-us"),
        ('@attr 1=1 @attr 5=1 "Толстой Алексей Конст"', "tolstoy-ak"),
        ('@attr 1=12 "RU\\\\NLR\\\\AUTH\\\\7"', "RU\\NLR\\AUTH\\7"),
    ],
)
def test_kohas_search_by_z3950(gateway, query, first):
    connect = (*KOHA, "set preferredRecordSyntax USMARC", f"connect {gateway}/authorities")
    for encoding in ("utf-8", "cp1251"):
        assert ids(zoomsh(*connect, f"search {query}".encode(encoding), "show 0 1")) == [first]


def test_the_record_syntax_chooses_the_flavour(gateway, tmp_path):
    shows = [command for syntax in ("usmarc", "unimarc", "rusmarc") for command in (f"format {syntax}", "show 1")]
    said = yaz_client(
        *(f"auth koha/{TOKEN}", f"open {gateway}/authorities", f"set_marcdump {tmp_path / 'got.mrc'}"),
        *('find @attr 1=58 "Бостон США"', *shows, "scan @attr 1=1 Толстой"),
    )
    marc21, unimarc, rusmarc = pymarc.MARCReader((tmp_path / "got.mrc").read_bytes(), force_utf8=True)
    assert marc21["151"]["a"] == unimarc["215"]["a"] == "Бостон, город (США)"
    assert rusmarc["219"]["e"] == "США"
    assert [record.leader[20:] for record in (marc21, unimarc, rusmarc)] == ["4500", "450 ", "450 "]
    assert "* Толстой, Алексей Константинович (1817-1875) (1)" in said
    connect = (*LOGIN, "set preferredRecordSyntax sutrs", f"connect {gateway}/authorities")
    assert "_aБостон" in zoomsh(*connect, "search Бостон", "show 0 1")


def test_the_gateway_refuses_in_z3950s_terms(gateway, server):
    said = zoomsh(
        *LOGIN, f"connect {gateway}", "search cql:a", "search @attr 1=7 1", "search @attr 5=2 ква", "search a"
    )
    assert re.findall(r"Bib-1:(\d+)|\d+ (hits)", said) == [("107", ""), ("114", ""), ("120", ""), ("", "hits")]
    chosen_by_client = f"set databaseName cfg:address={server}/sru"
    assert "Bib-1:235" in zoomsh(*LOGIN, chosen_by_client, f"connect {gateway}", "search Zagorsk")


def test_reading_needs_the_token(server, gateway):
    for login in ((), ("set user koha", "set password wrong")):
        for target, query in ((f"{server}/sru", "cql:Zagorsk"), (f"{gateway}/authorities", "Zagorsk")):
            said = zoomsh(*login, f"connect {target}", f"search {query}")
            assert ("error" in said, "hits" in said) == (True, False), said
