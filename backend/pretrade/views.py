"""Limits, orders, refusals and traders, as far as the caller sees them, the worst or newest first."""

from collections.abc import Iterator, Sequence
from typing import Any

from sqlalchemy import (
    ColumnElement,
    Float,
    Row,
    Select,
    Table,
    and_,
    case,
    cast,
    func,
    literal,
    or_,
    select,
    true,
)

from backend.pretrade import store
from backend.pretrade.limits import maintainer, may_change
from backend.pretrade.tables import contracts, interval_limits, orders, refusals
from backend.registry import gives_notices
from backend.schema import from_microseconds
from backend.session import Party, Session
from domain.board import Notice
from domain.money import counted
from domain.pretrade.directory import as_seen_by_clearer
from domain.pretrade.limits import Limit, LimitType
from domain.pretrade.orders import COUNTERS
from domain.pretrade.readings import readings
from domain.pretrade.views import ContractView, LimitView, Listing, OrderView, Page, RefusalView

AnyRow = Row[*tuple[Any, ...]]


def limit_page(session: Session, listing: Listing) -> Page[LimitView]:
    now_ms = store.milliseconds(session.now)
    ranked: list[tuple[LimitType, AnyRow]] = []
    total = 0
    for limit_type, table in store.TABLES.items():
        used = _used(session, table, now_ms)
        words: list[Any] = [*table.c["member", "product", "subgroup", "trader"], literal(limit_type)]
        which = _wanted(
            session, listing, table.c.member, [*words, case((table.c.blocked, "blocked"), else_="")]
        )
        worst_first = (
            select(table, used.label("rank"))
            .where(which)
            .order_by(table.c.blocked.desc(), used.desc(), table.c.scope)
        )
        ranked += [
            (limit_type, row) for row in session.rows(worst_first.limit(listing.offset + listing.limit))
        ]
        total += _count(session, table, which)
    ranked.sort(key=lambda each: (not each[1].blocked, -each[1].rank, each[1].scope))
    parties = session.members()
    items = [
        _limit_view(session, store.limit_of(limit_type, row), row.version, parties[row.member])
        for limit_type, row in ranked[listing.offset :][: listing.limit]
    ]
    return Page[LimitView](items=items, total=total)


def order_page(session: Session, listing: Listing) -> Page[OrderView]:
    words = orders.c["id", "member", "trader", "product", "contract", "side", "put_call", "kind"]
    which = _wanted(session, listing, orders.c.member, list(words))
    newest_first = (
        select(orders).where(which).order_by(orders.c.entered_ms.desc(), orders.c.id.desc(), orders.c.member)
    )
    items = [
        OrderView.model_validate(
            {name: None if value == "" else value for name, value in row._asdict().items()}
            | {"entered_at": from_microseconds(row.entered_ms * 1000)}
        )
        for row in _window(session, newest_first, listing)
    ]
    return Page[OrderView](items=items, total=_count(session, orders, which))


def refusal_page(session: Session, listing: Listing) -> Page[RefusalView]:
    words = refusals.c["id", "member", "trader", "product", "action", "reason"]
    which = _wanted(session, listing, refusals.c.organisation, list(words))
    items = []
    for row in _window(session, select(refusals).where(which).order_by(refusals.c.number.desc()), listing):
        values = row._asdict() | {"at": from_microseconds(row.at_ms * 1000), "limit": row.maximum}
        if row.private and not session.caller.sees(row.member, None):
            values |= vars(as_seen_by_clearer(row.member, row.actual))
        items.append(RefusalView.model_validate(values))
    return Page[RefusalView](items=items, total=_count(session, refusals, which))


def contract_views(session: Session) -> list[ContractView]:
    return [
        ContractView.model_validate(
            row._asdict() | {"contract": row.contract or None, "deactivated_at": row.at}
        )
        for row in session.rows(select(contracts).order_by(*contracts.primary_key))
    ]


@gives_notices
def blocks(session: Session) -> Iterator[Notice]:
    count = sum(
        _count(session, table, and_(table.c.blocked == true(), session.in_view(table.c.member)))
        for table in store.TABLES.values()
    )
    if count:
        yield Notice(text=counted(count, "block"), command="pretrade")


def _used(session: Session, table: Table, now_ms: int) -> ColumnElement[float]:
    """The share of its maximum that a limit's fullest counter has reached."""
    greatest = func.max if session.desk.database.is_sqlite else func.greatest
    if table is interval_limits:
        pairs = [(table.c[name], table.c[f"max_{name}"]) for name in ("transactions", "lots")]
    else:
        pairs = [(table.c[f"working_{name}"], table.c[name]) for name in COUNTERS]
    shares = [
        case((most.is_(None), 0.0), else_=cast(count, Float) / greatest(most, 1)) for count, most in pairs
    ]
    used = greatest(*shares, type_=Float)
    return case((table.c.window_ends_ms > now_ms, used), else_=0.0) if table is interval_limits else used


def _limit_view(session: Session, limit: Limit, version: int, party: Party) -> LimitView:
    scope = limit.scope
    where = {name: value or None for name, value in scope._asdict().items()}
    keeping = {"maintainer": maintainer(scope, party), "may_change": may_change(session.caller, scope, party)}
    state = readings(limit, store.milliseconds(session.now))
    return LimitView.model_validate(where | keeping | state | {"version": version})


def _wanted(
    session: Session, listing: Listing, member: ColumnElement[str], searched: Sequence[ColumnElement[str]]
) -> ColumnElement[bool]:
    whose = member == session.member(listing.member).id if listing.member else session.in_view(member)
    words = set((listing.text or "").split())
    return and_(
        whose, *(or_(*(each.icontains(word, autoescape=True) for each in searched)) for word in words)
    )


def _window(session: Session, statement: Select[*tuple[Any, ...]], listing: Listing) -> Sequence[AnyRow]:
    return session.rows(statement.offset(listing.offset).limit(listing.limit))


def _count(session: Session, table: Table, which: ColumnElement[bool]) -> int:
    return int(session.scalar(select(func.count()).select_from(table).where(which)))
