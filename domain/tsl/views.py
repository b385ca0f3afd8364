"""TSLs as a caller sees them. A limit of None is unlimited, and a user of None is any trader of a client."""

from datetime import datetime
from typing import Any, Generic, Literal, TypeVar, get_args

from domain.base import Model
from domain.tsl.edits import Layer, Party, ProductKind, Subject, TslType

T = TypeVar("T")

# These three are in order of concern.
ChangeKind = Literal["unlimited", "blocked", "rise", "fall"]
FindingKind = Literal["quota", "no_limit", "partly_unlimited", "void_exception", "no_capacity", "empty_group"]
# After the first, they follow `ChangeKind`.
GapKind = Literal["blank_now_allowed", "unlimited", "blocked", "rise", "fall"]
OldLayer = Literal["blank", "member", "trader"]

GAP_KINDS: tuple[GapKind, ...] = get_args(GapKind)
CHANGE_KINDS: tuple[ChangeKind, ...] = get_args(ChangeKind)
FINDING_KINDS: tuple[FindingKind, ...] = get_args(FindingKind)


class Page(Model, Generic[T]):
    items: list[T]
    offset: int = 0
    total: int
    # The version of all TSL data. Send it as `expected_version` with a command based on this answer.
    version: int = 0


class EffectiveLimit(Model):
    participant: str
    user: str | None
    product: str
    tsl_type: TslType
    limit: int | None
    decided_by: Layer


# The fields of an `EffectiveLimit` in their order. It is far cheaper to make, send and read.
EffectiveRow = tuple[str, str | None, str, TslType, int | None, Layer]


class Decision(Model):
    """An effective limit, and what each layer holds."""

    limit: int | None
    decided_by: Layer
    exchange: int | None
    clearer: int | None
    user_group: int | None
    exception: int | None


class Line(Model):
    """One trader and product, with the three types side by side."""

    participant: str
    user: str | None
    user_group: str | None
    enabled: bool
    product: str
    product_group: str
    assigned: bool
    limits: dict[TslType, Decision]


class LinePage(Page[Line]):
    # The place of the line that `find` named, if it is listed.
    found: int | None = None


class DefinitionView(Model):
    set_by: Party
    participant: str | None
    product_group: str | None
    user_group: str | None
    user: str | None
    product: str | None
    tsl_type: TslType
    limit: int


class TraderView(Model):
    """A CM sees no `user_group` of a client's trader."""

    participant: str
    user: str
    user_group: str | None
    subgroup: str | None
    enabled: bool


class ProductView(Model):
    product: str
    product_group: str
    kind: ProductKind
    multiplier: str | None = None
    currency: str | None = None
    assignment_group: str | None = None


class UserGroupView(Model):
    participant: str
    user_group: str
    traders: int
    definitions: int


class OldLimitView(Model):
    """Here a limit of None is a blank, which forbids trading."""

    participant: str
    user: str | None
    assignment_group: str | None
    product: str | None
    tsl_type: TslType
    limit: int | None


class CapacityView(Model):
    participant: str
    product: str
    assigned: bool


class Quota(Model):
    participant: str
    used: int
    quota: int
    enabled_users: int

    def __str__(self) -> str:
        return f"{self.used:,} of {self.quota:,}"


class Finding(Model):
    kind: FindingKind
    participant: str
    user: str | None = None
    user_group: str | None = None
    product: str | None = None
    product_group: str | None = None
    tsl_type: TslType | None = None
    text: str


class Change(Model):
    """An effective limit that would differ. A new trader or product starts from 0, decided by nothing."""

    change: ChangeKind
    participant: str
    user: str | None
    product: str
    tsl_type: TslType
    before: int | None
    after: int | None
    decided_before: Layer | None
    decided_after: Layer


class GapView(Model):
    """An effective limit that differs between the regimes. A blank in the older one shows as 0."""

    change: GapKind
    participant: str
    user: str
    product: str
    tsl_type: TslType
    old_limit: int
    old_decided_by: OldLayer
    new_limit: int | None
    new_decided_by: Layer


class GapPage(Page[GapView]):
    """Outside a migration phase it is empty. `counts` take no notice of the filter."""

    migrating: bool
    counts: dict[GapKind, int]


class EditView(Model):
    """One fact before and after. None is a fact that is absent."""

    subject: Subject
    text: str
    before: dict[str, Any] | None
    after: dict[str, Any] | None


class DraftProblem(Model):
    file: str | None
    row: int
    column: str | None
    code: str
    cause: str


class DraftHeading(Model):
    id: str
    name: str
    organisation: str
    created_by: str
    created_at: datetime
    rows: int
    # The draft that this one adds to.
    extends: str | None
    applied: bool = False


class Draft(DraftHeading):
    """What applying it now would do. With `problems`, it cannot be applied."""

    # Data that the draft depends on has changed since the draft was made.
    outdated: bool
    edits: dict[Subject, int]
    changes: dict[ChangeKind, int]
    problems: list[DraftProblem]
    warnings: list[str]
