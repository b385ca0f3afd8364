"""`riskdesk limits import` and `riskdesk limits export`."""

from pathlib import Path
from typing import Annotated

import typer

from api_client.reports import ReportsApi
from cli.shared.documents import deliver
from cli.shared.options import AsOfOption, MemberOption, VersionOption, moment
from cli.shared.output import Format, FormatOption, say, warn
from cli.shared.remote import (
    KeyOption,
    PreviewOption,
    ProfileOption,
    SecondUserOption,
    UrlOption,
    call,
    submit,
)
from domain.errors import Invalid
from domain.money import counted

app = typer.Typer()


@app.command("import")
def import_limits(
    file: Annotated[Path, typer.Argument(help="CSV, xlsx, FIXML or Prisma's JSON.", show_default=False)],
    allow_breaches: Annotated[
        bool, typer.Option("--allow-breaches", help="Import even if a limit would breach at once.")
    ] = False,
    maintainer: Annotated[
        str | None, typer.Option(metavar="ID", parser=str.upper, help="In place of the file's maintainers.")
    ] = None,
    clearer_maintains: Annotated[
        bool, typer.Option("--clearer-maintains", help="Make each row's clearer its maintainer.")
    ] = False,
    second_user: SecondUserOption = None,
    expected_version: VersionOption = None,
    preview: PreviewOption = False,
    key: KeyOption = None,
    profile: ProfileOption = None,
    url: UrlOption = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """Set the limits of a file, all or none. Other limits stay as they are."""
    from formats.limit_files import draft_from

    if maintainer and clearer_maintains:
        raise typer.BadParameter("give either --maintainer or --clearer-maintains")
    draft = draft_from(file, maintainer, by_clearer=clearer_maintains)
    draft = draft.model_copy(update={"expected_version": expected_version})
    if not (preview or allow_breaches):
        outcome = call(profile, url, lambda client: client.preview(draft))
        if breaches := outcome.result["breaches"]:
            warn(*outcome.warnings)
            message = f"{counted(breaches, 'limit')} would breach at once. Add --allow-breaches to import."
            raise Invalid("would_breach", message)
    submit(profile, url, draft, format, preview=preview, key=key, second_user=second_user)


@app.command("export")
def export_limits(
    file: Annotated[
        Path | None,
        typer.Argument(help="Ending in .xml for FIXML, .csv or .xlsx. Without one, FIXML is printed."),
    ] = None,
    member: MemberOption = None,
    as_of: AsOfOption = None,
    profile: ProfileOption = None,
    url: UrlOption = None,
) -> None:
    """Write the limits in your view to a file that imports again."""
    from formats.limit_files import write_limit_table

    then = moment(as_of)
    if file is None or file.suffix.lower() == ".xml":
        deliver(
            call(profile, url, lambda client: ReportsApi(client).limits_as_fixml(member, as_of=then)), file
        )
        return
    limits = call(profile, url, lambda client: client.arp_limits(member, as_of=then))
    write_limit_table(file, limits)
    say(f"Wrote {counted(len(limits), 'limit')} to {file}.")
