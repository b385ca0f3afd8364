"""Importing start-of-day positions."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from functools import partial

from sqlalchemy import bindparam, delete

from backend.core.hooks import handles_heavy
from backend.core.transaction import Transaction
from backend.db import bulk_sql
from backend.db.bulk_sql import Values
from backend.features.pretrade import store
from backend.features.pretrade.handlers.importing import refuse_invalid, summary
from backend.features.pretrade.handlers.known import known_product
from backend.features.pretrade.journal import Journal
from backend.features.pretrade.positions import net_by_scope
from backend.features.pretrade.tables import positions
from domain.errors import Forbidden
from domain.events import EventDraft
from domain.money import counted
from domain.pretrade.order_limits import NET, OrderLimit
from domain.pretrade.positions import ImportPositions, Position

NAMED_IN_THE_EVENT = 100

Account = tuple[str, str, str]
"""Member, product and account."""

_DELETE = delete(positions).where(
    *(positions.c[name] == bindparam(f"its_{name}") for name in ("member", "product", "account"))
)


@handles_heavy()
def import_positions(tx: Transaction, command: ImportPositions) -> None:
    given: dict[Account, list[Values]] = defaultdict(list)
    for each in command.items:
        given[each.member, each.product, each.account].append(
            (each.member, each.product, each.account, each.contract or "", "", "", each.net)
        )
    known: dict[Account, list[Values]] = defaultdict(list)
    for row in bulk_sql.select_among(tx.connection, positions, "member", {key[0] for key in given}):
        known[row[0], row[1], row[2]].append(row)
    changed = {key: rows for key, rows in given.items() if not _agree(rows, known.get(key, ()))}
    _check(tx, command.items, changed)
    old = [row for key in changed for row in known.get(key, ())]
    new = [row for rows in changed.values() for row in rows]
    replaced = [key for key in changed if key in known]
    tx.execute(
        _DELETE,
        [dict(zip(("its_member", "its_product", "its_account"), key, strict=True)) for key in replaced],
    )
    bulk_sql.upsert(tx.connection, positions, new)
    if traded := {tuple(row[:3]) for row in old if row[5] and row[6]}:
        tx.warn(f"This replaces {counted(len(traded), 'position')} with fills, which the file must include.")
    _move_limits(tx, old, new)
    _log(tx, {key: (_net(known.get(key, ())), _net(rows)) for key, rows in changed.items()})
    tx.result = summary(len(changed) - len(replaced), len(replaced), len(given) - len(changed))


def _net(rows: Sequence[Values]) -> int:
    return sum(row[-1] for row in rows)


def _agree(given: Sequence[Values], known: Sequence[Values]) -> bool:
    """An import that names no contract leaves a position alone if its total is right."""
    difference: Counter[str] = Counter()
    by_contract = any(row[3] for row in given)
    for sign, rows in ((1, given), (-1, known)):
        for row in rows:
            difference[row[3] if by_contract else ""] += sign * row[-1]
    return not any(difference.values())


def _check(tx: Transaction, items: Sequence[Position], changed: Mapping[Account, object]) -> None:
    parties = tx.members()

    def check(each: Position) -> None:
        party = parties.get(each.member) or tx.member(each.member)
        keeper = party.clearer or party.id
        # A member that could set its own position could step around its clearer's position limit.
        if (each.member, each.product, each.account) in changed and not tx.caller.sees(keeper, None):
            raise Forbidden(
                "not_the_clearer", f"Only {keeper} sets the positions of {party.id}.", field="member"
            )
        known_product(tx, each.product)

    refuse_invalid(items, check, "invalid_position")


def _move_limits(tx: Transaction, old: Sequence[Values], new: Sequence[Values]) -> None:
    """Adds the difference to each position limit, so that fills which arrive meanwhile still count."""
    moves = net_by_scope(new)
    moves.subtract(net_by_scope(old))
    # A staged import starts again if a topic whose revision it has read changes.
    tx.revision(store.LIMITS)
    limits = [each for each, _ in store.definitions_at(tx, "order", moves) if store.has_counts(each)]

    def move(scopes: Sequence[tuple[str, ...]], locked: Transaction) -> None:
        moved = [each for each, _ in store.limits_at(locked, "order", scopes) if isinstance(each, OrderLimit)]
        for limit in moved:
            limit.counts[NET] += moves[limit.scope]
        store.save_counts(locked, moved)

    if limits:
        # A worker process reads the journal now, and not under the write lock.
        Journal.of(tx)
    for start in range(0, len(limits), store.SLICE):
        tx.under_lock(partial(move, [each.scope for each in limits[start : start + store.SLICE]]))


def _log(tx: Transaction, changes: Mapping[Account, tuple[int, int]]) -> None:
    by_member: dict[str, dict[str, tuple[int, int]]] = defaultdict(dict)
    for (member, product, account), nets in sorted(changes.items()):
        by_member[member][f"{product} {account}"] = nets
    for member, own in by_member.items():
        named = list(own.items())[:NAMED_IN_THE_EVENT]
        event = EventDraft(
            type="positions_imported",
            text=f"{counted(len(own), 'position')} imported",
            member=member,
            before={name: before for name, (before, _) in named},
            after={name: after for name, (_, after) in named},
            detail={"count": len(own)},
        )
        tx.emit(event)
