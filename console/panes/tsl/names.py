"""The names that forms suggest."""

from dataclasses import dataclass
from typing import Any

from api_client.tsl import pages
from console.panes.tsl.sources import Source
from console.shell.shell import Shell
from domain.tsl.queries import ListQuery
from domain.tsl.views import TraderView, UserGroupView
from widgets.fields import Field


@dataclass(frozen=True)
class Names:
    products: list[str]
    product_groups: list[str]
    traders: list[TraderView]
    groups: list[UserGroupView]

    @classmethod
    async def load(cls, source: Source) -> "Names":
        products = [each async for page in pages(source.products, ListQuery()) for each in page.items]
        traders = [each async for page in pages(source.traders, ListQuery()) for each in page.items]
        groups = [each async for page in pages(source.user_groups, ListQuery()) for each in page.items]
        product_groups = sorted({each.product_group for each in products})
        return cls([each.product for each in products], product_groups, traders, groups)

    def users(self, participant: str | None, user_group: str | None = None) -> list[str]:
        return sorted(
            {
                each.user
                for each in self.traders
                if participant in (None, each.participant) and user_group in (None, each.user_group)
            }
        )

    def user_groups(self, participant: str | None) -> list[str]:
        return sorted({each.user_group for each in self.groups if participant in (None, each.participant)})


def member_field(shell: Shell, initial: str = "", **options: Any) -> Field:
    return Field(
        "participant", "Participant", initial, suggest=sorted(shell.state.members), strict=True, **options
    )
