import typer

from cli.features.fx import book, calculators, dmp, mip

app = typer.Typer(help="FX Rolling Spot: attribution, swap adjustments and close-outs.", no_args_is_help=True)
app.add_typer(calculators.app)
app.add_typer(book.app)
app.add_typer(mip.app, name="mip")
app.add_typer(dmp.app, name="dmp")
