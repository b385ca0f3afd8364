"""Each gateway's session with its venue, and below it those with its clients."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from api_client.gateways import GatewaysApi
from console.dialogs.command import CommandDialog
from console.shell.actions import action
from console.shell.shell import Shell
from console.shell.table_view import ListView
from console.wording import NOTHING, badge, clock, when
from domain.gateways import ForgetGateway, GatewayView, SessionView
from domain.money import counted
from domain.rights import Privilege
from widgets.columns import Column
from widgets.details import Block, Pair
from widgets.fields import Field
from widgets.text import Span, Text

_MODES = {
    "inline": "inline: it checks each order, and cancels at the venue after a stop",
    "drop_copy": Span("drop copy: it only listens, so a stop cancels nothing at the venue", "warn"),
}


class SessionRow(NamedTuple):
    gateway: GatewayView
    session: SessionView

    @property
    def member(self) -> str | None:
        return self.session.member

    @property
    def is_current(self) -> bool:
        return self.gateway.trouble not in ("silent", "stopped")


def _state(row: SessionRow) -> Text:
    words = row.session.state.replace("_", " ").upper()
    if not row.is_current:
        return Span("UNKNOWN", "muted") if row.member else badge(str(row.gateway.trouble).upper(), "bad")
    if row.session.state == "up":
        return Span(words, "good")
    return Span(words, "warn" if words == "SILENT" else "muted") if row.member else badge(words, "bad")


def _role(row: SessionRow) -> Text:
    return row.member or (
        Span("drop copy", "warn") if row.gateway.mode == "drop_copy" else Span("venue", "muted")
    )


def _rate(row: SessionRow) -> Text:
    return (
        f"{row.session.messages_per_second:,.0f}" if row.is_current and row.session.state == "up" else NOTHING
    )


def _last_message(at: datetime | None) -> Text:
    return clock(at) if at else NOTHING


class GatewaysView(ListView[SessionRow]):
    title = "Gateways"
    empty = "No FIX gateway has reported. `riskdesk gateway` runs one."
    live = True
    details_share = 35
    columns: Sequence[Column[SessionRow]] = [
        Column(
            "Gateway", lambda row: Span(row.gateway.name, "muted" if row.member else "strong"), 12, grow=12
        ),
        Column("Session", lambda row: row.session.comp_id, 8, grow=8),
        Column("For", _role, 9),
        Column("State", _state, 13),
        Column("Msgs/s", _rate, 7, "right", value=lambda row: row.session.messages_per_second),
        Column(
            "Last message",
            lambda row: _last_message(row.session.last_message_at),
            12,
            value=lambda row: row.session.last_message_at,
        ),
        Column("Why down", lambda row: Span(row.session.problem or "", "muted"), 20, grow=50, drop=1),
    ]

    async def load(self) -> Sequence[SessionRow]:
        gateways = await GatewaysApi(self.shell.client).gateways()
        return [SessionRow(each, session) for each in gateways for session in (each.venue, *each.clients)]

    def key(self, row: SessionRow) -> tuple[str, str, str | None, str]:
        return row.gateway.organisation, row.gateway.name, row.member, row.session.comp_id

    def details_title(self, row: SessionRow) -> Text:
        return f"{row.gateway.name} of {row.gateway.organisation} · session {row.session.comp_id}"

    def details(self, row: SessionRow) -> Sequence[Block]:
        gateway = row.gateway
        reported = f"{when(gateway.reported_at, self.shell.state.now)}, version {gateway.version}"
        blocks: list[Block] = [Pair("Mode", _MODES[gateway.mode])]
        if row.session.problem and row.is_current:
            blocks.append(Pair("Down", Span(row.session.problem, "warn")))
        if gateway.mode == "inline" and gateway.open_orders is not None:
            cancels = counted(gateway.cancels_unconfirmed or 0, "cancel")
            blocks.append(Pair("Orders", f"{gateway.open_orders:,} open, {cancels} not yet confirmed"))
        if gateway.unbooked:
            text = f"{counted(gateway.unbooked, 'report')}. The last: {gateway.last_unbooked}"
            blocks.append(Pair("Not booked", Span(text, "warn")))
        return [*blocks, Pair("Members", " ".join(gateway.members) or NOTHING), Pair("Reported", reported)]


@action("gateways", "", "Show the FIX gateways and their sessions")
def show_gateways(shell: Shell) -> None:
    shell.go_to(GatewaysView)


@action(
    "forget-gateway", "d", "Forget a retired gateway", label="forget", on=GatewaysView, writes=Privilege.SHIFT
)
def forget_gateway(shell: Shell, row: SessionRow) -> None:
    name = row.gateway.name
    fields = [Field("reason", "Reason")]
    shell.open(
        CommandDialog(shell, ForgetGateway, f"Forget the gateway {name}", fields, fixed={"name": name})
    )
