"""Reads and writes parts."""

from collections.abc import Collection, Iterator

from sqlalchemy import ColumnElement, func, insert, or_, select

from backend.core.session import Session
from backend.core.transaction import Transaction
from backend.features.flex.tables import parts, trade_counts
from domain.errors import NotFound
from domain.events import EventDraft
from domain.flex.parts import OPEN
from domain.flex.views import HeldPart, PartPage, PartQuery

_OLDEST_FIRST = select(parts.c.part).order_by(parts.c.made, parts.c.id)


def _in_view(session: Session) -> ColumnElement[bool]:
    return or_(session.in_view(parts.c.member), session.in_view(parts.c.given_up_to))


def _where(session: Session, *conditions: ColumnElement[bool]) -> list[HeldPart]:
    return [HeldPart.model_validate(row.part) for row in session.rows(_OLDEST_FIRST.where(*conditions))]


def find(session: Session, id: str, field: str = "part") -> HeldPart:
    for part in _where(session, parts.c.id == id, _in_view(session)):
        return part
    raise NotFound("part_not_found", f"The flexible trade {id} was not found.", field=field)


def of_trade(session: Session, trade: str, side: str) -> list[HeldPart]:
    return _where(session, parts.c.trade == trade, parts.c.side == side)


def other_side(session: Session, part: HeldPart) -> list[HeldPart]:
    return of_trade(session, part.trade, "sell" if part.side == "buy" else "buy")


def sold_in_series_of(session: Session, part: HeldPart) -> Iterator[HeldPart]:
    """The confirmed ones: first those of the part's own trade, and then the oldest."""
    yield from (each for each in other_side(session, part) if each.state == "confirmed")
    same = parts.c.series == part.series.name, parts.c.side == "sell", parts.c.trade != part.trade
    ids = select(parts.c.id).where(*same, parts.c.is_open).order_by(parts.c.made, parts.c.id)
    for row in session.rows(ids):
        yield from (each for each in _where(session, parts.c.id == row.id) if each.state == "confirmed")


def count_sold_in_series_of(session: Session, id: str) -> int:
    series = session.scalar(select(parts.c.series).where(parts.c.id == id))
    sold = select(func.count()).where(parts.c.series == series, parts.c.side == "sell", parts.c.is_open)
    return int(session.scalar(sold))


def count_held_by(session: Session, members: Collection[str]) -> int:
    """Their open parts, whatever the caller may see."""
    held = parts.c.member.in_(members), parts.c.is_open, parts.c.expiry >= session.head.business_day
    return int(session.scalar(select(func.count()).where(*held)))


def listed(session: Session, query: PartQuery) -> PartPage:
    today, conditions = session.head.business_day, [_in_view(session)]
    if query.member:
        conditions.append(parts.c.member == session.member(query.member).id)
    if not query.all:
        conditions.append(or_(parts.c.is_open & (parts.c.expiry >= today), parts.c.changed_on == today))
    rows = session.rows(_OLDEST_FIRST.where(*conditions).offset(query.offset).limit(query.limit))
    return PartPage(
        items=[HeldPart.model_validate(row.part).on(today) for row in rows],
        total=session.scalar(select(func.count()).select_from(parts).where(*conditions)),
    )


def new_trade_id(tx: Transaction, buyer: str) -> str:
    count = (tx.scalar(select(trade_counts.c["count"]).where(trade_counts.c.member == buyer)) or 0) + 1
    tx.upsert(trade_counts, [{"member": buyer, "count": count}])
    return f"{buyer}-{count}"


def save(tx: Transaction, part: HeldPart, what: str, text: str, *, is_new: bool = False) -> None:
    """With an event `flex_WHAT` for the holder and its CM."""
    after = part.model_dump(mode="json", exclude={"version"})
    version = tx.emit(
        EventDraft(type=f"flex_{what}", text=f"{part.id}: {text}", member=part.member, after=after)
    )
    row = {
        "member": part.member,
        "given_up_to": part.given_up_to if part.state in OPEN else None,
        "is_open": part.state in OPEN,
        "changed_on": tx.head.business_day,
        "part": after | {"version": version},
    }
    if is_new:
        fixed = {"id": part.id, "trade": part.trade, "series": part.series.name, "side": part.side}
        tx.execute(insert(parts), [row | fixed | {"made": version, "expiry": part.expiry}])
    else:
        tx.execute(parts.update().where(parts.c.id == part.id).values(row))
