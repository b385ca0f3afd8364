"""Verbs that import and export limits, positions and prices."""

from pathlib import Path

import typer

from api_client import Refused
from api_client.pretrade import PretradeApi
from cli.shared.output import Format, FormatOption, say
from cli.shared.remote import (
    KeyOption,
    PreviewOption,
    ProfileOption,
    SecondUserOption,
    UrlOption,
    call,
    submit,
)
from domain.base import MAX_BATCH
from domain.money import counted
from domain.pretrade.views import MAX_PAGE

app = typer.Typer()


def _importing(name: str, reader: str, about: str) -> None:
    @app.command(name, help=about)
    def verb(
        file: Path,
        second_user: SecondUserOption = None,
        preview: PreviewOption = False,
        key: KeyOption = None,
        format: FormatOption = Format.TABLE,
        profile: ProfileOption = None,
        url: UrlOption = None,
    ) -> None:
        from formats import pretrade

        read = getattr(pretrade, reader)(file)
        try:
            submit(profile, url, read.command, format, preview=preview, key=key, second_user=second_user)
        except Refused as refused:
            raise read.located(refused.problem) or refused from None


_importing(
    "import",
    "read_limits",
    "Set the limits in a CSV or xlsx file, all or none. Limits that it does not name stay.",
)
_importing(
    "import-positions",
    "read_positions",
    "Set the positions in a CSV or xlsx file, all or none. Others carry over.",
)


@app.command()
def export(file: Path, profile: ProfileOption = None, url: UrlOption = None) -> None:
    """Write the limits in view to a CSV or xlsx file, which imports again."""
    from formats.pretrade import write_limits

    page = call(profile, url, lambda client: PretradeApi(client).limits(limit=MAX_PAGE, order_limits=True))
    say(f"Wrote {counted(write_limits(file, page), 'limit')} to {file}.")


@app.command()
def export_positions(file: Path, profile: ProfileOption = None, url: UrlOption = None) -> None:
    """Write the positions in view to a CSV or xlsx file, which imports again."""
    from formats.pretrade import write_positions

    found = call(profile, url, lambda client: PretradeApi(client).positions())
    say(f"Wrote {counted(write_positions(file, found), 'position')} to {file}.")


@app.command()
def post_prices(file: Path, profile: ProfileOption = None, url: UrlOption = None) -> None:
    """For a feed: post the prices in a CSV or xlsx file as one batch."""
    from formats.pretrade import read_prices
    from formats.tables.problems import bad_file

    prices = read_prices(file)
    if len(prices) > MAX_BATCH:
        raise bad_file(file, f"has {len(prices):,} prices, and a batch takes {MAX_BATCH:,} at most")
    answer = call(profile, url, lambda client: PretradeApi(client).post_prices(prices))
    say(f"{counted(answer.taken, 'price')} taken, {answer.ignored:,} older than what was known.")
