import typer

from cli.features.flex import commands, queries

app = typer.Typer(
    no_args_is_help=True, help="Flexible contracts: check trades in files, or keep them on a server."
)
app.add_typer(queries.app)
app.add_typer(commands.app)
