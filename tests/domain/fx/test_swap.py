from datetime import date
from decimal import Decimal

import pytest

from domain.errors import Invalid
from domain.fx.market import DayPrices, gain
from domain.fx.swap import Transfer, settle_transfer, swap_adjustment

THURSDAY, TUESDAY, WEDNESDAY = date(2026, 4, 2), date(2026, 4, 7), date(2026, 4, 8)  # around Easter
PRICES = {
    THURSDAY: DayPrices(contract="EUR/USD", day=THURSDAY, settlement="1.08500", reopening="1.08530"),
    TUESDAY: DayPrices(contract="EUR/USD", day=TUESDAY, settlement="1.09000", reopening="1.08995"),
    WEDNESDAY: DayPrices(contract="EUR/USD", day=WEDNESDAY, settlement="1.09"),
}


def settled(position, transfer_day, trade_day=THURSDAY):
    transfer = Transfer(contract="eurusd", position=position, trade_day=trade_day, transfer_day=transfer_day)
    result = settle_transfer(transfer, PRICES)
    return result.payer, result.amount


def test_a_long_pays_when_it_is_booked_back_in_higher():
    adjustment = swap_adjustment("EUR/USD", THURSDAY, 10, PRICES[THURSDAY])
    assert (adjustment.amount, adjustment.currency, adjustment.booked_on) == (-300, "USD", TUESDAY)
    assert swap_adjustment("EUR/USD", THURSDAY, -10, PRICES[THURSDAY]).amount == 300


def test_half_a_cent_rounds_away_from_zero_and_nothing_is_minus_zero():
    assert gain(-1, Decimal(1), Decimal("1.00000005")) == Decimal("-0.01")
    assert str(gain(-1, Decimal(1), Decimal(1))) == "0.00"


def test_the_giver_passes_on_the_adjustments_of_the_closes_before_the_transfer():
    assert settled(10, THURSDAY) == (None, 0)
    assert settled(10, TUESDAY) == ("taker", 300)
    assert settled(10, WEDNESDAY) == ("taker", 250)
    assert settled(-10, WEDNESDAY) == ("giver", 250)


@pytest.mark.parametrize(
    ("trade_day", "transfer_day", "cause"),
    [
        (THURSDAY, date(2026, 4, 9), "until 2026-04-08"),
        (TUESDAY, THURSDAY, "from that day"),
        (TUESDAY, date(2026, 4, 9), "no reopening price of EUR/USD for 2026-04-08"),
        (date(2026, 4, 1), THURSDAY, "no settlement price"),
    ],
)
def test_a_transfer_out_of_time_or_without_prices_is_refused(trade_day, transfer_day, cause):
    with pytest.raises(Invalid, match=cause):
        settled(10, transfer_day, trade_day)
