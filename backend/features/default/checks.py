"""Checks that the house's commands on defaults, FX futures and settlement prices share."""

from collections import Counter
from collections.abc import Iterable
from datetime import date

from backend.core.session import Session
from domain.errors import Forbidden, Invalid


def require_house(session: Session, action: str) -> None:
    if not session.caller.is_house:
        raise Forbidden("house_only", f"Only the house may {action}.")


def require_not_after(today: date, day: date) -> None:
    if day > today:
        raise Invalid(
            "future_day", f"{day} lies in the future.", field="day", limit=str(today), actual=str(day)
        )


def require_each_once(field: str, names: Iterable[str]) -> None:
    for name, count in Counter(names).most_common(1):
        if count > 1:
            raise Invalid("duplicate", f"{name} is listed twice.", field=field)
