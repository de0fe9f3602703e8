"""One record as a SKOS concept, in JSON-LD that needs no outside context."""

from typing import Any
from urllib.parse import quote

from api.matching.ids import identifiers_of
from indexer.entry import Entry
from indexer.records.model import Authority, LinkKind

_REFERENCES = {
    "inScheme": "skos:inScheme",
    "broader": "skos:broader",
    "narrower": "skos:narrower",
    "related": "skos:related",
    "exactMatch": "skos:exactMatch",
    "replaces": "dct:replaces",
    "isReplacedBy": "dct:isReplacedBy",
}
_TEXTS = ("prefLabel", "altLabel", "notation", "note")
CONTEXT: dict[str, Any] = {
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "dct": "http://purl.org/dc/terms/",
    "geo": "http://www.w3.org/2003/01/geo/wgs84_pos#",
    "owl": "http://www.w3.org/2002/07/owl#",
    **{name: f"skos:{name}" for name in _TEXTS},
    **{name: {"@id": term, "@type": "@id"} for name, term in _REFERENCES.items()},
    "entityType": "dct:type",
    "source": "dct:source",
    "deprecated": "owl:deprecated",
    "latitude": "geo:lat",
    "longitude": "geo:long",
}

_PROPERTIES: dict[LinkKind, str] = {
    "broader": "broader",
    "narrower": "narrower",
    "earlier": "replaces",
    "later": "isReplacedBy",
    "replacement": "isReplacedBy",
}


def concept(entry: Entry, authority: Authority, base_url: str) -> dict[str, Any]:
    """A linked heading with no record of its own becomes a node with a label and no address."""
    scheme = f"{base_url.rstrip('/')}/records/"
    described: dict[str, Any] = {
        "@context": CONTEXT,
        "@id": scheme + quote(entry.id, safe=""),
        "@type": "skos:Concept",
        "inScheme": scheme,
        "notation": entry.id,
        "entityType": entry.type,
        "prefLabel": entry.heading,
        "altLabel": [variant.name.display for variant in authority.variants],
        "broader": [scheme + quote(parent, safe="") for parent in entry.parents],
        "exactMatch": [one.uri for one in identifiers_of(entry) if one.uri and not one.cancelled],
        "note": list(authority.notes),
        "source": list(authority.sources),
        "deprecated": entry.status == "deleted",
    }
    for relation in entry.relations:
        target = scheme + quote(relation.id, safe="") if relation.id else {"prefLabel": relation.heading}
        targets = described.setdefault(_PROPERTIES.get(relation.kind, "related"), [])
        if target not in targets:
            targets.append(target)
    described = {name: value for name, value in described.items() if value}
    if entry.coordinates:
        described["latitude"], described["longitude"] = entry.coordinates
    return described
