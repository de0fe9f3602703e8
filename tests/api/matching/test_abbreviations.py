import pytest

from api.matching.abbreviations import read_abbreviations


@pytest.mark.parametrize(
    "text",
    [
        "СП = Сергиев Посад\n",
        "abbreviation, full form\nСП, Сергиев Посад\n",
        "Наши сокращения;\n;\nСокращение;Полностью\nСП;Сергиев Посад\n",
        "full form,abbreviation\nСергиев Посад,СП\n",
    ],
)
def test_a_table_of_abbreviations_as_people_save_it(tmp_path, text):
    path = tmp_path / "own.csv"
    path.write_text(text, encoding="utf-8")
    assert read_abbreviations(path) == [("СП", "Сергиев Посад")]
