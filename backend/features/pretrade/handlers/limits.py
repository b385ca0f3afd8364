"""Setting, importing and deleting interval and book limits."""

from collections.abc import Sequence

from sqlalchemy import and_

from backend.core.hooks import handles, reacts_to
from backend.core.session import Party
from backend.core.transaction import Transaction
from backend.features.pretrade import store
from backend.features.pretrade.deletion import recount
from backend.features.pretrade.violations import send_block_messages
from backend.features.tsl.journal import current_book
from domain.base import HOUSE
from domain.errors import Forbidden, Invalid, NotFound, Refusal, TooLarge
from domain.events import Event
from domain.identity import Caller
from domain.pretrade import events
from domain.pretrade.commands import (
    BookDefinition,
    Definition,
    DeleteBookLimit,
    DeleteIntervalLimit,
    ImportPretradeLimits,
    Scoped,
    SetBookLimit,
    SetIntervalLimit,
)
from domain.pretrade.limits import BookLimit, Limit, LimitType, Scope

MAX_CHANGES = 10_000
"""Each change is an event, and a stop would wait for all of them to be written."""

Stored = dict[Scope, store.Versioned]


def maintainer(scope: Scope, party: Party) -> str:
    """A member maintains its subgroups' and traders' limits. Its CM or the house limits the whole member."""
    return party.id if scope.part else party.clearer or HOUSE


def may_change(caller: Caller, scope: Scope, party: Party) -> bool:
    return caller.is_house or caller.organisation == maintainer(scope, party)


@handles
def set_interval_limit(tx: Transaction, command: SetIntervalLimit) -> None:
    _set_one(tx, command)


@handles
def set_book_limit(tx: Transaction, command: SetBookLimit) -> None:
    _set_one(tx, command)


@handles
def delete_interval_limit(tx: Transaction, command: DeleteIntervalLimit) -> None:
    _delete_one(tx, command)


@handles
def delete_book_limit(tx: Transaction, command: DeleteBookLimit) -> None:
    _delete_one(tx, command)


@handles
def import_pretrade_limits(tx: Transaction, command: ImportPretradeLimits) -> None:
    by_type: dict[LimitType, Sequence[Definition]] = {
        "interval": command.interval_limits,
        "book": command.book_limits,
    }
    stored = {limit_type: _stored(tx, limit_type, definitions) for limit_type, definitions in by_type.items()}
    given: list[Definition] = [*command.interval_limits, *command.book_limits]
    olds = {each.label: old[0] for each in given if (old := stored[each.limit_type].get(each.scope))}
    same = {each.label for each in given if each.label in olds and olds[each.label].values == each.values}
    if (changes := len(given) - len(same)) > MAX_CHANGES:
        message = f"An import may change {MAX_CHANGES:,} limits at most, not {changes:,}. Split the file."
        raise TooLarge("too_many_changes", message, limit=MAX_CHANGES, actual=changes)
    _check_all(tx, given, same)
    for limit_type, definitions in by_type.items():
        _set(tx, limit_type, [each for each in definitions if each.label not in same], stored[limit_type])
    counts = {"new": len(given) - len(olds), "changed": len(olds) - len(same), "unchanged": len(same)}
    tx.result = {**counts, "summary": ", ".join(f"{count:,} {word}" for word, count in counts.items()) + "."}


@reacts_to("clearer_left")
def drop_limits_of_old_clearer(tx: Transaction, event: Event) -> None:
    for limit_type, table in store.TABLES.items():
        whole = and_(table.c.member == event.member, table.c.subgroup == "", table.c.trader == "")
        for limit in store.limits_where(tx, limit_type, whole):
            _delete(tx, limit, "fell away with its clearer", event.audience)


def _set_one(tx: Transaction, definition: Definition) -> None:
    _check_authority(tx, definition.scope, tx.member(definition.member))
    _check_values(tx, definition)
    stored = _stored(tx, definition.limit_type, [definition])
    tx.check_version(stored[definition.scope][1] if stored else 0)
    _set(tx, definition.limit_type, [definition], stored)


def _delete_one(tx: Transaction, target: Scoped) -> None:
    _check_authority(tx, target.scope, tx.member(target.member))
    stored = _stored(tx, target.limit_type, [target])
    if not stored:
        raise NotFound("limit_not_found", f"There is no {target.limit_type} limit of {target.scope}.")
    limit, version = stored[target.scope]
    tx.check_version(version)
    _delete(tx, limit, "deleted")


def _stored(tx: Transaction, limit_type: LimitType, targets: Sequence[Scoped]) -> Stored:
    found = store.limits_at(tx, limit_type, [target.scope for target in targets])
    return {limit.scope: (limit, version) for limit, version in found}


