"""Dialogs for traders, user groups, products and capacity."""

from typing import Any

from console.dialogs.command import CommandDialog
from console.dialogs.form import Values
from console.panes.tsl.edit_dialog import EditDialog
from console.panes.tsl.names import Names, member_field
from console.panes.tsl.view import TslView
from domain.errors import Invalid
from domain.tsl.commands import DeleteUserGroup, SetCapacity, SetProduct, SetTrader, SetUserGroup
from domain.tsl.views import ProductView, TraderView
from widgets.fields import Choice, Field, yes_no


def _trader_fields(groups: list[str], row: TraderView | None = None) -> list[Field]:
    hint = "Blank for none. A new name makes a new group."
    return [
        Field("user_group", "User group", row and row.user_group, required=False, suggest=groups, hint=hint),
        Field("subgroup", "Subgroup", row and row.subgroup, required=False, hint="For pre-trade limits."),
        yes_no("enabled", "Enabled", row.enabled if row else True),
    ]


def new_trader(view: TslView[Any], names: Names) -> EditDialog:
    member = _own_member_field(view)

    def make(values: Values) -> Values:
        if values["user"] in names.users(values["participant"]):
            raise Invalid(
                "trader_exists", f"{values['user']} exists already: change it with e.", field="user"
            )
        return values

    fields = [
        member,
        Field("user", "Trader"),
        *_trader_fields(names.user_groups(member.text)),
    ]
    return EditDialog(view, SetTrader, "New trader", fields, make)


def edit_trader(view: TslView[Any], names: Names, row: TraderView) -> EditDialog:
    fields, who = (
        _trader_fields(names.user_groups(row.participant), row),
        {"participant": row.participant, "user": row.user},
    )
    return EditDialog(
        view, SetTrader, f"Trader {row.user} of {row.participant}", fields, lambda values: who | values
    )


def edit_user_group(view: TslView[Any], names: Names, row: TraderView) -> CommandDialog:
    members = names.users(row.participant, row.user_group) if row.user_group else [row.user]
    fields = [
        Field("user_group", "User group", row.user_group, hint="A new name makes a new group."),
        Field(
            "users",
            "Members",
            ", ".join(members),
            required=False,
            parse=lambda text: [user.strip() for user in text.split(",") if user.strip()],
            hint="All its traders, with commas between. They leave any other group.",
        ),
    ]
    fixed = {"participant": row.participant, "users": [], "expected_version": view.version}
    return CommandDialog(view.shell, SetUserGroup, f"A user group of {row.participant}", fields, fixed=fixed)


def new_user_group(view: TslView[Any], names: Names) -> EditDialog:
    def make(values: Values) -> Values:
        if values["user_group"] in names.user_groups(values["participant"]):
            raise Invalid("user_group_exists", f"{values['user_group']} exists already.", field="user_group")
        return values | {"users": []}

    name = Field("user_group", "User group", hint="It starts empty, and can be given limits at once.")
    return EditDialog(view, SetUserGroup, "New user group", [_own_member_field(view), name], make)


def delete_user_group(view: TslView[Any], names: Names) -> CommandDialog:
    def suggest(_: str) -> list[str]:
        return names.user_groups(dialog.form.values["participant"])

    fields = [_own_member_field(view), Field("user_group", "User group", suggest=suggest)]
    dialog = CommandDialog(
        view.shell, DeleteUserGroup, "Delete a user group", fields, verb="Delete", dangerous=True
    )
    return dialog


def _own_member_field(view: TslView[Any]) -> Field:
    me = view.shell.state.me
    return member_field(view.shell, (view.member(view.row) or "") if me.is_house else me.organisation)


def edit_product(view: TslView[Any], names: Names, row: ProductView | None) -> EditDialog:
    def make(values: Values) -> Values:
        if not row and values["product"] in names.products:
            raise Invalid(
                "product_exists", f"{values['product']} exists already: move it with e.", field="product"
            )
        return values | ({"product": row.product} if row else {})

    hint = "A new name makes a new group, in which nothing is limited yet."
    fields = [
        *([] if row else [Field("product", "Product")]),
        Field(
            "product_group",
            "Product group",
            row and row.product_group,
            suggest=names.product_groups,
            hint=hint,
        ),
        Choice("kind", "Kind", row and row.kind, options=["future", "option"]),
        Field(
            "multiplier",
            "Multiplier",
            row and row.multiplier,
            required=False,
            hint="Money for one point and one lot. A maximum order value needs it.",
        ),
        Field("currency", "Currency", row and row.currency, required=False, parse=str.upper),
    ]
    return EditDialog(view, SetProduct, f"Product {row.product}" if row else "New product", fields, make)


def withdraw_capacity(view: TslView[Any], names: Names) -> EditDialog:
    fields = [member_field(view.shell), Field("product", "Product", suggest=names.products)]
    return EditDialog(
        view,
        SetCapacity,
        "De-assign capacity",
        fields,
        lambda values: values | {"assigned": False},
        verb="De-assign",
        dangerous=True,
    )


def switch_capacity(view: TslView[Any], participant: str, product: str, assigned: bool) -> EditDialog:
    verb = "Assign" if assigned else "De-assign"
    fields = {"participant": participant, "product": product, "assigned": assigned}
    title = f"{verb} the capacity of {participant} for {product}"
    return EditDialog(view, SetCapacity, title, [], lambda _: fields, verb=verb, dangerous=True)
