import typer

from cli.features.pretrade import commands, files, queries

app = typer.Typer(no_args_is_help=True, help="Pre-trade limits, orders, positions, prices and traders.")
app.add_typer(queries.app)
app.add_typer(commands.app)
app.add_typer(files.app)
