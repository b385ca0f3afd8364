"""Why a member has its status, who can change that, and how it stands against its limits."""

from datetime import datetime
from decimal import Decimal

from console.panes.arp.wording import (
    RESTRICTION_WORDS,
    ending,
    limit_state,
    short_name,
    status_word,
    statuses,
    time_to,
    used,
)
from console.shell.state import State
from console.wording import duration, when
from domain.arp.views import Cause, MemberView
from domain.money import money
from widgets.details import Block, Grid, Heading, Pair
from widgets.text import Span, Text


class MemberList:
    """Marks a view whose rows are members, so that this feature's actions need not import it."""


def member_title(member: MemberView) -> Text:
    return [member.id, Span(f" · {member.name}", "regular")]


def _cause(cause: Cause, now: datetime, tone: str) -> Block:
    more = Span(f"\nFor {duration(now - cause.since)} now. {cause.remedy}", "muted")
    return Pair(Span("•", tone), [cause.text, more])


def standing(member: MemberView, state: State) -> list[Block]:
    """The status and each of its causes."""
    now, words = state.as_of or state.now, statuses(member, state)
    blocks: list[Block] = []
    if member.halted_since:
        blocks.append([status_word("HALT"), f" since {when(member.halted_since, now)}, because of"])
        blocks += [_cause(cause, now, "bad") for cause in member.causes]
    if (cancels := member.cancels) and (member.cancels_outstanding or member.status == "HALT"):
        tone = "bad strong" if member.cancels_outstanding or cancels.observed else "good"
        blocks.append(Span(f"Orders: {cancels}", tone))
    if member.delay_ms:
        blocks.append([status_word("SLOW"), f" by {member.delay_ms:,} ms an order, because of"])
        blocks += [_cause(cause, now, "slow") for cause in member.slowdowns]
    remarks = {RESTRICTION_WORDS[each.kind]: each.text for each in state.restrictions(member.id)}
    if "STALE" in words and member.figures_at:
        remarks["STALE"] = f"its figures are {duration(now - member.figures_at)} old, so a breach goes unseen"
    if member.condition not in ("HALT", "SLOW"):
        remarks[member.condition] = _against_limits(member)
    return blocks + [
        [status_word(word), Span(f"  {remarks[word]}", "muted")] for word in words if word in remarks
    ]


def _against_limits(member: MemberView) -> str:
    worst = member.worst_limit
    if worst and worst.breached:
        return f"breached {short_name(worst)}, which stands until it is released; still trading"
    if over := [limit for limit in member.limits if (limit.headroom or 0) < 0]:
        highest = max(over, key=lambda limit: limit.level)
        return f"still above {short_name(highest)}, so the next figure breaches it again"
    if worst and worst.warning:
        return f"close to {short_name(worst)}; still trading"
    return "trading, with no figures to check" if worst and not member.values else "trading normally"


def _in_column(value: Decimal) -> str:
    """Padded, so that the columns stay put from one member to the next."""
    return money(round(value)).rjust(len("999,999,999"))


def member_details(member: MemberView, state: State) -> list[Block]:
    now = state.as_of or state.now
    blocks = standing(member, state)
    # The forecast shares the heading's line, so that the lines below stay put from one member to the next.
    heading: list[Text] = [Span(f"Limits in {member.currency}", "heading")]
    if (ahead := member.next_limit) and not state.is_stale(member.id):
        heading += [Span(f"  next: {short_name(ahead)} in ", "muted"), time_to(ahead)]
    blocks += ["", heading]
    # Mostly the CM maintains them all, and then no row needs to say so.
    all_by_cm = {limit.maintainer for limit in member.limits} == {member.clearer or member.id}
    rows = [
        [
            short_name(limit),
            used(limit, 4),
            _in_column(limit.amount),
            limit_state(limit),
            Span("" if all_by_cm else f"by {limit.maintainer}", "muted"),
        ]
        for limit in sorted(
            member.limits, key=lambda limit: (limit.risk_type != "TMR", limit.risk_type, limit.level)
        )
    ]
    blocks.append(Grid(rows, "llr") if rows else Span("None is set.", "muted"))
    blocks += [Pair(short_name(limit), ending(limit, now)) for limit in member.limits if limit.until]
    if member.values and member.figures_at:
        blocks.append(Heading(f"Figures of {when(member.figures_at, now)}"))
        blocks.append(
            Grid(
                [
                    [Span(risk, "muted"), [_in_column(value), Span(f" {member.currency}", "muted")]]
                    for risk, value in member.values.items()
                ],
                "lr",
            )
        )
    blocks.append(Heading("Clearing"))
    if member.clearer:
        blocks.append(
            Pair("Cleared by", [member.clearer, Span(", which set the limits" * all_by_cm, "muted")])
        )
    else:
        clients = sorted(other.id for other in state.members.values() if other.clearer == member.id)
        blocks.append(Pair("Clears for", " ".join(clients) or "itself only"))
    change = f", {member.next_currency} from the next business day" if member.next_currency else ""
    return [*blocks, Pair("Currency", member.currency + change)]
