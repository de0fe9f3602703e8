"""The XML of the replies, in the order of elements that SRU's schema fixes."""

import re
from collections.abc import Iterable
from urllib.parse import urlsplit
from xml.sax.saxutils import escape

from api.http.sru.cql import INDEXES
from api.http.sru.diagnostics import Diagnostic
from api.http.sru.scanning import Scanned
from api.http.sru.schemas import MARCXML, SCHEMAS, Schema
from indexer.messages import say

SRW = "http://www.loc.gov/zing/srw/"
DIAGNOSTIC = "http://www.loc.gov/zing/srw/diagnostic/"
DIAGNOSTIC_SCHEMA = "info:srw/schema/1/diagnostics-v1.1"
ZEEREX = "http://explain.z3950.org/dtd/2.0/"
CONTEXT_SETS = {
    "cql": "info:srw/cql-context-set/1/cql-v1.2",
    "bath": "http://zing.z3950.org/cql/bath/2.0/",
    "dc": "info:srw/cql-context-set/1/dc-v1.1",
    "rec": "info:srw/cql-context-set/2/rec-1.1",
}
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def element(name: str, text: object) -> str:
    return f"<{name}>{escape(_FORBIDDEN.sub(' ', str(text)))}</{name}>"


def listed(name: str, items: Iterable[str]) -> str:
    """With nothing between the items: YAZ counts a blank between a scan's terms as a term, and crashes."""
    return f"<{name}>{content}</{name}>" if (content := "".join(items)) else ""


def response(operation: str, version: str, content: str, diagnostic: Diagnostic | None = None) -> str:
    content = element("zs:version", version) + content
    content += listed("zs:diagnostics", [diagnosis(diagnostic)]) if diagnostic else ""
    return f'<zs:{operation}Response xmlns:zs="{SRW}">{content}</zs:{operation}Response>'


def diagnosis(diagnostic: Diagnostic) -> str:
    uri = element("uri", f"info:srw/diagnostic/1/{diagnostic.code}")
    details = element("details", diagnostic.details) if diagnostic.details else ""
    return f'<diagnostic xmlns="{DIAGNOSTIC}">{uri}{details}{element("message", diagnostic)}</diagnostic>'


def record(xml: str, schema: str, packing: str, *after: str) -> str:
    data = element("zs:recordData", xml) if packing == "string" else f"<zs:recordData>{xml}</zs:recordData>"
    about = element("zs:recordSchema", schema) + element("zs:recordPacking", packing)
    return f"<zs:record>{about}{data}{''.join(after)}</zs:record>"


def term(scanned: Scanned) -> str:
    value, display = element("zs:value", scanned.value), element("zs:displayTerm", scanned.display)
    return f"<zs:term>{value}{element('zs:numberOfRecords', scanned.records)}{display}</zs:term>"


def explanation(url: str, version: str, default: Schema, usual: int, most: int) -> str:
    """What the server offers, in ZeeRex."""
    address = urlsplit(url)
    host, colon, port = address.netloc.rpartition(":")
    if not (colon and port.isdigit()):
        host, port = address.netloc, "443" if address.scheme == "https" else "80"
    server = element("host", host) + element("port", port) + element("database", address.path.lstrip("/"))
    sets = [f'<set name="{name}" identifier="{uri}"/>' for name, uri in CONTEXT_SETS.items()]
    indexes = [
        f'<index search="true" scan="{str(not index.is_id).lower()}" sort="false">{element("title", index.name)}'
        '<map><name set="{}">{}</name></map></index>'.format(*index.name.split("."))
        for index in INDEXES
    ]
    schemas = [
        f'<schema name="{name}" identifier="{MARCXML if name == "marcxml" else name}" retrieve="true" sort="false">'
        f"{element('title', name)}</schema>"
        for name in SCHEMAS
    ]
    settings = [
        f'<default type="numberOfRecords">{usual}</default><default type="retrieveSchema">{default}</default>',
        f'<setting type="maximumRecords">{most}</setting><supports type="maskingCharacter">*</supports>',
    ]
    return (
        f'<explain xmlns="{ZEEREX}">\n<serverInfo protocol="SRU" version="{version}" transport="{address.scheme}"'
        f' method="GET POST SOAP">{server}</serverInfo>\n'
        f"<databaseInfo>{element('title', 'Sverka')}{element('description', say('Authority records'))}</databaseInfo>\n"
        f"{listed('indexInfo', sets + indexes)}\n{listed('schemaInfo', schemas)}\n{listed('configInfo', settings)}\n"
        "</explain>"
    )
