"""A member's case as five stages, side by side: default, close-out, collateral, waterfall and refunds."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import zip_longest
from typing import NamedTuple

from domain.default.case import CaseView
from domain.default.shares import total_of
from domain.fx.deadlines import due_text
from domain.money import money
from widgets.text import Line, Span, Text, fit, joined, width_of

_GAP = 2


class Stage(NamedTuple):
    """`facts` are labels with their values. A stage that has not been reached has none."""

    title: str
    facts: Sequence[tuple[str, Decimal | str]] = ()


def stages_of(case: CaseView) -> list[Stage]:
    facts: list[list[tuple[str, Decimal | str]]] = [[], [], [], [], []]
    default, close_out, collateral, waterfall, refunds = facts
    if late := case.arrears:
        default += [(late.missed.replace("_", " "), late.amount), ("penalty", case.penalty)]
        default += [("paid", late.amount - case.unpaid)] if late.payments else [("was due", str(late.due))]
        if case.close_by and not case.close_out:
            default.append(("close all by", due_text(case.close_by)[4:]))
    if claim := case.close_out:
        close_out += [("claim", claim.claim), ("interest", case.interest), ("due", str(claim.due))]
        if claim.payments:
            close_out.append(("paid", total_of(each.amount for each in claim.payments)))
        if claim.collateral:
            taken = total_of(each.amount for each in claim.collateral)
            collateral += [
                ("taken", taken),
                ("left open" if case.left_open >= 0 else "to return", abs(case.left_open)),
            ]
    if loss := case.declared:
        waterfall += [("loss", loss.loss), ("own share", loss.own), ("uncovered", loss.uncovered)]
        if (back := loss.refunds).recovered:
            refunds += [("recovered", back.recovered), ("refunded", back.recovered - back.surplus)]
            refunds.append(("surplus", back.surplus))
    return [*map(Stage, ("Default", "Close-out", "Collateral", "Waterfall", "Refunds"), facts)]


def draw_stages(stages: Sequence[Stage], width: int) -> list[Line]:
    """A value stands beside its label where all fit, and else below it."""
    beside = [_lines(each, beside=True) for each in stages]
    columns = beside if _needed(beside) <= width else [_lines(each, beside=False) for each in stages]
    spare = min(6, max(0, width - _needed(columns)) // len(columns))
    widths = [max(map(width_of, column)) + _GAP + spare for column in columns]
    widths[-1] -= _GAP + spare
    for column, room in zip(columns[:-1], widths, strict=False):
        column[0] = [column[0], Span(" " + "─" * (room - width_of(column[0]) - 3) + "▶", "faint")]
    return [
        joined((fit(cell, room) for cell, room in zip(cells, widths, strict=True)), "")
        for cells in zip_longest(*columns, fillvalue="")
    ]


def _needed(columns: Sequence[Sequence[Text]]) -> int:
    return sum(max(map(width_of, column)) + _GAP for column in columns) - _GAP


def _lines(stage: Stage, *, beside: bool) -> list[Text]:
    lines: list[Text] = [Span(stage.title, "accent strong" if stage.facts else "muted")]
    values = [value if isinstance(value, str) else money(value) for _, value in stage.facts]
    facts = [(label, value) for (label, _), value in zip(stage.facts, values, strict=True)]
    room = max((len(label) + 1 + len(value) for label, value in facts), default=0)
    for label, value in facts:
        if beside:
            lines.append([Span(label, "muted"), value.rjust(room - len(label))])
        else:
            lines += [Span(label, "muted"), Span(value, "strong")]
    # The padding leaves room for the arrow after the title.
    return [*lines, fit("" if stage.facts else Span("–", "faint"), len(stage.title) + 1)]
