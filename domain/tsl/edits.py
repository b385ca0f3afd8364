"""The kinds of TSL data, such as products, traders, capacity and definitions. An edit gives a new value.

They are tuples because an import can have a million. In JSON each is an object, or a list of its fields.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Annotated, Any, Literal, NamedTuple, get_args

from pydantic import BeforeValidator, Field, Strict, StringConstraints

from domain.base import MAX_BATCH, Currency
from domain.lists import AtMost

TslType = Literal["on_book", "tes", "calendar_spread"]
Party = Literal["exchange", "clearer", "participant"]
Layer = Literal["exchange", "clearer", "user_group", "exception", "capacity", "none"]
ProductKind = Literal["future", "option"]
Subject = Literal["products", "users", "capacity", "user_groups", "limits", "old_limits", "phase"]

TSL_TYPES: tuple[TslType, ...] = get_args(TslType)
PARTIES: tuple[Party, ...] = get_args(Party)
LAYERS: tuple[Layer, ...] = get_args(Layer)
SUBJECTS: tuple[Subject, ...] = get_args(Subject)

MAX_LIMIT = 10**18 - 1
MAX_NAME = 64

_PRINTABLE = r"^[^\x00-\x1f\x7f-\x9f]*$"
NameOrBlank = Annotated[
    str, StringConstraints(strip_whitespace=True, max_length=MAX_NAME, pattern=_PRINTABLE)
]
Name = Annotated[NameOrBlank, StringConstraints(min_length=1)]
Quantity = Annotated[int, Strict(), Field(ge=0, le=MAX_LIMIT)]


def multiplier_text(value: object) -> str:
    """A multiplier in its shortest decimal form. It is text so that edits stay plain JSON."""
    try:
        number = Decimal(str(value))
        if Decimal("1e-9") <= number <= Decimal("1e12"):
            return f"{number.normalize():f}"
    except ArithmeticError:
        pass
    raise ValueError("must be a number from 0.000000001 to 1,000,000,000,000")


Multiplier = Annotated[str, BeforeValidator(multiplier_text)]


class Product(NamedTuple):
    """A known product keeps each optional field that is left out. A new one without `kind` is a future."""

    product: Name
    product_group: Name
    kind: ProductKind | None = None
    multiplier: Multiplier | None = None
    """Money for one point and one lot, in `currency`."""
    currency: Currency | None = None
    assignment_group: Name | None = None
    """Its group in the older regime, if that is not its product group."""


class Trader(NamedTuple):
    """Without `subgroup` or `enabled`, a known trader keeps its own. An empty `subgroup` clears it."""

    participant: Name
    user: Name
    user_group: Name | None = None
    subgroup: NameOrBlank | None = None
    enabled: bool | None = None


class Capacity(NamedTuple):
    participant: Name
    product: Name
    assigned: bool


class UserGroup(NamedTuple):
    """Needed only for a group without a member, since naming a group on a trader creates it too."""

    participant: Name
    user_group: Name
    exists: bool = True


class Definition(NamedTuple):
    """Without `limit` the definition does not count, which removes it."""

    set_by: Party
    participant: Name | None = None
    product_group: Name | None = None
    user_group: Name | None = None
    user: Name | None = None
    product: Name | None = None
    tsl_type: TslType = "on_book"
    limit: Quantity | None = None

    @property
    def layer(self) -> Layer:
        if self.set_by != "participant":
            return self.set_by
        return "exception" if self.user else "user_group"


class OldLimit(NamedTuple):
    """A maximum order quantity of the older regime. Without a user it is the member's value.

    It names an assignment group or a product. A blank `limit` forbids trading, so removal is a field.
    """

    participant: Name
    user: Name | None = None
    assignment_group: Name | None = None
    product: Name | None = None
    tsl_type: TslType = "on_book"
    limit: Quantity | None = None
    removed: bool | None = None


class Phase(NamedTuple):
    """While `migrating`, the older regime decides orders."""

    migrating: bool


Edit = Product | Trader | Capacity | UserGroup | Definition | OldLimit | Phase

EDIT_TYPES: Mapping[Subject, Any] = dict(zip(SUBJECTS, get_args(Edit), strict=True))
_SUBJECT_OF = {edit_type: subject for subject, edit_type in EDIT_TYPES.items()}


def subject_of(edit: Edit) -> Subject:
    return _SUBJECT_OF[type(edit)]


def owner(edit: Edit) -> tuple[Party, str | None]:
    """The party that may make an edit, and the participant that it concerns."""
    if isinstance(edit, Definition):
        return edit.set_by, edit.participant
    if isinstance(edit, Product | Phase):
        return "exchange", None
    is_own = edit.user if isinstance(edit, OldLimit) else not isinstance(edit, Capacity)
    return "participant" if is_own else "clearer", edit.participant


def target(edit: Edit) -> tuple[object, ...]:
    """The key of the data that an edit changes. Of two edits with the same key, the later one wins."""
    if isinstance(edit, Definition):
        # An exception may or may not repeat the groups of its user and product.
        return edit[:2] + edit[4:7] if edit.user else edit[:7]
    if isinstance(edit, OldLimit):
        return edit[:2] + edit[3:5] if edit.product else edit[:5]
    return () if isinstance(edit, Phase) else edit[:1] if isinstance(edit, Product) else edit[:2]


# Only a request is validated, and it holds one part of a draft.
_PART = AtMost(MAX_BATCH)
_ALWAYS_COUNTED = "products", "users", "capacity", "limits"


@dataclass
class Edits:
    """They apply in the order of these fields, so a limit may name a product or trader that comes with it."""

    products: Annotated[list[Product], _PART] = field(default_factory=list)
    users: Annotated[list[Trader], _PART] = field(default_factory=list)
    capacity: Annotated[list[Capacity], _PART] = field(default_factory=list)
    user_groups: Annotated[list[UserGroup], _PART] = field(default_factory=list, kw_only=True)
    limits: Annotated[list[Definition], _PART] = field(default_factory=list)
    old_limits: Annotated[list[OldLimit], _PART] = field(default_factory=list)
    phase: Annotated[list[Phase], AtMost(1)] = field(default_factory=list)

    @classmethod
    def of(cls, *edits: Edit) -> "Edits":
        by_subject = cls()
        for edit in edits:
            getattr(by_subject, subject_of(edit)).append(edit)
        return by_subject

    def counts(self) -> dict[Subject, int]:
        """A client of the first release knows only four subjects, so the others appear only if they occur."""
        counts = ((subject, len(getattr(self, subject))) for subject in SUBJECTS)
        return {subject: count for subject, count in counts if count or subject in _ALWAYS_COUNTED}

    def __iter__(self) -> Iterator[Edit]:
        for subject in SUBJECTS:
            yield from getattr(self, subject)

    def __len__(self) -> int:
        return sum(self.counts().values())
