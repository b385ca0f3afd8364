"""The traders and products that a filter names."""

from collections.abc import Collection, Sequence

from domain.tsl.book import ANY_TRADER, Book
from domain.tsl.edits import Trader
from domain.tsl.matrix import Axes, Numbers, numbers
from domain.tsl.queries import Place


def chosen(axes: Axes, place: Place, roster: Book) -> tuple[Numbers, Numbers]:
    """Their indexes on the axes. A client's cap matches the name of any of its traders in `roster`."""

    def users(trader: Trader) -> Collection[str]:
        return roster.participant(trader.participant).traders if trader.user == ANY_TRADER else (trader.user,)

    participant, user, user_group = place.participant, place.user, place.user_group
    traders = {
        index
        for index, trader in enumerate(axes.traders)
        if participant in (None, trader.participant)
        and user_group in (None, trader.user_group)
        and (user is None or user in users(trader))
    }
    products = {
        index
        for index, each in enumerate(axes.products)
        if place.product in (None, each.product) and place.product_group in (None, each.product_group)
    }
    if words := place.text.casefold().split():
        of_traders = _by_name([(each.participant, each.user_group, *users(each)) for each in axes.traders])
        of_products = _by_name([each[:2] for each in axes.products])
        for word in words:
            if word in of_traders or word in of_products:
                named = of_traders.get(word), of_products.get(word)
            else:
                named = _starting(word, of_traders), _starting(word, of_products)
            if named[0]:
                traders &= named[0]
            else:
                products &= named[1] or set()
    return numbers(sorted(traders)), numbers(sorted(products))


def _by_name(names: Sequence[Sequence[str | None]]) -> dict[str, set[int]]:
    places: dict[str, set[int]] = {}
    for index, own in enumerate(names):
        for name in filter(None, own):
            places.setdefault(name.casefold(), set()).add(index)
    return places


def _starting(word: str, places: dict[str, set[int]]) -> set[int]:
    return set().union(*(found for name, found in places.items() if name.startswith(word)))
