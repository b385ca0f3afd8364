from datetime import date
from decimal import Decimal

import pytest

from domain.flex.products import FlexProduct, codes_of
from domain.flex.run import Action, Run
from domain.flex.series import Series

MONDAY, LAST, FRIDAY = date(2026, 12, 21), date(2027, 3, 10), date(2027, 3, 12)


def product(name, kind, underlying, **more):
    terms = {"size": 10, "minimum": 100, "last_expiry": "2027-12-17", "fee": "0.20", "fee_cap": 400}
    strike = {"highest_strike": 200} if kind == "option" else {}
    return FlexProduct(product=name, kind=kind, underlying=underlying, **terms | strike | more)


PRODUCTS = [
    product("SAP", "option", "share"),
    product("OESX", "option", "index"),
    product("OGBL", "option", "bond"),
    product("OGBS", "option", "bond"),
    product("FESX", "future", "index"),
    product("SAPG", "future", "share"),
    product("BBVP", "future", "share", physical=True),
    product("EXSF", "future", "etf"),
    product("FGBL", "future", "bond"),
]


def enter(name="SAP", quantity=2_500, **terms):
    option = (
        {"style": "american", "put_call": "call", "strike": 100} if name[0] == "O" or name == "SAP" else {}
    )
    series = Series(product=name, **{"last_day": LAST, "settlement": "cash"} | option | terms)
    return Action(MONDAY, "T", "enter", series, quantity)


def confirmed(**terms):
    run = Run(PRODUCTS)
    assert [run.take(each).accepted for each in (enter(**terms), Action(MONDAY, "T", "confirm"))] == [
        True,
        True,
    ]
    return run


@pytest.mark.parametrize(
    ("action", "expected"),
    [
        (enter(), "SAP9"),
        (enter(style="european"), "SAP6"),
        (enter(style="european", settlement="physical"), "SAP7"),
        (enter(settlement="physical"), "SAP8"),
        (enter("OESX", style="european"), "OE7X"),
        (enter("OGBL", settlement="physical", strike="130.500"), "OG8L"),
        (enter("OGBS", settlement="physical", strike="130.125"), "OG8S"),
        (enter("FESX"), "FE4X"),
        (enter("BBVP", settlement="physical"), "BB5P"),
        (enter("EXSF", settlement="physical"), "EX5F"),
        (enter(strike=500, quantity=100, last_day=date(2027, 12, 17)), "SAP9"),
        *((enter(name, settlement="physical"), "settlement") for name in ("OESX", "FESX", "SAPG", "FGBL")),
        (enter("OGBL"), "settlement"),
        (enter(quantity=99), "size"),
        *((enter(last_day=day), "last_day") for day in (MONDAY, date(2026, 12, 24), date(2027, 12, 20))),
        *((enter(strike=strike), "strike") for strike in (None, 0, -1, "500.0001", "1.00001")),
        (enter("OGBL", settlement="physical", strike="130.125"), "strike"),
        (enter("FESX", strike=1), "strike"),
    ],
)
def test_an_entry_gets_its_code_or_the_rule_that_it_breaks(action, expected):
    result = Run(PRODUCTS).take(action)
    assert (result.code or result.reason) == expected


def test_a_contested_code_belongs_to_the_product_listed_first():
    names = ["FESX", "FEPX", "FDAX", "FD4X"]
    codes = codes_of([product(name, "future", "index") for name in names])
    assert [codes[name]["4"] for name in names[:3]] == ["FE4X", "FEP4", "FDA4"]


def test_fees_are_capped_and_only_a_delivered_option_expires_later():
    def entered(*name, **terms):
        return Run(PRODUCTS).take(enter(*name, **terms))

    assert [entered(quantity=each).fee for each in (2_500, 300)] == [400, 60]
    physical = {"settlement": "physical", "last_day": FRIDAY}
    found = entered(**physical), entered("BBVP", **physical), entered(last_day=FRIDAY)
    assert [each.expiry for each in found] == [date(2027, 3, 15), FRIDAY, FRIDAY]


def test_eurexs_figures_fill_blanks_but_a_fee_of_ones_own_has_no_cap():
    usual = product("OESX", "option", "index", minimum=None, fee=None, fee_cap=None)
    assert (usual.minimum, usual.fee_for(1_000), usual.fee_for(5_000)) == (1_000, 300, 600)
    assert product("OESX", "option", "index", fee=1, fee_cap=None).fee_for(5_000) == 5_000


def test_a_trade_is_deleted_before_its_confirmation_and_split_or_exercised_after():
    split, exercise = Action(MONDAY, "T", "split", None, 1, "U"), Action(MONDAY, "T", "exercise", price=1)
    delete, confirm = Action(MONDAY, "T", "delete"), Action(MONDAY, "T", "confirm")
    run = Run(PRODUCTS)
    actions = confirm, enter(), enter(), split, exercise, delete, confirm
    assert [run.take(each).reason for each in actions] == ["state", None, *["state"] * 3, None, "state"]
    assert [confirmed().take(each).reason for each in (delete, confirm, split)] == ["state", "state", None]


def test_twenty_parts_count_through_parts_of_parts():
    run = confirmed()
    assert run.take(Action(MONDAY, "T", "split", None, 2_500, "P")).reason == "size"
    ids = ["T", *(f"P{number}" for number in range(20))]
    reasons = [run.take(Action(MONDAY, ids[n], "split", None, 100 - n, ids[n + 1])).reason for n in range(20)]
    assert reasons == [None] * 19 + ["parts"]
    assert sum(part.quantity for part in run.parts.values()) == 2_500


@pytest.mark.parametrize(
    ("terms", "day", "price", "expected"),
    [
        ({}, date(2027, 1, 15), "101.2345", Decimal("30862.50")),
        ({}, LAST, "99", 0),
        ({"put_call": "put", "style": "european"}, LAST, "99", 25_000),
        ({"settlement": "physical"}, LAST, "101", None),
        ({"style": "european"}, date(2027, 3, 9), "101", "exercise"),
        ({}, date(2027, 1, 16), "101", "exercise"),
        ({}, date(2027, 3, 11), "101", "exercise"),
        ({"settlement": "physical"}, date(2027, 3, 11), "101", "exercise"),
        ({"name": "FESX"}, LAST, "101", "exercise"),
    ],
)
def test_an_exercise_pays_the_amount_in_the_money_once(terms, day, price, expected):
    run, exercise = confirmed(**terms), Action(day, "T", "exercise", price=Decimal(price))
    result = run.take(exercise)
    assert (result.reason or result.cash) == expected
    assert run.take(exercise).reason == (result.reason or "state")
