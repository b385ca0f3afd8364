"""The `default` verbs on a member's case."""

from decimal import Decimal
from pathlib import Path
from typing import Annotated

import typer

from api_client.default import DefaultApi
from cli.features.default import claims
from cli.features.default.analysis import Amount, given
from cli.shared.options import MemberArgument, ReasonOption
from cli.shared.output import Format, FormatOption, print_items
from cli.shared.remote import ProfileOption, UrlOption, call
from cli.shared.sending import sends
from cli.shared.times import AnyDay, AnyMoment, Day
from domain.closeout.commands import CloseOutMember
from domain.default import case_commands as commands
from domain.default import late_payment
from domain.default.case import Missed
from domain.errors import Invalid
from formats.closeout import read_quotes, read_terms, read_trades

app = typer.Typer()

HouseRate = Annotated[
    Decimal | None, claims.percent("The house's daily rate, where the usual one exceeds the cap.")
]


@app.command()
def penalty(
    amount: Amount, due: Day, paid: Day, rate: HouseRate = None, format: FormatOption = Format.TABLE
) -> None:
    """Work out the penalty on a late payment. Needs no server."""
    if amount <= 0 or (rate is not None and rate <= 0):
        raise Invalid("bad_option", "--amount and --rate must be above 0.")
    found = {
        "days": max(0, (paid - due).days),
        "daily": late_payment.daily_penalty(amount, rate),
        "penalty": late_payment.penalty(amount, due, paid, rate),
    }
    print_items([found], list(found), format)


@app.command()
@sends
def penalty_rate(percent: HouseRate = None) -> commands.SetPenaltyRate:
    """Set the daily penalty on large amounts, for cases opened from now on. Without it, the cap holds."""
    return commands.SetPenaltyRate(percent=percent)


@app.command()
def cases(format: FormatOption = Format.TABLE, profile: ProfileOption = None, url: UrlOption = None) -> None:
    """List defaults and technical defaults. The JSON has every stage."""
    items = call(profile, url, lambda client: DefaultApi(client).cases())
    print_items(
        items, ["id", "member", "status", "close_by", "penalty", "interest", "owed", "ended_at"], format
    )


@app.command()
@sends
def record(
    member: MemberArgument,
    amount: Amount,
    due: Day,
    reason: ReasonOption,
    missed: Annotated[Missed, typer.Option(help="What it missed.")] = "margin_call",
    technical: Annotated[bool, typer.Option("--technical", help="It is solvent and about to pay.")] = False,
    close_by: AnyMoment = None,
) -> commands.RecordDefault:
    """Record that a clearing member is in default. It and its NCMs then open no positions."""
    return commands.RecordDefault(
        member=member,
        missed=missed,
        amount=amount,
        due=due,
        reason=reason,
        technical=technical,
        close_by=close_by,
    )


@app.command()
@sends
def explain(member: MemberArgument, explanation: str) -> commands.ExplainDefault:
    """Give the written explanation that a technical default needs."""
    return commands.ExplainDefault(member=member, explanation=explanation)


@app.command()
@sends
def paid(member: MemberArgument, amount: Amount, day: AnyDay = None) -> commands.RecordLatePayment:
    """Record a payment of the arrears or, after a close-out, of the claim."""
    return commands.RecordLatePayment(member=member, amount=amount, day=day)


@app.command()
@sends
def close_out(
    member: MemberArgument,
    reason: ReasonOption,
    trades: Annotated[Path | None, claims.TRADES] = None,
    contracts: Annotated[Path | None, claims.CONTRACTS] = None,
    prices: Annotated[Path | None, claims.PRICES] = None,
    day: AnyDay = None,
    other: claims.Other = None,
    rate: claims.Rate = None,
) -> CloseOutMember:
    """Close out an insolvent member. For a file that is left out, the server takes what it has."""
    files = given(
        trades=trades and read_trades(trades),
        contracts=contracts and read_terms(contracts),
        prices=prices and read_quotes(prices),
    )
    return CloseOutMember(
        member=member, reason=reason, day=day, **files, **given(other=other, interest_percent=rate)
    )


@app.command()
def notice(
    member: MemberArgument,
    page: claims.NoticeFile = None,
    format: FormatOption = Format.TABLE,
    profile: ProfileOption = None,
    url: UrlOption = None,
) -> None:
    """Show the difference claim of a CM or an NCM, with its workings."""
    found = call(profile, url, lambda client: DefaultApi(client).notice(member))
    claims.print_claim(found, found.member, found.creditor, page, format)


@app.command()
@sends
def collateral(member: MemberArgument, amount: Amount) -> commands.RealiseCollateral:
    """Record what was taken from a closed-out member's collateral."""
    return commands.RealiseCollateral(member=member, amount=amount)


@app.command()
@sends
def end(member: MemberArgument, reason: ReasonOption) -> commands.EndDefaultCase:
    """End a member's case. It may then open positions again."""
    return commands.EndDefaultCase(member=member, reason=reason)
