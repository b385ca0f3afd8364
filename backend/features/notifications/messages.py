"""Alerts as one plain-text message, and sending it through Apprise."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from backend.core.alert_routes import ANSWER_SECONDS, Receiver
from domain.calendar import FRANKFURT
from domain.events import Event, Severity
from domain.money import counted

LONGEST_LINE = 600

_KINDS = {Severity.INFO: "info", Severity.WARNING: "warning", Severity.CRITICAL: "failure"}
# Chat services find mentions and links even in plain text. These services do not.
_LITERAL = ("mailto", "json", "xml", "form")
_MENTION_OR_LINK = re.compile(r"(?<!\w)@(?=\S)|\](?=\()")
_WORD_JOINER = "\u2060"


class Message(NamedTuple):
    # It holds no text of a user's, because it becomes the header of an e-mail.
    title: str
    body: str
    severity: Severity


def fold(receiver: Receiver, listed: Sequence[Event], counts: Mapping[Severity, int]) -> Message:
    """`listed` are the worst of the alerts that `counts` counts."""
    route, total, worst = receiver.route, sum(counts.values()), listed[0]
    if total == 1:
        what = " ".join(filter(None, [f"{worst.severity}:", worst.member, worst.type.replace("_", " ")]))
    else:
        what = f"{counted(total, 'alert')}, {counts[worst.severity]:,} of them {worst.severity}"
    lines = [_line(event) for event in listed]
    if total > len(listed):
        lines.append(f"And {total - len(listed):,} more, which the console lists.")
    if receiver.is_escalation:
        what = f"NOT ACKNOWLEDGED, {what}"
        lines.append(
            f"Nobody at {route.organisation} has acknowledged this in {route.escalate_minutes:g} min."
        )
    return Message(f"[Riskdesk {route.organisation}] {what}", "\n".join(lines), worst.severity)


def _line(event: Event) -> str:
    at = f"{event.at.astimezone(FRANKFURT):%Y-%m-%d %H:%M:%S %Z}"
    # With a line break or a change of direction, a user's text could pose as another alert.
    text = "".join(
        " " if unicodedata.category(each) in ("Cc", "Cf", "Zl", "Zp") else each for each in event.text
    )
    text = text if len(text) <= LONGEST_LINE else f"{text[:LONGEST_LINE]}…"
    about = f"{event.member}: " if event.member and not text.startswith(event.member) else ""
    return f"{event.severity.upper()} {about}{text} ({at}, event {event.seq})"


def send(receiver: Receiver, message: Message) -> str | None:
    """Blocks until the service has answered. Returns the cause of a failure, or None."""
    body = message.body
    if not receiver.address.get_secret_value().lower().startswith(_LITERAL):
        body = _MENTION_OR_LINK.sub(rf"\g<0>{_WORD_JOINER}", body)
    result = receiver.open().notify(
        body, message.title, _KINDS[message.severity], body_format="text", timeout=ANSWER_SECONDS
    )
    if result:
        return None
    causes = [entry.message for entry in result.logs() if entry.level in ("WARNING", "ERROR")]
    return causes[0].partition("\n")[0][:200] if causes else result.status.name.lower()
