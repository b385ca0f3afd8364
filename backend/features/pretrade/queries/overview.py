"""Refusals, overrides, deactivated contracts and the number of blocks, as far as the caller sees them."""

import json
from collections.abc import Iterator

from sqlalchemy import ColumnElement, Table, and_, case, func, or_, select, true

from backend.core.hooks import gives_notices
from backend.core.session import Session
from backend.db.schema import from_microseconds
from backend.features.pretrade.tables import book_limits, contracts, interval_limits, overrides, refusals
from backend.features.prices.queries import clock_ms
from domain.board import Notice
from domain.money import counted
from domain.pretrade.directory import as_seen_by_clearer
from domain.pretrade.overrides import OverrideView
from domain.pretrade.views import ContractView, Listing, Page, RefusalView


def refusal_page(session: Session, listing: Listing) -> Page[RefusalView]:
    searched = refusals.c["id", "member", "trader", "product", "action", "reason"]
    whose = refusals.c.organisation
    which = and_(
        whose == session.member(listing.member).id if listing.member else session.in_view(whose),
        *(
            or_(*(each.icontains(word, autoescape=True) for each in searched))
            for word in set((listing.text or "").split())
        ),
    )
    # A TSL that is hidden from a CM must not show in the order of the rows either.
    hidden = and_(refusals.c.private, refusals.c.member != session.caller.organisation)
    limit = refusals.c.maximum if session.caller.is_house else case((hidden, None), else_=refusals.c.maximum)
    by_name = {each.name: each for each in (*searched, refusals.c.actual)}
    sortable = by_name | {"at": refusals.c.number, "limit": limit}
    wanted = select(refusals).where(which).offset(listing.offset).limit(listing.limit)
    if (column := listing.sort_by(sortable)) is not None:
        wanted = wanted.order_by((column.desc() if listing.descending else column.asc()).nulls_last())
    items = []
    for row in session.rows(wanted.order_by(refusals.c.number.desc())):
        values = row._asdict() | {"at": from_microseconds(row.at_ms * 1000), "limit": row.maximum}
        values["facts"] = json.loads(row.facts or "{}")
        if row.private and not session.caller.sees(row.member, None):
            values |= as_seen_by_clearer(row.member, row.actual).fields()
        items.append(RefusalView.model_validate(values))
    return Page[RefusalView](items=items, total=_count(session, refusals, which))


def contract_views(session: Session) -> list[ContractView]:
    return [
        ContractView.model_validate(
            row._asdict() | {"contract": row.contract or None, "deactivated_at": row.at}
        )
        for row in session.rows(select(contracts).order_by(*contracts.primary_key))
    ]


def override_views(session: Session) -> list[OverrideView]:
    in_force = select(overrides).where(
        session.in_view(overrides.c.member), overrides.c.expires_ms > clock_ms(session)
    )
    return [
        OverrideView.model_validate(row._asdict() | {"expires_at": from_microseconds(row.expires_ms * 1000)})
        for row in session.rows(in_force.order_by(overrides.c.expires_ms))
    ]


@gives_notices
def blocks(session: Session) -> Iterator[Notice]:
    count = sum(
        _count(session, table, and_(table.c.blocked == true(), session.in_view(table.c.member)))
        for table in (interval_limits, book_limits)
    )
    if count:
        yield Notice(text=counted(count, "block"), command="pretrade")


def _count(session: Session, rows: Table, which: ColumnElement[bool]) -> int:
    return int(session.scalar(select(func.count()).select_from(rows).where(which)))
