"""However the records arrive, the database ends as one load would have made it."""

import random
from contextlib import closing

import pytest

from indexer.documents import make_word
from indexer.engines.base import Near
from indexer.keys import ancestor_key, parent_key
from indexer.loading import change, rebuild
from indexer.loading.linker import Linker
from indexer.loading.references import node_of
from indexer.loading.staging import Staging
from indexer.loading.writer import count_words

NAMES = ["Альфа", "Бета", "Гамма", "Дельта", "Омега", "Сигма", "Каппа"]
IDS = [f"r{number}" for number in range(12)]


def heading(rng):
    name = rng.choice(NAMES) + rng.choice(["", "", ", город", ", район", ", область"])
    where = rng.sample(NAMES, rng.choice([0, 0, 0, 1, 1, 2]))
    return name + (f" ({'; '.join(where)})" if where else "") + rng.choice([""] * 9 + [". Парки"])


def version(rng, record, record_id, year, own_heading, headings):
    def other():
        return rng.choice(headings) if rng.random() < 0.8 else heading(rng)

    fields = [f"215 $a{own_heading}", *[f"415 $a{heading(rng)}" for _ in range(rng.choice([0, 0, 1]))]]
    for _ in range(rng.choice([0, 1, 1, 2])):
        linked = other()
        if rng.random() < 0.2:
            fields.append(f"305 $a{rng.choice(['До', 'С'])} {rng.randint(1900, 1999)} г. см. также$b{linked}")
        fields.append(f"515 {rng.choice(['', '', '$3' + rng.choice(IDS)])}$5{rng.choice('gggghabz')}$a{linked}")
    deleted = rng.random() < 0.2
    fields += [f"835 $b{other()}"] if deleted and rng.random() < 0.8 else []
    return record(record_id, *fields, version=year, status="d" if deleted else "n")


def history(rng, record, *, renaming):
    """Every version of every record, oldest first."""
    headings = [heading(rng) for _ in IDS]
    return [
        [
            version(rng, record, record_id, year, heading(rng) if renaming and rng.random() < 0.4 else own, headings)
            for year in range(2020, 2020 + rng.randint(1, 3))
        ]
        for record_id, own in zip(IDS, headings, strict=True)
    ]


def state(library, words_ever_seen):
    snapshot = library.engine.snapshot()
    entries = {entry.id: entry for entry in snapshot.scan()}
    word_keys = sorted({key for word in words_ever_seen for key in make_word(*word, 1, 0).keys.decode().split()})
    return {
        "entries": entries,
        "stored": {stored.id: stored._replace(sequence=0) for stored in snapshot.scan_stored()},
        "below": {each: [snapshot.count([[key(each)]]) for key in (parent_key, ancestor_key)] for each in entries},
        "filings": snapshot.filings("", 1000),
        "words": sorted(snapshot.run([Near(word_keys)])[0]),
        "summary": (snapshot.summary.types, snapshot.summary.sources, snapshot.summary.tags),
    }


def words_of(library):
    return set(count_words(list(library.engine.snapshot().scan())).records)


def load_piecemeal(library, rng, records, largest):
    words = set()
    rng.shuffle(records)
    while records:
        size = rng.randint(1, largest)
        library.load(*records[:size], strict=True)
        words |= words_of(library)
        del records[:size]
    return words


@pytest.fixture
def trials(engine_name):
    """Seeds, and the most records in one load. A load costs far more on a cluster."""
    return (range(6), 3) if engine_name == "embedded" else (range(1), 8)


@pytest.mark.parametrize("renaming", [False, True])
def test_any_order_of_updates_equals_one_load(new_library, record, trials, renaming):
    seeds, largest = trials
    for seed in seeds:
        rng = random.Random(f"{seed} {renaming}")
        versions = history(rng, record, renaming=renaming)
        everything = [each for of_record in versions for each in of_record]
        piecemeal, at_once = new_library(), new_library()
        # Records answer to their former headings, so those are part of what one load must be given.
        at_once.load(*(everything if renaming else [of_record[-1] for of_record in versions]), strict=True)
        words = load_piecemeal(piecemeal, rng, everything, largest)
        assert state(piecemeal, words) == state(at_once, words), f"seed {seed}"


def test_every_replacement_of_a_source_leaves_what_a_rebuild_would(new_library, record, trials):
    for seed in trials[0]:
        rng = random.Random(seed)
        library, words = new_library(), set()
        versions = {source: history(rng, record, renaming=True) for source in "ab"}
        for source in "abab":
            chosen = [rng.choice(of_record) for of_record in rng.sample(versions[source], 9)]
            library.load(*chosen, source=source, replace=True)
            words |= words_of(library)
            updated = state(library, words)
            rebuild(library.engine)
            assert updated == state(library, words), f"seed {seed}"


def test_records_that_share_a_placement_get_what_each_would_alone(new_library, record, trials):
    for seed in range(4 * len(trials[0])):
        library = new_library()
        library.load(*[of_record[-1] for of_record in history(random.Random(seed), record, renaming=False)])
        snapshot = library.engine.snapshot()
        nodes = [node_of(stored) for stored in snapshot.scan_stored()]
        with closing(Staging()) as staging:
            staging.put(nodes)
            linker = Linker(staging)
            for node in nodes:
                linker.turn_links_round(node)
            for node, entry in zip(nodes, snapshot.get([node.stored.id for node in nodes]), strict=True):
                alone, _ = linker.place(node)
                assert (entry.parents, entry.ancestors) == (alone.parents, alone.ancestors), f"seed {seed}"
                assert entry.relations == alone.relations, f"seed {seed}"


def test_an_update_that_proves_too_wide_becomes_a_full_build(library, record, monkeypatch):
    monkeypatch.setattr(change, "UPDATE_LIMITS", (3, 3))
    library.load(*[record(f"v{n}", f"215 $aДеревня {n}", "515 $5g$aРоссия") for n in range(6)])
    report = library.load(record("russia", "215 $aРоссия"))
    assert report.summary.types == {"place": 7}
    assert library.engine.snapshot().count([[parent_key("russia")]]) == 6
