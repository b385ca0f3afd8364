"""The parts of flexible trades that the user's organisation sees."""

from collections.abc import Sequence

from api_client.flex import FlexApi
from console.shell.table_view import ListView
from domain.events import Event
from domain.flex.views import HeldPart
from domain.money import money
from widgets.columns import Column
from widgets.details import Block, Pair
from widgets.text import Span, Text


def _state(part: HeldPart) -> Span:
    if part.state == "confirmed" and (part.given_up_to or part.asks_to_move):
        return Span("giving up" if part.given_up_to else "moving", "warn")
    return Span(part.state, {"pending": "warn", "confirmed": "good"}.get(part.state, "muted"))


class FlexView(ListView[HeldPart]):
    title = "Flexible"
    empty = (
        "No flexible trade is open. A buyer enters one with n, once the house has imported products with i."
    )
    columns = [
        Column("Part", lambda part: part.id, 11, grow=4),
        Column("Member", lambda part: part.member, 6),
        Column("Side", lambda part: part.side, 4),
        Column("Quantity", lambda part: f"{part.quantity:,}", 8, "right", value=lambda part: part.quantity),
        Column("Code", lambda part: part.code, 5, grow=3),
        Column("Terms", lambda part: part.series.terms, 24, grow=8, drop=1),
        Column("Expiry", lambda part: str(part.expiry), 10),
        Column("State", _state, 9),
    ]

    def key(self, row: HeldPart) -> str:
        return row.id

    async def load(self) -> list[HeldPart]:
        """Those that wait for somebody first, and otherwise the newest."""
        parts = await FlexApi(self.shell.client).parts()
        parts.reverse()
        return sorted(parts, key=lambda part: ["warn", "good", "muted"].index(_state(part).tone))

    def affected_by(self, event: Event) -> bool:
        return event.type.startswith("flex_") or event.type == "day_ended"

    def details_title(self, row: HeldPart) -> Text:
        return f"{row.id} · {row.code}"

    def details(self, row: HeldPart) -> Sequence[Block]:
        at = "" if row.price is None else f" at {row.price:,f}"
        facts = {
            "Terms": f"{row.series.product} {row.series.terms}",
            "Agreed": f"{row.trade_day} with {row.counterparty}{at}",
            "Last day": str(row.series.last_day),
            "Booked": row.account and " · ".join(filter(None, [row.account, row.trader])),
            "Fee": row.fee and money(row.fee, "EUR"),
            "Cash so far": None if row.cash is None else money(row.cash),
            "Offered to": row.given_up_to,
            "Position limits": row.counts_for_position_limits and "It counts towards them",
        }
        return [Pair(label, text) for label, text in facts.items() if isinstance(text, str)]
