"""The sparse calculations agree with a naive one that visits every trader, product and type."""

from collections import Counter
from itertools import product as combinations
from unittest.mock import patch

from hypothesis import given, settings
from hypothesis import strategies as st

from domain.tsl.book import Book
from domain.tsl.checks import check
from domain.tsl.conversion import convert
from domain.tsl.difference import Difference
from domain.tsl.edits import LAYERS, TSL_TYPES, Capacity, Definition, Edits, OldLimit, Product, Trader
from domain.tsl.explorer import Explorer
from domain.tsl.old_regime import Comparison, OldRegime
from domain.tsl.queries import DifferenceQuery, LimitQuery, LineQuery
from domain.tsl.review import review
from domain.tsl.views import CHANGE_KINDS, GAP_KINDS

MEMBERS, USERS, DESKS = ["AAAAA", "BBBBB"], ["U1", "U2", "U3"], ["D1", "D2"]
PRODUCTS, GROUPS, VALUES = ["P1", "P2", "P3", "P4"], ["G1", "G2"], [None, 0, 5, 7, 9]
INFINITY = float("inf")

quick = settings(max_examples=80, derandomize=True, deadline=None, database=None)
randoms = st.randoms(use_true_random=True)


def random_edits(random, share):
    def some(items, part=share):
        return [item for item in items if random.random() < part]

    places = [
        *(("exchange", None, group, None, None, None) for group in GROUPS),
        *(("clearer", m, g, None, None, None) for m, g in combinations(MEMBERS, GROUPS)),
        *(("participant", m, g, d, None, None) for m, g, d in combinations(MEMBERS, GROUPS, DESKS)),
        *some(
            [("participant", m, None, None, u, p) for m, u, p in combinations(MEMBERS, USERS, PRODUCTS)], 0.4
        ),
    ]
    return Edits(
        [Product(name, random.choice(GROUPS)) for name in some(PRODUCTS)],
        [Trader(*who, random.choice([None, *DESKS])) for who in some(combinations(MEMBERS, USERS))],
        [Capacity(*place, random.random() < 0.7) for place in some(combinations(MEMBERS, PRODUCTS))],
        [
            Definition(*at, kind, random.choice(VALUES))
            for at, kind in some(combinations(places, TSL_TYPES), share / 2)
        ],
    )


class Naive:
    """Keeps the accepted edits as they are, and follows the rules to the letter."""

    def __init__(self, *history):
        self.groups = {e.product: e.product_group for edits in history for e in edits.products}
        self.desks = {e[:2]: e.user_group for edits in history for e in edits.users}
        self.assigned = {e[:2]: e.assigned for edits in history for e in edits.capacity}
        self.defined = {e[:7]: e.limit for edits in history for e in edits.limits}
        self.limits = {
            (*who, product, kind): self.decide(*who, product, kind)
            for who, product, kind in combinations(sorted(self.desks), sorted(self.groups), TSL_TYPES)
        }

    def decide(self, member, user, product, kind):
        if not self.assigned.get((member, product), True):
            return 0, "capacity"
        group, desk = self.groups[product], self.desks[member, user]
        own = self.defined.get(("participant", member, None, None, user, product, kind)), "exception"
        if own[0] is None:
            own = self.defined.get(("participant", member, group, desk, None, None, kind)), "user_group"
        best = None, "none"
        for value, layer in [
            (self.defined.get(("exchange", None, group, None, None, None, kind)), "exchange"),
            (self.defined.get(("clearer", member, group, None, None, None, kind)), "clearer"),
            own,
        ]:
            if value is not None and (best[0] is None or value < best[0]):
                best = value, layer
        return best

    def in_place(self, key, query):
        member, user, product, kind = key
        actual = member, user, self.desks[member, user], product, self.groups[product], kind
        asked = (
            query.participant,
            query.user,
            query.user_group,
            query.product,
            query.product_group,
            query.tsl_type,
        )
        return all(wish in (None, value) for wish, value in zip(asked, actual, strict=True))

    def passes(self, key, query):
        limit, layer = self.limits[key]
        return (
            self.in_place(key, query)
            and layer in (query.decided_by or LAYERS)
            and query.blocked in (None, limit == 0)
            and query.unlimited in (None, limit is None)
            and (query.min_limit or 0)
            <= size(limit)
            <= (INFINITY if query.max_limit is None else query.max_limit)
        )

    def ordered(self, keys, query):
        if query.by == "product":
            keys = sorted(keys, key=lambda key: key[2])
        sign = {"id": 0, "limit": 1, "-limit": -1}[query.sort]
        return sorted(keys, key=lambda key: sign and sign * size(self.limits[key][0]))


