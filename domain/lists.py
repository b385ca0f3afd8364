"""Lists in a request. The length is checked before the items, and checking stops at 200 problems."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from annotated_types import GroupedMetadata, MaxLen
from pydantic import ValidationError, ValidatorFunctionWrapHandler, WrapValidator
from pydantic_core import InitErrorDetails, PydanticCustomError, PydanticKnownError

MAX_PROBLEMS = 200
_CHUNK = 200


@dataclass(frozen=True)
class AtMost(GroupedMetadata):
    """`Annotated[list[Item], AtMost(10_000)]`"""

    length: int

    def __iter__(self) -> Iterator[object]:
        yield MaxLen(self.length)
        yield WrapValidator(self._validate)

    def _validate(self, items: Any, validate: ValidatorFunctionWrapHandler) -> Any:
        if not isinstance(items, list) or len(items) <= _CHUNK:
            return validate(items)
        if len(items) > self.length:
            facts = {"field_type": "List", "max_length": self.length, "actual_length": len(items)}
            raise PydanticKnownError("too_long", facts)
        valid, problems = [], list[InitErrorDetails]()
        for start in range(0, len(items), _CHUNK):
            try:
                valid += validate(items[start : start + _CHUNK])
            except ValidationError as error:
                problems += _renumbered(error, start)
            if len(problems) >= MAX_PROBLEMS:
                break
        if problems:
            raise ValidationError.from_exception_data("items", problems)
        return valid


def _renumbered(error: ValidationError, start: int) -> Iterator[InitErrorDetails]:
    for problem in error.errors(include_url=False):
        index, *rest = problem["loc"]
        kind = PydanticCustomError(problem["type"], problem["msg"])
        yield InitErrorDetails(type=kind, loc=(start + int(index), *rest), input=problem["input"])
