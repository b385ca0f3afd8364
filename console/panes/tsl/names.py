"""The names that forms suggest."""

from dataclasses import dataclass
from typing import Any

from api_client.tsl import pages
from console.panes.tsl.sources import Source
from console.shell.shell import Shell
from domain.tsl.queries import ListQuery
from domain.tsl.views import TraderView
from widgets.fields import Field


@dataclass(frozen=True)
class Names:
    products: list[str]
    product_groups: list[str]
    traders: list[TraderView]

    @classmethod
    async def load(cls, source: Source) -> "Names":
        products = [each async for page in pages(source.products, ListQuery()) for each in page.items]
        traders = [each async for page in pages(source.traders, ListQuery()) for each in page.items]
        return cls(
            [each.product for each in products], sorted({each.product_group for each in products}), traders
        )

    def users(self, participant: str | None, user_group: str | None = None) -> list[str]:
        return sorted(
            {
                each.user
                for each in self.traders
                if participant in (None, each.participant) and user_group in (None, each.user_group)
            }
        )

    def user_groups(self, participant: str | None) -> list[str]:
        return sorted(
            {
                each.user_group
                for each in self.traders
                if each.user_group and participant in (None, each.participant)
            }
        )


def member_field(shell: Shell, initial: str = "", **options: Any) -> Field:
    return Field(
        "participant", "Participant", initial, suggest=sorted(shell.state.members), strict=True, **options
    )
