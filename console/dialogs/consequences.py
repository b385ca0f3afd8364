"""What a command would do, as its preview tells it."""

from collections.abc import Callable, Sequence

from console.shell.event_text import beside_member
from console.wording import SEVERITY_TONES
from domain.commands import Consequences
from domain.events import Severity
from domain.money import counted
from domain.pretrade.positions import PositionsLeft
from widgets.details import Block, Heading, Pair
from widgets.text import Span

Describer = Callable[[Consequences], Sequence[Block]]

_SHOWN = 200
_DESCRIBERS: dict[str, Describer] = {}


def describes(command_type: str) -> Callable[[Describer], Describer]:
    """Word a command's consequences in a way of its own, for the requester and the second user alike."""
    return lambda describer: _DESCRIBERS.setdefault(command_type, describer)


def describer_of(command_type: str) -> Describer:
    return _DESCRIBERS.get(command_type, describe_consequences)


def warnings_of(consequences: Consequences) -> list[Block]:
    return [Pair(Span("!", "warn strong"), Span(warning, "warn")) for warning in consequences.warnings]


def _summary(consequences: Consequences) -> list[Block]:
    """The summary, which stays in view however long the list below it is."""
    gist: list[Block] = []
    if summary := consequences.result.get("summary"):
        gist.append(Span(str(summary), "strong"))
    if deleted := sum(
        event.detail["count"] for event in consequences.events if event.type == "orders_deleted"
    ):
        orders = counted(deleted, "open order or quote", "open orders and quotes")
        gist.append(Span(f"{orders} will be deleted for good.", "bad strong"))
    if (
        len(halted := [event.member or "" for event in consequences.events if event.type == "member_halted"])
        > 1
    ):
        gist.append(Span(f"{len(halted):,} members will be halted: {' '.join(halted)}", "bad strong"))
    return gist


def describe_consequences(consequences: Consequences) -> list[Block]:
    events = [event for event in consequences.events if event.type not in ("legal_message", "orders_deleted")]
    lines = _summary(consequences)
    for member, left in consequences.result.get("positions", {}).items():
        lines.append(Pair(Span(member, "strong"), Span(f"Keeps {PositionsLeft(**left).in_words()}", "warn")))
    for event in events[:_SHOWN]:
        tone = "" if event.severity == Severity.INFO else SEVERITY_TONES[event.severity]
        lines.append(Pair(Span(event.member or "·", "strong"), Span(beside_member(event), tone)))
    if len(events) > _SHOWN:
        lines.append(Span(f"and {counted(len(events) - _SHOWN, 'more event')}", "muted"))
    if told := sorted({event.recipient for event in consequences.events if event.recipient}):
        lines.append(Span(f"Legal messages go to {', '.join(told)}.", "muted"))
    return [Heading("What will happen"), *lines] if lines else []
