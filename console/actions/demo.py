"""Pausing and speeding up the demo's market."""

from console.shell.actions import action
from console.shell.environment import Market
from console.shell.shell import Shell
from domain.errors import Invalid

_SPEEDS = (1, 2, 5, 10, 30, 60)


def _market(shell: Shell) -> Market:
    if shell.environment.market is None:
        raise Invalid(
            "no_market", "Only `riskdesk demo` has a market to pause or speed up, and not on `blank`."
        )
    return shell.environment.market


@action("pause", "P", "Pause or resume the demo's market", rank=83)
def pause(shell: Shell) -> None:
    market = _market(shell)
    market.paused = not market.paused


@action(
    "speed",
    ">",
    "Speed the demo's market up, and from the fastest back to 1",
    usage="[FACTOR]",
    complete=lambda *_: map(str, _SPEEDS),
    rank=83,
)
def speed(shell: Shell, argument: str) -> None:
    market = _market(shell)
    if argument and not (argument.isdecimal() and len(argument) < 5 and 1 <= int(argument) <= _SPEEDS[-1]):
        raise Invalid("bad_speed", f"The speed is a whole number from 1 to {_SPEEDS[-1]}.")
    market.speed = int(argument or next((one for one in _SPEEDS if one > market.speed), 1))
    market.paused = False
