from collections import Counter

import pytest

from api.sample import sample_files
from indexer.formats.reader import read_records
from indexer.records.parse import parse_authority

OPPOSITE = {"earlier": "later", "later": "earlier", "pseudonym": "real_name", "real_name": "pseudonym"}


@pytest.fixture(scope="module")
def sample():
    return [parse_authority(read.record) for path in sample_files() for read in read_records(path)]


def test_it_has_every_convention_and_no_duplicates(sample):
    tags = Counter(authority.tag for authority in sample)
    assert len(sample) >= 300
    assert min(tags[tag] for tag in ("219", "215", "151", "200", "210")) >= 30
    assert len({authority.id for authority in sample}) == len(sample)
    assert len({authority.heading.display for authority in sample}) == len(sample)


def test_every_link_names_its_record_and_is_returned(sample):
    by_id = {authority.id: authority for authority in sample}
    for authority in sample:
        for link in authority.links:
            other = by_id[link.id]
            assert link.name.name == other.heading.name
            assert not link.reversed
            if link.kind in OPPOSITE:
                assert (OPPOSITE[link.kind], authority.id) in {(back.kind, back.id) for back in other.links}
