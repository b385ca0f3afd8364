import typer

from cli.features.pretrade import commands, queries

app = typer.Typer(no_args_is_help=True, help="Pre-trade limits, working orders, refusals and traders.")
app.add_typer(queries.app)
app.add_typer(commands.app)
