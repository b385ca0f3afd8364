"""The log's filter as it is typed: `NOVLO severity:warning type:halt since:09:00 open margin`."""

from typing import Any

from console.shell.state import State
from domain.asof import parse_moment
from domain.errors import Invalid
from domain.events import Severity

HINT = "NOVLO  severity:warning  type:halt  since:9:00  until:10:00  open  or any text"


def parse_filter(text: str, state: State) -> dict[str, Any]:
    """The fields of an event query."""
    fields: dict[str, Any] = {}
    words = []
    for word in text.split():
        name, colon, value = word.partition(":")
        if word.upper() in state.members:
            fields["member"] = word.upper()
        elif word == "open":
            fields["unacknowledged"] = True
        elif colon and name in ("member", "severity", "type", "since", "until"):
            if value:
                fields[name] = _value(name, value, state)
        else:
            words.append(word)
    if state.as_of:
        fields["until"] = min(state.as_of, fields.get("until", state.as_of))
    return fields | ({"text": " ".join(words)} if words else {})


def _value(name: str, text: str, state: State) -> Any:
    if name == "member":
        return text.upper()
    if name == "type":
        return ["legal_message" if one == "legal" else one for one in text.lower().split(",") if one]
    if name == "severity":
        for severity in Severity:
            if severity.startswith(text.lower()):
                return severity
        raise Invalid("bad_filter", f"severity is one of {', '.join(Severity)}.")
    return parse_moment(text, state.now)
