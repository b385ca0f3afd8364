import typer

from cli.tsl import changing, drafts, migration, reading

app = typer.Typer(
    no_args_is_help=True, help="Transaction Size Limits: look up, maintain, import and migrate."
)
for part in reading, changing, drafts, migration:
    app.add_typer(part.app)
