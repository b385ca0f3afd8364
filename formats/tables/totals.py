"""Rows of totals, which spreadsheets add and which would otherwise count as one more member or account."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from formats.reading import warn
from formats.tables.columns import Cell, Column
from formats.tables.header import Grid
from formats.tables.numbers import NUMBERS, WHOLE
from formats.tables.table import Table

_WORD = r"(?:(?:grand|sub)\W?)?totals?|sum|(?:gesamt|zwischen)?(?:summe|ergebnis)|gesamt|count|anzahl"
_THINGS = r"(?:number )?(?:of )?(?:all )?(?:client|member|participant|trader|user|account|product|row)s"
# `Total`, `Total clients`, `Total: 6`, `Total (6 clients)`.
_LABEL = re.compile(rf"\W*(?:{_WORD})(?:[ :(]+(?:\d+ )?{_THINGS})?(?:(?:: *| *\()\d+)?\W*")
# What stands beside such a label where there is nothing to add up: `6`, `6 clients`, `Clients: 6`.
_COUNT = re.compile(r"\W*(?:[^\W\d_]+:? +)?\d[\d.,' ]*(?: [^\W\d_]+){0,2}\W*|\W+")
# `EQUITY Total`, as a spreadsheet labels a subtotal.
_LABEL_OF_GROUP = re.compile(rf"\s*(?:(?:{_WORD}):? (.+?)|(.+?) (?:{_WORD}):?)\s*")
_ANY_LABEL = re.compile(r"total|sum|gesamt|ergebnis|\bcount\b|anzahl")
_PARTIES = ("member", "participant", "user", "trader", "account")

Parse = Callable[[str, Cell], Any]


class Totals:
    """Takes the rows of totals out of a grid. Once the others are read, `check` compares them."""

    def __init__(self, grid: Grid, columns: Sequence[Column]) -> None:
        present = [column for column in columns if column.name in grid.places]
        self._summed = [column.name for column in present if column.kind in NUMBERS]
        self._others = [column.name for column in present if column.kind not in NUMBERS]
        labelled = self._others
        if all(column.kind is WHOLE for column in present if column.kind in NUMBERS):
            # Nobody adds up limits by product or group, and one of those may well be called TOTAL.
            first = sorted(labelled, key=lambda name: grid.header.places[name])[:1]
            labelled = [name for name in labelled if name in (*first, *_PARTIES)]
        self._places, self._labels = grid.places, {name: self._labels_in(grid, name) for name in labelled}
        self._rows: dict[int, tuple[str, Sequence[Cell]]] = {}
        self.rest = grid
        for name, labels in self._labels.items():
            for number, record in zip(grid.numbers, grid.records, strict=True) if labels else ():
                if record[grid.places[name]] in labels and not self._is_ordinary(name, record):
                    self._rows.setdefault(number, (name, record))
        if self._rows:
            kept = [index for index, number in enumerate(grid.numbers) if number not in self._rows]
            records, numbers = [grid.records[each] for each in kept], [grid.numbers[each] for each in kept]
            self.rest = replace(grid, records=records, numbers=numbers)

    def check(self, table: Table, parse: Parse) -> None:
        """`parse` gives a cell's value, or the ValueError that it causes."""
        others_are_whole, previous = not table.problems, 0
        for number, (labelled, record) in sorted(self._rows.items()):
            given = {
                name: record[place] for name, place in self._places.items() if str(record[place]).strip()
            }
            stated = {name: parse(name, given[name]) for name in self._summed if name in given}
            keys = {
                name: parse(name, given[name]) for name in self._others if name in given and name != labelled
            }
            if group := self._labels[labelled][given[labelled]]:
                keys[labelled] = parse(labelled, group)
            if stated and _is_sum(table, stated, keys, range(previous, number)):
                warn(table.file, f"row {number} is a sum of other rows, and is left out")
            elif not stated and self._only_counts(labelled, record):
                warn(table.file, f"row {number} is a row of totals, and is left out")
            elif others_are_whole:
                doubt = "not the sum of the other rows" if self._summed else "holds more than a count"
                cause = f"is a row of totals by its name, but {doubt}: remove or rename it"
                table.refuse(number, labelled, cause)
            previous = number

    def _only_counts(self, labelled: str, record: Sequence[Cell]) -> bool:
        texts = (str(record[place]).strip() for name, place in self._places.items() if name != labelled)
        return all(_COUNT.fullmatch(text) for text in texts if text)

    def _is_ordinary(self, labelled: str, record: Sequence[Cell]) -> bool:
        """A list without numbers may have a product or a group called TOTAL, with its other cells filled."""
        if self._summed or labelled in _PARTIES:
            return False
        return str(record[self._places[labelled]]).isupper() and not self._only_counts(labelled, record)

    @staticmethod
    def _labels_in(grid: Grid, name: str) -> dict[Cell, str]:
        """The column's cells that name a total, each with the group that it is the total of, if any."""
        place = grid.places[name]
        texts = {str(record[place]) for record in grid.records}
        if not _ANY_LABEL.search("\n".join(texts).lower()):
            return {}
        known = {text.strip().lower(): text for text in texts}
        labels: dict[Cell, str] = {}
        for text in texts:
            if _LABEL.fullmatch(text.lower()):
                labels[text] = ""
            elif (found := _LABEL_OF_GROUP.fullmatch(text.lower())) and (found[1] or found[2]) in known:
                labels[text] = known[found[1] or found[2]]
        return labels


def _is_sum(table: Table, stated: dict[str, Any], keys: dict[str, Any], since_last_total: range) -> bool:
    """It may be the sum of all rows, of those that share its other cells, or of those just above it."""
    everything = range(len(table.numbers))
    alike = (
        each for each in everything if all(table.columns[name][each] == key for name, key in keys.items())
    )
    above = (each for each in everything if table.numbers[each] in since_last_total)
    return any(
        all(
            _adds_up(total, [table.columns[name][each] or 0 for each in rows])
            for name, total in stated.items()
        )
        for rows in map(list, (alike, above, everything))
        if rows
    )


def _adds_up(total: object, parts: list[Any]) -> bool:
    if not isinstance(total, int | Decimal):
        return False
    # A spreadsheet adds the exact amounts, and may then save each of them rounded to the cent.
    has_cents = any(each % 1 for each in (total, *parts))
    return bool(abs(sum(parts) - total) <= Decimal("0.005") * (len(parts) + 1) * has_cents)
