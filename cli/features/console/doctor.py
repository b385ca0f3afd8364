import asyncio

import typer

from cli.features.console.diagnostics import Finding, diagnose
from cli.shared.exits import Exit
from cli.shared.output import Format, FormatOption, print_items
from cli.shared.remote import ProfileArgument, ProfileOption, UrlOption


def doctor(
    name: ProfileArgument = None,
    profile: ProfileOption = None,
    url: UrlOption = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """Check the configuration, terminal, keyring, server and clock."""

    async def collect() -> list[Finding]:
        return [finding async for finding in diagnose(name or profile, url)]

    findings = asyncio.run(collect())
    print_items(findings, list(Finding.model_fields), format)
    if failed := [finding.check for finding in findings if finding.result == "failed"]:
        raise typer.Exit(Exit.BAD_INPUT if "config" in failed else Exit.UNREACHABLE)
