"""Acknowledging alerts."""

from typing import Annotated, Literal

from pydantic import Field

from domain.base import MAX_BATCH, Whole
from domain.commands import Command
from domain.lists import AtMost
from domain.money import counted
from domain.rights import Privilege


class AcknowledgeAlerts(Command):
    """Names each alert by its `seq`, so that one which arrives meanwhile is not acknowledged unseen."""

    type: Literal["acknowledge_alerts"] = "acknowledge_alerts"
    privilege = Privilege.SHIFT

    seqs: Annotated[list[Whole], Field(min_length=1), AtMost(MAX_BATCH)]

    def describe(self) -> str:
        return f"Acknowledge {counted(len(set(self.seqs)), 'alert')}"
