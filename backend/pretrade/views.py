"""Limits, orders, refusals and traders, as far as the caller sees them, the worst or newest first."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from sqlalchemy import (
    ColumnElement,
    Float,
    FromClause,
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
    union_all,
)

from backend.pretrade import bulk, store
from backend.pretrade.limits import maintainer, may_change
from backend.pretrade.tables import contracts, interval_limits, orders, refusals
from backend.registry import gives_notices
from backend.schema import from_microseconds
from backend.session import Party, Session
from domain.board import Notice
from domain.money import counted
from domain.pretrade.directory import as_seen_by_clearer
from domain.pretrade.limits import LimitType
from domain.pretrade.orders import COUNTERS
from domain.pretrade.readings import readings
from domain.pretrade.views import ContractView, LimitView, Listing, OrderView, Page, RefusalView

AnyRow = Row[*tuple[Any, ...]]


def limit_page(session: Session, listing: Listing) -> Page[LimitView]:
    both = union_all(*(_limit_headings(session, limit_type) for limit_type in store.TABLES)).subquery()
    blocked = case((both.c.blocked, "blocked"), else_="")
    which = _wanted(
        session, listing, both.c.member, [*both.c["member", "product", "party", "limit_type"], blocked]
    )
    sortable = {
        name: both.c[name] for name in ("member", "party", "product", "limit_type", "blocked", "used")
    }
    worst_first = [both.c.blocked.desc(), both.c.used.desc(), both.c.member, both.c.scope, both.c.limit_type]
    chosen = _window(
        session, select(both.c.limit_type, both.c.scope).where(which), listing, sortable, worst_first
    )
    rows = {
        (limit_type, row[0]): row
        for limit_type, table in store.TABLES.items()
        for row in bulk.select_among(session, table, "scope", {scope for _, scope in chosen})
    }
    parties = session.members()
    items = [
        _limit_view(session, limit_type, rows[limit_type, scope], parties) for limit_type, scope in chosen
    ]
    return Page[LimitView](items=items, total=_count(session, both, which))


def order_page(session: Session, listing: Listing) -> Page[OrderView]:
    words = orders.c["id", "member", "trader", "product", "contract", "side", "put_call", "kind"]
    which = _wanted(session, listing, orders.c.member, list(words))
    sortable = dict(orders.c.items()) | {"entered_at": orders.c.entered_ms}
    newest_first = [orders.c.entered_ms.desc(), orders.c.id.desc(), orders.c.member]
    items = [
        OrderView.model_validate(
            {name: None if value == "" else value for name, value in row._asdict().items()}
            | {"entered_at": from_microseconds(row.entered_ms * 1000)}
        )
        for row in _window(session, select(orders).where(which), listing, sortable, newest_first)
    ]
    return Page[OrderView](items=items, total=_count(session, orders, which))


def refusal_page(session: Session, listing: Listing) -> Page[RefusalView]:
    words = refusals.c["id", "member", "trader", "product", "action", "reason"]
    which = _wanted(session, listing, refusals.c.organisation, list(words))
    items = []
    # A TSL that is hidden from a CM must not show in the order of the rows either.
    hidden = and_(refusals.c.private, refusals.c.member != session.caller.organisation)
    limit = refusals.c.maximum if session.caller.is_house else case((hidden, None), else_=refusals.c.maximum)
    sortable = {each.name: each for each in (*words, refusals.c.actual)} | {
        "at": refusals.c.number,
        "limit": limit,
    }
    for row in _window(session, select(refusals).where(which), listing, sortable, [refusals.c.number.desc()]):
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
        case((most.is_(None), 0.0), (most == 0, 1.0), else_=cast(count, Float) / most)
        for count, most in pairs
    ]
    used = greatest(*shares, type_=Float)
    return case((table.c.window_ends_ms > now_ms, used), else_=0.0) if table is interval_limits else used


def _limit_headings(session: Session, limit_type: LimitType) -> Select[*tuple[Any, ...]]:
    """What both types of limit are filtered and sorted by."""
    table = store.TABLES[limit_type]
    return select(
        *table.c["scope", "member", "product", "blocked"],
        (table.c.subgroup + table.c.trader).label("party"),
        literal(limit_type).label("limit_type"),
        _used(session, table, store.milliseconds(session.now)).label("used"),
    )


def _limit_view(
    session: Session, limit_type: LimitType, row: bulk.Values, parties: Mapping[str, Party]
) -> LimitView:
    limit = store.limit_of(limit_type, row)
    scope, party = limit.scope, parties[limit.scope.member]
    where = {name: value or None for name, value in scope._asdict().items()}
    keeping = {"maintainer": maintainer(scope, party), "may_change": may_change(session.caller, scope, party)}
    state = readings(limit, store.milliseconds(session.now))
    return LimitView.model_validate(where | keeping | state | {"version": store.version_of(row)})


def _wanted(
    session: Session, listing: Listing, member: ColumnElement[str], searched: Sequence[ColumnElement[str]]
) -> ColumnElement[bool]:
    whose = member == session.member(listing.member).id if listing.member else session.in_view(member)
    words = set((listing.text or "").split())
    return and_(
        whose, *(or_(*(each.icontains(word, autoescape=True) for each in searched)) for word in words)
    )


def _window(
    session: Session,
    statement: Select[*tuple[Any, ...]],
    listing: Listing,
    sortable: Mapping[str, ColumnElement[Any]],
    natural: Sequence[ColumnElement[Any]],
) -> Sequence[AnyRow]:
    if (column := listing.sort_by(sortable)) is not None:
        statement = statement.order_by((column.desc() if listing.descending else column.asc()).nulls_last())
    return session.rows(statement.order_by(*natural).offset(listing.offset).limit(listing.limit))


def _count(session: Session, rows: FromClause, which: ColumnElement[bool]) -> int:
    return int(session.scalar(select(func.count()).select_from(rows).where(which)))
