"""Records, and writers of the forms and encodings that Sverka reads but never writes."""

import io
import unicodedata
import zipfile
from pathlib import Path

from pymarc.marc8_mapping import CODESETS

from indexer.formats.marc.outcomes import Read, Rejected
from indexer.formats.marc.stored_form import pack
from indexer.formats.marc.writer import write_records
from indexer.formats.reader import read_bytes, read_records

DATA = Path(__file__).parents[2] / "data"
RUSMARC = [read.record for read in read_records(DATA / "cases" / "rusmarc.txt")]
MARC21 = [read.record for read in read_records(DATA / "cases" / "marc21.txt")]
WRITTEN_FORMS = ("iso2709", "marcxml", "json", "line")
LEADER = "00000nx  c2200000   450 "


def outcomes(data, **options):
    return list(read_bytes(data, "file", **options))


def packed(data, **options):
    """Each record packed, or the cause of its rejection."""
    return [pack(one.record) if isinstance(one, Read) else one.cause for one in outcomes(data, **options)]


def causes(data):
    return [(one.number, one.cause) for one in outcomes(data) if isinstance(one, Rejected)]


def only(data, **options):
    (read,) = outcomes(data.encode() if isinstance(data, str) else data, **options)
    assert isinstance(read, Read), read.cause
    return read


def written(records, form):
    out = io.BytesIO()
    write_records(records, out, form)
    return out.getvalue()


def fields_of(record):
    return [(field[:3], field[3:]) for field in pack(record).split("\x1e")[1:]]


def iso(fields, encode=str.encode, leader=LEADER):
    bodies = [encode(body) + b"\x1e" for _, body in fields]
    directory, offset = b"", 0
    for (tag, _), body in zip(fields, bodies, strict=True):
        directory += b"%s%04d%05d" % (tag.encode(), len(body), offset)
        offset += len(body)
    head = encode(leader[5:12]) + b"%05d" % (25 + len(directory)) + encode(leader[17:])
    rest = head + directory + b"\x1e" + b"".join(bodies) + b"\x1d"
    return b"%05d" % (len(rest) + 5) + rest


def iso_file(records, encode):
    return b"".join(iso(fields_of(record), encode, str(record.leader)) for record in records)


def place(name, number="1"):
    return [("001", number), ("215", f"  \x1fa{name}")]


def mrk(records):
    return "\n".join(map(str, records))


def aleph(records):
    lines = []
    for number, record in enumerate(records, 1):
        lines.append(f"{number:09} LDR   L {str(record.leader).replace(' ', '^')}")
        for tag, body in fields_of(record):
            head, data = ("  ", body.replace(" ", "^")) if tag < "010" else (body[:2], body[2:].replace("\x1f", "$$"))
            lines.append(f"{number:09} {tag}{head} L {data}")
    return "\n".join(lines) + "\n"


def irbis(records):
    return "".join(
        "".join(f"#{int(tag)}: {body.replace(chr(0x1F), '^')}\r\n" for tag, body in fields_of(record)) + "*****\r\n"
        for record in records
    )


def marc8(text):
    """By the Library of Congress's tables, with an escape to each set and back."""
    sets = {final: {chr(point): code for code, (point, _) in CODESETS[ord(final)].items()} for final in "ENQ"}
    letters = []
    for whole in text:
        for sign in whole if whole in sets["N"] or whole in sets["Q"] else unicodedata.normalize("NFD", whole):
            if sign.isascii():
                letters.append(sign.encode())
            elif sign in sets["E"]:
                letters.insert(len(letters) - bool(unicodedata.combining(sign)), bytes([sets["E"][sign]]))
            elif final := next((final for final in "NQ" if sign in sets[final]), None):
                letters.append(b"\x1b(%s%c\x1b(B" % (final.encode(), sets[final][sign] & 0x7F))
            else:
                letters.append(b"&#x%04X;" % ord(sign))
    return b"".join(letters).replace(b"\x1b(B\x1b(N", b"\x1b(N")


def zipped(members):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return out.getvalue()


def workbook(sheets):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}
