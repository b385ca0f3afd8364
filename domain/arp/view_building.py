"""Builds a caller's view of a member from the member's state."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from domain.arp.causes import halt_causes, releasers, slowdown_causes
from domain.arp.figures import RiskType
from domain.arp.state import LimitKey, Member
from domain.arp.trend import Trend
from domain.arp.views import LimitView, MemberView
from domain.identity import Caller
from domain.rights import kind_of

_RISK_ORDER = {risk_type: place for place, risk_type in enumerate(RiskType)}


@dataclass(frozen=True)
class Viewer:
    caller: Caller
    early_warning_percent: float

    def member(
        self, member: Member, clearer: Member | None, trend: Trend, figures_at: datetime | None
    ) -> MemberView:
        values = member.values
        keys = sorted(member.limits, key=lambda key: (_RISK_ORDER[key.risk_type], key.level, key.maintainer))
        view = MemberView(
            id=member.id,
            name=member.name,
            kind=kind_of(member.id, member.clearer),
            clearer=member.clearer,
            currency=member.currency,
            next_currency=(clearer or member).next_currency,
            status=member.status,
            halted_since=member.halted_since,
            delay_ms=member.delay_ms,
            version=member.version,
            causes=halt_causes(member, clearer),
            slowdowns=slowdown_causes(member),
            limits=[self._limit(member, key, values.get(key.risk_type), trend) for key in keys],
            values=values,
            figures_at=figures_at,
        )
        worst = view.worst_limit
        series = trend.series[worst.risk_type if worst else RiskType.TMR]
        scale = float(worst.amount) if worst else max([1, *series])
        view.trend.extend(round(100 * value / scale, 1) for value in series)
        return view

    def _limit(self, member: Member, key: LimitKey, value: Decimal | None, trend: Trend) -> LimitView:
        limit, breach = member.limits[key], member.breaches.get(key)
        headroom = None if value is None else limit.amount - value
        utilisation = None if value is None else float(100 * value / limit.amount)
        seconds = None if breach or headroom is None else trend.seconds_to(key.risk_type, headroom)
        may_change = self.caller.is_among(releasers(member, key))
        return LimitView(
            maintainer=key.maintainer,
            member=member.id,
            risk_type=key.risk_type,
            level=key.level,
            amount=limit.amount,
            currency=member.currency,
            delay_ms=limit.delay_ms,
            delete_orders=limit.delete_orders,
            breached=breach is not None,
            breached_at=breach.at if breach else None,
            version=limit.version,
            until=limit.expiry.at if limit.expiry else None,
            returns_to=limit.expiry.amount if limit.expiry else None,
            value=value,
            headroom=headroom,
            utilisation=None if utilisation is None else round(utilisation, 2),
            seconds_to_limit=seconds,
            warning=not breach and (utilisation or 0) >= self.early_warning_percent,
            may_change=may_change,
            may_release=may_change and member.breached_levels(key)[-1:] == [key],
        )
