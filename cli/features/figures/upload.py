"""Sending snapshots of figures to a server, and reporting the result."""

from dataclasses import dataclass, field
from pathlib import Path

from api_client import LoggedOut, Refused, Unreachable
from api_client.reports import ReportsApi
from cli.shared.output import Format, as_json, print_items, say, warn
from domain.money import counted
from formats.figures.watch import Watch
from formats.member_figures import Book
from formats.tables.problems import some


@dataclass
class Uploader:
    api: ReportsApi
    format: Format = Format.TABLE
    # With None, a clearer's sums are sent only if the format holds everything that it clears.
    sums: bool | None = None
    skip_unknown: bool = False
    _last_errors: dict[Path, str] = field(default_factory=dict)

    async def push(self, source: Path, book: Book) -> None:
        sums = book.complete if self.sums is None else self.sums
        taken = await self.api.post_snapshot(book.snapshot(sums=sums, skip_unknown=self.skip_unknown))
        warn(*book.warnings)
        if any(None in each.amounts.values() for each in book.members if sums or not each.summed):
            warn("no limit is checked on a value while it is unknown.")
        unsent = [each.member for each in book.members if each.summed and not sums and self.sums is None]
        for members, why in [
            (taken.older, "the server has newer figures"),
            (taken.unknown, "the server does not know them"),
            (taken.own, "a member's own feed cannot post its figures"),
            (unsent, "the files may not hold all that they clear; --sums sends their sums"),
        ]:
            if members:
                say(f"Left out {some(members)}: {why}.")
        row = {"source": str(source), "taken_at": book.taken_at} | vars(taken)
        if self.format == Format.JSON:
            print(as_json(row), flush=True)
        elif self.format == Format.CSV:
            print_items([row], list(row), self.format)
        breaches = counted(taken.breaches, "new breach", "new breaches")
        say(f"{source}: figures of {counted(taken.accepted, 'member')} taken, {breaches}.")

    async def push_new_files(self, watch: Watch) -> None:
        """A file that the server did not accept is sent again at the next poll. Its error is printed once."""
        found = watch.look()
        for source, error in found.errors.items():
            say(f"Ignored until it changes: {error}")
            watch.done(source)
        for source, book in found.snapshots:
            try:
                await self.push(source, book)
            except (Refused, Unreachable) as error:
                if isinstance(error, LoggedOut) or (isinstance(error, Refused) and error.status == 403):
                    raise
                if self._last_errors.get(source) != str(error):
                    say(f"{source} is not sent yet: {error}")
                self._last_errors[source] = str(error)
                if isinstance(error, Unreachable):
                    # Stop here, so that no older snapshot is accepted before this one.
                    return
            else:
                watch.done(source)
                self._last_errors.pop(source, None)
