"""Exit statuses, and the errors that lead to each."""

from enum import IntEnum

from pydantic import ValidationError

from api_client.errors import ConfigError, Refused, Unreachable
from cli.shared.output import say
from domain.base import problems_in_words
from domain.errors import Refusal, Unavailable


class Exit(IntEnum):
    DONE = 0
    REFUSED = 1
    BAD_INPUT = 2
    UNREACHABLE = 3
    PENDING = 4


def explain(error: Exception) -> Exit | None:
    """Print an expected error and give its exit status. None for an error that is a bug."""
    match error:
        case Refused():
            message, status = f"refused ({error.code}): {error}", Exit.REFUSED
        case Unreachable() | Unavailable():
            message, status = str(error), Exit.UNREACHABLE
        case Refusal() | ConfigError():
            message, status = str(error), Exit.BAD_INPUT
        case ValidationError():
            message, status = problems_in_words(error), Exit.BAD_INPUT
        case OSError(filename=name) if name:
            message, status = f"{name}: {error.strerror}", Exit.BAD_INPUT
        case _:
            return None
    say(f"riskdesk: {message}")
    return status
