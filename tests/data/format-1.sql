-- An embedded database of format 1, without its derived tables. Never edit it: every release must open it.
-- In `marc`, ¶ stands for the end of a field and $ for the subfield delimiter.
CREATE TABLE summary (json TEXT NOT NULL);
CREATE TABLE stored (
    sequence INTEGER PRIMARY KEY, id TEXT NOT NULL, source TEXT NOT NULL, version TEXT NOT NULL,
    marc TEXT NOT NULL, usage INTEGER NOT NULL, former TEXT NOT NULL
);
CREATE UNIQUE INDEX stored_by_id ON stored (id);
INSERT INTO summary VALUES ('{"format": 1, "fingerprint": "0000000000000000", "next_sequence": 3, "types": {"person": 1, "place": 2}, "sources": {"": 1, "lib": 2}, "tags": {"200": 1, "215": 2}, "loaded": "2024-01-01T00:00:00.000+00:00"}');
INSERT INTO stored VALUES (0, 'lib:region', 'lib', '20210101000000.0', '00000nx  c2200000   450 ¶001region¶00520210101000000.0¶100  $a20200101arusy50      ca0¶215  $aТверская область', 0, '[["20200101000000.0","place","215",{"display":"Калининская область","name":"Калининская область","term":"","forenames":"","numeral":"","parts":[],"qualifiers":[],"dates":"","subdivisions":[]}]]');
INSERT INTO stored VALUES (1, 'lib:town', 'lib', '20200101000000.0', '00000nx  c2200000   450 ¶001town¶00520200101000000.0¶100  $a20200101arusy50      ca0¶215  $aРжев, город¶515  $5g$aКалининская область', 12, '');
INSERT INTO stored VALUES (2, 'tolstoy', '', '20200101000000.0', '00000nx  a2200000   450 ¶001tolstoy¶00520200101000000.0¶100  $a20200101arusy50      ca0¶200 1$aТолстой$bЛ. Н.$f1828-1910', 0, '');
UPDATE stored SET marc = replace(replace(marc, '¶', char(30)), '$', char(31));
