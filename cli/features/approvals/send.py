import json
import sys
from pathlib import Path
from typing import Annotated

import typer

from cli.shared.output import Format, FormatOption
from cli.shared.remote import KeyOption, PreviewOption, ProfileOption, SecondUserOption, UrlOption, submit
from domain.errors import Invalid


def send(
    file: Annotated[
        Path, typer.Argument(help="One command as JSON, or - for standard input.", show_default=False)
    ],
    second_user: SecondUserOption = None,
    preview: PreviewOption = False,
    key: KeyOption = None,
    profile: ProfileOption = None,
    url: UrlOption = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """Send any command. /openapi.json describes them all."""
    try:
        # Fractions stay text, so that no amount passes through a float.
        command = json.loads(
            sys.stdin.buffer.read() if str(file) == "-" else file.read_bytes(), parse_float=str
        )
    except (ValueError, RecursionError) as error:
        raise Invalid("bad_file", f"{file} is not JSON: {error}") from None
    if not isinstance(command, dict):
        raise Invalid("bad_file", f"{file} must hold one JSON object.")
    submit(profile, url, command, format, preview=preview, key=key, second_user=second_user)
