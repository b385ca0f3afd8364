"""A scenario is a stack of layers. A feature adds seeds and market steps to a layer by its name."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from random import Random
from typing import TYPE_CHECKING, NamedTuple

from backend.desk import Desk
from backend.installation import install
from backend.logins.tokens import find_caller
from backend.pipeline import apply
from backend.registry import feature_modules
from backend.transaction import Transaction
from domain.commands import Command
from domain.errors import Invalid

if TYPE_CHECKING:
    from backend.demo.market import Market

# Seeded data is dated this far back, so that there is a past to look at.
SET_UP_AGO = timedelta(hours=1)


@dataclass(frozen=True)
class Stage:
    """What a seed works with. All seeds share one transaction, in the name of the system."""

    tx: Transaction
    scenario: str
    seed: int
    # When the demo opens. `tx.now` is earlier.
    start: datetime

    def random(self, purpose: str) -> Random:
        """One source for each purpose, so that a change to one seed leaves the others' draws alone."""
        return Random(f"{self.seed} {purpose}")

    def run(self, command: Command, *, user: str | None = None, at: datetime | None = None) -> None:
        """Apply a command, with no second user."""
        tx = self.tx
        caller, now = tx.caller, tx.now
        tx.caller, tx.now = (user and find_caller(tx, user)) or caller, at or now
        apply(tx, command)
        tx.react()
        tx.caller, tx.now = caller, now


Seed = Callable[[Stage], None]
Step = Callable[["Market"], Awaitable[None]]


class Scenario(NamedTuple):
    name: str
    layers: tuple[str, ...]
    # For a scenario made on the spot, such as from a user's files. It runs after the layers' seeds.
    own_seed: Seed | None = None

    @property
    def steps(self) -> list[Step]:
        return [step for layer in self.layers for step in _STEPS.get(layer, [])]


SCENARIOS: dict[str, Scenario] = {}
_SEEDS: dict[str, list[tuple[int, Seed]]] = {}
_STEPS: dict[str, list[Step]] = {}


def scenario(name: str, *layers: str) -> None:
    SCENARIOS[name] = Scenario(name, layers)


def seeds(layer: str, *, order: int = 50) -> Callable[[Seed], Seed]:
    """Within a layer, members and logins come at order 0, and traders and products should by 10."""

    def register(seed: Seed) -> Seed:
        _SEEDS.setdefault(layer, []).append((order, seed))
        return seed

    return register


def market_step(layer: str) -> Callable[[Step], Step]:
    """Run once for each second of the market."""

    def register(step: Step) -> Step:
        _STEPS.setdefault(layer, []).append(step)
        return step

    return register


def find_scenario(name: str) -> Scenario:
    feature_modules()
    if name not in SCENARIOS:
        raise Invalid("unknown_scenario", f"The scenario must be one of {', '.join(sorted(SCENARIOS))}.")
    return SCENARIOS[name]


def install_scenario(desk: Desk, chosen: Scenario, seed: int) -> bool:
    """False if the database was not empty."""

    def fill(tx: Transaction) -> None:
        stage = Stage(tx, chosen.name, seed, start=tx.now)
        tx.now -= SET_UP_AGO
        for layer in chosen.layers:
            for _, plant in sorted(_SEEDS.get(layer, []), key=lambda entry: entry[0]):
                plant(stage)
        if chosen.own_seed:
            chosen.own_seed(stage)

    return install(desk, fill, chosen.name)


scenario("blank", "cast")
scenario("shift", "cast", "crowd", "shift")
scenario("large", "past", "cast", "large")
