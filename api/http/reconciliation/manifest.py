"""What the service says of itself: its types, its properties and its manifest."""

from importlib.metadata import version
from typing import Any, NamedTuple

from analyzers.spelling.romanise import SCHEMES
from indexer.messages import N_, say
from indexer.records.model import EntityType

BATCH_SIZE = 50
PREVIEW_SIZE = {"width": 440, "height": 260}
AUTHENTICATION = {"type": "apiKey", "name": "token", "in": "query"}
DEFAULT_SCHEME = "ALA-LC"

TYPES: dict[EntityType, dict[str, str]] = {
    "place": {"id": "place", "name": "Place"},
    "person": {"id": "person", "name": "Person"},
    "organisation": {"id": "organisation", "name": "Organisation"},
    "other": {"id": "other", "name": "Other"},
}
TYPE_WORDS: dict[EntityType, str] = {
    "place": "place geographic location место география",
    "person": "person people human лицо персона человек",
    "organisation": "organisation organization corporate body event организация",
    "other": "other family title topic прочее род заглавие тема",
}


class Property(NamedTuple):
    id: str
    name: str
    """Never translated: OpenRefine names a column by it."""
    description: str
    russian: str
    """Only to find it by."""
    types: tuple[EntityType, ...] = tuple(TYPES)

    def as_json(self) -> dict[str, str]:
        return {"id": self.id, "name": self.name, "description": say(self.description)}


QUERY_PROPERTIES = (
    Property("within", "Within", N_("A region, district or country, in any form"), "в пределах регион область район"),
    Property("year", "Year", N_("Prefer the heading in use in that year"), "год"),
    Property(
        "born", "Born", N_("A year or a date of birth, or the years of life"), "birth год дата рождения годы жизни"
    ),
    Property("died", "Died", N_("A year or a date of death"), "death год дата смерти"),
    Property(
        "identifier",
        "Identifier",
        N_("A number in another authority file, or a record's own id"),
        "идентификатор viaf isni orcid wikidata lccn gnd",
    ),
)
DATA_PROPERTIES = (
    Property("heading", "Heading", N_("The accepted heading"), "заголовок"),
    Property("variants", "Variants", N_("The other forms of the name"), "варианты"),
    Property("parents", "Parents", N_("What lies directly above"), "вышестоящие", ("place", "organisation", "other")),
    Property("former_names", "Former names", N_("Earlier names, oldest first"), "прежние названия"),
    Property("later_names", "Later names", N_("Later names, oldest first"), "последующие названия"),
    Property("coordinates", "Coordinates", N_("Latitude, longitude"), "координаты", ("place",)),
    Property("latitude", "Latitude", N_("In degrees north"), "широта", ("place",)),
    Property("longitude", "Longitude", N_("In degrees east"), "долгота", ("place",)),
    Property("romanised", "Romanised heading", N_("The heading in Latin letters"), "транслитерация латиница"),
    Property("dates", "Dates", N_("The dates in the heading"), "даты"),
    Property("notes", "Notes", N_("The record's notes"), "примечания"),
    Property("sources", "Sources", N_("The sources that the record cites"), "источники"),
)
PROPERTIES = {known.id: known for known in (*QUERY_PROPERTIES, *DATA_PROPERTIES)}


def property_settings() -> list[dict[str, object]]:
    def setting(name: str, label: str, type: str, default: object, help_text: str) -> dict[str, object]:
        return {"name": name, "label": label, "type": type, "default": default, "help_text": help_text}

    limit = setting("limit", say("Limit"), "number", 0, say("Values for a row; 0 for all"))
    scheme = setting("scheme", say("Romanisation"), "select", DEFAULT_SCHEME, say("For the romanised heading"))
    return [limit, scheme | {"choices": [{"value": name, "name": name} for name in SCHEMES]}]


def manifest(base: str, public: str, batch_limit: int) -> dict[str, Any]:
    """Ids go in query parameters, which survive the slashes and blanks that OpenRefine leaves in them."""
    service = f"{base}/reconcile"
    suggest: dict[str, dict[str, str]] = {
        kind: {
            "service_url": service,
            "service_path": f"/suggest/{kind}",
            "flyout_service_path": f"/flyout/{kind}?id=${{id}}",
        }
        for kind in ("entity", "property", "type")
    }
    return {
        "versions": ["0.2"],
        "name": "Sverka",
        "serviceVersion": version("sverka"),
        "documentation": f"{base}/docs",
        "identifierSpace": f"{public}/records/",
        "schemaSpace": "http://www.w3.org/2004/02/skos/core#",
        "defaultTypes": list(TYPES.values()),
        "batchSize": min(BATCH_SIZE, batch_limit),
        "view": {"url": f"{base}/ui/record?id={{{{id}}}}"},
        "preview": {"url": f"{service}/preview?id={{{{id}}}}", **PREVIEW_SIZE},
        "suggest": suggest,
        "extend": {
            "propose_properties": {"service_url": service, "service_path": "/properties"},
            "property_settings": property_settings(),
        },
    }
