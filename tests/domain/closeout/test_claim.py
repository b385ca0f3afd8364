from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from domain.closeout.claim import Trade, difference_claim
from domain.closeout.valuation import Quote, Terms
from domain.errors import Invalid

TERMS = {"size": 10, "mistrade_range": "0.5", "average_volume": 100}


def claim(trades=((400, 102),), other=0, terms=None, **prices):
    return difference_claim(
        [Trade(contract="C", quantity=quantity, price=price) for quantity, price in trades],
        [Terms(contract="C", **TERMS | (terms or {}))],
        [Quote(contract="C", source=source, price=price) for source in prices for price in prices[source]],
        date(2026, 12, 23),
        Decimal(other),
    )


def test_the_published_example_is_due_one_business_day_later():
    found = claim(settlement=[100], other=-500)
    [item] = found.items
    assert (item.factor, item.price, item.owed) == (2, 99, 12_000)
    assert (found.claim, found.due) == (11_500, date(2026, 12, 28))


def test_the_first_source_that_exists_gives_the_price_and_trades_have_no_spread():
    valuations = {"valuation": [90, 91, 95]}
    found = [
        claim(trade=[100, 103], settlement=[1], **valuations),
        claim(settlement=[100], **valuations),
        claim(**valuations),
    ]
    assert [(each.items[0].source, each.items[0].price) for each in found] == [
        ("trade", 101.5), ("settlement", 99), ("valuation", 91),
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("terms", "price"),
    [
        ({"average_volume": 10_000}, "99.25"),
        ({"average_volume": 1}, "97"),
        ({"average_volume": 0}, "97"),
        ({"average_volume": None}, "97"),
        ({"mistrade_range": None, "additional_margin": 8}, "96"),
        ({"mistrade_range": 0, "additional_margin": 8}, "100"),
    ],
)
def test_the_spread(terms, price):
    assert claim(terms=terms, settlement=[100]).items[0].price == Decimal(price)


def test_the_factor_is_of_the_net_position_and_the_spread_goes_against_each_trade():
    found = claim([(100, 100), (-500, 100)], settlement=[100])
    assert [(each.price, each.owed) for each in found.items] == [(99, 1_000), (101, 5_000)]


def test_only_the_amount_is_rounded_and_a_half_goes_away_from_zero():
    thirds = {"terms": {"size": 1}, "trade": [0, 0, "0.005"]}
    assert [each.owed for each in claim([(3, 0), (-3, 0)], **thirds).items] == [
        Decimal("-0.01"),
        Decimal("0.01"),
    ]
    assert claim([(300_000, 100)], terms={"average_volume": 100_000}, settlement=[100]).claim == Decimal(
        "2598076.21"
    )


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({}, "0 of exactly 3"),
        ({"valuation": [1, 2]}, "2 of exactly 3"),
        ({"settlement": [1, 2]}, "several settlement prices"),
        ({"settlement": [1], "terms": {"mistrade_range": None}}, "needs a mistrade range"),
        ({"trade": [1], "terms": {"size": None}}, "no size"),
    ],
)
def test_a_contract_that_cannot_be_valued_is_refused(given, cause):
    with pytest.raises(Invalid, match=cause):
        claim(**given)


@settings(max_examples=50, derandomize=True, deadline=None)
@given(
    st.lists(st.tuples(st.integers(-(10**12), 10**12), st.decimals(-(10**9), 10**9, places=5)), max_size=6)
)
def test_a_claim_is_whole_cents_and_the_opposite_trades_give_the_opposite_claim(trades):
    found, opposite = (
        claim([(sign * lots, price) for lots, price in trades], trade=[1, 2, 4]) for sign in (1, -1)
    )
    assert int(found.claim * 100) == sum(int(each.owed * 100) for each in found.items)
    assert (found.claim.as_tuple().exponent, opposite.claim) == (-2, -found.claim)
