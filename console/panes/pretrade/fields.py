"""Fields that name a member, a trader or a product, and suggest those that exist."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from api_client.tsl import TslApi, pages
from console.shell.shell import Shell
from domain.pretrade.orders import ACCOUNT_CLASSES
from domain.tsl.queries import ListQuery
from domain.tsl.views import TraderView
from widgets.fields import Choice, Field


@dataclass
class Catalogue:
    members: list[str]
    kinds: dict[str, str]
    traders: list[TraderView]
    # Set by the dialog, once it has a form: the member that is typed in it.
    chosen_member: Callable[[], str | None] = lambda: None

    @classmethod
    async def load(cls, shell: Shell) -> "Catalogue":
        api = TslApi(shell.client)
        kinds = {
            each.product: each.kind async for page in pages(api.products, ListQuery()) for each in page.items
        }
        traders = [each async for page in pages(api.traders, ListQuery()) for each in page.items]
        return cls(sorted(shell.state.members), dict(kinds), traders)

    def member(self, initial: str) -> Field:
        field = Field("member", "Member", initial, suggest=self.members, strict=True)
        self.chosen_member = lambda: field.text.strip().upper()
        return field

    def trader(self, initial: str = "", **options: Any) -> Field:
        return Field(
            "trader", "Trader", initial, suggest=lambda _: self._of_member("user"), strict=True, **options
        )

    def subgroup(self, **options: Any) -> Field:
        return Field("subgroup", "Subgroup", suggest=lambda _: self._of_member("subgroup"), **options)

    def product(self, initial: str = "", kind: str | None = None) -> Field:
        products = [product for product, its in self.kinds.items() if kind in (None, its)]
        return Field("product", "Product", initial, suggest=products, strict=True)

    def _of_member(self, name: str) -> list[str]:
        member = self.chosen_member()
        return sorted(
            {getattr(each, name) for each in self.traders if each.participant == member} - {None, ""}
        )


def account_field(initial: str = "A") -> Choice:
    return Choice("account", "Account", initial, options=ACCOUNT_CLASSES)
