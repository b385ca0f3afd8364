"""The verb that compares files of TSLs with the older regime of maximum order quantities."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from cli.features.tsl import options as o
from cli.features.tsl.printing import Printer, book_from
from cli.shared.output import Format, FormatOption, say
from domain.errors import Invalid
from domain.money import counted
from domain.tsl.book import Book
from domain.tsl.checks import DEFAULT_MULTIPLIER
from domain.tsl.edits import Definition, Trader
from domain.tsl.wording import GAP_WORDS

if TYPE_CHECKING:
    from domain.tsl.old_regime import Comparison, Gap

app = typer.Typer()

_REASONS = {
    "exchange": "above the exchange's limit",
    "clearer": "above the clearer's limit",
    "capacity": "capacity is not assigned",
}


@app.command()
def compare(
    old: Annotated[Path, typer.Argument(help="The older regime's maximum order quantities.")],
    products: o.ProductsFile = None,
    users: o.UsersFile = None,
    limits: o.LimitsFile = None,
    capacity: o.CapacityFile = None,
    user_groups: o.UserGroupsFile = None,
    write: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a limits file that keeps the old limits.")
    ] = None,
    write_users: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Also give groups to traders without one, in a users file."),
    ] = None,
    multiplier: o.Multiplier = DEFAULT_MULTIPLIER,
    output: o.Output = None,
    format: FormatOption = Format.TABLE,
) -> None:
    """Print each effective limit that differs from the older regime's; with --write, those not kept."""
    from domain.tsl.conversion import convert
    from domain.tsl.old_regime import Comparison, Gap, OldRegime
    from formats.tables import write_table

    paths = o.given_files(products, users, limits, capacity, user_groups)
    _require_own_files([old, *paths.values()], [write, write_users, output])
    if write_users and not write:
        raise Invalid("missing_file", "--write-users goes with --write.")
    book = book_from(paths | {"old_limits": old}, "products", "users")
    regime = OldRegime.of(book)
    if others := sorted(book.participants.keys() - {each.participant for each in regime.limits}):
        say(f"Not compared, since {old} does not name them: {', '.join(others)}.")
    comparison, printer = Comparison(regime, book), Printer(format, output)
    _count(comparison, "Of the effective limits:", "Every effective limit is the same in both regimes.")
    if not write:
        printer.rows(Gap._fields, comparison, counts=comparison.counts)
        return

    converted = convert(regime, book, multiplier, add_groups=write_users is not None)
    definitions = list(converted.definitions())
    write_table(write, Definition._fields, definitions)
    say(f"Wrote {counted(len(definitions), 'definition')} to {write}.")
    if write_users:
        write_table(write_users, Trader._fields, _traders(converted))
        say(f"Wrote the traders, with their new groups, to {write_users}.")
    lost = Comparison(regime, converted)
    _count(lost, "Even with these definitions:", "They keep every effective limit.")
    printer.rows([*Gap._fields, "reason"], ((*gap, _reason(gap)) for gap in lost), counts=lost.counts)


def _require_own_files(read: list[Path], written: list[Path | None]) -> None:
    taken = {path.resolve() for path in read}
    for path in filter(None, written):
        if path.resolve() in taken:
            raise Invalid("same_file", f"{path} is named twice, and would be overwritten.")
        taken.add(path.resolve())


def _traders(book: Book) -> Iterable[Trader]:
    return sorted(trader for own in book.participants.values() for trader in own.traders.values())


def _count(comparison: "Comparison", heading: str, otherwise: str) -> None:
    lines = [f"{count:>10,} {GAP_WORDS[kind]}" for kind, count in comparison.counts.items() if count]
    say("\n".join([heading, *lines]) if lines else otherwise)


def _reason(gap: "Gap") -> str:
    if gap.change in ("fall", "blocked") and gap.new_decided_by in _REASONS:
        return _REASONS[gap.new_decided_by]
    return "the quota of exceptions is used up"
