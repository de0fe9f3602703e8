"""The tables of one generation, the SQLite file that holds a state of the database."""

# Keys are ready-made, so the full-text tables are bare posting lists: no text, positions or lengths.
POSTINGS = """fts5(keys, content='', detail=none, columnsize=0, tokenize="ascii tokenchars ':_'")"""

# `summary` and `stored` are the data, and fixed by FORMAT. The rest is derived: a rebuild never reads it.
SCHEMA = f"""
CREATE TABLE summary (json TEXT NOT NULL);
CREATE TABLE stored (
    sequence INTEGER PRIMARY KEY, id TEXT NOT NULL, source TEXT NOT NULL, version TEXT NOT NULL,
    marc TEXT NOT NULL, usage INTEGER NOT NULL, former TEXT NOT NULL
);

-- A position is a Document.order. Other tables go by sequence, since appending is the cheapest way to write.
CREATE TABLE entries (position INTEGER PRIMARY KEY, entry BLOB NOT NULL);
CREATE TABLE headings (sequence INTEGER PRIMARY KEY, position INTEGER NOT NULL, filing TEXT NOT NULL);
CREATE TABLE filings (
    type TEXT, key TEXT, id TEXT NOT NULL, text TEXT NOT NULL, kind TEXT NOT NULL, PRIMARY KEY (type, key)
) WITHOUT ROWID;
CREATE VIRTUAL TABLE record_keys USING {POSTINGS};
-- The keys of each record, without which it could not be taken out again.
CREATE TABLE keys_by_record (sequence INTEGER PRIMARY KEY, keys BLOB NOT NULL, filings BLOB NOT NULL);

CREATE TABLE words (number INTEGER PRIMARY KEY, scope TEXT NOT NULL, text TEXT NOT NULL, word BLOB NOT NULL);
CREATE VIRTUAL TABLE word_keys USING {POSTINGS};
CREATE TABLE keys_by_word (number INTEGER PRIMARY KEY, keys BLOB NOT NULL);

CREATE UNIQUE INDEX stored_by_id ON stored (id);
CREATE UNIQUE INDEX words_by_text ON words (scope, text);
"""

STORED_COLUMNS = "id, source, version, marc, sequence, usage, former"
SEQUENCE_MASK = (1 << 36) - 1
