"""Members' conditions and limits as words, colours and gauges."""

from console.wording import NOTHING, badge, duration
from domain.arp.state import LimitKey
from domain.arp.views import LimitView, MemberView
from widgets.gauge import gauge, percentage
from widgets.text import Span, Text

CONDITION_TONES = {"HALT": "bad", "SLOW": "slow", "BREACH": "warn", "WARN": "warn", "ACTIVE": "good"}
LEVEL_TONES = {1: "warn", 2: "slow", 3: "bad"}
RISK_NAMES = {
    "TMR": "total margin requirement",
    "CULI": "premium, liquidating and variation margin, and option premium",
    "CASH": "variation margin and option premium",
    "NDM": "initial and futures spread margin",
}


def condition_word(member: MemberView) -> Span:
    word = member.condition
    return (
        badge(word, CONDITION_TONES[word]) if word in ("HALT", "SLOW") else Span(word, CONDITION_TONES[word])
    )


def key_of(limit: LimitView) -> LimitKey:
    return LimitKey(limit.maintainer, limit.risk_type, limit.level)


def short_name(limit: LimitView) -> str:
    return f"{limit.risk_type} L{limit.level}"


def limit_tone(limit: LimitView) -> str:
    return LEVEL_TONES[limit.level] if limit.breached else "warn" if limit.warning else "good"


def limit_state(limit: LimitView) -> Span:
    if limit.breached:
        return Span("BREACH", f"{limit_tone(limit)} strong")
    return Span("WARN", "warn") if limit.warning else Span("ok", "muted")


def used(limit: LimitView, width: int = 10) -> Text:
    """A gauge and a percentage, in `width` + 6 cells."""
    if limit.utilisation is None:
        return NOTHING
    tone = limit_tone(limit)
    return [
        gauge(limit.utilisation / 100, width, tone),
        percentage(limit.utilisation, "" if tone == "good" else tone),
    ]


def time_to(limit: LimitView | None) -> Text:
    if limit is None or limit.seconds_to_limit is None:
        return NOTHING
    return Span(f"~{duration(limit.seconds_to_limit)}", "warn" if limit.seconds_to_limit < 600 else "muted")


def effect(limit: LimitView) -> str:
    """What a breach of the limit does."""
    what = {1: "alert", 2: f"slow {limit.delay_ms:,} ms", 3: "halt"}[limit.level]
    return f"{what}, delete orders" if limit.delete_orders else what