def size(limit):
    return INFINITY if limit is None else limit


def random_book(random):
    checked = check(Book(), random_edits(random, random.choice([0.3, 0.9, 1])))
    return checked.after, checked.changes


def random_fields(random, **choices):
    choices |= {"participant": MEMBERS, "user": USERS, "user_group": DESKS, "product": PRODUCTS}
    choices |= {"product_group": GROUPS, "tsl_type": TSL_TYPES}
    return {name: random.choice(values) for name, values in choices.items() if random.random() < 0.15}


def random_filter(random):
    flags, bounds = [True, False], [0, 5, 8]
    fields = random_fields(
        random,
        decided_by=[random.sample(LAYERS, 2)],
        blocked=flags,
        unlimited=flags,
        min_limit=bounds,
        max_limit=bounds,
    )
    return fields | {
        "by": random.choice(["trader", "product"]),
        "sort": random.choice(["id", "limit", "-limit"]),
    }


def kind_of_change(old, new):
    return "unlimited" if new is None else "blocked" if new == 0 else "rise" if new > size(old) else "fall"


@quick
@given(randoms)
def test_lookups(random):
    book, edits = random_book(random)
    for key, (limit, layer) in Naive(edits).limits.items():
        assert (book.limit(*key), book.decide(*key)) == (limit, (limit, layer))


@quick
@given(randoms)
def test_filters_sorts_and_windows(random):
    book, edits = random_book(random)
    naive, explorer = Naive(edits), Explorer(book)
    for _ in range(4):
        query = LimitQuery(**random_filter(random))
        keys = naive.ordered([key for key in naive.limits if naive.passes(key, query)], query)
        expected = [(*key, *naive.limits[key]) for key in keys]
        assert (list(explorer.rows(query)), explorer.count(query)) == (expected, len(expected))
        offset, limit = random.randint(0, len(keys) + 1), random.randint(0, 9)
        assert list(explorer.rows(query, offset, limit)) == expected[offset : offset + limit]


@quick
@given(randoms)
def test_lines_and_finding_one(random):
    book, edits = random_book(random)
    naive, explorer = Naive(edits), Explorer(book)
    query = LineQuery(**random_filter(random), sort_type=random.choice(TSL_TYPES))
    listed = {key[:3]: None for key in naive.limits if naive.passes(key, query)}
    expected = [key[:3] for key in naive.ordered([(*line, query.sort_type) for line in listed], query)]
    assert [(line.participant, line.user, line.product) for line in explorer.lines(query).items] == expected
    for line in random.sample(sorted(naive.limits), min(3, len(naive.limits))):
        page = explorer.lines(query.model_copy(update={"find": line[:3], "limit": 2}))
        assert page.found == (expected.index(line[:3]) if line[:3] in listed else None)
        assert page.found is None or page.offset <= page.found < page.offset + len(page.items)


