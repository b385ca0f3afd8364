from pathlib import Path
from typing import Annotated

import typer

from api_client.fx import FxApi
from cli.features.fx import options
from cli.shared import times
from cli.shared.options import ReasonOption
from cli.shared.output import Format, FormatOption, print_items
from cli.shared.remote import ProfileOption, UrlOption, call
from cli.shared.sending import sends
from domain.fx import commands
from formats.fx import read_efforts

app = typer.Typer(help="Market integrity processes: leaving an illiquid contract.", no_args_is_help=True)

Accept = Annotated[bool, typer.Option("--accept/--refuse")]
Reasons = Annotated[str, typer.Option(help="Beside the conditions that failed.", show_default=False)]

_COLUMNS = [
    "id",
    "contract",
    "stage",
    "member",
    "side",
    "quantity",
    "execution_day",
    "waits_for",
    "due",
    "failed",
]


@app.command("list")
def list_cases(
    format: FormatOption = Format.TABLE, profile: ProfileOption = None, url: UrlOption = None
) -> None:
    """List the cases. The JSON has every deadline and finding."""
    cases = call(profile, url, lambda client: FxApi(client).cases()).mips
    rows = [
        dict(case)
        | {
            "quantity": case.confirmed_quantity or case.quantity,
            "waits_for": case.next and case.next.what,
            "due": case.next and case.next.due,
            "failed": [each.name for each in case.conditions if not each.met],
        }
        for case in cases
    ]
    print_items(cases if format == Format.JSON else rows, _COLUMNS, format)


@app.command()
@sends
def request(
    member: options.Member,
    account: options.Account,
    contract: options.Contract,
    quantity: options.Quantity,
    efforts: Annotated[Path | None, typer.Option(help=options.EFFORTS_HELP)] = None,
) -> commands.RequestMip:
    """Ask to be let out of a position."""
    tried = read_efforts(efforts) if efforts else []
    return commands.RequestMip(
        member=member, account=account, contract=contract, quantity=quantity, efforts=tried
    )


@app.command()
@sends
def report(
    case: options.Case, file: Annotated[Path, typer.Argument(help=options.EFFORTS_HELP)]
) -> commands.ReportMipEfforts:
    """Add orders, quote requests and closing trades to a case."""
    return commands.ReportMipEfforts(case=case, efforts=read_efforts(file))


@app.command()
@sends
def review(case: options.Case, accept: Accept, reasons: Reasons = "") -> commands.ReviewMip:
    """The first review."""
    return commands.ReviewMip(case=case, accept=accept, reasons=reasons)


@app.command()
@sends
def announce(case: options.Case, execution_day: times.AnyDay = None) -> commands.AnnounceMip:
    """The first announcement, which names only the contract and the execution day."""
    return commands.AnnounceMip(case=case, execution_day=execution_day)


@app.command()
@sends
def confirm(case: options.Case, quantity: options.Quantity) -> commands.ConfirmMip:
    """Confirm the request, for good."""
    return commands.ConfirmMip(case=case, quantity=quantity)


@app.command()
@sends
def withdraw(case: options.Case, reason: ReasonOption) -> commands.WithdrawMip:
    """Withdraw a request that is not confirmed."""
    return commands.WithdrawMip(case=case, reason=reason)


@app.command()
@sends
def decide(case: options.Case, accept: Accept, reasons: Reasons = "") -> commands.DecideMip:
    """The second review and announcement."""
    return commands.DecideMip(case=case, accept=accept, reasons=reasons)


@app.command()
@sends
def postpone(case: options.Case, day: times.Day) -> commands.PostponeMip:
    """Move the execution, and the deadlines that hang on it, to a later day."""
    return commands.PostponeMip(case=case, execution_day=day)


@app.command()
@sends
def execute(case: options.Case) -> commands.ExecuteMip:
    """Terminate the positions."""
    return commands.ExecuteMip(case=case)
