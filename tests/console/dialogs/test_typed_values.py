from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from console.dialogs.files import path_field
from console.dialogs.numbers import parse_number
from domain.money import money


@pytest.mark.parametrize(
    "text",
    ["2.5m", "2,5 M", "2,500,000", "2 500 000", "2.500.000", "2'500'000", "2500k", "2\u202f500\u202f000,00"],
)
def test_ways_to_write_an_amount(text):
    assert str(parse_number(text)) == "2500000"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2.500", "is that 2,500 or 2.5?"),
        ("2,500m", "is that 2,500,000,000 or 2,500,000?"),
        ("25,00,000", "in threes"),
        ("1e9", "write a number"),
        ("nan", "write a number"),
        ("²", "write a number"),
        ("-5", "cannot be negative"),
        ("0.001", "at most 2 decimals"),
        ("9" * 19, "too large"),
    ],
)
def test_what_is_unclear_is_asked_about(text, message):
    with pytest.raises(ValueError, match=message.replace("?", r"\?")):
        parse_number(text)


@given(st.integers(-(10**19), 10**19).map(lambda cents: Decimal(cents) / 100))
def test_what_the_console_writes_it_reads(amount):
    assert parse_number(money(amount), signed=True) == amount


@given(st.text("0123456789.,' -mkb", max_size=30))
def test_any_typing_gives_a_number_or_a_reason(text):
    try:
        assert parse_number(text) >= 0
    except ValueError as error:
        assert str(error)


async def test_tab_completes_a_path(console, tmp_path):
    (tmp_path / "limits-2026.csv").touch()
    field = path_field(console.shell, "path", "File")
    field.paste(f"{tmp_path}/li")
    assert field.press("tab")
    assert field.value() == tmp_path / "limits-2026.csv"
    assert not field.press("tab")
