"""Commands for the migration phase, in which the older regime decides orders."""

from typing import Literal

from domain.errors import Conflict
from domain.identity import Caller
from domain.rights import Privilege
from domain.tsl.book import Book
from domain.tsl.commands import EditCommand, OptionalLimit, OptionalName
from domain.tsl.edits import Edits, Name, OldLimit, Phase, TslType
from domain.tsl.wording import old_limit_words


class SetOldLimit(EditCommand):
    """Without a `user` it is the member's value. A blank `limit` forbids trading."""

    type: Literal["set_old_limit"] = "set_old_limit"
    privilege = Privilege.OWN_TSL

    participant: Name
    user: OptionalName = None
    assignment_group: OptionalName = None
    product: OptionalName = None
    tsl_type: TslType
    limit: OptionalLimit = None
    removed: bool = False

    @property
    def old_limit(self) -> OldLimit:
        return OldLimit(*(getattr(self, field) for field in OldLimit._fields))

    def privilege_for(self, caller: Caller) -> Privilege:
        return self.privilege if self.user else Privilege.CLIENT_TSL

    def edits(self, book: Book) -> Edits:
        return Edits.of(self.old_limit)

    def describe(self) -> str:
        name, value = old_limit_words(self.old_limit), "blank" if self.limit is None else f"{self.limit:,}"
        return f"Remove {name}" if self.removed else f"Set {name} to {value}"


class StartTslMigration(EditCommand):
    type: Literal["start_tsl_migration"] = "start_tsl_migration"
    privilege = Privilege.REFERENCE_DATA

    def edits(self, book: Book) -> Edits:
        if book.migrating:
            raise Conflict("already_migrating", "The migration phase has started already.")
        return Edits.of(Phase(migrating=True))

    def describe(self) -> str:
        return "Start the migration phase, in which the older regime decides orders"


class EndTslMigration(EditCommand):
    type: Literal["end_tsl_migration"] = "end_tsl_migration"
    privilege = Privilege.REFERENCE_DATA

    def edits(self, book: Book) -> Edits:
        if not book.migrating:
            raise Conflict("not_migrating", "There is no migration phase to end.")
        return Edits.of(Phase(migrating=False))

    def describe(self) -> str:
        return "End the migration phase, so that TSLs alone decide orders"
