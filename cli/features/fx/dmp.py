from typing import Annotated

import typer

from api_client.fx import FxApi
from cli.features.fx import options
from cli.features.fx.options import Account, Case, Contract, Member, Quantity
from cli.shared import times
from cli.shared.options import MemberArgument, ReasonOption
from cli.shared.output import Format, FormatOption, print_items
from cli.shared.parsing import named_values
from cli.shared.remote import ProfileOption, UrlOption, call
from cli.shared.sending import sends
from domain.fx import commands
from domain.fx.dmp import Offer
from domain.fx.views import Projection
from formats.fx import typed_price

app = typer.Typer(help="Default management processes: closing out a defaulter.", no_args_is_help=True)

Notice = Annotated[str, typer.Option(help="What everyone is told.")]


@app.command("list")
def list_cases(
    format: FormatOption = Format.TABLE, profile: ProfileOption = None, url: UrlOption = None
) -> None:
    """List the cases."""
    cases = call(profile, url, lambda client: FxApi(client).cases()).dmps
    print_items(cases, ["id", "stage", "defaulter", "ends_at", "open", "notice"], format)


@app.command()
def projected(
    case: options.AnyCase = None,
    format: FormatOption = Format.TABLE,
    profile: ProfileOption = None,
    url: UrlOption = None,
) -> None:
    """What your accounts would lose if nobody traded any more."""
    items = call(profile, url, lambda client: FxApi(client).projections(case))
    print_items(items, list(Projection.model_fields), format)


@app.command()
def offers(format: FormatOption = Format.TABLE, profile: ProfileOption = None, url: UrlOption = None) -> None:
    """List the offers that you may see."""
    cases = call(profile, url, lambda client: FxApi(client).cases()).dmps
    items = ({"case": case.id, **dict(offer)} for case in cases for offer in case.offers)
    print_items(items, ["case", *Offer.model_fields], format)


@app.command("open")
@sends
def open_case(
    defaulter: MemberArgument,
    notice: Notice,
    ends: times.Moment,
    seed: Annotated[int | None, typer.Option(help="For the draw. Without it, the server chooses.")] = None,
) -> commands.OpenDmp:
    """Open the trading phase. This aborts every running MIP."""
    return commands.OpenDmp(member=defaulter, notice=notice, ends_at=ends, seed=seed)


@app.command()
@sends
def move_end(case: Case, notice: Notice, ends: times.Moment) -> commands.MoveDmpEnd:
    """Give notice of another end of the trading phase."""
    return commands.MoveDmpEnd(case=case, notice=notice, ends_at=ends)


@app.command()
@sends
def offer(
    case: Case, member: Member, account: Account, contract: Contract, quantity: Quantity, price: options.Price
) -> commands.MakeDmpOffer:
    """Offer to take over a part of the defaulter's position."""
    return commands.MakeDmpOffer(
        case=case, member=member, account=account, contract=contract, quantity=quantity, price=price
    )


@app.command()
@sends
def allot(
    case: Case, member: Member, account: Account, contract: Contract, quantity: Quantity
) -> commands.AllotDmpOffer:
    """Tell a volunteer its quantity. 0 declines the offer."""
    return commands.AllotDmpOffer(
        case=case, member=member, account=account, contract=contract, quantity=quantity
    )


@app.command()
@sends
def confirm(
    case: Case, member: Member, account: Account, contract: Contract, quantity: Quantity
) -> commands.ConfirmDmpOffer:
    """Bind yourself to the allotted quantity, or to less."""
    return commands.ConfirmDmpOffer(
        case=case, member=member, account=account, contract=contract, quantity=quantity
    )


@app.command()
@sends
def withdraw(case: Case, member: Member, account: Account, contract: Contract) -> commands.WithdrawDmpOffer:
    """Withdraw an offer that is not confirmed."""
    return commands.WithdrawDmpOffer(case=case, member=member, account=account, contract=contract)


@app.command()
@sends
def end(
    case: Case,
    prices: Annotated[
        list[str] | None, typer.Option("--price", metavar="PAIR=PRICE", help="One for each open contract.")
    ] = None,
) -> commands.EndDmp:
    """End the phase: attribute what is open, and settle it in cash."""
    return commands.EndDmp(case=case, prices=named_values("--price", prices, typed_price))


@app.command()
@sends
def cancel(case: Case, reason: ReasonOption) -> commands.CancelDmp:
    """End the phase with no attribution."""
    return commands.CancelDmp(case=case, reason=reason)
