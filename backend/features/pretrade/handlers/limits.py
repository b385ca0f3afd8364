"""Setting, importing and deleting interval, book and order limits."""

from collections.abc import Sequence
from functools import partial

from sqlalchemy import and_

from backend.core.hooks import handles, handles_heavy, reacts_to
from backend.core.session import Party
from backend.core.transaction import Transaction
from backend.features.pretrade import store
from backend.features.pretrade.counting import start_counting
from backend.features.pretrade.handlers.importing import refuse_invalid, summary
from backend.features.pretrade.handlers.known import check_trader, known_product
from backend.features.pretrade.journal import Journal
from backend.features.tsl.journal import current_book
from domain.base import HOUSE
from domain.errors import Forbidden, Invalid, NotFound, TooLarge
from domain.events import Event
from domain.identity import Caller
from domain.pretrade import events
from domain.pretrade.commands import (
    BookDefinition,
    Definition,
    DeleteBookLimit,
    DeleteIntervalLimit,
    DeleteOrderLimit,
    ImportPretradeLimits,
    OrderDefinition,
    Scoped,
    SetBookLimit,
    SetIntervalLimit,
    SetOrderLimit,
)
from domain.pretrade.limits import LimitType, Scope
from domain.pretrade.order_limits import Limit, OrderLimit, maintainer

MAX_CHANGES = 10_000
"""All of an import's limits are counted in one write, which starts again whenever a stop comes."""

Stored = dict[Scope, store.Versioned]


def may_change(caller: Caller, scope: Scope, party: Party) -> bool:
    return caller.is_house or caller.organisation == maintainer(scope, party.clearer)


@handles
def set_interval_limit(tx: Transaction, command: SetIntervalLimit) -> None:
    _set_one(tx, command)


@handles
def set_book_limit(tx: Transaction, command: SetBookLimit) -> None:
    _set_one(tx, command)


@handles
def set_order_limit(tx: Transaction, command: SetOrderLimit) -> None:
    _set_one(tx, command)


@handles
def delete_order_limit(tx: Transaction, command: DeleteOrderLimit) -> None:
    _delete_one(tx, command)


@handles
def delete_interval_limit(tx: Transaction, command: DeleteIntervalLimit) -> None:
    _delete_one(tx, command)


@handles
def delete_book_limit(tx: Transaction, command: DeleteBookLimit) -> None:
    _delete_one(tx, command)


@handles_heavy()
def import_pretrade_limits(tx: Transaction, command: ImportPretradeLimits) -> None:
    by_type: dict[LimitType, Sequence[Definition]] = {
        "interval": command.interval_limits,
        "book": command.book_limits,
        "order": command.order_limits,
    }
    stored = {limit_type: _stored(tx, limit_type, definitions) for limit_type, definitions in by_type.items()}
    given = command.definitions
    olds = {each.label: old[0] for each in given if (old := stored[each.limit_type].get(each.scope))}
    same = {each.label for each in given if each.label in olds and olds[each.label].values == each.values}
    if (changes := len(given) - len(same)) > MAX_CHANGES:
        message = f"An import may change {MAX_CHANGES:,} limits at most, not {changes:,}. Split the file."
        raise TooLarge("too_many_changes", message, limit=MAX_CHANGES, actual=changes)
    _check_all(tx, given, same)
    for limit_type, definitions in by_type.items():
        _set(tx, limit_type, [each for each in definitions if each.label not in same], stored[limit_type])
    tx.result = summary(len(given) - len(olds), len(olds) - len(same), len(same))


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
    stored = store.limits_at(tx, target.limit_type, [target.scope])
    if not stored:
        raise NotFound("limit_not_found", f"There is no {target.limit_type} limit of {target.scope}.")
    limit, version = stored[0]
    tx.check_version(version)
    _delete(tx, limit, "deleted")


def _stored(tx: Transaction, limit_type: LimitType, targets: Sequence[Scoped]) -> Stored:
    found = store.definitions_at(tx, limit_type, [target.scope for target in targets])
    return {limit.scope: (limit, version) for limit, version in found}


def _set(tx: Transaction, limit_type: LimitType, definitions: Sequence[Definition], stored: Stored) -> None:
    parties = {member: tx.member(member) for member in {each.member for each in definitions}}
    changes, versioned = [], []
    for limit in (each.limit() for each in definitions):
        old, party = stored[limit.scope][0] if limit.scope in stored else None, parties[limit.scope.member]
        if isinstance(limit, OrderLimit):
            limit.set_by = tx.caller.organisation
        terms = f"set to {limit}" + (f"; was {old}" if old and old.values != limit.values else "")
        audience = tuple(filter(None, (party.id, party.clearer)))
        versioned.append((limit, tx.emit(events.limit_changed(limit, terms, old, limit, audience))))
        changes.append((limit, old))
    store.save_definitions(tx, limit_type, versioned)
    Journal.of(tx).prepare(parties)
    changes.sort(key=lambda change: change[0].scope.member)
    for start in range(0, len(changes), store.SLICE):
        tx.under_lock(partial(start_counting, changes=changes[start : start + store.SLICE]))


def _delete(tx: Transaction, limit: Limit, why: str, audience: tuple[str, ...] | None = None) -> None:
    store.delete_limit(tx, limit)
    tx.emit(events.limit_changed(limit, why, limit, None, audience))
    if limit.blocked:
        tx.emit(events.lifted(limit, "the limit is gone").model_copy(update={"audience": audience}))


def _check_authority(tx: Transaction, scope: Scope, party: Party) -> None:
    if not may_change(tx.caller, scope, party):
        keeper = maintainer(scope, party.clearer)
        hint = "" if scope.part or tx.caller.organisation != party.id else " Name a subgroup or a trader."
        message = f"Only {'the house' if keeper == HOUSE else keeper} sets limits for {scope.party}.{hint}"
        raise Forbidden("not_maintainer", message, field="member")


def _check_values(tx: Transaction, definition: Definition) -> None:
    product = known_product(tx, definition.product)
    if definition.trader:
        check_trader(tx, definition.member, definition.trader)
    if problem := definition.problem():
        raise Invalid("invalid_limit", f"{' '.join(problem)}.", field=problem[0])
    if definition.subgroup and not _may_have_subgroup(tx, definition.member, definition.subgroup):
        tx.warn(f"No trader of {definition.member} is in subgroup {definition.subgroup} yet.")
    if isinstance(definition, BookDefinition) and product.kind != "option" and definition.limits_vega:
        tx.warn(f"{definition.product} is a future, which counts nothing against a vega limit.")
    if (
        isinstance(definition, OrderDefinition)
        and definition.max_value is not None
        and not product.multiplier
    ):
        tx.warn(
            f"{definition.product} has no multiplier, so its orders are refused until the house sets one."
        )


def _may_have_subgroup(tx: Transaction, member: str, subgroup: str) -> bool:
    """A member with very many traders is read page by page, and is not searched for the sake of a warning."""
    traders = current_book(tx).participant(member).traders
    return not isinstance(traders, dict) or any(each.subgroup == subgroup for each in traders.values())


def _check_all(tx: Transaction, definitions: Sequence[Definition], same: set[str]) -> None:
    """Limits in `same` are unchanged and need no right, so that an export can be imported again."""
    parties = tx.members()

    def check(each: Definition) -> None:
        party = parties.get(each.member) or tx.member(each.member)
        if each.label not in same:
            _check_authority(tx, each.scope, party)
            _check_values(tx, each)

    refuse_invalid(definitions, check, "invalid_limit")
