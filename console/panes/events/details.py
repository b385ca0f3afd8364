"""One event in full."""

from collections.abc import Mapping
from typing import Any

from console.shell.state import State
from console.wording import SEVERITY_TONES, day_and_clock
from domain.events import Event
from widgets.details import Block, Heading, Pair
from widgets.text import Span

_LANGUAGES = {"en": "English", "de": "Deutsch"}
_LISTED = 50


def _shown(value: Any) -> str:
    if isinstance(value, list):
        more = f" and {len(value) - _LISTED:,} more" if len(value) > _LISTED else ""
        return ", ".join(map(_shown, value[:_LISTED])) + more
    if isinstance(value, Mapping):
        return "; ".join(f"{name} {_shown(part)}" for name, part in list(value.items())[:_LISTED])
    return "–" if value is None else ("yes" if value else "no") if isinstance(value, bool) else str(value)


def _label(name: str) -> str:
    return "Events" if name == "seqs" else name.replace("_", " ").capitalize()


def event_details(event: Event, state: State) -> list[Block]:
    texts = [Pair(name, event.detail[code]) for code, name in _LANGUAGES.items() if code in event.detail]
    blocks: list[Block] = [*texts] or [event.text]
    if event.recipient:
        blocks.append(Pair("To", f"{event.recipient}, about {event.tid}"))
    if event.alert:
        blocks.append(
            Pair("Alert", Span("not acknowledged", "warn") if state.is_open_alert(event) else "acknowledged")
        )
    approval = f", approved by {event.approved_by}" if event.approved_by else ""
    blocks += [
        Pair("When", day_and_clock(event.at)),
        Pair("By", (event.user or "the system") + approval),
        Pair("Type", [event.type, Span(f"  {event.severity}", SEVERITY_TONES[event.severity])]),
    ]
    blocks += [
        Pair(_label(name), _shown(value)) for name, value in event.detail.items() if name not in _LANGUAGES
    ]
    before, after = event.before or {}, event.after or {}
    if changed := [name for name in before | after if before.get(name) != after.get(name)]:
        blocks.append(Heading("Change"))
        for name in changed:
            blocks.append(
                Pair(_label(name), [Span(f"{_shown(before.get(name))} → ", "muted"), _shown(after.get(name))])
            )
    return blocks
