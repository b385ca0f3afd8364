from random import Random

from backend.demo import cast, large, shift, tsl
from domain.tsl.book import Book
from domain.tsl.checks import check


def checked(make, firms):
    """Seeds skip the checks, so they are made here."""
    edits = make({member: clearer for member, _, clearer, _ in cast.FIRMS + firms}, Random(1))
    result = check(Book().edited(tsl.CAST), edits, multiplier=150)
    assert (result.rejected, len(result.changes)) == ([], len(edits))
    return result.after


def test_the_shift_shows_an_exception_below_and_one_above_the_cap():
    book = checked(tsl.crowd_edits, shift.CROWD)
    places = [("TRD001", "FDAX"), ("TRD001", "FESX"), ("TRD002", "FESX"), ("TRD002", "FSMI")]
    assert [book.limit("NOVLO", *place, "on_book") for place in places] == [7_000, 7_500, 8_000, 0]


def test_large_has_its_stated_size():
    book = checked(tsl.large_edits, large.FIRMS)
    traders = sum(len(own.traders) for own in book.participants.values())
    assert (traders, len(book.products), len(list(book.definitions()))) == (5_000, 3_000, 100_000)
