"""Arguments that several verbs share."""

from datetime import UTC, datetime
from typing import Annotated

import typer

from domain.asof import DEADLINE_FORMS, FORMS, parse_deadline, parse_moment

MemberArgument = Annotated[str, typer.Argument(metavar="MEMBER", parser=str.upper, show_default=False)]
MemberOption = Annotated[
    str | None, typer.Option("--member", metavar="ID", parser=str.upper, help="Only this member.")
]
ReasonOption = Annotated[str, typer.Option("--reason", help="Why. It goes into the log.", show_default=False)]
BehalfOption = Annotated[
    str | None,
    typer.Option(
        "--on-behalf-of", metavar="CM", parser=str.upper, help="For the house: act for the member's CM."
    ),
]
VersionOption = Annotated[
    int | None, typer.Option("--expected-version", help="Refuse if the target has another version.")
]
AsOfOption = Annotated[str | None, typer.Option("--as-of", help=f"As things stood at {FORMS}.")]
UntilOption = Annotated[
    str | None,
    typer.Option("--until", help=f"Makes it temporary. The old amount returns at {DEADLINE_FORMS}."),
]


def deadline(text: str | None) -> datetime | None:
    return parse_deadline(text, datetime.now(UTC)) if text else None


def moment(text: str | None) -> datetime | None:
    return parse_moment(text, datetime.now(UTC)) if text else None
