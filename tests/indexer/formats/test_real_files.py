import csv
import unicodedata

from indexer.formats.marc.character_set import declaring
from indexer.formats.marc.outcomes import Read
from indexer.formats.marc.stored_form import pack
from indexer.formats.reader import read_records
from tests.indexer.formats.samples import WRITTEN_FORMS, packed, written


def manifest(shared):
    with open(shared / "marc" / "MANIFEST.tsv", encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def plain(text):
    return "".join(sign for sign in unicodedata.normalize("NFC", text) if sign.isalnum()).lower()


def test_every_file_is_read_with_its_count_and_its_text_and_survives_writing(shared):
    for row in manifest(shared):
        reads = list(read_records(shared / "marc" / row["file"]))
        assert [type(read) for read in reads] == [Read] * int(row["record_count"]), row["file"]
        if row["true_encoding"] != "other-8bit":
            assert {read.encoding for read in reads} <= {row["true_encoding"].lower().replace("ascii", "utf-8")}
        texts = [pack(read.record) for read in reads]
        # An example is `id = tag subfields`, `tag = value` or `#tag: value`.
        example = row["example"].split(" = ")[-1].split(": ", 1 if row["example"][:1] == "#" else 0)[-1]
        wanted = plain(example[3:] if example[3:5] == " $" else example)
        assert not example or any(wanted in plain(text) for text in texts), row["file"]
        records = [read.record for read in reads[:50]]
        for form in WRITTEN_FORMS if reads else ():
            assert packed(written(records, form)) == [pack(declaring(one, "utf-8")) for one in records], (
                row["file"],
                form,
            )
