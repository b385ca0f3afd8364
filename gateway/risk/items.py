"""Turns FIX orders and reports into the items of `POST /v1/orders`."""

import hashlib
import re
from functools import lru_cache
from typing import Any

from domain.pretrade.actions import MAX_LABEL, MAX_QUANTITY
from gateway import ord_status
from gateway.config import Party, Tags
from gateway.fix import tag
from gateway.fix.message import Message

Item = dict[str, Any]

EXECUTING_TRADER = "12"
_SIDES = {"1": "buy", "3": "buy", "2": "sell", "4": "sell", "5": "sell", "6": "sell"}
_PUT_CALL = {"0": "put", "1": "call"}
_BEYOND_THE_DAY = ("1", "6")
# Market, stop, market if touched, and market with the rest as limit. A price beside these binds nobody.
_WITHOUT_LIMIT = ("1", "3", "J", "K")
_PRICE = re.compile(r"-?([0-9]{1,18}(\.[0-9]{0,20})?|\.[0-9]{1,20})")
_LOTS = re.compile(r"([0-9]{1,20})(\.0*)?")
# The last two are the fills of FIX 4.2, which some venues still send.
_FILLS = (ord_status.TRADE, ord_status.TRADE_CORRECT, ord_status.PARTIALLY_FILLED, ord_status.FILLED)
_MULTILEG_REPORTING_TYPE, _ONE_LEG = "442", "2"
# SecurityIDSource, SecurityID, StrikePrice and MaturityDate.
_ALSO_NAME_THE_INSTRUMENT = ("22", "48", "202", "541")


class Unreadable(ValueError):
    pass


class ItemReader:
    def __init__(self, tags: Tags) -> None:
        self.trader = str(tags.trader or tag.SENDER_SUB_ID)
        self._by_party = tags.trader is None
        self.product, self.contract, self.put_call = map(str, (tags.product, tags.contract, tags.put_call))
        self.account, self.side, self.quantity = map(str, (tags.account, tags.side, tags.quantity))
        self.price, self._validity = str(tags.price), str(tags.validity)
        self._fixed = (self.product, self.contract, self.put_call, self.side, *_ALSO_NAME_THE_INSTRUMENT)
        # If one of these came twice, the venue might read the one that was not checked.
        self.read_once = frozenset(
            {*self._fixed, self.trader, self.account, self.quantity, self.price, self._validity}
            | {tag.CL_ORD_ID, tag.ORIG_CL_ORD_ID, tag.ORDER_ID, tag.ORD_TYPE}
        )

    def add(self, message: Message, id: str, party: Party, quantity: int | None = None) -> Item:
        item = self._terms(message, "add", id, party)
        item["quantity"] = quantity or self._quantity(message)
        if self.outlasts_the_day(message):
            item["validity"] = "until_cancelled"
        return item

    def modify(self, message: Message, id: str, party: Party) -> Item:
        return self._terms(message, "modify", id, party) | {"total_quantity": self._quantity(message)}

    def restatement(self, report: Message, id: str, member: str, quantity: int) -> Item:
        """The venue says that so much works."""
        item = {"action": "modify", "id": id, "member": member, "quantity": quantity, "observed": True}
        return item | _price(report.get(self.price))

    def outlasts_the_day(self, message: Message) -> bool:
        return message.get(self._validity) in _BEYOND_THE_DAY

    def changed_term(self, entry: Message, replace: Message) -> str | None:
        """A tag that a replace would change, and that the server would go on checking as it was."""
        for field in self._fixed:
            if field in entry and replace.get(field, entry[field]) != entry[field]:
                return field
        if replace.get(tag.ORD_TYPE) in _WITHOUT_LIMIT and entry.get(tag.ORD_TYPE) not in _WITHOUT_LIMIT:
            return tag.ORD_TYPE
        return None

    def _terms(self, message: Message, action: str, id: str, party: Party) -> Item:
        get = message.get
        side = _SIDES.get(get(self.side, ""))
        if side is None:
            raise Unreadable(f"the side (tag {self.side}) must be a buy or a sell")
        item = {
            "action": action,
            "id": id,
            "member": party.member,
            "trader": _cut(self._executing_trader(message) or get(self.trader)) or party.trader,
            "product": _cut(get(self.product)),
            "account": party.account_class or _cut(get(self.account)),
            "side": side,
        }
        if contract := get(self.contract):
            item["contract"] = _cut(contract)
        if put_call := get(self.put_call):
            item["put_call"] = _PUT_CALL.get(put_call)
        if (price := get(self.price)) and get(tag.ORD_TYPE) not in _WITHOUT_LIMIT:
            if not _PRICE.fullmatch(price):
                raise Unreadable(f"the price (tag {self.price}) is not a number")
            item["price"] = price
        return item

    def _quantity(self, message: Message) -> int:
        if quantity := lots(message.get(self.quantity)):
            return quantity
        raise Unreadable(f"the quantity (tag {self.quantity}) must be a whole number from 1 up")

    def _executing_trader(self, message: Message) -> str | None:
        if not self._by_party or tag.PARTY_ROLE not in message:
            return None
        if message.layout.repeated.isdisjoint((tag.PARTY_ID, tag.PARTY_ROLE)):
            return (
                message.get(tag.PARTY_ID) if message[tag.PARTY_ROLE].lstrip("0") == EXECUTING_TRADER else None
            )
        traders, party = set(), None
        for field, value in zip(message.layout.tags, message.in_order, strict=True):
            if field == tag.PARTY_ID:
                party = value
            elif field == tag.PARTY_ROLE and value.lstrip("0") == EXECUTING_TRADER:
                traders.add(party)
        if len(traders) > 1:
            raise Unreadable("several parties have the role 12, executing trader")
        return traders.pop() if traders else None


