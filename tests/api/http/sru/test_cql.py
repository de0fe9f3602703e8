from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from api.http.sru.cql import read_query, read_scan_clause
from api.http.sru.diagnostics import Diagnostic


def shown(query):
    return " | ".join(" & ".join(term.text + "…" * term.truncated for term in terms) for terms in read_query(query))


@pytest.mark.parametrize(
    ("query", "read"),
    [
        ("(а or б) AND в", "а & в | б & в"),
        ('subject any "а б"', "а | б"),
        ('BATH.NAME =/relevant "^Толс* Ле*^"', "Толс Ле…"),
        ('> b = "http://zing.z3950.org/cql/bath/2.0/" b.name = а and b.name = б', "а & б"),
        (r'rec.id="RU\NLR\\AUTH\1"', r"RU\NLR\AUTH\1"),
        (r'"Иванов (?-1606)" and "М\*А\?Ш"', "Иванов (?-1606) & М*А?Ш"),
        (r'"Театр \"Скоморох\""', 'Театр "Скоморох"'),
        ('bath.name="Театр "Скоморох"" and "Томск"', 'Театр "Скоморох" & Томск'),
        ('"Театр "Скоморох" кукол"', 'Театр "Скоморох" кукол'),
    ],
)
def test_reading(query, read):
    assert shown(query) == read


@pytest.mark.parametrize(
    ("query", "number"),
    [
        *[(query, 10) for query in ("Нижний Новгород", "(а", '"а', "а and", ")", '"а" or "б""')],
        ("а" * 4001, 12),
        ('isbn="1"', 16),
        ("other.subject=а", 16),
        ("subject < а", 19),
        ("subject =/regexp а", 20),
        ('""', 27),
        *[(query, 28) for query in ("*ква", '"* ква"', "М*ва", "Мо?ква", "rec.id=1*")],
        ("*", 29),
        ("а not б", 37),
        (" and ".join(["(а or б)"] * 30), 38),
        (" or ".join("а" * 700), 38),
        ("а and/rel.combine=sum б", 46),
        ("а sortby subject", 80),
    ],
)
def test_refusals(query, number):
    with pytest.raises(Diagnostic) as refusal:
        read_query(query)
    assert refusal.value.code == number


@given(st.lists(st.sampled_from([*'()"\\=<>/*^? ', " and ", " or ", " sortby ", "subject", " any ", "Тверь", "\0"])))
def test_any_query_is_read_or_diagnosed(parts):
    with suppress(Diagnostic):
        read_scan_clause("".join(parts))
    with suppress(Diagnostic):
        assert all(term.text for terms in read_query("".join(parts)) for term in terms)
