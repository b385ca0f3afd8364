"""Why a member is halted or slowed down, and who can lift each cause."""

from collections.abc import Iterator

from domain.arp.book import Book
from domain.arp.state import HALT, SLOWDOWN, LimitKey, Member
from domain.arp.views import Cause
from domain.base import HOUSE
from domain.money import money


def releasers(member: Member, key: LimitKey) -> list[str]:
    """A CM is shown as the maintainer of its own limits, but only the house changes and releases them."""
    return [key.maintainer, HOUSE] if member.clearer else [HOUSE]


def halt_causes(member: Member, clearer: Member | None) -> list[Cause]:
    return sorted(_halt_causes(member, clearer), key=lambda cause: cause.since)


def _halt_causes(member: Member, clearer: Member | None) -> Iterator[Cause]:
    if stop := member.interventions.get("house_stop"):
        yield Cause(
            kind="house_stop",
            text=f"Stopped by the house ({stop.user}): {stop.reason}",
            since=stop.at,
            lifted_by=[HOUSE],
            remedy="Only the house can release its stop.",
        )
    if clearer and (stop := member.interventions.get("clearer_stop")):
        yield Cause(
            kind="clearer_stop",
            text=f"Stopped by {clearer.id} ({stop.user}): {stop.reason}",
            since=stop.at,
            lifted_by=[clearer.id, HOUSE],
            remedy=f"{clearer.id}, or the house on its behalf, can release the stop.",
        )
    yield from (_breach(member, key) for key in member.breaches if key.level == HALT)
    if clearer and clearer.halted_since:
        yield Cause(
            kind="clearer_halted",
            text=f"Its clearer {clearer.id} is halted",
            since=clearer.halted_since,
            lifted_by=[HOUSE],
            remedy=f"Ends when the house releases {clearer.id}.",
        )


def slowdown_causes(member: Member) -> list[Cause]:
    causes = [
        _breach(member, key, member.limits[key].delay_ms)
        for key in member.breaches
        if key.level == SLOWDOWN and member.limits[key].delay_ms
    ]
    if member.clearer and (slowdown := member.interventions.get("manual_slowdown")):
        causes.append(
            Cause(
                kind="manual_slowdown",
                text=f"Slowed down by {member.clearer} ({slowdown.user}): {slowdown.reason}",
                since=slowdown.at,
                lifted_by=[member.clearer, HOUSE],
                remedy=f"{member.clearer}, or the house on its behalf, can lift the slowdown.",
                delay_ms=slowdown.delay_ms,
            )
        )
    return causes


def _breach(member: Member, key: LimitKey, delay_ms: int = 0) -> Cause:
    breach = member.breaches[key]
    removed = "" if key in member.limits else " (limit since removed)"
    who = f"{key.maintainer} or the house" if member.clearer else "Only the house"
    return Cause(
        kind="breach",
        text=(
            f"{key}, set by {key.maintainer if member.clearer else 'the house'}: "
            f"{money(breach.value)} above {money(breach.amount, breach.currency)}{removed}"
        ),
        since=breach.at,
        lifted_by=releasers(member, key),
        remedy=f"{who} can release the breach.",
        maintainer=key.maintainer,
        risk_type=key.risk_type,
        level=key.level,
        delay_ms=delay_ms,
    )


def warn_of_remaining_causes(book: Book, member: Member) -> None:
    """After a release, say what keeps the member, or any of its NCMs, halted."""
    for each in [member, *([] if member.halted_since else book.clients_of(member))]:
        for cause in halt_causes(each, book.members[each.clearer] if each.clearer else None):
            book.journal.warn(f"{each.id} stays halted. {cause.text}. {cause.remedy}")
