"""The actions that an order gateway sends, and the reasons for refusing them.

An action is a struct, not a model: tens of thousands are built each second. Its annotations give each bound
twice, as a `Meta` for msgspec's fast reader and as a `Field` for Pydantic, which explains what is wrong.
"""

from datetime import date
from typing import Annotated, Any, Literal, cast

from msgspec import Meta, Struct
from pydantic import BeforeValidator, Field

from domain.base import MAX_WHOLE
from domain.structs import like_a_dataclass
from domain.tsl.edits import TslType

MAX_QUANTITY = 10**12
MAX_LABEL = 64
MAX_LEGS = 40
DRY_RUN_ID = "(dry run)"

Verb = Literal[
    "add", "modify", "cancel",
    "fill", "bust", "modify_rejected", "cancel_rejected",
    "approve", "give_up", "take_up", "transfer", "adjust",
]  # fmt: skip
Kind = Literal["order", "quote", "block_auction", "off_book"]
Side = Literal["buy", "sell"]
PutCall = Literal["put", "call"]
Validity = Literal["day", "until_cancelled"]
Reason = Literal[
    "invalid",
    "unknown_member",
    "unknown_trader",
    "unknown_product",
    "unknown_account",
    "unknown_order",
    "unknown_execution",
    "ambiguous_order",
    "duplicate_order",
    "order_mismatch",
    "halted",
    "counterparty_halted",
    "trader_stopped",
    "trader_disabled",
    "contract_deactivated",
    "too_late",
    "account_not_allowed",
    "tsl",
    "interval_limit",
    "book_limit",
    "no_price",
    "price_collar",
    "order_value",
    "position_limit",
    "closing_only",
]

_PRINTABLE = r"^[^\x00-\x1f\x7f]*$"
Label = Annotated[str, Meta(max_length=MAX_LABEL), Field(max_length=MAX_LABEL, pattern=_PRINTABLE)]
OrderId = Annotated[Label, Meta(min_length=1), Field(min_length=1)]
Quantity = Annotated[int, Meta(ge=0, le=MAX_QUANTITY), Field(strict=True, ge=0, le=MAX_QUANTITY)]


def _short(value: object) -> object:
    """Accepts any price, since only a control that needs it may refuse it, but keeps little of a bad one."""
    if value is None or (type(value) in (int, float) and abs(cast(float, value)) <= MAX_WHOLE):
        return value
    text = str(value)
    return text if len(text) <= MAX_LABEL else f"{text[: MAX_LABEL - 1]}…"


def _number_as_text(value: object) -> object:
    return str(value) if type(value) is int else value


Price = str | int | float
"""As the gateway sent it. Text need not be a number."""
AnyPrice = Annotated[
    Annotated[str, Meta(max_length=MAX_LABEL)]
    | Annotated[int, Meta(ge=-MAX_WHOLE, le=MAX_WHOLE)]
    | float
    | None,
    BeforeValidator(_short),
]
ExecId = Annotated[Label | None, BeforeValidator(_number_as_text)]
Legs = Annotated[tuple[Label, ...], Meta(max_length=MAX_LEGS), Field(max_length=MAX_LEGS)]


@like_a_dataclass
class Action(Struct, gc=False):
    """One item of a batch. A cancel needs only `id`; a modify or a fill also `quantity`."""

    action: Verb
    id: OrderId
    member: Label | None = None
    trader: Label | None = None
    product: Label | None = None
    account: Label | None = None
    side: Side | None = None
    quantity: Quantity | None = None
    tsl_type: TslType | None = None
    put_call: PutCall | None = None
    kind: Kind | None = None
    contract: Label | None = None
    validity: Validity | None = None
    persistent: bool | None = None
    counterparty: Label | None = None
    trade_date: date | None = None
    price: AnyPrice = None
    exec_id: ExecId = None
    total_quantity: Quantity | None = None
    new_id: OrderId | None = None
    observed: bool | None = None
    gateway: Label | None = None
    legs: Legs | None = None
    counterparty_account: Label | None = None


class Refused(Exception):
    """An action is refused. If a limit is the cause, `actual` is the value that exceeds it."""

    def __init__(self, reason: Reason, message: str, limit: int | None = None, actual: int | None = None):
        self.reason = reason
        self.message = message
        self.limit = limit
        self.actual = actual
        self.facts: dict[str, str] = {}
        """The numbers behind a refusal by an order limit."""

    def fields(self) -> dict[str, Any]:
        """As the fields of a `Verdict`."""
        why = {"reason": self.reason, "message": self.message, "limit": self.limit, "actual": self.actual}
        return why | {"facts": self.facts} if self.facts else why

    def __str__(self) -> str:
        return self.message


def incomplete(action: Action, *needed: str) -> Refused:
    """The refusal for an action that lacks required fields. A quantity of 0 counts as missing."""
    missing = [name for name in needed if not getattr(action, name)]
    names = ", ".join("a quantity of 1 or more" if name == "quantity" else name for name in missing)
    return Refused("invalid", f"{action.action} needs {names}")
