"""Loads and saves the default fund."""

from sqlalchemy import Text, cast, func, select

from backend.core.hooks import handles_heavy, has_many_items
from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.features.default.checks import require_house
from backend.features.default.tables import default_fund
from domain.base import Model, Total
from domain.default.fund import Fund, Scenario
from domain.default.refunds import Recovery
from domain.default.series import Round, Series

TOPIC = "default_fund"
# A stored fund with more characters than this is worked on in a worker process.
_LARGE = 30_000


class StoredFund(Model):
    version: int = 0
    fund: Fund = Fund()
    # The last round, and those before it.
    declared: Scenario | None = None
    earlier: list[Round] = []
    recoveries: list[Recovery] = []
    penalty_percent: Total | None = None

    @property
    def series(self) -> Series:
        return Series(self.fund, self.declared or Scenario(), self.earlier)

    def with_series(self, series: Series) -> "StoredFund":
        declared = None if series.scenario == Scenario() else series.scenario
        changes = {"fund": series.fund, "declared": declared, "earlier": list(series.earlier)}
        return self.model_copy(update=changes)


def load_fund(session: Session) -> StoredFund:
    row = session.row(select(default_fund))
    return StoredFund(version=row.version, **row.state) if row else StoredFund()


def fund_to_change(tx: Transaction) -> StoredFund:
    require_house(tx, "change the default fund")
    return load_fund(tx)


def save_fund(tx: Transaction, version: int, stored: StoredFund) -> None:
    state = stored.model_dump(mode="json", exclude={"version"})
    tx.upsert(default_fund, [{"id": 1, "version": version, "state": state}])
    tx.touch(TOPIC)


def fund_is_large(session: Session) -> bool:
    return bool((session.scalar(select(func.length(cast(default_fund.c.state, Text)))) or 0) > _LARGE)


handles_fund = handles_heavy(
    when=lambda session, command: has_many_items(session, command) or fund_is_large(session)
)
