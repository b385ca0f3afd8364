"""What waits for a user, worked out from the board, the open alerts and the requests."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import IntEnum, StrEnum, auto

from console.panes.arp.wording import return_would_breach, short_name, status_word
from console.shell.event_text import beside_member, event_word
from console.shell.state import State
from console.wording import SEVERITY_TONES, badge, duration
from domain.arp.views import MemberView
from domain.board import asks_for_stop
from domain.commands import Request
from domain.events import Event, Severity
from domain.money import counted, money
from domain.rights import Privilege
from widgets.text import Span

EXPIRES_SOON = timedelta(minutes=3)
_TOPICS = {"limit_breached": "risk", "member_halted": "risk", "pretrade_violation": "block"}


class Urgency(IntEnum):
    """The most urgent first."""

    HALT = auto()
    STOP = auto()
    EXPIRING = auto()
    CANCELS = auto()
    SLOW = auto()
    BLOCK = auto()
    CRITICAL = auto()
    FEED = auto()
    BREACH = auto()
    APPROVAL = auto()
    WARNING = auto()
    NOTE = auto()


class Step(StrEnum):
    """What Enter does, in the words that the list shows."""

    RAISE = "raise and release"
    BLOCK = "stop or unblock"
    APPROVE = "approve"
    ACKNOWLEDGE = "acknowledge"
    COMMAND = "open"


_BY_SEVERITY = {
    Severity.CRITICAL: Urgency.CRITICAL,
    Severity.WARNING: Urgency.WARNING,
    Severity.INFO: Urgency.NOTE,
}


@dataclass(frozen=True)
class Item:
    key: tuple[str, ...]
    urgency: Urgency
    word: Span
    text: str
    step: Step = Step.COMMAND
    member: str | None = None
    at: datetime | None = None
    alerts: Sequence[Event] = ()
    request: Request | None = None
    # For the step COMMAND, what to type after a colon.
    command: str = ""


def items(state: State, alerts: Sequence[Event], requests: Sequence[Request]) -> list[Item]:
    """The most urgent first, and among equals the oldest."""
    found = [*_of_alerts(state, alerts), *_of_requests(state, requests), *_of_board(state)]
    return sorted(found, key=lambda item: (item.urgency, item.at or state.now, item.key))


def has_items(state: State) -> bool:
    board = state.board
    return board is not None and bool(
        board.alert_count
        or board.to_approve
        or board.waiting_stops
        or board.stale
        or board.feed_silent
        or any(notice.command for notice in board.notices)
    )


def _of_alerts(state: State, alerts: Sequence[Event]) -> Iterator[Item]:
    """One item for each incident, since a single halt raises up to four alerts."""
    incidents: dict[tuple[str, str], list[Event]] = defaultdict(list)
    for alert in alerts:
        incidents[_TOPICS.get(alert.type, alert.type), alert.member or ""].append(alert)
    for (topic, id), events in incidents.items():
        last, member = events[-1], state.members.get(id)
        urgency, step = _BY_SEVERITY[last.severity], Step.ACKNOWLEDGE
        word, text = event_word(last), beside_member(last)
        if member and topic == "limit_returning" and any(map(return_would_breach, member.limits)):
            yield Item(
                (topic, id), urgency, word, text, Step.COMMAND, id, last.at, events, command=f"limits {id}"
            )
            continue
        if member and topic in ("risk", "block"):
            standing = _breach(state, member) if topic == "risk" else _block(state, member, events)
            what = "block" if topic == "block" else "halt" if last.type == "member_halted" else "breach"
            text = f"The {what} is over. {counted(len(events), 'alert')} to clear"
            over = Urgency.NOTE, Span("ENDED", "muted"), text, step
            urgency, word, text, step = standing or over
        yield Item((topic, id), urgency, word, text, step, last.member, last.at, events)


def _breach(state: State, member: MemberView) -> tuple[Urgency, Span, str, Step] | None:
    worst = member.worst_limit if member.worst_limit and member.worst_limit.breached else None
    if member.status != "HALT" and not worst:
        return None
    urgency, word = Urgency[member.condition], status_word(member.condition)
    if worst is None or (member.status == "HALT" and worst.level < 3):
        return urgency, word, member.causes[-1].text, Step.ACKNOWLEDGE
    may_raise = state.holds(Privilege.LIMITS) and any(limit.may_release for limit in member.limits)
    value = "unknown" if worst.value is None else money(round(worst.value))
    text = f"{short_name(worst)}: {value} of {money(worst.amount, worst.currency)}"
    return urgency, word, text, Step.RAISE if may_raise else Step.ACKNOWLEDGE


def _block(state: State, member: MemberView, alerts: list[Event]) -> tuple[Urgency, Span, str, Step] | None:
    if not any(each.kind == "block" for each in state.restrictions(member.id)):
        return None
    step = Step.BLOCK if state.holds(Privilege.LIMITS) else Step.ACKNOWLEDGE
    last = alerts[-1]
    text = f"{last.detail['product']}: {last.text.partition(': ')[2] or last.text}"
    return Urgency.BLOCK, status_word("BLOCK"), text, step


def _of_requests(state: State, requests: Sequence[Request]) -> Iterator[Item]:
    for request in requests:
        if request.may_decide or (request.may_withdraw and asks_for_stop(request)):
            left = request.expires_at - state.now
            urgency = Urgency.EXPIRING if left < EXPIRES_SOON else Urgency.APPROVAL
            yield Item(
                ("request", request.id),
                Urgency.STOP if asks_for_stop(request) else urgency,
                badge("APPROVE", "accent") if request.may_decide else Span("NOT STOPPED", "bad strong"),
                f"{request.summary} ({duration(left)} left)",
                Step.APPROVE,
                request.member,
                request.requested_at,
                request=request,
            )


def _of_board(state: State) -> Iterator[Item]:
    board = state.board
    assert board
    for member in state.members.values():
        if member.cancels_outstanding:
            text = f"Orders: {member.cancels}"
            word, command = status_word("CANCELS"), f"member {member.id}"
            yield Item(("cancels", member.id), Urgency.CANCELS, word, text, member=member.id, command=command)
    if board.feed_silent:
        text = "No figures arrive, so no limit can be breached. Check the feed"
        yield Item(
            ("feed",), Urgency.FEED, Span("FEED SILENT", "warn"), text, at=board.feed_at, command="stale"
        )
    elif board.stale:
        text, only = f"Old figures of {' '.join(board.stale)}. Check the feed", len(board.stale) == 1
        yield Item(
            ("stale",),
            Urgency.FEED,
            status_word("STALE"),
            text,
            member=board.stale[0] if only else None,
            command="stale",
        )
    for number, notice in enumerate(board.notices):
        # Blocks have items of their own, for each member.
        if notice.command and notice.command != "pretrade":
            same = sum(earlier.command == notice.command for earlier in board.notices[:number])
            word = Span(
                "NOTE" if notice.severity == Severity.INFO else "DUE", SEVERITY_TONES[notice.severity]
            )
            key = "notice", notice.command, str(same)
            yield Item(key, _BY_SEVERITY[notice.severity], word, notice.text, command=notice.command)
