"""Which TSL data an organisation may see, and which it may change."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from domain.base import HOUSE
from domain.errors import Forbidden, Invalid, NotFound
from domain.rights import Privilege
from domain.tsl.book import ANY_TRADER, Book
from domain.tsl.edits import Party, Trader
from domain.tsl.participant import Participant

PRIVILEGES: Mapping[Party, Privilege] = {
    "exchange": Privilege.REFERENCE_DATA,
    "clearer": Privilege.CLIENT_TSL,
    "participant": Privilege.OWN_TSL,
}


@dataclass(frozen=True)
class Access:
    """`clearers` holds each member in the organisation's view with its CM, or None for a CM."""

    organisation: str
    clearers: Mapping[str, str | None]

    @property
    def key(self) -> tuple[object, ...]:
        return self.organisation, *self.clearers.items()

    def sees(self, party: Party, participant: str | None) -> bool:
        if party == "exchange":
            return True
        return participant in self.clearers and (party == "clearer" or self._acts_for(participant))

    def is_client(self, participant: str) -> bool:
        return self.clearers.get(participant) == self.organisation

    def require_member(self, participant: str) -> None:
        if participant not in self.clearers:
            raise NotFound("member_not_found", f"Member {participant} was not found.", field="participant")

    def require(self, party: Party, participant: str | None) -> None:
        """Refuses an organisation that may not change what this party sets. The house may act for anyone."""
        if participant:
            self.require_member(participant)
        clearer = self.clearers.get(participant or "")
        if party == "exchange":
            allowed, rule = self.organisation == HOUSE, "only the house changes products and exchange limits"
        elif party == "clearer":
            allowed, rule = self._acts_for(clearer), f"only its clearer sets this for {participant}"
        else:
            allowed = self._acts_for(participant)
            rule = f"only {participant} changes its traders and own limits"
        if not allowed:
            raise Forbidden("wrong_actor", rule)
        if party == "clearer" and clearer is None:
            raise Invalid("not_a_client", f"{participant} has no clearer: it is a CM", field="participant")

    def view(self, book: Book) -> Book:
        """The book without hidden data. To its CM, a client appears as one trader with the CM's limits."""
        if self.organisation == HOUSE:
            return book
        participants = {
            name: book.participant(name) if self._acts_for(name) else _capped(name, book.participant(name))
            for name in self.clearers
        }
        return replace(book, participants=participants)

    def _acts_for(self, organisation: str | None) -> bool:
        return self.organisation in (HOUSE, organisation)


def _capped(name: str, own: Participant) -> Participant:
    trader = Trader(name, ANY_TRADER, enabled=True)
    old_limits = {key: each for key, each in own.old_limits.items() if not each.user}
    return Participant({ANY_TRADER: trader}, own.unassigned, own.clearer_limits, old_limits=old_limits)
