"""`/records/{id}`: one record, as a readable view or in an exchange format."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Path, Query, Request, Response
from pydantic import BaseModel, Field

from api.http.replies import JsonResponse, loss_headers
from api.http.rights import needs
from api.http.state import catalogue_of, public_url, quick
from api.records.export import ExportReport, render_record
from api.records.view import record_view
from indexer.formats.marc.forms import Encoding
from indexer.records.model import EntityType, Flavour, LinkKind, Status, VariantKind

router = APIRouter(tags=["Lookup"])

Form = Literal["view", "iso2709", "marcxml", "json", "csv", "line", "skos"]
MEDIA_TYPES: dict[str, Form] = {
    "application/json": "view",
    "text/html": "view",  # a browser also lists XML, but its user wants something to read
    "*/*": "view",
    "application/marc": "iso2709",
    "application/marcxml+xml": "marcxml",
    "application/xml": "marcxml",
    "text/xml": "marcxml",
    "application/marc+json": "json",
    "text/csv": "csv",
    "text/plain": "line",
    "application/ld+json": "skos",
}


class NameParts(BaseModel):
    name: str
    term: str
    forenames: str
    numeral: str
    parts: list[str]
    qualifiers: list[str]
    dates: str


class Variant(BaseModel):
    heading: str
    kind: VariantKind
    language: str
    attested: int | None = Field(description="A year in which the form was in use.")


class Reference(BaseModel):
    id: str = Field(description="Empty where the heading has no record of its own.")
    heading: str


class Period(Reference):
    since: int | None
    until: int | None


class HistoricalName(Period):
    attested: int | None = Field(description="A year in which the name was in use.")
    current: bool = Field(description="This record's own heading.")


class Link(Period):
    kind: LinkKind


class Coordinates(BaseModel):
    latitude: float
    longitude: float


class Identifier(BaseModel):
    scheme: str = Field(description="Such as `viaf`, or an agency's code; empty where the record names none.")
    label: str = Field(description="The scheme's name, for people.")
    value: str
    uri: str = Field(description="Empty where the scheme has none.")
    cancelled: bool


class RecordView(BaseModel):
    id: str
    heading: str
    type: EntityType
    status: Status
    flavour: Flavour
    tag: str = Field(description="The heading's MARC tag.")
    source: str = Field(description="The name given to `sverka index --source`.")
    version: str = Field(description="Field 005.")
    name: NameParts
    variants: list[Variant]
    parents: list[Reference]
    ancestors: list[Reference] = Field(description="Everything above, nearest first.")
    children: int = Field(description="How many records lie directly below.")
    history: list[HistoricalName] = Field(description="Oldest first; empty if the name never changed.")
    links: list[Link]
    coordinates: Coordinates | None
    identifiers: list[Identifier] = Field(description="Its numbers in other files.")
    notes: list[str]
    sources: list[str]
    romanisations: dict[str, str] = Field(description="By scheme.")
    warnings: list[str] = Field(description="Of mandatory data that a conversion could not fill.")
    marc: list[str] = Field(description="The record, a field to a line.")


FormParameter = Annotated[Form | None, Query(alias="format", description="Overrides the `Accept` header.")]
FlavourParameter = Annotated[Flavour | None, Query(alias="as", description="Convert the MARC record to this flavour.")]
EncodingParameter = Annotated[Encoding, Query(description="Of `iso2709`, `marcxml` or `line`.")]
OTHER_FORMS: dict[int | str, dict[str, Any]] = {
    200: {"content": {media_type: {} for media_type, form in MEDIA_TYPES.items() if form != "view"}}
}


def negotiate(accept: str) -> Form:
    """The form that the client likes best; the view if it names none that we have."""
    best: Form = "view"
    best_weight = 0.0
    for offer in accept.lower().split(","):
        media_type, *parameters = (part.strip() for part in offer.split(";"))
        try:
            weight = next((float(parameter[2:]) for parameter in parameters if parameter.startswith("q=")), 1.0)
        except ValueError:
            continue
        if media_type == "*/*":
            weight *= 0.999  # a named type beats the wildcard
        if media_type in MEDIA_TYPES and weight > best_weight:
            best, best_weight = MEDIA_TYPES[media_type], weight
    return best


async def answer(
    request: Request, record_id: str, form: Form | None, flavour: Flavour | None, encoding: Encoding
) -> Response:
    catalogue = catalogue_of(request)
    chosen = form or negotiate(request.headers.get("accept", ""))
    headers = {"Vary": "Accept"}
    if chosen == "view":
        return JsonResponse(await quick(request, lambda: record_view(catalogue, record_id, flavour)), headers=headers)
    full = await quick(request, lambda: catalogue.record(record_id))
    report = ExportReport()
    content, media_type = render_record(
        full, chosen, flavour=flavour, base_url=public_url(request), encoding=encoding, report=report
    )
    return Response(
        content, media_type=media_type, headers=headers | loss_headers(report.misfits.counts, report.unknown)
    )


@router.get("/records/{id:path}", response_model=RecordView, responses=OTHER_FORMS, summary="Get a record")
@needs("read")
async def record_by_path(
    request: Request,
    id: Annotated[str, Path(description="Percent-encoded.")],
    form: FormParameter = None,
    flavour: FlavourParameter = None,
    encoding: EncodingParameter = "utf-8",
) -> Response:
    """A readable view of the record, or the record itself in an exchange format."""
    return await answer(request, id, form, flavour, encoding)


@router.get("/record", response_model=RecordView, responses=OTHER_FORMS, summary="Get a record, by a query parameter")
@needs("read")
async def record_by_query(
    request: Request,
    id: str,
    form: FormParameter = None,
    flavour: FlavourParameter = None,
    encoding: EncodingParameter = "utf-8",
) -> Response:
    """The same as `/records/{id}`, for ids whose slashes a proxy or a browser would change in a path."""
    return await answer(request, id, form, flavour, encoding)
