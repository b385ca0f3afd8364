"""One participant's part of the TSL book."""

from dataclasses import dataclass, field, fields
from functools import cached_property

from domain.tsl.edits import OldLimit, Product, Trader, TslType, UserGroup


@dataclass(frozen=True, eq=False)
class Participant:
    traders: dict[str, Trader] = field(default_factory=dict)
    unassigned: set[str] = field(default_factory=set)
    # By product group; by user group and product group; by user and product.
    clearer_limits: dict[tuple[str, TslType], int] = field(default_factory=dict)
    group_limits: dict[tuple[str, str, TslType], int] = field(default_factory=dict)
    exceptions: dict[tuple[str, str, TslType], int] = field(default_factory=dict)
    # The user groups that exist even without a member.
    kept_groups: dict[str, UserGroup] = field(default_factory=dict)
    # By user (empty for the member), assignment group and product (one of them empty).
    old_limits: dict[tuple[str, str, str, TslType], OldLimit] = field(default_factory=dict)

    @cached_property
    def groups_in_use(self) -> set[str]:
        return {trader.user_group for trader in self.traders.values() if trader.user_group}

    @cached_property
    def groups_with_limits(self) -> set[str]:
        return {user_group for user_group, _, _ in self.group_limits}

    @cached_property
    def user_groups(self) -> set[str]:
        return self.groups_in_use.union(self.kept_groups, self.groups_with_limits)

    def old_limit(self, user: str, product: Product, tsl_type: TslType) -> int:
        """The older regime's value for a trader, or without one for the member. A blank gives 0."""
        found = self.old_limits.get((user, "", product.product, tsl_type)) or self.old_limits.get(
            (user, product.assignment_group or product.product_group, "", tsl_type)
        )
        return (found.limit or 0) if found else 0

    def quota(self, multiplier: int) -> int:
        return multiplier * sum(bool(trader.enabled) for trader in self.traders.values())

    def copy(self) -> "Participant":
        return Participant(*(getattr(self, each.name).copy() for each in fields(self)))


NOBODY = Participant()
