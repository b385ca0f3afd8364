"""Verbs that look at TSLs. Given files, those that take them need no server."""

import asyncio
from typing import Annotated, Any, Literal

import typer

from api_client.tsl import TslApi
from cli.features.tsl import options as o
from cli.features.tsl.printing import Printer, book_from
from cli.shared.options import AsOfOption, moment
from cli.shared.output import Format, FormatOption, warn
from cli.shared.remote import ProfileOption, UrlOption
from domain.errors import Invalid
from domain.tsl import views
from domain.tsl.book import Book
from domain.tsl.checker import unknown
from domain.tsl.checks import DEFAULT_MULTIPLIER
from domain.tsl.lookup import Lookup
from domain.tsl.queries import LimitQuery, ListQuery, Place, ReviewQuery
from domain.tsl.review import FindingRow, review

app = typer.Typer()

_LISTS: dict[str, tuple[Any, Any, str]] = {
    "limits": (views.DefinitionView, TslApi.definitions, "List the definitions, as a limits file."),
    "traders": (views.TraderView, TslApi.traders, "List the traders, as a users file."),
    "user-groups": (views.UserGroupView, TslApi.user_groups, "List the user groups, the empty ones too."),
    "old-limits": (
        views.OldLimitView,
        TslApi.old_limits,
        "List the older regime's values, as a file of them.",
    ),
    "products": (views.ProductView, TslApi.products, "List the products, as a products file."),
    "capacity": (views.CapacityView, TslApi.capacity, "List what is not assigned, as a capacity file."),
    "quotas": (views.Quota, TslApi.quotas, "List how many exceptions each participant holds, and may hold."),
}


@app.command()
def effective(
    products: o.ProductsFile = None,
    users: o.UsersFile = None,
    limits: o.LimitsFile = None,
    capacity: o.CapacityFile = None,
    user_groups: o.UserGroupsFile = None,
    participant: o.Participant = None,
    user: o.User = None,
    user_group: o.UserGroup = None,
    product: o.Product = None,
    product_group: o.ProductGroup = None,
    tsl_type: o.Type = None,
    decided_by: Annotated[
        list[str] | None, o.filter_option("--decided-by", "A deciding layer. Repeatable.")
    ] = None,
    blocked: Annotated[bool | None, o.filter_option("--blocked/--not-blocked", "Limits of 0.")] = None,
    unlimited: Annotated[bool | None, o.filter_option("--unlimited/--limited", "No limit.")] = None,
    min_limit: Annotated[int | None, o.filter_option("--min", "At least this, or unlimited.")] = None,
    max_limit: Annotated[int | None, o.filter_option("--max", "At most this.")] = None,
    by: Annotated[Literal["trader", "product"], typer.Option(help="Which leads the order.")] = "trader",
    sort: Annotated[Literal["id", "limit", "-limit"], typer.Option(help="-limit is highest first.")] = "id",
    as_of: AsOfOption = None,
    output: o.Output = None,
    format: FormatOption = Format.TABLE,
    profile: ProfileOption = None,
    url: UrlOption = None,
) -> None:
    """Print every effective limit, from files or from the server."""
    query = LimitQuery.model_validate(
        {"participant": participant, "user": user, "user_group": user_group, "product": product}
        | {"product_group": product_group, "tsl_type": tsl_type, "decided_by": decided_by or []}
        | {"blocked": blocked, "unlimited": unlimited, "min_limit": min_limit, "max_limit": max_limit}
        | {"by": by, "sort": sort, "as_of": moment(as_of)}
    )
    printer = Printer(format, output)
    if not (paths := o.given_files(products, users, limits, capacity, user_groups)):
        printer.from_server(profile, url, views.EffectiveLimit, TslApi.effective_rows, query)
        return
    if as_of:
        raise Invalid("no_past", "Files have no past: --as-of needs a server.")
    book = book_from(paths, "products", "users", "limits")
    _require_known(book, query)
    for name, own in sorted(book.participants.items()):
        if len(own.exceptions) > (quota := own.quota(DEFAULT_MULTIPLIER)):
            warn(f"{name} has {len(own.exceptions):,} exceptions, above the usual quota of {quota:,}.")
    printer.rows(
        list(views.EffectiveLimit.model_fields), Lookup(book, DEFAULT_MULTIPLIER).explorer.rows(query)
    )


def _require_known(book: Book, place: Place) -> None:
    """Refuse an unknown name, so that a mistyped filter does not look like an empty result."""
    everyone = book.participants.values()
    known = {
        "participant": book.participants.keys(),
        "user": {user for own in everyone for user in own.traders},
        "user_group": {group for own in everyone for group in own.user_groups},
        "product": book.products.keys(),
        "product_group": book.product_groups.keys(),
    }
    for field, names in known.items():
        if (name := getattr(place, field)) and name not in names:
            raise unknown(field, name)


@app.command()
def explore(
    products: o.ProductsFile = None,
    users: o.UsersFile = None,
    limits: o.LimitsFile = None,
    capacity: o.CapacityFile = None,
    user_groups: o.UserGroupsFile = None,
    multiplier: o.Multiplier = DEFAULT_MULTIPLIER,
) -> None:
    """Open the explorer on files, with no server."""
    from console.panes.tsl import pane_on_files
    from console.run import run_console
    from console.shell.environment import Environment

    book = book_from(
        o.given_files(products, users, limits, capacity, user_groups), "products", "users", "limits"
    )
    panes = [pane_on_files(Lookup(book, multiplier))]
    asyncio.run(run_console(None, Environment(name="FILES", read_only=True), panes=panes))


@app.command("review")
def list_findings(
    products: o.ProductsFile = None,
    users: o.UsersFile = None,
    limits: o.LimitsFile = None,
    capacity: o.CapacityFile = None,
    user_groups: o.UserGroupsFile = None,
    participant: o.Participant = None,
    multiplier: o.Multiplier = DEFAULT_MULTIPLIER,
    output: o.Output = None,
    format: FormatOption = Format.TABLE,
    profile: ProfileOption = None,
    url: UrlOption = None,
) -> None:
    """List what is probably a mistake, from files or from the server."""
    printer, query = Printer(format, output), ReviewQuery(participant=participant)
    if paths := o.given_files(products, users, limits, capacity, user_groups):
        book = book_from(paths, "products", "users", "limits")
        _require_known(book, query)
        printer.rows(
            FindingRow._fields,
            (each for each in review(book, multiplier) if participant in (None, each.participant)),
        )
    else:
        printer.from_server(profile, url, views.Finding, TslApi.review, query)


def _add_list(name: str) -> None:
    view, ask, help = _LISTS[name]

    @app.command(name, help=help)
    def list_them(
        participant: o.Participant = None,
        as_of: AsOfOption = None,
        output: o.Output = None,
        format: FormatOption = Format.TABLE,
        profile: ProfileOption = None,
        url: UrlOption = None,
    ) -> None:
        query = ListQuery(participant=participant, as_of=moment(as_of))
        Printer(format, output).from_server(profile, url, view, ask, query)


for _name in _LISTS:
    _add_list(_name)


@app.command()
def changes(
    version: Annotated[int, typer.Argument(min=1, help="From the detail of a tsl_changed event.")],
    format: FormatOption = Format.TABLE,
    profile: ProfileOption = None,
    url: UrlOption = None,
) -> None:
    """List what one version of the TSL data changed, with the values before and after."""
    Printer(format).edits(profile, url, lambda api, window: api.edits_of_version(version, window))
