"""Approving several requests at once."""

from typing import Annotated

from pydantic import Field

from domain.base import Identifier, Input

MAX_APPROVALS = 25


class Approvals(Input):
    ids: Annotated[list[Identifier], Field(min_length=1, max_length=MAX_APPROVALS)]
