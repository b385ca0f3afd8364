"""The demo's scenarios: what fills the database, and what the market does each second."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from backend.core.backend import Backend
from backend.core.hooks import Service
from backend.core.transaction import Transaction
from backend.demo import cast, default, flex, fx, large, runaway, shift, trading, tsl
from backend.demo.market import Step
from backend.demo.seeding import SET_UP_AGO, Seeding
from domain.errors import Invalid


class Scenario(NamedTuple):
    name: str
    seeds: Sequence[Callable[[Seeding], None]]
    steps: Sequence[Step] = ()
    services: Sequence[Service] = ()


_CAST = [cast.seed_cast, tsl.seed_cast]
_CROWD = [*_CAST, shift.seed_crowd, tsl.seed_crowd, trading.seed_crowd]
_CALM_MARKET = [shift.post_calm_figures, trading.trade_in_crowd]

SCENARIOS = {
    scenario.name: scenario
    for scenario in (
        Scenario("blank", _CAST),
        Scenario(
            "shift",
            [*_CROWD, shift.seed_trouble],
            [shift.post_troubled_figures, trading.trade_in_crowd, trading.grant_an_override],
        ),
        Scenario(runaway.SCENARIO, _CROWD, [*_CALM_MARKET, runaway.run_away]),
        Scenario(
            "default",
            [*_CROWD, default.seed_default, fx.seed_fx, default.seed_tour],
            [*_CALM_MARKET, fx.volunteer],
        ),
        # Its orders come over FIX, from `riskdesk gateway --demo`.
        Scenario("fix", [*_CAST, shift.seed_crowd], [shift.post_calm_figures]),
        Scenario("migration", [*_CROWD, tsl.seed_migration], _CALM_MARKET),
        Scenario("flex", [*_CROWD, flex.seed_flex], _CALM_MARKET),
        Scenario(
            "large",
            [large.seed_past, *_CAST, large.seed_members, tsl.seed_large, trading.seed_large],
            [large.post_figures, trading.trade_in_large],
        ),
    )
}


def find_scenario(name: str) -> Scenario:
    if name not in SCENARIOS:
        raise Invalid("unknown_scenario", f"The scenario must be one of {', '.join(sorted(SCENARIOS))}.")
    return SCENARIOS[name]


def install_scenario(backend: Backend, scenario: Scenario, seed: int) -> bool:
    """False if the database was not empty."""

    def fill(tx: Transaction) -> None:
        seeding = Seeding(tx, scenario.name, seed, start=tx.now)
        tx.now -= SET_UP_AGO
        for add_data in scenario.seeds:
            add_data(seeding)

    return backend.install(fill, scenario.name)
