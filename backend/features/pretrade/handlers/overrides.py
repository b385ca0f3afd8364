"""Granting an override, and its end if it is not used."""

from datetime import timedelta

from sqlalchemy import ColumnElement, delete, insert, or_, select

from backend.core.backend import Backend
from backend.core.hooks import handles, periodic_job, reacts_to
from backend.core.transaction import Transaction
from backend.features.pretrade import store
from backend.features.pretrade.directory import OVERRIDES
from backend.features.pretrade.handlers.known import check_trader, known_product
from backend.features.pretrade.tables import order_limits, overrides
from backend.features.prices.queries import clock_ms
from domain.errors import Invalid
from domain.events import Event, EventDraft, Severity
from domain.pretrade.actions import MAX_QUANTITY
from domain.pretrade.order_limits import OrderLimit, maintainer
from domain.pretrade.overrides import MAX_MINUTES, GrantOverride


@handles
def grant_override(tx: Transaction, command: GrantOverride) -> None:
    party, by = tx.member(command.member), tx.caller.organisation
    check_trader(tx, party.id, command.trader)
    known_product(tx, command.product)
    for field, most in (("quantity", MAX_QUANTITY), ("minutes", MAX_MINUTES)):
        if not 1 <= (given := getattr(command, field)) <= most:
            message = f"{field} must be from 1 to {most:,}."
            raise Invalid("invalid_override", message, field=field, limit=most, actual=given)
    _warn_of_other_limits(tx, command, party.clearer)
    about = command.model_dump(include={"member", "trader", "product", "side", "quantity", "reason"})
    event = EventDraft(
        type="override_granted",
        text=f"Override for {command.terms}: {command.reason}",
        severity=Severity.WARNING,
        member=party.id,
        detail=about | {"by": by, "minutes": command.minutes},
    )
    expires_ms = clock_ms(tx) + timedelta(minutes=command.minutes) // timedelta(milliseconds=1)
    tx.result["override"] = id = tx.emit(event)
    tx.execute(insert(overrides), [about | {"id": id, "granted_by": by, "expires_ms": expires_ms}])
    tx.touch(OVERRIDES)


@periodic_job
def log_lapsed_overrides(backend: Backend) -> None:
    """The gate ignores an override from its last moment on, whether or not this has run."""
    with backend.reading() as session:
        now_ms = clock_ms(session)
        # The second case is a clock that has been set back.
        lapsed = or_(
            overrides.c.expires_ms <= now_ms, overrides.c.expires_ms > now_ms + (MAX_MINUTES + 1) * 60_000
        )
        if session.row(select(overrides).where(lapsed)) is None:
            return
    with backend.writing(urgent=False) as tx:
        _drop(tx, lapsed, "lapsed unused")


@reacts_to("clearer_left")
def drop_overrides_of_old_clearer(tx: Transaction, event: Event) -> None:
    granted = (overrides.c.member == event.member) & (
        overrides.c.granted_by == (event.before or {})["clearer"]
    )
    _drop(tx, granted, "fell away with its clearer", event.audience)


def _drop(
    tx: Transaction, which: ColumnElement[bool], why: str, audience: tuple[str, ...] | None = None
) -> None:
    for row in tx.rows(select(overrides).where(which).order_by(overrides.c.id)):
        text, detail = (
            f"Override {row.id} for trader {row.trader} in {row.product} {why}",
            {"override": row.id},
        )
        tx.emit(
            EventDraft(type="override_lapsed", text=text, member=row.member, detail=detail, audience=audience)
        )
        tx.execute(delete(overrides).where(overrides.c.id == row.id))
        tx.touch(OVERRIDES)


def _warn_of_other_limits(tx: Transaction, command: GrantOverride, clearer: str | None) -> None:
    own = order_limits.c.member == command.member, order_limits.c.product == command.product
    rows = tx.rows(select(order_limits).where(*own, order_limits.c.trader.in_(["", command.trader])))
    limits = [
        each for each, _ in (store.limit_of("order", row) for row in rows) if isinstance(each, OrderLimit)
    ]
    others = [each for each in limits if tx.caller.organisation not in each.may_be_lifted_by(clearer)]
    for limit in others:
        keeper = maintainer(limit.scope, clearer)
        tx.warn(f"It does not lift the order limit of {limit.scope}, which {keeper} keeps.")
    if len(others) == len(limits):
        tx.warn(f"{tx.caller.organisation} has set no order limit for this trader in {command.product}.")
