"""The daily risk event report."""

from datetime import date, datetime
from typing import Literal, NamedTuple

from domain.arp.state import SLOWDOWN
from domain.arp.views import LimitView
from domain.base import Model
from domain.events import Event

ReportFormat = Literal["json", "xml", "csv", "html"]


class Topic(NamedTuple):
    title: str
    event_types: tuple[str, ...]


TOPICS = {
    "stops": Topic(
        "Stops, halts and releases",
        (
            "member_stopped",
            "member_released",
            "stop_restored",
            "member_halted",
            "member_resumed",
            "trader_stopped",
            "trader_released",
            "orders_deleted",
            "cancels_outstanding",
            "cancels_confirmed",
            "cancels_lapsed",
            "fill_after_stop",
        ),
    ),
    "breaches": Topic("Breaches and their releases", ("limit_breached", "limit_released")),
    "slowdowns": Topic("Slowdowns", ("member_slowed", "slowdown_lifted")),
    "violations": Topic(
        "Pre-trade violations",
        ("pretrade_violation", "pretrade_block_lifted", "observed_violation", "prices_stale"),
    ),
    "limit_changes": Topic(
        "Limit changes",
        (
            "arp_limit_set",
            "arp_limit_deleted",
            "pretrade_limit_set",
            "pretrade_limit_deleted",
            "override_granted",
            "override_used",
            "override_lapsed",
            "positions_imported",
            "tsl_changed",
            "capacity_changed",
        ),
    ),
    "memberships": Topic(
        "Changes of clearer and currency",
        ("clearer_left", "clearer_joined", "clearer_controls_ended", "currency_changed"),
    ),
}
_TOPIC_OF = {type: name for name, topic in TOPICS.items() for type in topic.event_types}
RISK_EVENT_TYPES = list(_TOPIC_OF)


def topics_of(event: Event) -> list[str]:
    """A level-2 breach is a slowdown as well. Orders that merely lapse at end of day are no risk event."""
    if event.type in ("orders_deleted", "cancels_confirmed") and event.detail["cause"] == "end_of_day":
        return []
    topic = _TOPIC_OF[event.type]
    return [topic, "slowdowns"] if topic == "breaches" and event.detail["level"] == SLOWDOWN else [topic]


class Section(Model):
    name: str
    title: str
    events: list[Event]


class DailyReport(Model):
    """One calendar day in Frankfurt, as one organisation sees it."""

    day: date
    view: str
    created_at: datetime
    created_by: str
    # False while the day lasts.
    final: bool
    # The last event of the whole log at the end of the day, or so far.
    head_seq: int
    head_hash: str
    sections: list[Section]
    # The ARP limits in force at the same moment.
    limits: list[LimitView]


def in_sections(events: list[Event]) -> list[Section]:
    found: dict[str, list[Event]] = {name: [] for name in TOPICS}
    for event in events:
        for name in topics_of(event):
            found[name].append(event)
    return [Section(name=name, title=topic.title, events=found[name]) for name, topic in TOPICS.items()]
