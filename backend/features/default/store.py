"""Loads and saves the default fund."""

import zlib
from base64 import b64decode, b64encode

from msgspec import json
from sqlalchemy import Text, cast, func, select

from backend.core.hooks import handles_heavy, has_many_items
from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.features.default import packed
from backend.features.default.checks import require_house
from backend.features.default.tables import default_fund
from domain.base import Model, Total
from domain.commands import Command
from domain.default.fund import Fund, Scenario
from domain.default.refunds import Recovery
from domain.default.series import Round, Series

TOPIC = "default_fund"
# A fund with more characters than this is stored compressed, and is worked on in a worker process.
_LARGE = 30_000
# A waterfall over more contributions than this, counted once for each round, is not run under the write lock.
_FEW_CONTRIBUTIONS = 100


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
    return session.cached(TOPIC, _read_fund)


def _read_fund(session: Session) -> StoredFund:
    row = session.row(select(default_fund))
    if row is None:
        return StoredFund()
    state = (
        json.decode(zlib.decompress(b64decode(row.state["packed"]))) if "packed" in row.state else row.state
    )
    return StoredFund(version=row.version, **state)


def fund_to_change(tx: Transaction) -> StoredFund:
    require_house(tx, "change the default fund")
    return load_fund(tx)


def save_fund(tx: Transaction, version: int, stored: StoredFund) -> None:
    """A staged handler cannot read it back."""
    if tx.is_preview:
        return
    state = stored.model_dump(mode="json", exclude={"version"})
    if len(text := json.encode(state)) > _LARGE:
        state = {"packed": b64encode(zlib.compress(text)).decode()}
    packed.upsert_under_lock(tx, default_fund, {"id": 1, "version": version, "state": state}, TOPIC)


def fund_is_large(session: Session) -> bool:
    return session.cached(TOPIC, _is_large)


def _is_large(session: Session) -> bool:
    # As text, because in a SQL_ASCII database JSON operators fail on a character beyond ASCII.
    text = cast(default_fund.c.state, Text)
    return bool(session.scalar(select(text.startswith('{"packed"') | (func.length(text) > _LARGE))))


def is_heavy_on_fund(session: Session, command: Command) -> bool:
    if has_many_items(session, command) or fund_is_large(session):
        return True
    series = load_fund(session).series
    return sum(len((each.fund or series.fund).contributions) for each in series.rounds) > _FEW_CONTRIBUTIONS


handles_fund = handles_heavy(when=is_heavy_on_fund)
