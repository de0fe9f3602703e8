"""The tables of a layer. A state of the database is one full layer, and the layers of updates above it."""

import zlib
from typing import Any

import orjson

# Keys are ready-made, so the full-text tables are bare posting lists: no text, positions or lengths.
POSTINGS = """fts5(keys, content='', detail=none, columnsize=0, tokenize="ascii tokenchars ':_'")"""

SCHEMA = f"""
PRAGMA user_version = 2;

-- The data, fixed by FORMAT. Of `records`, that is the first three columns.
CREATE TABLE summary (json TEXT NOT NULL);
CREATE TABLE originals (block INTEGER PRIMARY KEY, packed BLOB NOT NULL);
CREATE TABLE records (
    sequence INTEGER PRIMARY KEY, id TEXT NOT NULL, block INTEGER NOT NULL,
    position INTEGER NOT NULL, filing TEXT NOT NULL
);
CREATE UNIQUE INDEX records_by_id ON records (id);
-- The records of lower layers that this one replaces or removes.
CREATE TABLE hidden (sequence INTEGER PRIMARY KEY);
CREATE TABLE attachments (name TEXT PRIMARY KEY, content BLOB);

-- The rest is derived: a rebuild never reads it. A position is a Document.order.
CREATE TABLE entries (position INTEGER PRIMARY KEY, entry BLOB NOT NULL);
-- A line whose text is the entry's heading does not repeat it.
CREATE TABLE filings (
    type TEXT, key TEXT, id TEXT NOT NULL, text TEXT, kind TEXT NOT NULL, sequence INTEGER NOT NULL,
    PRIMARY KEY (type, key)
) WITHOUT ROWID;
CREATE VIRTUAL TABLE record_keys USING {POSTINGS};

CREATE TABLE words (number INTEGER PRIMARY KEY, scope TEXT NOT NULL, text TEXT NOT NULL, word BLOB NOT NULL);
CREATE UNIQUE INDEX words_by_text ON words (scope, text);
CREATE VIRTUAL TABLE word_keys USING {POSTINGS};
CREATE TABLE hidden_words (scope TEXT, text TEXT, PRIMARY KEY (scope, text)) WITHOUT ROWID;

-- Only in an update: what it was given, so that a later one can take it in,
CREATE TABLE given (kind TEXT NOT NULL, packed BLOB NOT NULL);
-- and its keys, ids and words if they are few, so that most requests need not ask it.
CREATE TABLE mentioned (packed BLOB NOT NULL);
"""

SEQUENCE_MASK = (1 << 36) - 1
BLOCK = 16
"""Originals are compressed this many at a time. More would save little room, and slow the reading of one."""


def packed(value: object) -> bytes:
    return zlib.compress(orjson.dumps(value, default=tuple), 1)


def unpacked(content: bytes) -> Any:
    return orjson.loads(zlib.decompress(content))
