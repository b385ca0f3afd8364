"""An event in one line."""

import re
from collections.abc import Sequence
from datetime import datetime

from console.wording import SEVERITY_TONES, when
from domain.events import Event, EventDraft, Severity
from widgets.details import Block, Pair
from widgets.text import Line, Span, fit, line, width_of

_WORDS = {
    "alerts_acknowledged": "ACKNOWLEDGED",
    "arp_limit_deleted": "LIMIT GONE",
    "arp_limit_set": "LIMIT SET",
    "arp_limits_imported": "IMPORT",
    "cancels_confirmed": "CANCELLED",
    "cancels_lapsed": "CANCELS",
    "cancels_outstanding": "CANCELS",
    "capacity_changed": "CAPACITY",
    "clearer_controls_ended": "MOVED",
    "clearer_joined": "NEW CLEARER",
    "command_refused": "REFUSED",
    "contract_deactivated": "CONTRACT",
    "contract_reactivated": "CONTRACT",
    "contract_resumed": "CONTRACT",
    "contribution_set": "FUND",
    "currency_change_planned": "CURRENCY",
    "currency_changed": "CURRENCY",
    "default_billed": "BILL",
    "default_claim_notified": "CLAIM",
    "default_cleared": "DEFAULT",
    "default_collateral": "COLLATERAL",
    "default_declared": "DEFAULT",
    "default_ended": "DEFAULT",
    "default_explained": "EXPLAINED",
    "default_fund_set": "FUND",
    "default_paid": "PAID",
    "default_penalty_set": "PENALTY",
    "default_recorded": "DEFAULT",
    "default_recovered": "RECOVERY",
    "default_refunded": "REFUND",
    "default_restriction": "CLOSE ONLY",
    "default_technical": "LATE",
    "demo_tour": "TOUR",
    "drill_ended": "DRILL",
    "drill_started": "DRILL",
    "figures_unknown": "FIGURES",
    "file_warning": "FILE",
    "fill_after_stop": "LATE FILL",
    "fund_parameters_set": "FUND",
    "fund_rank_set": "FUND",
    "fx_delisting_announced": "DELISTING",
    "fx_positions_imported": "FX POSITIONS",
    "fx_prices_imported": "FX PRICES",
    "fx_terminated": "TERMINATED",
    "handover_accepted": "HANDOVER",
    "handover_noted": "NOTE",
    "legal_message": "LEGAL",
    "limit_breached": "BREACH",
    "limit_released": "RELEASE",
    "limit_returning": "RETURNING",
    "market_reset": "RESET",
    "member_halted": "HALT",
    "member_released": "RELEASE",
    "member_renamed": "RENAMED",
    "member_resumed": "ACTIVE",
    "member_slowed": "SLOW",
    "member_stopped": "STOP",
    "observed_violation": "DROP COPY",
    "orders_deleted": "DELETED",
    "orders_refused": "REFUSALS",
    "override_granted": "OVERRIDE",
    "override_lapsed": "OVERRIDE",
    "override_used": "OVERRIDE",
    "password_changed": "PASSWORD",
    "password_reset": "PASSWORD",
    "positions_imported": "POSITIONS",
    "pretrade_block_lifted": "UNBLOCKED",
    "pretrade_limit_deleted": "LIMIT GONE",
    "pretrade_limit_set": "LIMIT SET",
    "pretrade_set_up": "SET UP",
    "pretrade_violation": "VIOLATION",
    "prices_recovered": "PRICES",
    "prices_stale": "PRICES",
    "product_changed": "PRODUCT",
    "request_created": "REQUEST",
    "second_factor_enrolled": "2ND FACTOR",
    "second_factor_required": "2ND FACTOR",
    "second_factor_reset": "2ND FACTOR",
    "settlement_contracts_set": "SETTLEMENT",
    "settlement_prices_set": "SETTLEMENT",
    "slowdown_lifted": "RELEASE",
    "stop_documented": "DOCUMENTED",
    "stop_restored": "STOP",
    "tokens_revoked": "REVOKED",
    "trader_changed": "TRADER",
    "trader_released": "RELEASE",
    "trader_stopped": "TRADER STOP",
    "tsl_changed": "TSL",
    "unconfirmed_pair": "ONE PERSON?",
    "user_confirmed": "CONFIRMED",
    "user_recovered": "RECOVERED",
}


def event_word(event: EventDraft) -> Span:
    case = event.type[:3].upper() if event.type.startswith(("mip_", "dmp_")) else ""
    word = case or _WORDS.get(event.type, event.type.removeprefix("request_").replace("_", " ").upper())
    return Span(
        word, "muted" if event.severity == Severity.INFO else f"{SEVERITY_TONES[event.severity]} strong"
    )


def beside_member(event: EventDraft) -> str:
    """Its text for a row that names the member already: "NOVLO is halted" becomes "Halted"."""
    text, member = event.text, event.member
    if not member:
        return text
    subject = rf"{re.escape(member)} (is |was )?"
    if event.type in ("legal_message", "orders_deleted"):
        text = re.sub(f": {subject}", ": ", text, count=1).replace(f"To {member}:", "To the member:", 1)
    elif start := re.match(subject + "(?=[a-z])", text):
        text = text[start.end()].upper() + text[start.end() + 1 :]
    return text


def alert_mark(is_open: bool) -> Span:
    return Span("!", "badge-warn") if is_open else Span(" ")


def event_line(event: Event, now: datetime, is_open: bool) -> Line:
    start = [Span(when(event.at, now), "muted"), " ", alert_mark(is_open), " "]
    return line(
        [start, fit(event_word(event), 12), " ", fit(event.member or "", 5), "  ", beside_member(event)]
    )


def alert_list(alerts: Sequence[Event], now: datetime) -> list[Block]:
    """Newest first. The texts wrap, so that no amount is cut."""
    widest = max((width_of(event_word(one)) for one in alerts), default=0)
    return [
        Pair(
            [when(one.at, now), " ", fit(event_word(one), widest), " ", Span(one.member or "", "strong")],
            beside_member(one),
        )
        for one in reversed(alerts)
    ]
