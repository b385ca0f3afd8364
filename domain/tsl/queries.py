"""The parameters of TSL queries."""

from datetime import date
from typing import Annotated, Literal

from pydantic import AwareDatetime, Field

from domain.base import MAX_BATCH, Input, Whole
from domain.tsl.edits import Layer, Name, Party, TslType
from domain.tsl.views import ChangeKind, FindingKind, GapKind


class Window(Input):
    offset: Whole = 0
    limit: Annotated[int, Field(ge=0, le=MAX_BATCH)] = 1_000


class Moment(Input):
    """The present, unless one of these is given. Pass an answer's `version` to page through one state."""

    as_of: AwareDatetime | None = None
    version: Whole | None = None


class Place(Input):
    participant: Name | None = None
    user: Name | None = None
    user_group: Name | None = None
    product: Name | None = None
    product_group: Name | None = None
    tsl_type: TslType | None = None
    # Words in any case. Among effective limits each is one of the five names above, or the start of one.
    # In any other list each must occur somewhere in the row.
    text: Annotated[str, Field(max_length=200)] = ""


class LimitFilter(Place):
    """Every condition must hold for the same effective limit. Unlimited counts as above any number."""

    decided_by: Annotated[list[Layer], Field(max_length=6)] = []
    blocked: bool | None = None
    unlimited: bool | None = None
    min_limit: Whole | None = None
    max_limit: Whole | None = None
    by: Literal["trader", "product"] = "trader"
    sort: Literal["id", "limit", "-limit"] = "id"


class LimitQuery(LimitFilter, Window, Moment):
    pass


class LineQuery(LimitQuery):
    """A line is listed if one of its three limits passes the filter."""

    # The type whose limit orders the lines: by default `tsl_type`, else on-book.
    sort_type: TslType | None = None
    # A participant, user (empty for a client's cap) and product. The window moves to include that line.
    find: Annotated[list[Annotated[str, Field(max_length=64)]], Field(max_length=3)] = []


class ListQuery(Place, Window, Moment):
    """Fields that a list does not have are ignored."""

    set_by: Party | None = None
    # A field of the row, with `-` before it for descending.
    sort: Annotated[str, Field(max_length=64)] = ""


class ReviewQuery(ListQuery):
    kind: FindingKind | None = None


class DifferenceQuery(Place, Window):
    change: ChangeKind | None = None


class GapQuery(Place, Window, Moment):
    change: GapKind | None = None
    # The daily report: the differences as they stood at the end of this day.
    day: date | None = None
