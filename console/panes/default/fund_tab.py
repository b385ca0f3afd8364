"""What the Waterfall and Payers tabs share: one what-if, and its outcome above the table."""

from collections.abc import Sequence

from api_client.default import DefaultApi
from console.panes.default import fund_text as text
from console.panes.default.fund_text import CURRENCY
from console.panes.default.simulation import Simulation
from console.shell.shell import Shell
from console.shell.table_view import ListView
from console.wording import amount, badge
from domain.events import Event
from domain.rights import Kind
from widgets.columns import Row
from widgets.table import select
from widgets.text import Line, Span, Text, fit, joined


class FundTab(ListView[Row]):
    empty = "The house has stored no default fund. It imports one with i."

    def __init__(self, shell: Shell, simulation: Simulation) -> None:
        super().__init__(shell)
        self.simulation = simulation

    @property
    def available(self) -> bool:
        return self.shell.state.me.kind is not Kind.NCM

    def rows(self) -> Sequence[Row]:
        raise NotImplementedError

    async def load(self) -> Sequence[Row]:
        self.simulation.take(await DefaultApi(self.shell.client).fund())
        return []

    def query_changed(self) -> None:
        """Also called when the what-if has changed."""
        rows = self.rows() if self.simulation.stored.fund.groups else []
        self.show(select(rows, self.table.columns, self.table.query))

    def affected_by(self, event: Event) -> bool:
        return event.type.startswith(("default_", "fund_", "contribution_"))

    def draw(self, width: int, height: int) -> list[Line]:
        summary = self._summary(width - 3) if self.simulation.stored.fund.groups and height >= 8 else []
        summary += [()] if summary and height > len(summary) + 10 else []
        return [*(fit(["  ", line], width) for line in summary), *super().draw(width, height - len(summary))]

    def _summary(self, width: int) -> list[Line]:
        simulation, me = self.simulation, self.shell.state.me
        calculation = simulation.calculation
        if simulation.is_what_if:
            state = badge("WHAT IF", "warn")
        else:
            state = badge("DECLARED", "bad") if simulation.stored.declared else badge("NO DEFAULT", "")
        loss = ["loss ", amount(calculation.waterfall.loss, CURRENCY, "strong")]
        if calculation.series.defaulters:
            story: list[Text] = [text.who_defaults(calculation.series), loss]
        else:
            story = [[loss, " after the defaulter's own" if any(calculation.losses.values()) else ""]]
        idle = Span(f"{self.shell.keys.hint('what-if')} tries a loss", "muted")
        head = joined(
            [*story, text.uncovered(calculation)] if calculation.waterfall.loss else [idle],
            Span(" · ", "faint"),
        )
        answers = calculation.answers(me.organisation)
        return [(state, Span(" "), *head), *(text.answer_lines(answers, width) if answers else [])]

    def status(self) -> Text:
        stored, early = self.simulation.stored, self.simulation.calculation.series.scenario.ssitg_before
        bill = ["your bill ", amount(stored.bill.total, CURRENCY, "strong")] if stored.bill else ""
        back = stored.bill and stored.bill.refunded
        refunded = ["refunded ", amount(back, CURRENCY, "good")] if back else ""
        estimate = "" if stored.exact else Span("the rest are estimates" if bill else "estimates", "warn")
        return joined(
            [super().status(), bill, refunded, estimate, f"SSITG before step {early}" if early else ""], " · "
        )
