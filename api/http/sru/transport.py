"""How a request arrives, by GET, form or SOAP, and how its reply is wrapped."""

import re
from contextlib import suppress
from typing import NamedTuple
from urllib.parse import parse_qsl
from xml.parsers import expat

from starlette.requests import Request
from starlette.responses import Response

from api.http.sru.replies import element
from indexer.errors import LimitError
from indexer.messages import say

SOAP_1_1 = "http://schemas.xmlsoap.org/soap/envelope/"
SOAP_1_2 = "http://www.w3.org/2003/05/soap-envelope"
MAX_FIELDS = 100
MAX_ELEMENTS = 1000
_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'


class Asked(NamedTuple):
    parameters: dict[str, str]
    envelope: str = ""
    """The namespace of its SOAP envelope, if it had one."""


class BadEnvelope(Exception):
    """Answered with a SOAP fault, as there is no operation to answer."""


async def read_request(request: Request) -> Asked:
    body = await request.body() if request.method == "POST" else b""
    if body.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
        return _read_soap(body)
    charset = re.search(r"charset=\W?([\w-]+)", request.headers.get("content-type", ""), re.IGNORECASE)
    return Asked(_read_form(request.scope["query_string"], "") | _read_form(body, charset[1] if charset else ""))


def _read_form(form: bytes, charset: str) -> dict[str, str]:
    try:
        pairs = parse_qsl(form.decode("latin-1"), True, encoding="latin-1", max_num_fields=MAX_FIELDS)
    except ValueError:
        raise LimitError("The form has more than {} fields.", MAX_FIELDS) from None
    return {_decoded(name, charset): _decoded(value, charset) for name, value in pairs}


def _decoded(raw: str, charset: str) -> str:
    """Russian clients on Windows send cp1251 without saying so."""
    for encoding in ("utf-8", charset):
        with suppress(ValueError, LookupError):
            return raw.encode("latin-1").decode(encoding).encode().decode()
    return raw.encode("latin-1").decode("cp1251", errors="replace")


def _read_soap(body: bytes) -> Asked:
    path: list[str] = []
    parameters: dict[str, str] = {}
    envelope, elements = "", 0

    def start(name: str, _: object) -> None:
        nonlocal envelope, elements
        namespace, _, local = name.rpartition(" ")
        path.append(local)
        if (elements := elements + 1) > MAX_ELEMENTS:
            raise ValueError(say("it has over {:,} elements", MAX_ELEMENTS))
        if path == ["Envelope"] and namespace in (SOAP_1_1, SOAP_1_2):
            envelope = namespace
        elif len(path) == 3 and path[1] == "Body":
            parameters["operation"] = local.removesuffix("Request")
        elif len(path) == 4 and path[1] == "Body":
            parameters[local] = ""

    def text(text: str) -> None:
        if len(path) == 4 and path[1] == "Body":
            parameters[path[3]] += text

    def refuse_doctype(*_: object) -> None:
        raise ValueError(say("it has a DOCTYPE"))

    parser = expat.ParserCreate(namespace_separator=" ")
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, lambda _: path.pop()
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = text, refuse_doctype
    try:
        parser.Parse(body.lstrip(), True)
        if not envelope or not parameters:
            raise ValueError(say("it has no envelope with a request in its body"))
    except (expat.ExpatError, ValueError, LookupError) as error:
        raise BadEnvelope(say("This is not a SOAP request: {}", error)) from None
    return Asked(parameters, envelope)


def reply(xml: str, envelope: str, status: int = 200) -> Response:
    if envelope:
        xml = f'<soap:Envelope xmlns:soap="{envelope}"><soap:Body>{xml}</soap:Body></soap:Envelope>'
    media_type = "application/soap+xml" if envelope == SOAP_1_2 else "text/xml"
    return Response(_DECLARATION + xml + "\n", status, media_type=media_type + "; charset=utf-8")


def fault(error: BadEnvelope) -> Response:
    content = element("faultcode", "soap:Client") + element("faultstring", error)
    return reply(f"<soap:Fault>{content}</soap:Fault>", SOAP_1_1, 400)
