"""The OAI-PMH server of the package `oaipmh`, on loopback, over records that a test can change."""

import threading
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pytest
from lxml import etree
from oaipmh import common, metadata, server

from indexer.harvesting import connection

SLIM = "http://www.loc.gov/MARC21/slim"


class Holdings:
    def __init__(self):
        self.now = datetime(2026, 1, 10, tzinfo=UTC)
        self.granularity, self.deletions = "YYYY-MM-DDThh:mm:ssZ", "persistent"
        self.formats = [("oai_dc", "", "http://www.openarchives.org/OAI/2.0/oai_dc/"), ("MARC21-xml", "", SLIM)]
        self.items, self.requests, self.logins = {}, [], set()
        self.meddle = lambda arguments, body: None
        """May return a status, headers and a body in place of the server's."""

    def put(self, number, heading, set_name="places"):
        """With no heading, deletes. Time passes afterwards."""
        header = common.Header(None, f"oai:test:{number}", self.now.replace(tzinfo=None), [set_name], not heading)
        self.items[number] = (header, (f"id{number}", heading), None)
        self.now += timedelta(days=3)

    def lists(self):
        return [arguments for arguments in self.requests if arguments["verb"] == "ListRecords"]

    def identify(self):
        about = ("Test", "http://localhost/oai", "2.0", [], datetime(2000, 1, 1), self.deletions, self.granularity)
        return common.Identify(*about, ["identity"], toolkit_description=False)

    def listMetadataFormats(self):
        return self.formats

    def listSets(self):
        return [(name, name, None) for name in ("a", "b", "empty", "persons", "places")]

    def listRecords(self, metadataPrefix, set=None, from_=None):
        return [
            item
            for item in self.items.values()
            if set in (None, *item[0].setSpec()) and (not from_ or item[0].datestamp() >= from_)
        ]


def write_marc(element, content):
    element.append(
        etree.fromstring(
            f'<record xmlns="{SLIM}"><leader>00000nz  a2200000n  4500</leader>'
            f'<controlfield tag="001">{content[0]}</controlfield>'
            f'<datafield tag="151" ind1=" " ind2=" "><subfield code="a">{content[1]}</subfield></datafield></record>'
        )
    )


@pytest.fixture
def pauses(monkeypatch):
    taken = []
    monkeypatch.setattr(connection, "sleep", taken.append)
    return taken


@pytest.fixture
def repository(monkeypatch, pauses):
    holdings = Holdings()
    registry = metadata.MetadataRegistry()
    registry.registerWriter("MARC21-xml", write_marc)
    oai = server.Server(holdings, registry, resumption_batch_size=2)

    class Clock(datetime):
        @classmethod
        def now(cls, tz=None):
            return holdings.now

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            arguments = dict(parse_qsl(urlsplit(self.path).query))
            holdings.requests.append(arguments)
            holdings.logins.add(self.headers["Authorization"])
            body = oai.handleRequest(dict(arguments))
            status, headers, body = holdings.meddle(arguments, body) or (200, {}, body)
            self.send_response(status)
            for header in headers.items():
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    monkeypatch.setattr(server, "datetime", Clock)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as http:
        threading.Thread(target=http.serve_forever, args=(0.01,), daemon=True).start()
        holdings.url = f"http://127.0.0.1:{http.server_port}/oai"
        for number, name in enumerate(["Углич", "Молога", "Мышкин", "Калязин", "Кашин"], 1):
            holdings.put(number, name)
        yield holdings
        http.shutdown()
