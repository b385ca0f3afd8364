"""Options that several TSL verbs share."""

from pathlib import Path
from typing import Annotated, Any

import typer

from domain.tsl.edits import Subject, TslType


def _option(name: str, help: str, panel: str, **more: Any) -> Any:
    return typer.Option(name, help=help, rich_help_panel=panel, show_default=False, **more)


def _file(name: str, help: str) -> Any:
    return _option(name, help, "Files", metavar="FILE")


def filter_option(name: str, help: str) -> Any:
    return _option(name, help, "Filters")


ProductsFile = Annotated[Path | None, _file("--products", "Products and their groups.")]
UsersFile = Annotated[Path | None, _file("--users", "Traders and their user groups.")]
LimitsFile = Annotated[Path | None, _file("--limits", "The definitions.")]
CapacityFile = Annotated[Path | None, _file("--capacity", "Capacity that is not assigned.")]
UserGroupsFile = Annotated[Path | None, _file("--user-groups", "User groups that may have no trader.")]
Output = Annotated[Path | None, typer.Option("--output", metavar="FILE", help="Write a CSV or xlsx file.")]
Multiplier = Annotated[
    int, typer.Option(min=0, help="With files: exceptions allowed for each enabled trader.")
]

Participant = Annotated[str | None, filter_option("--participant", "One participant.")]
User = Annotated[str | None, filter_option("--user", "One trader.")]
UserGroup = Annotated[str | None, filter_option("--user-group", "One user group.")]
Product = Annotated[str | None, filter_option("--product", "One product.")]
ProductGroup = Annotated[str | None, filter_option("--product-group", "One product group.")]
Type = Annotated[TslType | None, filter_option("--type", "One type.")]


def given_files(
    products: Path | None,
    users: Path | None,
    limits: Path | None,
    capacity: Path | None,
    user_groups: Path | None,
) -> dict[Subject, Path]:
    paths: dict[Subject, Path | None] = {
        "products": products,
        "users": users,
        "limits": limits,
        "capacity": capacity,
        "user_groups": user_groups,
    }
    return {subject: path for subject, path in paths.items() if path}
