"""What every engine must do, tried with documents that owe nothing to the analyzers."""

import random
from contextlib import closing
from dataclasses import replace

import pytest

from indexer.engines import open_engine
from indexer.engines.base import FORMAT, Document, Filing, Find, Get, Near, Stored, Summary, Word, WordDocument
from indexer.entry import Entry, Form, Relation, decode_entry
from indexer.errors import DatabaseError

ODD_ID = 'RU\\NLR/AUTH 1?#%"я'
SUMMARY = Summary(
    FORMAT, "abc", 5, {"place": 4, "person": 1}, {"": 4, "a.b": 1}, {"215": 5}, "2024-01-02T03:04:05+00:00"
)


def document(record_id, sequence, rank, keys, heading, *see, type="place"):
    stored = Stored(record_id, "", "20240101", f"marc\x1e\x1f\n«{heading}»", sequence, sequence * 2, '["former"]')
    form = Form(heading, "heading", heading.lower(), "город", 1, None)
    relation = Relation("earlier", "", "a\nb", None, 1990)
    entry = Entry(
        record_id, heading, type, "established", rank, (form,), ("a|b",), (), (), (relation,), "", (1.5, -2.0)
    )
    filings = [Filing(f"{heading}\x01{record_id}", record_id, heading, "heading", type)]
    filings += [Filing(f"{text}\x01{record_id}", record_id, text, "variant", type) for text in see]
    return Document(stored, rank, entry.encode(), " ".join(keys).encode(), filings)


DOCUMENTS = [
    document("tver", 0, 10, ["t:g", "w:тверь", "c:1"], "Тверь", "Калинин"),
    document("moscow", 1, 255, ["t:g", "w:москва", "c:1"], "Москва"),
    document(ODD_ID, 2, 0, ["t:g", "w:ёлки_палки", "c:2", "w:ä"], "Ёлки"),
    document("pushkin", 3, 10, ["t:p", "w:пушкин", "c:2", "w:a"], "Пушкин", "Alexander", type="person"),
    document("town", 4, 90, ["t:g", "w:пушкин", "c:1"], "Пушкин"),
]
WORDS = [
    WordDocument("place", Word("тверь", "tver", 1, 1), b"g:tver g:tvr"),
    WordDocument("place", Word("пушкин", "puskin", 1, 0), b"g:puskin"),
    WordDocument("person", Word("пушкин", "puskin", 7, 2), b"p:puskin"),
]


def publish(engine, *, empty, documents=(), words=(), remove=(), summary=SUMMARY):
    with engine.lock(), engine.draft(empty=empty) as draft:
        draft.remove(remove)
        draft.put(documents)
        draft.put_words(words)
        draft.publish(summary)
    return engine.snapshot()


def ids(records):
    return [record.id for record in records]


def texts(filings):
    return [filing.text for filing in filings]


@pytest.fixture(scope="module")
def snapshot(lasting_db):
    with closing(open_engine(lasting_db())) as engine:
        yield publish(engine, empty=True, documents=DOCUMENTS, words=WORDS)


@pytest.fixture
def db(new_db):
    return new_db()


@pytest.fixture
def engine(db):
    with closing(open_engine(db)) as opened:
        publish(opened, empty=True, documents=DOCUMENTS, words=WORDS)
        yield opened


def test_a_missing_database_is_an_error_not_an_empty_one(db):
    with closing(open_engine(db)) as engine:
        assert not engine.exists()
        with pytest.raises(DatabaseError, match="sverka index"):
            engine.snapshot()


def test_everything_comes_back_as_it_went_in(snapshot):
    assert snapshot.summary == SUMMARY
    assert snapshot.get([each.stored.id for each in DOCUMENTS]) == [decode_entry(each.entry) for each in DOCUMENTS]
    assert snapshot.stored([ODD_ID, "nowhere"]) == {ODD_ID: DOCUMENTS[2].stored}
    assert snapshot.words("person", ["пушкин", "тверь"]) == {"пушкин": WORDS[2].word}
    assert snapshot.stored([]) == snapshot.words("place", []) == {}


@pytest.mark.parametrize(
    ("groups", "expected"),
    [
        ([], ["moscow", "town", "tver", "pushkin", ODD_ID]),
        ([["c:1"]], ["moscow", "town", "tver"]),
        ([["w:тверь", "w:пушкин", "w:none"]], ["town", "tver", "pushkin"]),
        ([["w:тверь", "w:пушкин"], ["t:g"]], ["town", "tver"]),
        ([["c:1", "t:g"], ["c:2"]], [ODD_ID]),
        ([["w:ёлки_палки"]], [ODD_ID]),
        ([["w:a"]], ["pushkin"]),
        ([["w:ёлки", "w:елки_палки", "w:твер", "тверь"]], []),
        ([["t:g"], []], []),
    ],
)
def test_every_way_of_selecting_agrees(snapshot, groups, expected):
    assert ids(snapshot.find(groups, 10)) == expected
    assert ids(snapshot.find(groups, 2)) == expected[:2]
    assert snapshot.find(groups, 0) == []
    assert ids(snapshot.scan(groups)) == expected
    assert snapshot.count(groups) == len(expected)
    assert list(snapshot.scan_stored(groups)) == [each.stored for each in DOCUMENTS if each.stored.id in expected]
    assert sorted(ids(snapshot.listed(groups, 0, 10))) == sorted(expected)


