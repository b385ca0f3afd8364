"""What a command would do, as its preview tells it."""

from collections.abc import Callable, Sequence

from console.wording import SEVERITY_TONES
from domain.commands import Consequences
from domain.money import counted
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


def describe_consequences(consequences: Consequences) -> list[Block]:
    events = [event for event in consequences.events if event.type != "legal_message"]
    told = sorted({event.recipient for event in consequences.events if event.recipient})
    lines: list[Block] = [
        Pair(
            Span(event.member or "·", "strong"),
            Span(event.text, SEVERITY_TONES[event.severity].replace("muted", "")),
        )
        for event in events[:_SHOWN]
        if event.type != "orders_deleted"
    ]
    if deleted := sum(event.detail["count"] for event in events if event.type == "orders_deleted"):
        halted = sum(event.type == "member_halted" for event in events)
        whose = f" of {counted(halted, 'halted member')}" if halted > 1 else ""
        lines.insert(
            0,
            Span(
                f"{counted(deleted, 'open order or quote', 'open orders and quotes')}{whose} will be deleted for good.",
                "bad strong",
            ),
        )
    if summary := consequences.result.get("summary"):
        lines.insert(0, Span(str(summary), "strong"))
    if len(events) > _SHOWN:
        lines.append(Span(f"and {counted(len(events) - _SHOWN, 'more event')}", "muted"))
    if told:
        lines.append(Span(f"Legal messages go to {', '.join(told)}.", "muted"))
    return [Heading("What will happen"), *lines] if lines else []
