"""What the imports of limits and of positions share."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from domain.errors import Invalid, Refusal
from domain.pretrade.commands import Scoped
from domain.pretrade.positions import Position

Row = TypeVar("Row", bound=Scoped | Position)


def refuse_invalid(rows: Sequence[Row], check: Callable[[Row], None], code: str) -> None:
    """Raises one refusal that lists every row that fails the check, or repeats another."""
    refused: list[tuple[str, Refusal]] = []
    seen = set()
    for row in rows:
        label = row.label
        try:
            check(row)
            if label in seen:
                raise Invalid(code, "It is given twice.", field="member")
            seen.add(label)
        except Refusal as refusal:
            refused.append((label, refusal))
    if refused:
        label, first = min(refused, key=lambda each: (404, 403, 422).index(each[1].status))
        problems = [
            {"limit": each, "field": why.facts["field"], "cause": why.message} for each, why in refused
        ]
        more = f" {len(refused) - 1:,} more are refused too." if len(refused) > 1 else ""
        message = f"Nothing was imported because of {label}. {first.message}{more}"
        raise type(first)(first.code, message, problems=problems)


def summary(new: int, changed: int, unchanged: int) -> dict[str, Any]:
    counts = {"new": new, "changed": changed, "unchanged": unchanged}
    return {**counts, "summary": ", ".join(f"{count:,} {word}" for word, count in counts.items()) + "."}