def test_one_run_answers_each_request_in_turn(snapshot):
    found, got, near, *nothing = snapshot.run(
        [
            Find([["t:p"]], 5),
            Get(["town", "nowhere", "tver", "TVER", "", "tver\0x"]),
            Near(["g:tver", "g:tvr", "p:puskin"]),
            Get([]),
            Near([]),
            Near(["w:тверь"]),
        ]
    )
    assert (ids(found), ids(got)) == (["pushkin"], ["town", "tver"])
    assert sorted(near) == [WORDS[2].word, WORDS[0].word]
    assert nothing == [[], [], []]
    assert snapshot.run([]) == []


def test_a_group_may_hold_hundreds_of_keys(snapshot):
    keys = [f"w:{number}" for number in range(900)]
    assert ids(snapshot.find([[*keys, "w:тверь"]], 5)) == ["tver"]
    assert snapshot.run([Near([*keys, "g:tvr"])]) == [[WORDS[0].word]]


def test_listing_is_in_filing_order(snapshot):
    assert ids(snapshot.listed([], 0, 10)) == [ODD_ID, "moscow", "pushkin", "town", "tver"]
    assert ids(snapshot.listed([["c:1"]], 1, 1)) == ["town"]
    assert snapshot.listed([["c:1"]], 3, 5) == []


def test_filings_run_both_ways(snapshot):
    assert texts(snapshot.filings("", 3)) == ["Alexander", "Ёлки", "Калинин"]
    assert snapshot.filings("Москва\x01moscow", 1) == [DOCUMENTS[1].filings[0]]
    assert texts(snapshot.filings("Москва\x01moscow", 2, backwards=True)) == ["Калинин", "Ёлки"]
    assert texts(snapshot.filings("", 5, type="person")) == ["Alexander", "Пушкин"]
    assert ids(snapshot.filings("Т", 2, backwards=True, type="place")) == ["town", "moscow"]
    assert snapshot.filings("Я", 5) == snapshot.filings("", 5, backwards=True) == []


def test_an_update_leaves_nothing_of_what_it_replaced(engine):
    renamed = document("tver", 0, 200, ["t:g", "w:калинин"], "Калинин")
    words = [
        WordDocument("place", Word("тверь", "tver", 0, 0), b"g:tver g:tvr"),
        WordDocument("place", Word("пушкин", "puskin", 2, 1), b"g:pushkin"),
        WordDocument("other", Word("небывалое", "", 0, 0), b""),
    ]
    summary = replace(SUMMARY, next_sequence=9)
    after = publish(engine, empty=False, documents=[renamed], words=words, remove=["moscow", "absent"], summary=summary)
    assert after.summary == summary
    assert ids(after.scan()) == ["tver", "town", "pushkin", ODD_ID]
    assert ids(after.find([["c:1", "w:тверь", "w:москва"]], 5)) == ["town"]
    assert after.count([["t:g"]]) == 3
    assert after.find([["w:калинин"]], 5) == [decode_entry(renamed.entry)]
    assert after.stored(["tver", "moscow"]) == {"tver": renamed.stored}
    assert texts(after.filings("", 10, type="place")) == ["Ёлки", "Калинин", "Пушкин"]
    assert after.run([Near(["g:tver", "g:puskin"]), Near(["g:pushkin"])]) == [[], [words[1].word]]
    assert after.words("place", ["тверь"]) == after.words("other", ["небывалое"]) == {}


def test_a_record_replaced_at_the_same_rank_loses_its_old_keys(engine):
    after = publish(engine, empty=False, documents=[document("tver", 0, 10, ["t:g", "c:2"], "Тверь")])
    assert ids(after.find([["c:2"]], 5)) == ["tver", "pushkin", ODD_ID]
    assert after.count([["w:тверь"]]) == 0


def everything_in(snapshot, record_ids, word_texts):
    selections = [[], [["t:g"]], [["c:1", "c:2"], ["w:0", "w:1", "w:2"]], [["w:3"]], [["w:none"]]]
    return {
        "found": [snapshot.find(groups, limit) for groups in selections for limit in (1, 4, 99)],
        "scanned": [(list(snapshot.scan(groups)), list(snapshot.scan_stored(groups))) for groups in selections],
        "counted": [snapshot.count(groups) for groups in selections],
        "listed": [snapshot.listed(groups, offset, 5) for groups in selections for offset in (0, 3)],
        "by id": (snapshot.get(record_ids), snapshot.stored(record_ids)),
        "filed": [
            snapshot.filings("5", 7, backwards=way, type=kind) for way in (False, True) for kind in (None, "place")
        ],
        "words": snapshot.words("place", word_texts),
        "near": [sorted(near) for near in snapshot.run([Near(["d:0"]), Near(["d:1", "d:2"])])],
        "attached": [snapshot.attachment(name) for name in "abc"],
    }


