"""What the headers say in a table of risk limits that has a column for each level."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from domain.arp.figures import RiskType
from formats.tables.names import Words, title_of
from formats.tables.problems import quoted

LEVEL_NAMES = {1: "warning", 2: "slowdown", 3: "halt"}

_LEVELS = {
    1: {"warning", "warn", "alert", "l1", "level1"},
    2: {"slowdown", "throttle", "l2", "level2"},
    3: {"halt", "stop", "l3", "level3"},
}
# `TMR` is spelled out as `total margin`.
_RISK_TYPES: dict[Words, RiskType] = {
    frozenset({"margin"}): RiskType.TMR,
    frozenset({"total", "margin"}): RiskType.TMR,
    **{title_of(each.value).words: each for each in RiskType},
}
_FILLERS = {"limit", "level", "threshold", "amount", "max", "at", "risk", "requirement"}
_OF_LIMITS = {"limit", "limits", "threshold", "cap"}.union(*_LEVELS.values())
# These say something about a limit, and are not its amount.
_ABOUT_LIMITS = {
    *("utilisation", "utilization", "usage", "used", "headroom", "breach", "breached", "status", "action"),
    *("date", "review", "expiry", "approved", "by", "owner", "contact", "email", "mail", "phone"),
    *("comment", "note", "notes", "reason", "type", "currency", "delay", "orders", "id"),
}


class LimitHeader(NamedTuple):
    text: str
    # None where the table has a column for it.
    risk_type: RiskType | None
    level: int


def about_amounts(headers: Iterable[str]) -> list[str]:
    """The headers that seem to stand above the amounts of limits."""
    return [text for text in headers if _is_limit(title_of(text).words)]


def _is_limit(words: Words) -> bool:
    numbered = "level" in words and not words.isdisjoint("123")
    return bool(numbered or words & _OF_LIMITS or {"max", "margin"} <= words) and not words & _ABOUT_LIMITS


def interpret(headers: Sequence[str], has_risk_type: bool) -> tuple[list[LimitHeader], list[str]]:
    """The meaning of each header that is clear, and what is wrong with the others.

    A header without a risk type has the only one that the others name. A plain limit is the halt, but only
    beside a warning or a slowdown: on its own it could be any level.
    """
    parts = {text: _parts(title_of(text).words) for text in headers}
    named = {_RISK_TYPES.get(rest) for _, rest in parts.values()} - {None}
    shared = next(iter(named)) if len(named) == 1 and not has_risk_type else None
    types = {text: _RISK_TYPES.get(rest, shared) for text, (_, rest) in parts.items()}
    clear: dict[tuple[RiskType | None, int], LimitHeader] = {}
    faults = []
    for text, (levels, rest) in parts.items():
        risk_type = types[text]
        beside = {level for other in parts if types[other] is risk_type for level in parts[other][0]}
        if not levels and beside and 3 not in beside:
            levels = [3]
        lacking = ["risk_type"] * (not risk_type and not has_risk_type) + ["level"] * (len(levels) != 1)
        if rest and rest not in _RISK_TYPES:
            faults.append(f"{quoted(text)} looks like a limit, but not like one on TMR, CULI, CASH or NDM")
        elif lacking:
            faults.append(f"{quoted(text)} looks like a limit, but lacks its {' and '.join(lacking)}")
        elif risk_type and has_risk_type:
            faults.append(f"{quoted(text)} names a risk type, and so does the column risk_type")
        elif first := clear.get((risk_type, levels[0])):
            faults.append(f"{quoted(text)} is the same limit as {quoted(first.text)}")
        else:
            clear[risk_type, levels[0]] = LimitHeader(text, risk_type, levels[0])
    return list(clear.values()), faults


def _parts(words: Words) -> tuple[list[int], Words]:
    """The levels that the words name, and the words that are left for the risk type."""
    levels = [level for level, names in _LEVELS.items() if words & {*names, str(level)}]
    return levels, words.difference(_FILLERS, "123", *_LEVELS.values())
