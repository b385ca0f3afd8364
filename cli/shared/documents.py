"""Writes a document to a file or to standard output."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from cli.shared.output import say

OutputOption = Annotated[
    Path | None,
    typer.Option("--output", "-o", help="A file, in place of standard output.", show_default=False),
]


def deliver(document: bytes, output: Path | None) -> None:
    if output is None:
        sys.stdout.buffer.write(document)
        sys.stdout.buffer.flush()
        return
    from formats.files import write_bytes

    write_bytes(output, document)
    say(f"Wrote {output}.")
