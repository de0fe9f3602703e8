"""`/sru`."""

from typing import Annotated, Any

from fastapi import APIRouter, Path, Request, Response
from starlette.concurrency import run_in_threadpool

from api.http.rights import needs
from api.http.sru.operations import PARAMETERS, Operation
from api.http.sru.schemas import SCHEMAS
from api.http.sru.transport import BadEnvelope, fault, read_request, reply
from api.http.state import catalogue_of, public_url, settings_of


class XmlResponse(Response):
    media_type = "text/xml"


router = APIRouter(tags=["SRU"], default_response_class=XmlResponse)

# They are only described to FastAPI, as a wrong one must be answered with a diagnostic.
_NAMES = ("operation", "version", *sorted(set[str]().union(*PARAMETERS.values())))
_FORM = {"type": "object", "properties": {name: {"type": "string"} for name in _NAMES}}
BY_GET: dict[str, Any] = {
    "parameters": [{"name": name, "in": "query", "schema": {"type": "string"}} for name in _NAMES]
}
BY_POST: dict[str, Any] = {"requestBody": {"content": {"application/x-www-form-urlencoded": {"schema": _FORM}}}}


@router.get("/sru", openapi_extra=BY_GET, summary="Search as a library system does")
@router.post("/sru", openapi_extra=BY_POST, summary="The same by a form or SOAP")
@needs("read")
async def as_stored(request: Request) -> Response:
    """SRU 1.1 and 1.2: explain, searchRetrieve and scan. Records come in MARCXML, as they are stored."""
    return await in_flavour(request, "marcxml")


@router.get("/sru/{flavour}", openapi_extra=BY_GET, summary="Search, with the records converted")
@router.post("/sru/{flavour}", openapi_extra=BY_POST, summary="The same by a form or SOAP")
@needs("read")
async def in_flavour(
    request: Request, flavour: Annotated[str, Path(json_schema_extra={"enum": [*SCHEMAS]})]
) -> Response:
    """`unimarc` is RUSMARC with 215 in place of 219."""
    try:
        parameters, envelope = await read_request(request)
    except BadEnvelope as error:
        return fault(error)
    url, most = public_url(request) + request.scope["sverka.path"], settings_of(request).limits.results
    operation = Operation(catalogue_of(request), request.app.state.sru_searches, parameters, flavour, url, most)
    return reply(await run_in_threadpool(operation.answer), envelope)
