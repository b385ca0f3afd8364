"""Imports members, maxima and users. Either all rows are applied or none."""

from backend.core.hooks import handles
from backend.core.pipeline import apply, authorise
from backend.core.transaction import Transaction
from domain.admin.commands import ImportParties
from domain.commands import Command
from domain.errors import Forbidden, Invalid, Refusal
from domain.money import counted
from domain.rights import Level, Privilege

MAX_PROBLEMS_LISTED = 100


@handles
def import_parties(tx: Transaction, command: ImportParties) -> None:
    # The import is approved under user administration, which must not become a way round four eyes.
    if command.members and tx.caller.level(Privilege.REFERENCE_DATA) < Level.ALONE:
        raise Forbidden("privilege_missing", "Importing members needs level 3 for reference data.")
    clearers_first = sorted(enumerate(command.members), key=lambda item: item[1].clearer is not None)
    steps: list[tuple[str, int, Command]] = [
        *(("members", index, each) for index, each in clearers_first),
        *(("maxima", index, each) for index, each in enumerate(command.maxima)),
        *(("users", index, each) for index, each in enumerate(command.users)),
    ]
    problems = []
    for part, index, step in steps:
        try:
            authorise(tx, step)
            apply(tx, step)
        except Refusal as refusal:
            problems.append({"part": part, "index": index, "what": step.describe(), "cause": refusal.message})
    if problems:
        listed = "".join(f"\n{each['what']}: {each['cause']}" for each in problems[:MAX_PROBLEMS_LISTED])
        message = f"{counted(len(problems), 'row')} cannot be imported, so none was.{listed}"
        raise Invalid("invalid_rows", message, problems=problems)
