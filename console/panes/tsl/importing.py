"""Turns files into a draft on the server, for the pane and for the command line."""

import asyncio
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from api_client.client import Client
from api_client.errors import RiskdeskError
from api_client.tsl import TslApi, pages
from domain.base import MAX_BATCH
from domain.tsl.edits import SUBJECTS, Definition, Subject, owner, target
from domain.tsl.queries import ListQuery
from domain.tsl.views import Draft, DraftHeading

if TYPE_CHECKING:
    from formats.tsl.files import EditFile

# Takes the share of the work that is done, out of 1.
Progress = Callable[[float, float], None]

# Reading takes the bar this far, and sending this far. The rest is the server's check.
_READ, _SENT = 0.4, 0.7


async def draft_from_files(
    client: Client,
    paths: Mapping[Subject, Path],
    progress: Progress,
    *,
    extends: str | None = None,
    replace: bool = False,
) -> Draft:
    """One `TableError` names every bad row, whether found here or by the server. Then nothing is kept.

    With `replace`, the caller's definitions that the limits file lacks go, for each party that it names.
    """
    from formats.tables import Problem, TableError
    from formats.tsl.files import all_problems

    api = TslApi(client)
    files = await asyncio.to_thread(_read, paths, progress)
    total = sum(len(file.edits) for file in files) or 1
    last, sent = extends, 0

    def stored(part: DraftHeading) -> None:
        nonlocal last, sent
        last, sent = part.id, min(sent + MAX_BATCH, total)
        progress(_READ + (_SENT - _READ) * sent / total, 1)

    name = "" if extends else ", ".join(path.name for path in paths.values())[-200:]
    add = partial(api.add_draft, name=name, stored=stored)
    try:
        for file in files:
            await add(file.edits, extends=last, file=file.name[-200:], rows=file.rows, partial=True)
        limits = [edit for file in files if replace and file.subject == "limits" for edit in file.edits]
        unfinished = any(file.problems for file in files)
        whole = await add(await _removals(client, limits) if limits else [], extends=last, partial=unfinished)
        draft = await api.draft(whole.id)
        found = [
            (each.code, Problem(each.file or "draft", each.row, each.column, each.cause))
            for each in draft.problems
        ]
        if problems := all_problems(files, found):
            raise TableError(problems)
    except BaseException:
        if last and last != extends:
            with suppress(RiskdeskError):
                await api.discard_draft(last, back_to=extends)
        raise
    progress(1, 1)
    return draft


def _read(paths: Mapping[Subject, Path], progress: Progress) -> "list[EditFile]":
    from formats.tsl.files import read_edits

    files: list[EditFile] = []

    def rows_read(done: int, total: int) -> None:
        progress(_READ * (len(files) + done / total) / len(paths), 1)

    for subject in SUBJECTS:
        if subject in paths:
            files.append(read_edits(subject, paths[subject], rows_read))
    return files


async def _removals(client: Client, kept: list[Definition]) -> list[Definition]:
    """A file may hold the rows of others, as an export does. Those are not the caller's to replace."""
    me, api = await client.me(), TslApi(client)
    owners = {
        (party, participant)
        for party, participant in map(owner, kept)
        if me.is_house or party == ("participant" if participant == me.organisation else "clearer")
    }
    targets = {target(each) for each in kept}
    removals = []
    async for page in pages(api.definitions, ListQuery()):
        blanked = (Definition(**vars(each))._replace(limit=None) for each in page.items)
        removals += [each for each in blanked if owner(each) in owners and target(each) not in targets]
    return removals
