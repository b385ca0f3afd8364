"""Lets a msgspec struct, which is built several times as fast, stand where a dataclass is expected."""

from dataclasses import fields, make_dataclass
from typing import Any, TypeVar

from msgspec import Struct
from pydantic import GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema

S = TypeVar("S", bound=type[Struct])


def like_a_dataclass(struct: S) -> S:
    """Pydantic then validates, describes and encodes it, and the functions of `dataclasses` take it."""
    annotated = list(struct.__annotations__.items())
    required = len(annotated) - len(struct.__struct_defaults__)
    optional = [
        (*each, value) for each, value in zip(annotated[required:], struct.__struct_defaults__, strict=True)
    ]
    twin = make_dataclass(struct.__name__, [*annotated[:required], *optional], eq=False, repr=False)
    twin.__doc__, twin.__module__ = struct.__doc__, struct.__module__

    def validate(value: Any, as_twin: core_schema.ValidatorFunctionWrapHandler) -> Struct:
        return value if isinstance(value, struct) else struct(**vars(as_twin(value)))

    def schema(source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        encoded = core_schema.simple_ser_schema("any")
        return core_schema.no_info_wrap_validator_function(
            validate, handler.generate_schema(twin), serialization=encoded
        )

    protocols: Any = struct
    protocols.__dataclass_fields__ = {each.name: each for each in fields(twin)}
    protocols.__get_pydantic_core_schema__ = staticmethod(schema)
    return struct
