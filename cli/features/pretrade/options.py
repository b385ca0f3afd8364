from typing import Annotated

import typer

Trader = Annotated[str, typer.Argument(help="The trader's ID.")]
Product = Annotated[str, typer.Argument(help="The product's ID.")]
Account = Annotated[str, typer.Argument(help="A (agent), P (principal) or M (market maker).")]
Side = Annotated[str, typer.Argument(help="buy or sell.")]
