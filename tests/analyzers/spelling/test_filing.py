import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from analyzers.spelling.filing import filing_key

ORDERS = [
    ["2-я Речка", "9 Мая", "10 лет Октября", "1905 года улица", "Абакан", "Ярославль", "Aachen", "Zürich", "Αθήνα"],
    ["Елец", "Ёлкино", "Ельня"],
    ["Иркутск", "Йошкар-Ола", "Казань"],
    ["Иваново", "Иваново, село", "Иваново (Тверь)", "Иваново-Вознесенск", "Иваново Поле", "Ивановское"],
    ["Иванов, Яков", "Иванов-Разумник, Разумник", "Иванова, Анна"],
    ["Москва. Ярославский вокзал", "Москва-Сити"],
    ["Новый Уренгой", "Новыйград"],
    ["Гусь", "Ґалаґани", "Дно", "Ея", "Євпаторія", "Жлобин", "Ия", "Ізюм", "Їжівці", "Йошкар-Ола"],
    ["Аягоз", "Әулиеата", "Баку", "Кяхта", "Қарағанды", "Лида", "Љубљана", "Минск", "Оять", "Өскемен", "Пенза"],
    ["Людовик V", "Людовик IX (король)", "Людовик XIV, король"],
    ["Европа (VII в.)", "Европа (IX в.)", "Европа (20 в.)"],
    ["Ivanov, A. V.", "Ivanov, I. V.", "Ivanov, V"],
    ["Школа № 9", "Школа № 99999999", "Школа № 100000000", "Школа № 1000000000"],
]


@pytest.mark.parametrize("headings", ORDERS, ids=lambda headings: headings[0])
def test_order(headings):
    keys = [filing_key(heading) + "\x01z" for heading in headings]
    assert keys == sorted(set(keys))


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Орёл", "ОРЕЛ"),
        ("Москва\u0301", "москва"),
        ("И\u0306ошкар-Ола", "Йошкар Ола"),
        ("«Скоморох», театр", "Скоморох (театр)"),
        ("Łódź", "Lodz"),
        ("Gießen", "Giessen"),
        ("Кам’янець", "Камянець"),
        ("Пётр I", "петр 1"),
    ],
)
def test_files_together(one, other):
    assert filing_key(one) == filing_key(other)


@settings(derandomize=True, max_examples=500)
@given(st.text(st.characters()))
def test_key_is_printable(text):
    assert filing_key(text).isprintable()
