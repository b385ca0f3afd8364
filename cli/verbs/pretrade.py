import typer

from cli.pretrade import changing, reading

app = typer.Typer(no_args_is_help=True, help="Pre-trade limits, working orders, refusals and traders.")
app.add_typer(reading.app)
app.add_typer(changing.app)
