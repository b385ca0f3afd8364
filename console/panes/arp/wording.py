"""Members' conditions and limits as words, colours and gauges."""

from datetime import datetime

from console.shell.state import State
from console.wording import NOTHING, badge, duration, when
from domain.arp.state import LimitKey
from domain.arp.views import LimitView, MemberView
from domain.money import money
from widgets.gauge import gauge, percentage
from widgets.text import Span, Text, joined

# From the least urgent to the most.
STATUS_TONES = {
    "ACTIVE": "good",
    "WARN": "warn",
    "STALE": "warn",
    "TRADER STOP": "slow",
    "BREACH": "warn",
    "BLOCK": "slow",
    "SLOW": "slow",
    "CLOSE ONLY": "bad",
    "CANCELS": "bad",
    "HALT": "bad",
}
URGENCY = {word: rank for rank, word in enumerate(STATUS_TONES)}
RESTRICTION_WORDS = {"block": "BLOCK", "trader_stop": "TRADER STOP", "closing_only": "CLOSE ONLY"}
LEVEL_TONES = {1: "warn", 2: "slow", 3: "bad"}
RISK_NAMES = {
    "TMR": "total margin requirement",
    "CULI": "premium, liquidating and variation margin, and option premium",
    "CASH": "variation margin and option premium",
    "NDM": "initial and futures spread margin",
}


def status_word(word: str) -> Span:
    tone = STATUS_TONES[word]
    return badge(word, tone) if word in ("HALT", "SLOW", "BLOCK") else Span(word, tone)


def statuses(member: MemberView, state: State) -> tuple[str, ...]:
    """All that holds for a member, the most urgent first. It is ACTIVE only if nothing else is."""
    words = [RESTRICTION_WORDS[each.kind] for each in state.restrictions(member.id)]
    words += ["STALE"] * state.is_stale(member.id) + ["CANCELS"] * bool(member.cancels_outstanding)
    if member.condition != "ACTIVE" or not words:
        words.append(member.condition)
    return tuple(sorted(words, key=URGENCY.__getitem__, reverse=True))


def status_text(words: tuple[str, ...]) -> Text:
    return joined(map(status_word, words), " ")


def key_of(limit: LimitView) -> LimitKey:
    return LimitKey(limit.maintainer, limit.risk_type, limit.level)


def short_name(limit: LimitView) -> str:
    return f"{limit.risk_type} L{limit.level}"


def limit_tone(limit: LimitView) -> str:
    return LEVEL_TONES[limit.level] if limit.breached else "warn" if limit.warning else "good"


def limit_state(limit: LimitView) -> Span:
    if limit.breached:
        return Span("BREACH", f"{limit_tone(limit)} strong")
    if limit.headroom is not None and limit.headroom < 0:
        return Span("OVER", "warn strong")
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


def ending(limit: LimitView, now: datetime) -> Text:
    """When a temporary limit ends, and what then."""
    if limit.until is None or limit.returns_to is None:
        return ""
    text = f"back to {money(limit.returns_to)} at {when(limit.until, now)}"
    return Span(f"{text}, which would breach", "warn") if return_would_breach(limit) else Span(text, "muted")


def return_would_breach(limit: LimitView) -> bool:
    return limit.returns_to is not None and (limit.value or 0) > limit.returns_to
