"""How the API's parameters arrive and its replies leave."""

import json
import re
from typing import Any
from urllib.parse import unquote_to_bytes

import orjson
from starlette.requests import Request
from starlette.responses import Response

from api.http.replies import JsonResponse
from api.http.visitors import reading_needs_token
from indexer.errors import InputError, LimitError

CALLBACK = re.compile(r"[A-Za-z_$][\w$.]{0,127}", re.ASCII)
MAX_FORM_FIELDS = 100


def unescape(value: bytes) -> str:
    value = value.replace(b"+", b" ")
    try:
        # A batch in Cyrillic is nearly all escapes, and this codec reads them many times faster than urllib does.
        plain = value.replace(b"\\", b"\\\\").replace(b"%", b"\\x").decode("unicode_escape").encode("latin-1")
    except UnicodeError:  # a percent sign that begins no escape
        plain = unquote_to_bytes(value)
    return plain.decode(errors="replace")


def read_form(body: bytes) -> dict[str, str]:
    if body.count(b"&") >= MAX_FORM_FIELDS:
        raise LimitError("The form has more than {} fields.", MAX_FORM_FIELDS)
    fields = (field.partition(b"=") for field in body.split(b"&") if field)
    return {unescape(name): unescape(value) for name, _, value in fields}


async def read_parameters(request: Request) -> dict[str, str]:
    parameters = dict(request.query_params)
    if request.method != "POST":
        return parameters
    if request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        async with request.form(max_files=0, max_fields=MAX_FORM_FIELDS) as form:
            return parameters | {name: value for name, value in form.items() if isinstance(value, str)}
    body = await request.body()
    if body.lstrip().startswith((b"{", b"[")):
        raise InputError("Send a form, with the JSON in its field `queries` or `extend`.")
    return parameters | read_form(body)


def read_json(name: str, text: str) -> Any:
    try:
        return orjson.loads(text)
    except orjson.JSONDecodeError:
        pass
    try:
        # Slower, but it takes NaN and half a surrogate pair, which should spoil one query and not the batch.
        return json.loads(text, strict=False)
    except RecursionError:
        raise InputError("{} is nested too deeply.", name) from None
    except ValueError as error:
        raise InputError("{} is not JSON: {}", name, error) from None


def reply(request: Request, content: Any, callback: str | None = None) -> Response:
    """JSON, or JSONP for the older releases of OpenRefine that ask for it."""
    callback = callback or request.query_params.get("callback")
    if not callback:
        return JsonResponse(content)
    if not CALLBACK.fullmatch(callback):
        raise InputError("callback must be the name of a JavaScript function.")
    if reading_needs_token(request) and request.headers.get("authorization", "").lower().startswith("basic"):
        # A browser adds a remembered password by itself, so any site could read the reply as a script.
        raise InputError("callback cannot be used with Basic authentication; put the token in the URL.")
    script = b"/**/%b(%b)" % (callback.encode(), json.dumps(content).encode())
    return Response(script, media_type="text/javascript")