@quick
@given(randoms)
def test_draft_differences(random):
    book, edits = random_book(random)
    draft = check(book, random_edits(random, random.choice([0.05, 0.4])))
    before, after = Naive(edits), Naive(edits, draft.changes)
    pairs = {key: (before.limits.get(key, (0, None)), new) for key, new in after.limits.items()}
    expected = [
        (kind_of_change(old[0], new[0]), *key, old[0], new[0], old[1], new[1])
        for key, (old, new) in pairs.items()
        if old[0] != new[0]
    ]
    expected.sort(key=lambda row: CHANGE_KINDS.index(row[0]))
    difference = Difference(book, draft.after)
    assert +Counter(difference.counts) == Counter(row[0] for row in expected)
    with patch("domain.tsl.difference.EXCEPTIONS_A_SHARE", 1):
        assert Difference(book, draft.after).counts == difference.counts
    for query in DifferenceQuery(), DifferenceQuery(**random_fields(random, change=CHANGE_KINDS)):
        wanted = [
            row for row in expected if after.in_place(row[1:5], query) and query.change in (None, row[0])
        ]
        assert [tuple(row.model_dump().values()) for row in difference.page(query).items] == wanted


@quick
@given(randoms)
def test_the_review_finds_exactly_the_traders_with_unlimited_orders(random):
    book, edits = random_book(random)
    naive, expected = Naive(edits), {}
    for who in naive.desks:
        open_ = [
            limit is None for key, (limit, by) in naive.limits.items() if key[:2] == who and by != "capacity"
        ]
        if any(open_):
            expected[who] = "no_limit" if all(open_) else "partly_unlimited"
    found = {
        each[1:3]: each.kind for each in review(book, 150) if each.kind in ("no_limit", "partly_unlimited")
    }
    assert found == expected


def random_old_regime(random, book):
    """The regime, and its effective limits worked out naively. None is a blank."""
    groups = {product: random.choice(["A1", "A2"]) for product in book.products}
    places = [(group, None) for group in sorted(set(groups.values()))] + [
        (None, product) for product in groups
    ]
    values = {
        (name, user, *place, kind): random.choice([*VALUES, 6, 8])
        for name, own in sorted(book.participants.items())
        for user, place, kind in combinations([None, *own.traders], places, TSL_TYPES)
        if random.random() < (0.9 if place[0] else 0.2)
    }

    def value(name, user, product, kind):
        return values.get(
            (name, user, None, product, kind), values.get((name, user, groups[product], None, kind))
        )

    limits = {}
    for name in sorted({key[0] for key in values}):
        for user, product, kind in combinations(
            sorted(book.participant(name).traders), sorted(groups), TSL_TYPES
        ):
            both = value(name, None, product, kind), value(name, user, product, kind)
            limits[name, user, product, kind] = None if None in both else min(both)
    return OldRegime([OldLimit(*key, limit) for key, limit in values.items()], groups), limits


@quick
@given(randoms)
def test_the_comparison_with_the_older_regime(random):
    book, edits = random_book(random)
    (old, limits), naive = random_old_regime(random, book), Naive(edits)
    expected = [
        ("blank_now_allowed" if was is None else kind_of_change(was, now), *key, was or 0, now)
        for key, was in limits.items()
        if (now := naive.limits[key][0]) != (was or 0)
    ]
    expected.sort(key=lambda row: GAP_KINDS.index(row[0]))
    assert [(*gap[:6], gap.new_limit) for gap in Comparison(old, book)] == expected


@quick
@given(randoms)
def test_a_conversion_loses_only_what_a_cap_or_the_quota_forbids(random):
    book, _ = random_book(random)
    old, limits = random_old_regime(random, book)
    roomy = convert(old, book, 150, add_groups=random.random() < 0.5)
    assert {gap.new_decided_by for gap in Comparison(old, roomy)} <= {"exchange", "clearer", "capacity"}
    tight = convert(old, book, 1, add_groups=True)
    for key, was in limits.items():
        assert max(size(roomy.limit(*key)), size(tight.limit(*key))) <= (was or 0)
        assert len(tight.participant(key[0]).exceptions) <= tight.participant(key[0]).quota(1)
