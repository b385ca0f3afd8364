"""Options that supply what a file of figures may lack: the sign of a loss, rates and the currency."""

import re
from decimal import Decimal
from typing import Annotated

import typer

from cli.shared.output import warn
from formats.member_figures import LossSign, Options

_RATE = re.compile(r"([A-Z]{3})/([A-Z]{3})=(\d{1,9}(?:\.\d{1,18})?)", re.ASCII)

SignOption = Annotated[
    LossSign | None,
    typer.Option(
        case_sensitive=False,
        help="The sign of a payment that the member owes. By default negative in Prisma, else positive.",
    ),
]
RateOption = Annotated[
    list[str] | None,
    typer.Option(metavar="FROM/TO=RATE", help="A rate that the files lack: GBP/CHF=1.57. May be repeated."),
]
CurrencyOption = Annotated[
    str | None, typer.Option(help="The clearing currency, for FIXML or a table that does not state it.")
]


def figure_options(loss_sign: LossSign | None, rates: list[str] | None, currency: str | None) -> Options:
    given = {}
    for text in rates or []:
        parts = _RATE.fullmatch(text.upper())
        if not parts or not Decimal(parts[3]):
            raise typer.BadParameter(f"{text!r} must look like GBP/CHF=1.57, above 0", param_hint="--rate")
        given[parts[1], parts[2]] = Decimal(parts[3])
    if currency and not re.fullmatch(r"[A-Za-z]{3}", currency):
        raise typer.BadParameter("must be three letters, such as EUR", param_hint="--currency")
    return Options(loss_sign, given, currency and currency.upper())


def warn_if_given(
    loss_sign: LossSign | None, rates: list[str] | None, currency: str | None, *, without: str
) -> None:
    for option, value in (("--loss-sign", loss_sign), ("--rate", rates), ("--currency", currency)):
        if value:
            warn(f"{option} has no effect without {without}.")
