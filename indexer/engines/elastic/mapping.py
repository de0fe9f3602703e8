"""How records, words and the summary lie in one index.

What a search returns is a `payload`, an encoded entry or word, in binary doc values, which are read without
unpacking `_source`. The index is sorted by `order`, so a search stops at its limit. A record's filings are values of
one field of its own document, so they are replaced with it.
"""

import json
from binascii import a2b_base64, b2a_base64
from collections.abc import Sequence
from dataclasses import asdict
from hashlib import blake2b
from typing import Any

import orjson

from indexer.engines.base import Document, Groups, Stored, Summary, Word, WordDocument
from indexer.engines.elastic.cluster import Json
from indexer.entry import Entry, decode_entry
from indexer.keys import Scope

SUMMARY_ID = "summary"
LONGEST_TERM = 8000
"""In characters. Lucene refuses a term of more than 32,766 bytes."""

LONGEST_KEY = 120
"""In characters. The tokenizer cuts a token at 255 units of UTF-16."""

# One text, parted at its blanks, is cheaper to index than a list of keywords.
_KEYS = {"type": "text", "analyzer": "whitespace", "index_options": "docs", "norms": False}
_SORTED_ONLY = {"type": "keyword", "index": False}
PROPERTIES = {
    "order": {"type": "long"},
    "payload": {"type": "binary", "doc_values": True},
    "keys": _KEYS,
    "word_keys": _KEYS,
    "sequence": {"type": "long"},
    "heading_key": _SORTED_ONLY,
    "filing_keys": {"type": "keyword"},
    "filing_type": {"type": "keyword", "doc_values": False},
    "filings": {"type": "object", "enabled": False},
    "original": {"type": "object", "enabled": False},
    "attachment": {"type": "binary"},
    "summary": {"type": "object", "enabled": False},
}
INDEX_SETTINGS = {
    "sort.field": "order",
    # Segments are then written beside the load, and not all at its end. Readers also pick up a late merge.
    "refresh_interval": "2s",
    # Caching a filter reads all its matches, where the sorted index needs only the first few.
    "queries.cache.enabled": False,
    "max_terms_count": 2**31 - 1,
}


def to_json(value: object) -> bytes:
    try:
        return orjson.dumps(value)
    except orjson.JSONEncodeError:  # half a surrogate pair in a query: it matches nothing, but must not fail
        return json.dumps(value, ensure_ascii=False).encode(errors="replace")


def _hash(text: str, size: int) -> bytes:
    return blake2b(text.encode(errors="surrogatepass"), digest_size=size).digest()


def _document_id(kind: str, text: str) -> str:
    """An id may have 512 bytes at most."""
    return f"{kind}:{text}" if len(text) <= 120 and text.isprintable() else f"{kind}#{_hash(text, 16).hex()}"


def record_id(identifier: str) -> str:
    return _document_id("record", identifier)


def word_id(scope: Scope, text: str) -> str:
    return _document_id(scope, text)


def attachment_id(name: str) -> str:
    return _document_id("attachment", name)


def filing_term(key: str) -> str:
    """The key, cut short if it must be, and still unique."""
    return key if len(key) <= LONGEST_TERM else key[:LONGEST_TERM] + _hash(key, 16).hex()


def key_terms(keys: Sequence[str]) -> Sequence[str]:
    """The keys, with a digest for any that is too long."""
    if max(map(len, keys), default=0) <= LONGEST_KEY:
        return keys
    return [key if len(key) <= LONGEST_KEY else "#" + _hash(key, 16).hex() for key in keys]


def _key_text(keys: bytes) -> str:
    if len(keys) <= LONGEST_KEY or max(map(len, keys.split())) <= LONGEST_KEY:
        return keys.decode()
    return " ".join(key_terms(keys.decode().split()))


def _base64(data: bytes) -> str:
    return b2a_base64(data, newline=False).decode()


def record_source(document: Document) -> Json:
    filing_keys = [filing_term(filing.key) for filing in document.filings]
    return {
        "order": document.order,
        "payload": _base64(document.entry),
        "keys": _key_text(document.keys),
        "sequence": document.stored.sequence,
        "heading_key": filing_keys[:1],
        "filing_keys": filing_keys,
        "filing_type": [filing.type for filing in document.filings[:1]],
        "filings": [tuple(filing) for filing in document.filings],
        "original": document.stored._asdict(),
    }


def word_source(document: WordDocument) -> Json:
    # Words have no order of their own, but paging needs one. It puts them after every record.
    order = 1 << 62 | int.from_bytes(_hash(word_id(document.scope, document.word.text), 8)) >> 3
    return {
        "order": order,
        "payload": _base64(orjson.dumps(tuple(document.word))),
        "word_keys": _key_text(document.keys),
    }


def attachment_source(content: bytes) -> Json:
    return {"attachment": _base64(content)}


def summary_source(summary: Summary) -> Json:
    return {"summary": asdict(summary)}


def _payload(hit: Json) -> bytes:
    text = hit["fields"]["payload"][0]
    return a2b_base64(text + "=" * (-len(text) % 4))  # OpenSearch leaves the padding off


def entry_of(hit: Json) -> Entry:
    return decode_entry(_payload(hit))


def word_of(hit: Json) -> Word:
    return Word(*orjson.loads(_payload(hit)))


def stored_of(hit: Json) -> Stored:
    return Stored(**hit["_source"]["original"])


def attachment_of(hit: Json) -> bytes:
    return a2b_base64(hit["_source"]["attachment"])


def holding_any(field: str, keys: Sequence[str]) -> Json:
    return {"term": {field: keys[0]}} if len(keys) == 1 else {"terms": {field: list(keys)}}


def selecting(groups: Groups) -> Json:
    """The query for the records that the groups select."""
    filters: list[Any] = [holding_any("keys", key_terms(group)) for group in groups] or [
        {"exists": {"field": "sequence"}}
    ]
    return filters[0] if len(filters) == 1 else {"bool": {"filter": filters}}
