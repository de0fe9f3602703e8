import pytest

from indexer.formats.reader import read_bytes

LEADERS = {"rusmarc": "00000nx###2200000###450#", "marc21": "00000nz##a2200000n##4500"}


@pytest.fixture(scope="session")
def record():
    """Make a record from lines; `leader` is a flavour's name, a leader, or None for a record without one."""

    def make(leader, *lines):
        start = [f"LDR {LEADERS.get(leader, leader)}"] if leader else []
        (read,) = read_bytes("\n".join([*start, "001 1", *lines]).encode(), "test.txt")
        return read.record

    return make


@pytest.fixture(scope="session")
def field(record):
    return lambda line: record("marc21", line).fields[-1]
