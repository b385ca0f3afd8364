"""Why a member has its status, who can change that, and how it stands against its limits."""

from datetime import datetime

from console.panes.arp.wording import condition_word, limit_state, short_name, time_to, used
from console.shell.state import State
from console.wording import amount, duration, when
from domain.arp.views import Cause, MemberView
from widgets.details import Block, Grid, Heading, Pair
from widgets.text import Span, Text


class MemberList:
    """Marks a view whose rows are members, so that this feature's actions need not import it."""


def member_title(member: MemberView) -> Text:
    return [member.id, Span(f" · {member.name}", "regular")]


def _cause(cause: Cause, now: datetime, tone: str) -> Block:
    more = Span(f"\nFor {duration(now - cause.since)} now. {cause.remedy}", "muted")
    return Pair(Span("•", tone), [cause.text, more])


def standing(member: MemberView, now: datetime) -> list[Block]:
    """The status and each of its causes."""
    blocks: list[Block] = []
    if member.halted_since:
        blocks.append([condition_word(member), f" since {when(member.halted_since, now)}, because of"])
        blocks += [_cause(cause, now, "bad") for cause in member.causes]
    if member.delay_ms:
        blocks.append([Span(" SLOW ", "badge-slow"), f" by {member.delay_ms:,} ms an order, because of"])
        blocks += [_cause(cause, now, "slow") for cause in member.slowdowns]
    if not blocks:
        worst = member.worst_limit
        remarks = {
            "BREACH": f"above {worst and short_name(worst)} until that is released; still trading",
            "WARN": f"close to {worst and short_name(worst)}; still trading",
        }
        blocks.append(
            [condition_word(member), Span(f"  {remarks.get(member.condition, 'trading normally')}", "muted")]
        )
    return blocks


def member_details(member: MemberView, state: State) -> list[Block]:
    now = state.as_of or state.now
    blocks = standing(member, now)
    if (ahead := member.next_limit) and not state.feed_is_silent:
        blocks.append([Span(f"At this rate {short_name(ahead)} is reached in ", "muted"), time_to(ahead)])
    blocks.append(Heading(f"Limits in {member.currency}"))
    rows = [
        [
            short_name(limit),
            used(limit, 4),
            amount(limit.amount),
            limit_state(limit),
            Span(f"by {limit.maintainer}", "muted"),
        ]
        for limit in sorted(
            member.limits, key=lambda limit: (limit.risk_type != "TMR", limit.risk_type, limit.level)
        )
    ]
    blocks.append(Grid(rows, "llr") if rows else Span("None is set.", "muted"))
    if member.values and member.figures_at:
        blocks.append(Heading(f"Figures of {when(member.figures_at, now)}"))
        blocks.append(
            Grid(
                [
                    [Span(risk, "muted"), amount(value, member.currency)]
                    for risk, value in member.values.items()
                ],
                "lr",
            )
        )
    clients = sorted(other.id for other in state.members.values() if other.clearer == member.id)
    blocks.append(Heading("Clearing"))
    if member.clearer:
        blocks.append(Pair("Cleared by", member.clearer))
    else:
        blocks.append(Pair("Clears for", " ".join(clients) or "itself only"))
    change = f", {member.next_currency} from the next business day" if member.next_currency else ""
    return [*blocks, Pair("Currency", member.currency + change)]
