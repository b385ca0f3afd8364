"""Margin figures read from files. Unlike a feed's figures, they carry a currency and a time."""

from datetime import datetime
from decimal import Decimal
from typing import Annotated

from pydantic import Field

from domain.arp.figures import FIGURE_NAMES, UNKNOWN, FigureName, Figures, FiguresTaken
from domain.base import MAX_BATCH, Currency, Input, Instant, Whole
from domain.lists import AtMost


class SnapshotFigures(Figures):
    # If given, it must be the member's clearing currency.
    currency: Currency | None = None
    # If left out, the snapshot's.
    taken_at: Instant | None = None
    # Figures that could not be computed, for example without an exchange rate. They lose their last value.
    unknown: Annotated[list[FigureName], Field(max_length=len(FIGURE_NAMES))] = []

    def given(self) -> dict[str, Decimal]:
        return {**dict.fromkeys(self.unknown, UNKNOWN), **super().given()}


class Snapshot(Input):
    """Of a member's figures, those with the greater `(taken_at, number)` are the newer.

    Figures with no time always count.
    """

    items: Annotated[list[SnapshotFigures], AtMost(MAX_BATCH)]
    taken_at: Instant | None = None
    number: Whole = 0
    # Otherwise one unknown member refuses the whole snapshot.
    skip_unknown: bool = False

    def times(self) -> dict[str, datetime]:
        """When each member's figures were taken, where that is known."""
        return {item.member: time for item in self.items if (time := item.taken_at or self.taken_at)}


class SnapshotTaken(FiguresTaken):
    """With the members that were left out, by cause."""

    older: list[str] = []
    unknown: list[str] = []
    # The feed's own organisation, whose figures only its clearer or the house may post.
    own: list[str] = []
