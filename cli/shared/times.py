"""Options that take a day or a Frankfurt time."""

from datetime import UTC, date, datetime
from typing import Annotated

import typer

from cli.shared.parsing import typed
from formats.fx import typed_day, typed_moment

_day = typer.Option(parser=typed(typed_day), metavar="DATE", help="Such as 2026-12-21.")
_moment = typer.Option(
    parser=typed(lambda text: typed_moment(text, datetime.now(UTC))),
    metavar="TIME",
    help="Frankfurt time, such as 17:00 or '2026-12-21 17:00'.",
)

Day = Annotated[date, _day]
AnyDay = Annotated[date | None, _day]
Moment = Annotated[datetime, _moment]
AnyMoment = Annotated[datetime | None, _moment]
