from decimal import Decimal

import pytest

from domain.fx.eligibility import Evidence, check_eligibility, check_kept_up
from tests.domain.fx.efforts import at, day, order, prices, quote, trade, tried

QUOTES = [quote(-3), quote(-2), quote(-1)]
ORDERS = [order(-3), order(-2), order(-1)]


def failed(efforts=(*ORDERS, *QUOTES), market=None, contract="AUD/USD", position=200):
    evidence = Evidence(contract, position, efforts, market or prices())
    return {each.name: each.finding for each in check_eligibility(evidence, at(0, 10)) if not each.met}


def test_exactly_eight_hours_at_exactly_ten_percent_is_enough():
    assert failed() == {}


def test_every_failed_condition_is_named():
    assert list(failed([trade(-1, 11)], prices(volume=50))) == [
        "volume",
        "orders",
        "quote_requests",
        "closed",
    ]


@pytest.mark.parametrize(
    ("contract", "volume", "liquid"),
    [("AUD/USD", 49, False), ("AUD/USD", 50, True), ("EUR/USD", 99, False), ("EUR/USD", 100, True)],
)
def test_volume_must_be_below_its_limit(contract, volume, liquid):
    assert ("volume" in failed(market=prices(contract, volume), contract=contract)) == liquid


def test_a_missing_volume_is_not_taken_for_zero_and_only_thirty_days_count():
    market = prices()
    del market[day(-31)], market[day(0)]
    assert failed(market=market) == {}
    del market[day(-30)]
    assert f"unknown, first {day(-30)}" in failed(market=market)["volume"]


@pytest.mark.parametrize(
    ("last_day", "stood"),
    [
        ([order(-1, end=16)], "7:00"),
        ([order(-1, price="0.90001")], "0:00"),
        ([order(-1, quantity=199)], "0:00"),
        ([order(-1, side="buy", price="1.2")], "0:00"),
        ([order(-1, 9, 14), order(-1, 10, 15)], "6:00"),
        ([order(-1, 9, 17, quantity=100), order(-1, 12, 20, quantity=100)], "5:00"),
        ([order(-1, 8, 12), order(-1, 14, 18)], None),
        ([order(-1, quantity=150), order(-1, quantity=50)], None),
    ],
)
def test_orders_add_up_in_size_while_they_stand_together_and_in_time_while_they_do_not(last_day, stood):
    finding = failed([*ORDERS[:2], *last_day, *QUOTES]).get("orders")
    assert f"only {stood} of 8:00 hours on {day(-1)}." in finding if stood else finding is None


def test_a_short_bids_above_the_close_and_a_thousand_contracts_do_for_any_position():
    efforts = [
        e for n in (-3, -2, -1) for e in (order(n, side="buy", price="1.1", quantity=1000), quote(n, 1000))
    ]
    assert failed(efforts, position=-5000) == {}
    assert list(failed(efforts, position=5000)) == ["orders"]


def test_the_days_own_spot_close_counts_from_five_in_the_afternoon():
    market = prices()
    market[day(-1)] = market[day(-1)].model_copy(update={"spot_close": Decimal("0.95")})
    assert failed(market=market) == {}
    assert "only 5:00" in failed([*ORDERS[:2], order(-1, 12, 22), *QUOTES], market)["orders"]


def test_a_missing_spot_close_is_named():
    market = prices()
    market[day(-4)] = market[day(-4)].model_copy(update={"spot_close": None})
    assert f"no spot close for {day(-4)}" in failed(market=market)["orders"]


@pytest.mark.parametrize(
    ("days", "met"),
    [((-2, -1, 0), True), ((-30, -29, -28), True), ((-31, -30, -29), False), ((-4, -2, -1), False)],
)
def test_quotes_on_any_three_days_in_a_row_within_the_last_thirty(days, met):
    assert ("quote_requests" not in failed([*ORDERS, *map(quote, days)])) == met


def test_five_percent_may_be_closed_since_the_efforts_began():
    assert failed([*ORDERS, *QUOTES, trade(-2, 10), trade(-4, 50)]) == {}
    assert list(failed([*ORDERS, *QUOTES, trade(-2, 10), trade(-3, 1)])) == ["closed"]


@pytest.mark.parametrize(("closed", "met"), [(50, True), (51, False)])
def test_the_five_percent_are_of_what_the_orders_stood_for_and_not_of_the_position(closed, met):
    orders = [order(offset, quantity=1000) for offset in (-3, -2, -1)]
    off_the_market = order(-1, quantity=4000, price="1.1")
    efforts = [*orders, off_the_market, *(quote(offset, 1000) for offset in (-3, -2, -1)), trade(-1, closed)]
    assert list(failed(efforts, position=5000)) == ([] if met else ["closed"])


def test_a_part_of_a_day_needs_its_part_of_the_eight_hours():
    def kept_up(*efforts):
        evidence = Evidence("AUD/USD", 200, efforts, prices())
        return [
            each.finding for each in check_kept_up(evidence, at(0, 12), at(4, 0), at(2, 18)) if not each.met
        ]

    assert kept_up(order(0, 12, 16), *tried([1]), order(2, 9, 15)) == []
    short, unquoted = kept_up(order(0, 9, 15), order(1), order(2, 9, 15))
    assert f"only 3:00 of 4:00 hours on {day(0)}." in short
    assert f"not requested on {day(1)}." in unquoted
