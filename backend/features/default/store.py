"""Loads and saves the default fund."""

from sqlalchemy import select

from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.features.default.tables import default_fund
from domain.base import Model
from domain.default.fund import Fund, Scenario
from domain.errors import Forbidden

TOPIC = "default_fund"


class StoredFund(Model):
    version: int = 0
    fund: Fund = Fund()
    declared: Scenario | None = None


def require_house(session: Session, action: str) -> None:
    if not session.caller.is_house:
        raise Forbidden("house_only", f"Only the house may {action}.")


def load_fund(session: Session) -> StoredFund:
    row = session.row(select(default_fund))
    return StoredFund(version=row.version, **row.state) if row else StoredFund()


def save_fund(tx: Transaction, version: int, fund: Fund, declared: Scenario | None) -> None:
    state = StoredFund(fund=fund, declared=declared).model_dump(mode="json", exclude={"version"})
    tx.upsert(default_fund, [{"id": 1, "version": version, "state": state}])
    tx.touch(TOPIC)