@pytest.mark.parametrize(("small", "growth", "mentioned"), [(1000, 3, 10_000), (4, 1, 25), (0, 0, 10_000)])
def test_any_run_of_updates_reads_as_one_load(new_db, engine_name, monkeypatch, small, growth, mentioned):
    """With updates that are merged at once, now and then, and only when there can be no more."""
    if engine_name != "embedded" and small != 1000:
        pytest.skip("only the embedded engine has layers")
    for name, value in (("SMALL_UPDATE", small), ("GROWTH", growth), ("MOST_MENTIONED", mentioned)):
        monkeypatch.setattr(f"indexer.engines.embedded.draft.{name}", value)
    monkeypatch.setattr("indexer.engines.embedded.snapshot.PAGE", 4)
    rng = random.Random(small)
    record_ids, word_texts = rng.sample([f"r{n}" for n in range(30)], 30), [f"w{n}" for n in range(12)]
    records, words, attached = {}, {}, {}

    def write(engine, empty, records, words, attached):
        with engine.lock(), engine.draft(empty=empty) as draft:
            draft.remove(record_id for record_id, each in records.items() if not each)
            draft.put(filter(None, records.values()))
            draft.put_words(words.values())
            for name, content in attached.items():
                draft.attach(name, content)
            draft.publish(SUMMARY)

    def some_record(record_id, step):
        keys = [rng.choice(["t:g", "t:p"]), f"c:{rng.randrange(3)}", f"w:{rng.randrange(6)}"]
        headings = [str(rng.randrange(100)) for _ in range(rng.randint(1, 3))]
        sequence = records[record_id].stored.sequence if records.get(record_id) else step * 30 + int(record_id[1:])
        kind = "place" if keys[0] == "t:g" else "person"
        return document(record_id, sequence, rng.randrange(3), keys, *dict.fromkeys(headings), type=kind)

    with closing(open_engine(new_db())) as updated, closing(open_engine(new_db())) as at_once:
        steps = 25 if engine_name == "embedded" else 3
        for step in range(steps):
            touched = rng.sample(record_ids, rng.choice([0, 1, 2, 9]) if step else 20)
            news = (
                {each: some_record(each, step) if rng.random() < 0.7 else None for each in touched},
                {
                    text: WordDocument("place", Word(text, "", rng.randrange(3), step), b"d:%d" % rng.randrange(4))
                    for text in rng.sample(word_texts, 3)
                },
                {rng.choice("abc"): rng.choice([None, b"\0\xff%d" % step])},
            )
            write(updated, not step, *news)
            for known, new in zip((records, words, attached), news, strict=True):
                known.update(new)
            if engine_name == "embedded" or step == steps - 1:
                write(at_once, True, records, words, attached)
                got, expected = (everything_in(each.snapshot(), record_ids, word_texts) for each in (updated, at_once))
                assert got == expected, f"step {step}"
        assert expected["attached"] == [attached.get(name) for name in "abc"]
        assert expected["counted"][0] == sum(map(bool, records.values()))


def test_an_empty_draft_starts_from_nothing(engine):
    after = publish(engine, empty=True, documents=DOCUMENTS[:1])
    assert ids(after.scan_stored()) == ["tver"]
    assert after.run([Near(["g:tver"])]) == [[]]


@pytest.mark.parametrize("empty", [True, False])
def test_an_unpublished_draft_is_never_seen(engine, db, empty):
    before = engine.snapshot()
    with pytest.raises(KeyboardInterrupt), engine.lock(), engine.draft(empty=empty) as draft:
        draft.remove(["tver"])
        draft.put([document("new", 5, 1, ["t:g"], "Новый")])
        assert engine.snapshot() is before
        assert before.count() == 5
        raise KeyboardInterrupt
    with closing(open_engine(db)) as other:
        assert ids(other.snapshot().scan_stored()) == [each.stored.id for each in DOCUMENTS]


def test_a_scan_under_way_finishes_on_the_state_it_began_with(engine):
    scan = engine.snapshot().scan()
    first = next(scan)
    publish(engine, empty=True)
    assert len([first, *scan]) == 5
    assert engine.snapshot().count() == 0


def test_a_second_writer_is_refused_until_the_first_has_done(engine, db):
    with closing(open_engine(db)) as other:
        with engine.lock(), pytest.raises(DatabaseError), other.lock():
            pass
        assert publish(other, empty=False, remove=["tver"]).count() == 4


def test_nothing_is_cut_off_past_ten_thousand(db):
    many = [document(f"r{n}", n, n % 3, ["t:g"], f"{n:05}") for n in range(10_050)]
    with closing(open_engine(db)) as engine:
        snapshot = publish(engine, empty=True, documents=many)
        assert snapshot.count([["t:g"]]) == len(many)
        assert list(snapshot.scan([["t:g"]])) == [
            decode_entry(each.entry) for each in sorted(many, key=lambda each: each.order)
        ]
        assert list(snapshot.scan_stored([["t:g"]])) == list(snapshot.scan_stored()) == [each.stored for each in many]
        assert ids(snapshot.listed([["t:g"]], 10_048, 5)) == ["r10048", "r10049"]
