from collections import Counter

from pymarc import Field, Indicators, Record, Subfield

from bench.generate import generate, read_marc, split_heading

STEMS = ["Иван", "Петр", "Берёз", "Сосн", "Липк", "Ольх", "Камен", "Покров", "Никол", "Михайл", "Андреев", "Заречен"]
NAMES = [stem + ending for stem in STEMS for ending in ("ово", "овка", "ино", "ское", "овичи")]


def place(record_id, heading, parent=None):
    record = Record(leader="00000nz  a2200000n  4500")
    record.add_field(Field("001", data=record_id), Field("151", Indicators(" ", " "), [Subfield("a", heading)]))
    if parent:
        record.add_field(Field("551", Indicators(" ", " "), [Subfield("w", "g"), Subfield("a", parent)]))
    return record.as_marc()


def test_the_larger_file_keeps_its_links_and_gains_both_names_and_homonyms(tmp_path):
    region = "Тверская область (Россия)"
    villages = [
        place(f"p{number}", f"{name}, деревня (Россия, Тверская область)", region)
        for number, name in enumerate(NAMES + NAMES[:20])
    ]
    source, target = tmp_path / "small.mrc", tmp_path / "large.mrc.gz"
    source.write_bytes(b"".join([place("ru", "Россия"), place("r", region, "Россия"), *villages]))
    generate(source, target, times=5)

    records = list(read_marc(target))
    assert len({record["001"].data for record in records}) == len(records) == 1 + 5 * (1 + len(villages))
    headings = {record["151"]["a"] for record in records}
    assert {field["a"] for record in records for field in record.get_fields("551")} <= headings
    names = Counter(split_heading(record["151"]["a"])[0] for record in records if "деревня" in record["151"]["a"])
    assert len(names) > len(NAMES)
    assert max(names.values()) > 2
