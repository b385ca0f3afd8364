"""A dialog that checks whether an order would pass, while the user types."""

import asyncio
from collections.abc import Sequence
from decimal import Decimal, InvalidOperation
from typing import Any

from api_client.pretrade import PretradeApi
from console.dialogs.form import FormDialog, Values
from console.dialogs.numbers import parse_number, whole_field
from console.panes.pretrade.fields import Catalogue, account_field
from console.panes.pretrade.view import reason_words
from console.shell.shell import Shell
from console.shell.tasks import EXPECTED, CoalescedTask, explain
from console.wording import badge
from domain.pretrade.actions import DRY_RUN_ID
from domain.pretrade.views import Walk
from widgets.details import Block, Pair
from widgets.fields import Choice, Field
from widgets.text import Span

_OUTCOMES = {"pass": "good", "warn": "warn", "fail": "bad strong", "skip": "muted"}
_CHECKS = {"known": "Party", "tsl": "TSL"}
_TYPES = {"on_book": "on-book", "calendar_spread": "calendar spread", "tes": "off-book"}


def _price(text: str) -> str:
    try:
        # A gateway's price, such as 4.125, has one reading only.
        return str(Decimal(text))
    except InvalidOperation:
        return f"{parse_number(text, places=9, signed=True):f}"


class DryRunDialog(FormDialog):
    def __init__(self, shell: Shell, catalogue: Catalogue, row: Any) -> None:
        """The form starts with whichever of an order's fields `row` has."""

        def of_row(name: str) -> Any:
            return getattr(row, name, None) or getattr(row, "facts", {}).get(name, "")

        fields = [
            catalogue.member(of_row("member")),
            catalogue.trader(of_row("trader")),
            catalogue.product(of_row("product")),
            whole_field("quantity", "Quantity", int(of_row("quantity") or 1), "lots"),
            Choice("side", "Side", of_row("side"), options=["buy", "sell"]),
            Choice(
                "put_call",
                "Option",
                of_row("put_call"),
                options=["call", "put"],
                when=lambda values: catalogue.kinds.get(values["product"]) == "option",
            ),
            account_field(of_row("account")[:1]),
            Choice("tsl_type", "Type", options=_TYPES),
            Field(
                "price",
                "Price",
                str(of_row("price")),
                parse=_price,
                required=False,
                hint="Blank is a market order.",
            ),
            Field(
                "contract",
                "Contract",
                of_row("contract"),
                required=False,
                when=lambda values: bool(values["price"]),
            ),
        ]
        super().__init__(shell, "Would this order pass?", fields, self._again, verb="Check again")
        self._asker = CoalescedTask(shell.tasks, self._ask_after_a_pause)
        self._answer: Sequence[Block] = []

    def opened(self) -> None:
        self._asker.ask()

    def edited(self) -> None:
        super().edited()
        # Do not show the result for an earlier order under this one.
        self._answer = []
        self._asker.ask()

    def body(self) -> Sequence[Block]:
        return self._answer or [Span("Nothing is sent to the market, and nothing is counted.", "muted")]

    async def _again(self, values: Values) -> bool:
        await self._ask()
        return False

    async def _ask_after_a_pause(self) -> None:
        await asyncio.sleep(self.shell.delays.debounce)
        await self._ask()

    async def _ask(self) -> None:
        values = dict(self.form.values)
        if self.form.errors:
            return
        try:
            walk = await PretradeApi(self.shell.client).check({"action": "add", "id": DRY_RUN_ID, **values})
            answer = _described(walk)
        except EXPECTED as error:
            answer = [Span(f"✗ {explain(error)}", "bad")]
        if values == self.form.values:
            self._answer = answer
            self.shell.repaint()


def _described(walk: Walk) -> list[Block]:
    verdict = (
        badge("WOULD PASS", "good")
        if walk.accepted
        else [badge("WOULD BE REFUSED", "bad"), f" {reason_words(walk.reason)}"]
    )
    steps = [
        Pair(
            [
                Span(step.outcome, _OUTCOMES[step.outcome]),
                f"  {_CHECKS.get(step.check, step.check.capitalize())}",
            ],
            step.detail,
        )
        for step in walk.steps
    ]
    return [verdict, *steps]
