from collections import Counter

from hypothesis import given, settings
from hypothesis import strategies as st

from domain.fx.attribution import Holding, attribute
from domain.fx.book import Account, close_out
from domain.fx.market import Side, Tier

quick = settings(max_examples=70, derandomize=True, deadline=None)
books = st.dictionaries(
    st.text("ABCDEF", min_size=1, max_size=2), st.tuples(st.sampled_from(list(Tier)), st.integers(-40, 40))
).map(lambda rows: [Holding(account, *row) for account, row in rows.items()])
draws = st.tuples(books, st.sampled_from(list(Side)), st.integers(0, 200), st.integers(0, 2**40))


def test_tiers_are_used_up_in_order_and_only_the_opposite_side_loses():
    book = [
        Holding("PORT", Tier.PORTING, -50),
        Holding("C1", Tier.CLIENT, -30),
        Holding("C2", Tier.CLIENT, -10),
        Holding("OWN", Tier.OWN, -5),
        Holding("LP", Tier.LIQUIDITY_PROVIDER, -7),
        Holding("LONG", Tier.LIQUIDITY_PROVIDER, 99),
    ]
    assert attribute(book, Side.LONG, 32, seed=1) == ({"LP": 7, "OWN": 5, "C1": 15, "C2": 5}, 0)
    assert attribute(book, Side.SHORT, 100, seed=1) == ({"LONG": 99}, 1)


def test_a_recorded_seed_gives_the_same_draw_for_good():
    # By `printf 42:A | sha256sum` and so on, these have the lowest lots.
    book = [Holding(account, Tier.OWN, -1) for account in "ABCDEF"]
    assert list(attribute(book, Side.LONG, 2, seed=42).terminated) == ["A", "B"]


def test_every_account_has_the_same_chance_in_the_draw():
    book = [Holding(account, Tier.OWN, -size) for account, size in zip("ABC", (1, 2, 3), strict=True)]
    wins = Counter(
        account for seed in range(900) for account in attribute(book, Side.LONG, 1, seed).terminated
    )
    assert all(250 < wins[account] < 350 for account in "ABC")


@quick
@given(draws)
def test_each_account_loses_its_share_or_one_more_and_never_more_than_it_has(draw):
    book, side, quantity, seed = draw
    terminated, unattributed = attribute(book, side, quantity, seed)
    assert sum(terminated.values()) + unattributed == quantity
    for tier in Tier:
        sizes = {each.account: max(0, -side.sign * each.position) for each in book if each.tier is tier}
        taken = min(quantity, sum(sizes.values()))
        assert sum(terminated.get(account, 0) for account in sizes) == taken
        for account, size in sizes.items():
            share = taken * size // (sum(sizes.values()) or 1)
            assert share <= terminated.get(account, 0) <= min(share + 1, size)
        quantity -= taken


@quick
@given(draws, st.randoms())
def test_the_order_of_rows_changes_nothing(draw, random):
    book, *rest = draw
    shuffled = attribute(random.sample(book, len(book)), *rest)
    assert list(shuffled.terminated.items()) == list(attribute(book, *rest).terminated.items())


@quick
@given(books, st.integers(0, 99))
def test_a_close_out_ends_as_many_longs_as_shorts_and_leaves_only_the_unattributed(book, seed):
    accounts = {each.account: Account(each.account[0], *each) for each in book}
    result = close_out(accounts.values(), lambda each: each.member == "A", None, seed)
    left = {name: each.position for name, each in accounts.items()}
    for each in result.terminated:
        assert 0 < each.position / left[each.account] <= 1
        left[each.account] -= each.position
    assert sum(each.position for each in result.terminated) == 0
    assert sum(abs(position) for name, position in left.items() if name[0] == "A") == result.unattributed
