"""The exchange rates in a Prisma snapshot. Rates are never inverted or crossed from two others."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from decimal import Decimal

from domain.money import CENT
from formats.prisma.files import AccountRow, ComponentRow, PoolRow

_FLOAT_NOISE = Decimal("1e-9")

# The source and target currency, then as much of (clearer, member, account) as narrows it down.
Scope = tuple[str, ...]


class Rates:
    def __init__(
        self, accounts: list[AccountRow], pools: list[PoolRow], given: Mapping[tuple[str, str], Decimal]
    ) -> None:
        self._given = given
        self._pool_rates: dict[Scope, set[Decimal]] = defaultdict(set)
        self._pools: dict[Scope, set[str]] = defaultdict(set)
        self._borrowers: dict[tuple[str, str, Decimal], set[str]] = defaultdict(set)
        for pool in pools:
            if pool.adjusted_exchange_rate:
                key = (pool.margin_currency, pool.clr_rpt_currency, pool.clearer, pool.pool)
                self._pool_rates[key].add(pool.adjusted_exchange_rate)
        usable: dict[Scope, list[AccountRow]] = defaultdict(list)
        for row in accounts:
            self._pools[row.member, row.account, row.margin_currency].add(row.pool)
            self._pools[row.member, row.account].add(row.pool)
            self._pools[row.member,].add(row.pool)
            # Amounts below 1 are mostly rounding, and imply no usable rate.
            if abs(row.margin_req_in_margin_curr) >= 1:
                for scope in _scopes(row, row.margin_currency, row.clearing_currency):
                    usable[scope].append(row)
        self._implied = {scope: _agreed_rate(rows) for scope, rows in usable.items()}

    def find(self, row: ComponentRow, source: str, target: str) -> Decimal | None:
        if source == target:
            return Decimal(1)
        account, clearer, snapshot = _scopes(row, source, target)
        return (
            self._of_pool(row, source, target)
            or self._implied.get(account)
            or self._implied.get(clearer)
            or self._given.get((source, target))
            or self._borrow(row.clearer, snapshot)
        )

    def notes(self) -> Iterable[str]:
        for (source, target, rate), clearers in sorted(self._borrowers.items()):
            yield (
                f"the rows of {', '.join(sorted(clearers))} hold no rate from {source} to {target}; "
                f"used {round(rate, 9).normalize():f}, on which the snapshot's other account rows agree"
            )

    def _of_pool(self, row: ComponentRow, source: str, target: str) -> Decimal | None:
        pools = (
            self._pools.get((row.member, row.account, source))
            or self._pools.get((row.member, row.account))
            or self._pools[row.member,]
        )
        found = [self._pool_rates.get((source, target, row.clearer, pool), set()) for pool in pools]
        rates = set().union(*found)
        return rates.pop() if all(found) and len(rates) == 1 else None

    def _borrow(self, clearer: str, scope: Scope) -> Decimal | None:
        if rate := self._implied.get(scope):
            self._borrowers[scope[0], scope[1], rate].add(clearer)
        return rate


def _scopes(row: AccountRow | ComponentRow, source: str, target: str) -> tuple[Scope, Scope, Scope]:
    pair = (source, target)
    return (*pair, row.clearer, row.member, row.account), (*pair, row.clearer), pair


def _agreed_rate(rows: list[AccountRow]) -> Decimal | None:
    """The rate of the largest row, which is the most exact, if it explains all the others."""
    largest = max(rows, key=lambda row: abs(row.margin_req_in_margin_curr))
    rate = largest.margin_req_in_clr_curr / largest.margin_req_in_margin_curr
    agreed = all(
        abs(row.margin_req_in_margin_curr * rate - row.margin_req_in_clr_curr)
        <= CENT + abs(row.margin_req_in_clr_curr) * _FLOAT_NOISE
        for row in rows
    )
    return rate if agreed and rate > 0 else None
