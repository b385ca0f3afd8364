import pytest

from domain.tsl.book import Book
from domain.tsl.checks import check
from domain.tsl.edits import Definition, Edits, Product, Trader
from domain.tsl.explorer import Explorer
from domain.tsl.queries import LimitFilter
from domain.tsl.review import review

BASE = [Product("P1", "G1"), Product("P2", "G2"), Trader("AAAAA", "U1", "D1"), Trader("AAAAA", "U10", "D2")]
EXCEPTION = Definition("participant", "AAAAA", user="U1", product="P1", limit=5)
DESK = Definition("participant", "AAAAA", "G1", "D1", limit=5)


def book_with(*edits, book=None):
    checked = check(book or check(Book(), Edits.of(*BASE)).after, Edits.of(*edits))
    assert checked.rejected == []
    return checked.after


def doubts(book, multiplier=150):
    return [each.kind for each in review(book, multiplier) if "limit" not in each.kind]


def test_on_a_tie_the_higher_layer_decides():
    caps = [Definition("exchange", None, "G1", limit=5), Definition("clearer", "AAAAA", "G1", limit=5)]
    layers = [book_with(*caps[start:], DESK).decide("AAAAA", "U1", "P1", "on_book")[1] for start in range(3)]
    assert layers == ["exchange", "clearer", "user_group"]


def test_the_largest_limit_is_still_a_limit():
    book = book_with(EXCEPTION._replace(limit=10**18 - 1))
    assert [row[4] for row in Explorer(book).rows(LimitFilter(unlimited=False))] == [10**18 - 1]


def test_a_disabled_trader_keeps_its_limits():
    book = book_with(EXCEPTION, Trader("AAAAA", "U1", "D1", enabled=False))
    assert (book.limit("AAAAA", "U1", "P1", "on_book"), book.participant("AAAAA").quota(150)) == (5, 150)


def test_a_draft_may_swap_exceptions_at_the_quota():
    full = book_with(EXCEPTION, EXCEPTION._replace(product="P2"))
    new = EXCEPTION._replace(tsl_type="tes")
    assert [each.refusal.code for each in check(full, Edits.of(new), multiplier=1).rejected] == [
        "exception_quota"
    ]
    assert check(full, Edits.of(new, EXCEPTION._replace(limit=None)), multiplier=1).rejected == []


def test_a_user_group_lasts_when_it_is_emptied_and_a_product_group_does_not():
    emptied = book_with(Trader("AAAAA", "U1"), Product("P1", "G2"), book=book_with(DESK))
    assert doubts(emptied) == ["empty_group"]
    gone = book_with(DESK._replace(limit=None), book=emptied)
    assert (gone.participant("AAAAA").user_groups, set(gone.product_groups)) == ({"D1", "D2"}, {"G2"})


def test_a_product_without_a_kind_is_a_future():
    assert book_with().products["P1"].kind == "future"


@pytest.mark.parametrize(("cap", "found"), [(5, []), (4, ["void_exception"])])
def test_an_exception_is_void_only_above_the_cap(cap, found):
    assert doubts(book_with(EXCEPTION, Definition("clearer", "AAAAA", "G1", limit=cap))) == found


@pytest.mark.parametrize(("used", "found"), [(8, []), (9, ["quota"])])
def test_the_quota_is_doubted_from_90_per_cent(used, found):
    names = [f"X{number}" for number in range(used)]
    edits = [each for name in names for each in (Product(name, "G1"), EXCEPTION._replace(product=name))]
    assert doubts(book_with(*edits), multiplier=5) == found


@pytest.mark.parametrize(
    ("text", "pairs"),
    [
        ("u1 g2", {("U1", "P2")}),
        ("U p1", {("U1", "P1"), ("U10", "P1")}),
        ("d2 P1", {("U10", "P1")}),
        ("zz", set()),
    ],
)
def test_a_word_is_a_whole_name_or_else_the_start_of_one(text, pairs):
    assert {row[1:3] for row in Explorer(book_with()).rows(LimitFilter(text=text))} == pairs
