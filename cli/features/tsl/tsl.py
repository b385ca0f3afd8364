import typer

from cli.features.tsl import commands, drafts, migration, phase, queries

app = typer.Typer(
    no_args_is_help=True, help="Transaction Size Limits: look up, maintain, import and migrate."
)
for part in queries, commands, drafts, migration, phase:
    app.add_typer(part.app)