@lru_cache(maxsize=1024)
def lots(text: str | None) -> int | None:
    """FIX's quantities are decimals, and Riskdesk's are whole."""
    match = _LOTS.fullmatch(text or "")
    return int(match[1]) if match and int(match[1]) <= MAX_QUANTITY else None


def cancel(id: str, member: str) -> Item:
    """The order is not at the venue. For a deleted order, this is the confirmation."""
    return {"action": "cancel", "id": id, "member": member}


def modify_rejected(id: str, member: str) -> Item:
    return {"action": "modify_rejected", "id": id, "member": member}


def trades(report: Message, id: str, member: str) -> list[Item]:
    """The fill or bust in an execution report. A correction is a bust and then a fill."""
    kind = report.get(tag.EXEC_TYPE)
    items: list[Item] = []
    if report.get(_MULTILEG_REPORTING_TYPE) == _ONE_LEG:
        return []
    if kind in (ord_status.TRADE_CORRECT, ord_status.TRADE_CANCEL):
        if tag.EXEC_REF_ID not in report:
            raise Unreadable("it takes a trade back, but has no ExecRefID")
        items.append(
            {"action": "bust", "id": id, "member": member, "exec_id": label(report[tag.EXEC_REF_ID])}
        )
    if kind in _FILLS:
        if not (quantity := lots(report.get(tag.LAST_QTY))):
            raise Unreadable("its LastQty is not a whole number from 1 up")
        fill = {"action": "fill", "id": id, "member": member, "quantity": quantity}
        if exec_id := report.get(tag.EXEC_ID):
            fill["exec_id"] = label(exec_id)
        items.append(fill | _price(report.get(tag.LAST_PX)))
    return items


def label(text: str) -> str:
    """A venue's ID as the server takes it: if it is too long or not printable, a hash of it."""
    fits = len(text) <= MAX_LABEL and text.isprintable()
    return text if fits else hashlib.sha256(text.encode()).hexdigest()


def _cut(text: str | None) -> str | None:
    """What is too long stays so, and is refused. Whole, it could make a batch that the server never takes."""
    return text and text[: MAX_LABEL + 1]


def _price(text: str | None) -> Item:
    return {"price": text} if text and _PRICE.fullmatch(text) else {}
