from contextlib import ExitStack, closing
from itertools import count

import pytest

from indexer.engines import open_engine
from indexer.loading import load


class Library:
    """A database, and a short way to write records for it."""

    def __init__(self, db, engine, folder):
        self.db, self.engine, self.folder = db, engine, folder
        self._files = count()

    @staticmethod
    def record(record_id, *fields, version="2020", status="n"):
        is_marc21 = any(field[:3] in ("151", "110", "150") for field in fields)
        lines = [f"LDR 00000{status}z##a2200000n##4500" if is_marc21 else f"LDR 00000{status}x##c2200000###450#"]
        lines += [f"001 {record_id}"] if record_id else []
        lines += [f"005 {version}0101000000.0"] if version else []
        lines += [] if is_marc21 else ["100 ##$a20200101arusy50######ca0"]
        return "\n".join(lines + [f"{field[:3]} ##{field[4:]}" for field in fields]) + "\n"

    def file(self, *records):
        path = self.folder / f"records{next(self._files)}.txt"
        path.write_text("\n".join(records), encoding="utf-8")
        return path

    def load(self, *records, **options):
        return load(self.engine, [self.file(*records)], **options)

    def __getitem__(self, record_id):
        (entry,) = self.engine.snapshot().get([record_id])
        return entry

    def ids(self):
        return [stored.id for stored in self.engine.snapshot().scan_stored()]


@pytest.fixture
def record():
    return Library.record


@pytest.fixture
def new_library(new_db, tmp_path_factory):
    with ExitStack() as engines:

        def open_one():
            db = new_db()
            return Library(db, engines.enter_context(closing(open_engine(db))), tmp_path_factory.mktemp("files"))

        yield open_one


@pytest.fixture
def library(new_library):
    return new_library()