def _set(tx: Transaction, limit_type: LimitType, definitions: Sequence[Definition], stored: Stored) -> None:
    olds = [stored[each.scope][0] if each.scope in stored else None for each in definitions]
    limits = [each.limit() for each in definitions]
    for limit, old in zip(limits, olds, strict=True):
        if isinstance(limit, BookLimit) and isinstance(old, BookLimit):
            limit.blocks = old.blocks
    recount(tx, [limit for limit in limits if isinstance(limit, BookLimit)])
    parties = {member: tx.member(member) for member in {limit.scope.member for limit in limits}}
    versions = []
    for limit, old in zip(limits, olds, strict=True):
        terms = f"set to {limit}" + (f"; was {old}" if old and old.values != limit.values else "")
        party = parties[limit.scope.member]
        audience = tuple(filter(None, (party.id, party.clearer)))
        versions.append(tx.emit(events.limit_changed(limit, terms, old, limit, audience)))
        _report_block(tx, limit, was_blocked=bool(old and old.blocked))
    store.save_limits(tx, limit_type, list(zip(limits, versions, strict=True)))


def _report_block(tx: Transaction, limit: Limit, *, was_blocked: bool) -> None:
    if was_blocked and not limit.blocked:
        tx.emit(events.lifted(limit, "the limit was set anew"))
    elif was_blocked:
        tx.warn(f"{limit.scope} stays blocked.")
    elif isinstance(limit, BookLimit) and limit.blocked:
        excess = limit.blocking()[0]
        tx.warn(f"This blocks {limit.scope} at once: {excess}.")
        tx.emit(events.lowered_into_block(limit, excess))
        send_block_messages(tx, limit.scope)


def _delete(tx: Transaction, limit: Limit, why: str, audience: tuple[str, ...] | None = None) -> None:
    store.delete_limit(tx, limit)
    tx.emit(events.limit_changed(limit, why, limit, None, audience))
    if limit.blocked:
        tx.emit(events.lifted(limit, "the limit is gone").model_copy(update={"audience": audience}))


def _check_authority(tx: Transaction, scope: Scope, party: Party) -> None:
    if not may_change(tx.caller, scope, party):
        keeper = maintainer(scope, party)
        hint = "" if scope.part or tx.caller.organisation != party.id else " Name a subgroup or a trader."
        message = f"Only {'the house' if keeper == HOUSE else keeper} sets limits for {scope.party}.{hint}"
        raise Forbidden("not_maintainer", message, field="member")


def _check_values(tx: Transaction, definition: Definition) -> None:
    book = current_book(tx)
    product = book.products.get(definition.product)
    traders = book.participant(definition.member).traders
    if product is None:
        raise Invalid("unknown_product", f"There is no product {definition.product}.", field="product")
    if definition.trader and definition.trader not in traders:
        raise Invalid(
            "unknown_trader", f"{definition.member} has no trader {definition.trader}.", field="trader"
        )
    if problem := definition.problem():
        raise Invalid("invalid_limit", f"{' '.join(problem)}.", field=problem[0])
    if definition.subgroup and all(trader.subgroup != definition.subgroup for trader in traders.values()):
        tx.warn(f"No trader of {definition.member} is in subgroup {definition.subgroup} yet.")
    if isinstance(definition, BookDefinition) and product.kind != "option" and definition.limits_vega:
        tx.warn(f"{definition.product} is a future, which counts nothing against a vega limit.")


def _check_all(tx: Transaction, definitions: Sequence[Definition], same: set[str]) -> None:
    """Raises one refusal that lists every invalid limit.

    Limits in `same` are unchanged and need no right, so that an export can be imported again.
    """
    parties, seen = tx.members(), set()
    refused: list[tuple[Definition, Refusal]] = []
    for each in definitions:
        try:
            party = parties.get(each.member) or tx.member(each.member)
            if each.label not in same:
                _check_authority(tx, each.scope, party)
                _check_values(tx, each)
            if each.label in seen:
                raise Invalid("invalid_limit", "It is given twice.", field="member")
            seen.add(each.label)
        except Refusal as refusal:
            refused.append((each, refusal))
    if refused:
        definition, first = min(refused, key=lambda each: (404, 403, 422).index(each[1].status))
        problems = [
            {"limit": each.label, "field": why.facts["field"], "cause": why.message} for each, why in refused
        ]
        more = f" {len(refused) - 1:,} more are refused too." if len(refused) > 1 else ""
        message = f"Nothing was imported because of {definition.label}. {first.message}{more}"
        raise type(first)(first.code, message, problems=problems)
