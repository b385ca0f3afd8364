"""What a venue reports of an order. These are facts, so no limit refuses them."""

from msgspec import structs

from domain.pretrade.actions import Action, Refused, incomplete
from domain.pretrade.directory import Directory
from domain.pretrade.ledger import Ledger
from domain.pretrade.notices import Confirmed, DeletedAtOnce, LateFill
from domain.pretrade.order_store import execution_key
from domain.pretrade.orders import DELETED_ON_HALT, NOT_YET_LOGGED, Cause, Order


def unknown_order(action: Action) -> Refused:
    return Refused("unknown_order", f"there is no working order {action.id}")


def cancel(directory: Directory, ledger: Ledger, order: Order, action: Action) -> None:
    """For a deleted order, this is the gateway's confirmation that the venue no longer has it."""
    ended, terms = order.ended, order.terms
    if ended is None:
        ledger.count_working(order, -order.quantity)
        ledger.orders.end(order, ledger.orders.cancelled)
    elif order.is_outstanding:
        ledger.notices.append(Confirmed(terms.member, ended.unconfirmed, terms.gateway))
        order.ended = structs.replace(ended, unconfirmed=0)
    elif not (terms.gateway or action.observed):
        raise unknown_order(action)
    elif ended.cause == "filled":
        order.ended = ledger.orders.cancelled


def fill(directory: Directory, ledger: Ledger, order: Order, action: Action) -> None:
    lots, ended = action.quantity or 0, order.ended
    if action.exec_id:
        key = execution_key(order, action.exec_id)
        if key in ledger.orders.executions:
            return
        ledger.orders.executions[key] = lots
    elif ended and ended.cause == "filled" and not (order.former or action.observed):
        # Nothing was left to fill, so this can only be the last fill again.
        raise unknown_order(action)
    if order.terms.kind != "give_up":
        ledger.count_trade(order.terms, lots)
    order.filled += lots
    if order.former:
        former_id, quantity, price = order.former
        order.former = former_id, max(quantity - lots, 0), price
    set_quantity(ledger, order, max(order.quantity - lots, 0))
    if ended and (cause := _deleted_by(directory, order)):
        ledger.notices.append(LateFill(order, lots, cause))


def bust(directory: Directory, ledger: Ledger, order: Order, action: Action) -> None:
    """The lots do not work again, but they no longer count towards a total quantity."""
    if not action.exec_id:
        raise incomplete(action, "exec_id")
    key = execution_key(order, action.exec_id)
    lots = ledger.orders.executions.get(key)
    if lots is None:
        raise Refused("unknown_execution", f"order {action.id} has no fill {action.exec_id}")
    ledger.orders.executions[key] = 0
    order.filled -= lots
    if order.terms.kind != "give_up":
        ledger.count_trade(order.terms, -lots)


def modify_rejected(directory: Directory, ledger: Ledger, order: Order, action: Action) -> None:
    # A repeat finds no modify to undo, or names an ID that the last modify had nothing to do with.
    if order.former is None or action.id not in (order.id, order.former[0]):
        return
    (former_id, quantity, order.price), order.former = order.former, None
    if renamed := ledger.orders.is_free(former_id, order.terms.member) and former_id != order.id:
        ledger.orders.rename(order, former_id)
    set_quantity(ledger, order, quantity)
    if not order.ended or order.ended.cause == "cancelled" or order.is_outstanding:
        return
    # A deletion has named the order by an ID that the venue never took, so it is deleted again.
    if order.ended.cause == "filled" or renamed:
        work_again(directory, ledger, order)


def cancel_rejected(directory: Directory, ledger: Ledger, order: Order, action: Action) -> None:
    if order.ended and not order.is_outstanding:
        work_again(directory, ledger, order)


def set_quantity(ledger: Ledger, order: Order, quantity: int) -> None:
    """Whatever the limits say. A working order ends at 0."""
    more, order.quantity = quantity - order.quantity, quantity
    if not order.ended:
        ledger.count_working(order, more)
        if not quantity:
            ledger.orders.end(order, ledger.orders.filled)


def work_again(directory: Directory, ledger: Ledger, order: Order) -> None:
    """The venue still has an order that had ended here. If it would have been deleted since, it is now."""
    if not order.quantity:
        order.ended = ledger.orders.filled
    elif cause := _deleted_by(directory, order) or _expired(directory, order):
        delete_at_once(ledger, order, cause)
    else:
        ledger.orders.revive(order)
        ledger.count_working(order, order.quantity)


def delete_at_once(ledger: Ledger, order: Order, cause: Cause) -> None:
    if not order.ended:
        ledger.count_working(order, -order.quantity)
    ledger.orders.end(
        order, structs.replace(ledger.orders.cancelled, cause=cause, unconfirmed=NOT_YET_LOGGED)
    )
    ledger.notices.append(DeletedAtOnce(order, cause))


def _deleted_by(directory: Directory, order: Order) -> Cause | None:
    """What deleted an ended order, or would have if it had still been working."""
    ended, terms = order.ended, order.terms
    if ended is None:
        return None
    if ended.cause not in ("cancelled", "filled", "replaced"):
        return ended.cause
    if terms.kind not in DELETED_ON_HALT:
        return None
    return directory.stopped_by(terms) or directory.swept_since(terms, ended.tick)


def _expired(directory: Directory, order: Order) -> Cause | None:
    return (
        "end_of_day"
        if order.ended and order.terms.good_for_day and order.ended.day < directory.today
        else None
    )


REPORTS = {each.__name__: each for each in (cancel, fill, bust, modify_rejected, cancel_rejected)}
"""By the action's verb."""
