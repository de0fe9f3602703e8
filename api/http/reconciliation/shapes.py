"""The shapes of replies, for the OpenAPI description alone."""

from typing import Any

from pydantic import BaseModel, ConfigDict, Field


class Named(BaseModel):
    id: str
    name: str


class Described(Named):
    description: str = ""


class Manifest(BaseModel):
    model_config = ConfigDict(extra="allow")

    versions: list[str]
    name: str
    identifierSpace: str
    schemaSpace: str
    defaultTypes: list[Named]
    batchSize: int
    authentication: dict[str, str] = Field({}, description="Only where reading needs a token.")


class Feature(BaseModel):
    id: str
    value: bool


class ReconciliationCandidate(Described):
    score: float
    match: bool
    type: list[Named]
    features: list[Feature]


class ReconciliationResult(BaseModel):
    result: list[ReconciliationCandidate]
    error: str = Field("", description="Why this one query could not be answered.")


class Extension(BaseModel):
    meta: list[Named]
    rows: dict[str, dict[str, list[dict[str, Any]]]]


class Suggested(Described):
    notable: list[Named] = []


class SuggestResult(BaseModel):
    result: list[Suggested]


class Flyout(BaseModel):
    id: str
    html: str


class Proposal(BaseModel):
    type: str
    properties: list[Described]


SERVICE_REPLY = Manifest | dict[str, ReconciliationResult] | Extension
PARAMETERS: dict[str, dict[str, Any]] = {
    "queries": {"type": "string", "description": "A batch, in JSON.", "examples": ['{"q0": {"query": "Tver"}}']},
    "extend": {
        "type": "string",
        "description": "A data extension query, in JSON.",
        "examples": ['{"ids": ["tver"], "properties": [{"id": "coordinates"}]}'],
    },
}
IN_URL = {"parameters": [{"name": name, "in": "query", "schema": schema} for name, schema in PARAMETERS.items()]}
IN_FORM = {
    "requestBody": {
        "content": {"application/x-www-form-urlencoded": {"schema": {"type": "object", "properties": PARAMETERS}}}
    }
}
