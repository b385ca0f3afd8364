"""Verbs that make, look at and apply drafts."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from api_client.tsl import TslApi
from cli.features.tsl import options as o
from cli.features.tsl.printing import Printer
from cli.shared.output import Format, FormatOption, print_items, print_json, say, warn
from cli.shared.remote import ProfileOption, UrlOption, call, submit
from cli.shared.sending import sends
from console.panes.tsl.importing import Progress, draft_from_files
from domain.errors import Invalid
from domain.tsl.commands import ApplyTslDraft
from domain.tsl.queries import DifferenceQuery
from domain.tsl.views import Change, ChangeKind, Draft
from domain.tsl.wording import change_count_words, edit_count_words

app = typer.Typer()

DraftId = Annotated[str, typer.Argument(metavar="DRAFT")]


@contextmanager
def _progress_bar() -> Iterator[Progress]:
    from rich.console import Console
    from rich.progress import Progress as Bar

    console = Console(stderr=True)
    with Bar(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Checking", total=1)
        yield lambda done, total: bar.update(task, completed=done / total)


def _tell(draft: Draft) -> None:
    say(f"Draft {draft.id} changes {edit_count_words(draft.edits)}. {change_count_words(draft.changes)}.")
    warn(*draft.warnings)
    for problem in draft.problems:
        say(f"Problem in {problem.file or 'the draft'}, row {problem.row}: {problem.cause}")
    if draft.outdated:
        say(f"TSL data has changed since it was made: riskdesk tsl refresh {draft.id}")


def _print(draft: Draft, format: Format) -> None:
    _tell(draft)
    if format == Format.JSON:
        print_json(draft)
    else:
        row = dict([("draft", draft.id), *draft.changes.items()])
        print_items([row], list(row), format)


@app.command("import")
def import_files(
    products: o.ProductsFile = None,
    users: o.UsersFile = None,
    limits: o.LimitsFile = None,
    capacity: o.CapacityFile = None,
    user_groups: o.UserGroupsFile = None,
    old_limits: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The older regime's values.", rich_help_panel="Files")
    ] = None,
    replace: Annotated[
        bool, typer.Option("--replace", help="Remove what the limits file lacks of each party in it.")
    ] = False,
    apply: Annotated[bool, typer.Option("--apply", help="Submit the draft at once.")] = False,
    format: FormatOption = Format.TABLE,
    profile: ProfileOption = None,
    url: UrlOption = None,
) -> None:
    """Load files as a draft, and say what it would change."""
    paths = o.given_files(products, users, limits, capacity, user_groups)
    if old_limits:
        paths["old_limits"] = old_limits
    if not paths:
        raise Invalid("missing_file", "Give at least one file, such as --products, --users or --limits.")
    with _progress_bar() as progress:
        draft = call(profile, url, lambda client: draft_from_files(client, paths, progress, replace=replace))
    if apply:
        _tell(draft)
        submit(profile, url, ApplyTslDraft(draft=draft.id), format)
    else:
        _print(draft, format)
        say(f"Nothing has changed yet. Next: riskdesk tsl diff {draft.id}; riskdesk tsl apply {draft.id}")


@app.command("drafts")
def list_drafts(
    format: FormatOption = Format.TABLE, profile: ProfileOption = None, url: UrlOption = None
) -> None:
    """List your organisation's open drafts."""
    drafts = call(profile, url, lambda client: TslApi(client).drafts())
    print_items(drafts, ["id", "name", "created_by", "created_at", "rows"], format)


@app.command()
def diff(
    draft: DraftId,
    change: Annotated[ChangeKind | None, o.filter_option("--change", "One kind of change.")] = None,
    participant: o.Participant = None,
    user: o.User = None,
    product: o.Product = None,
    edits: Annotated[bool, typer.Option("--edits", help="List the edits themselves instead.")] = False,
    output: o.Output = None,
    format: FormatOption = Format.TABLE,
    profile: ProfileOption = None,
    url: UrlOption = None,
) -> None:
    """Print the effective limits that a draft would change."""
    query = DifferenceQuery(change=change, participant=participant, user=user, product=product)
    _tell(call(profile, url, lambda client: TslApi(client).draft(draft)))
    printer = Printer(format, output)
    if edits:
        printer.edits(profile, url, lambda api, window: api.draft_edits(draft, window))
    else:
        printer.from_server(profile, url, Change, lambda api, each: api.difference(draft, each), query)


@app.command("apply")
@sends
def apply_draft(
    draft: DraftId,
    even_if_outdated: Annotated[
        bool, typer.Option("--even-if-outdated", help="Although data has changed.")
    ] = False,
) -> ApplyTslDraft:
    """Submit a draft as one command, which applies whole or not at all."""
    return ApplyTslDraft(draft=draft, even_if_outdated=even_if_outdated)


@app.command()
def refresh(
    draft: DraftId, format: FormatOption = Format.TABLE, profile: ProfileOption = None, url: UrlOption = None
) -> None:
    """Make an outdated draft anew on the present data, under a new ID."""

    async def work(api: TslApi) -> Draft:
        return await api.draft((await api.refresh_draft(draft)).id)

    _print(call(profile, url, lambda client: work(TslApi(client))), format)


@app.command()
def discard(draft: DraftId, profile: ProfileOption = None, url: UrlOption = None) -> None:
    """Throw one of your drafts away."""
    call(profile, url, lambda client: TslApi(client).discard_draft(draft))
    say("Discarded.")
