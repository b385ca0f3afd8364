"""The drop-copy mode: books a venue's copy of execution reports as observed, and sends nothing."""

from gateway import ord_status
from gateway.config import Account, Config
from gateway.fix import msg_type, tag
from gateway.fix.connection import Engine
from gateway.fix.message import Message
from gateway.fix.rejects import Problem
from gateway.fix.session import Application, Session
from gateway.fix.store import PRUNED_AT_ONCE
from gateway.risk import items
from gateway.risk.items import Item, ItemReader, Unreadable, label, lots
from gateway.risk.link import RiskLink

# An order has a row for each OrderID, since some venues give a new one with each replace.
_TABLES = (
    """CREATE TABLE IF NOT EXISTS observed_orders (
        order_id TEXT PRIMARY KEY, id TEXT, member TEXT, cl_ord_id TEXT, done_at REAL) WITHOUT ROWID""",
    "CREATE INDEX IF NOT EXISTS observed_by_cl_ord_id ON observed_orders (cl_ord_id)",
    "CREATE INDEX IF NOT EXISTS observed_by_id ON observed_orders (id)",
    "CREATE INDEX IF NOT EXISTS observed_by_end ON observed_orders (done_at) WHERE done_at IS NOT NULL",
)
_FIND = "SELECT id, member, done_at FROM observed_orders WHERE"


class DropCopy(Application):
    def __init__(self, config: Config, engine: Engine, link: RiskLink) -> None:
        self._store, self._clock, self._link = engine.store, engine.clock, link
        self._reader = ItemReader(config.tags)
        self._accounts = {each.account: each for each in config.accounts}
        self._store.create(*_TABLES)
        link.may_send.set()

    def on_message(self, session: Session, message: Message) -> None:
        if message.type != msg_type.EXECUTION_REPORT:
            return
        try:
            for item in self._items(message):
                self._link.book(item | {"observed": True})
        except Unreadable as error:
            self._link.note_unbooked_message(message, f"cannot be booked: {error}")

    def on_invalid(self, session: Session, message: Message, problem: Problem) -> None:
        self._link.note_unbooked_message(message, f"was rejected. {problem}")

    def prune(self, before: float) -> None:
        old = "SELECT order_id FROM observed_orders WHERE done_at < ? LIMIT ?"
        self._store.write(f"DELETE FROM observed_orders WHERE order_id IN ({old})", before, PRUNED_AT_ONCE)

    def _items(self, report: Message) -> list[Item]:
        kind, status = report.get(tag.EXEC_TYPE), report.get(tag.ORD_STATUS)
        if status in (ord_status.PENDING_NEW, ord_status.REJECTED):
            return []
        if tag.ORDER_ID not in report:
            raise Unreadable("it has no OrderID")
        leaves = 0 if status in ord_status.FINAL else lots(report.get(tag.LEAVES_QTY))
        if leaves is None:
            raise Unreadable("its LeavesQty is not a whole number")
        id, member, done_at = self._known(report) or (None, "", None)
        if id is None or (done_at and leaves and self._works_again(report)):
            id, member, found = self._first_seen(report, id, leaves)
        else:
            found = items.trades(report, id, member)
            if leaves and not done_at and (kind == ord_status.REPLACED or kind in ord_status.RESTATING):
                found.append(self._reader.restatement(report, id, member, leaves))
            if not leaves and not done_at and status != ord_status.FILLED:
                found.append(items.cancel(id, member))
            leaves = 0 if done_at else leaves
        row = (report[tag.ORDER_ID], id, member, report.get(tag.CL_ORD_ID), None)
        self._store.write("REPLACE INTO observed_orders VALUES (?, ?, ?, ?, ?)", *row)
        if not leaves:
            self._store.write("UPDATE observed_orders SET done_at = ? WHERE id = ?", self._clock.now(), id)
        return found

    def _first_seen(self, report: Message, id: str | None, leaves: int) -> tuple[str, str, list[Item]]:
        """The copy may begin in the middle of an order's life. It is then booked with what is left of it."""
        account, id = self._account(report), id or label(report[tag.ORDER_ID])
        trades = items.trades(report, id, account.member)
        quantity = leaves + sum(item.get("quantity", 0) for item in trades)
        return (
            id,
            account.member,
            [*([self._reader.add(report, id, account, quantity)] if quantity else []), *trades],
        )

    def _works_again(self, report: Message) -> bool:
        """After a bust or a night, or as a new order under an old OrderID. Not if it is an old report."""
        kind = report.get(tag.EXEC_TYPE)
        return kind in ord_status.RESTATING or (kind == ord_status.NEW and not report.maybe_resent)

    def _known(self, report: Message) -> tuple[str, str, float | None] | None:
        found = self._store.read(f"{_FIND} order_id = ?", report[tag.ORDER_ID])
        if not found and tag.ORIG_CL_ORD_ID in report:
            which = "cl_ord_id = ? AND member = ? AND done_at IS NULL"
            found = self._store.read(
                f"{_FIND} {which}", report[tag.ORIG_CL_ORD_ID], self._account(report).member
            )
        return found[0] if found else None

    def _account(self, report: Message) -> Account:
        name = report.get(self._reader.account, "")
        if name not in self._accounts:
            raise Unreadable(f"the account {name[:64] or '(none)'} is not in the gateway's configuration")
        return self._accounts[name]
