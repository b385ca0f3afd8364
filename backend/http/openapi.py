"""The API's description. Commands are added here, on demand, so that start-up builds none of them."""

from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from pydantic.json_schema import models_json_schema

from backend.core.registry import Registry
from domain.events import EventQuery

_NO_LOGIN = ("/healthz", "/v1/login")
_PROBLEM = {
    "type": "object",
    "required": ["status", "code", "detail"],
    "properties": {
        "status": {"type": "integer"},
        "title": {"type": "string"},
        "code": {"type": "string", "description": "Stable. Match on this."},
        "detail": {"type": "string"},
        "field": {"type": "string"},
    },
}
_REFUSAL = {
    "description": "Refused; nothing has changed.",
    "content": {"application/problem+json": {"schema": {"$ref": "#/components/schemas/Problem"}}},
}


def describe(app: FastAPI, registry: Registry) -> dict[str, Any]:
    document = get_openapi(title=app.title, version=app.version, routes=app.routes)
    schemas = document["components"]["schemas"]
    references, definitions = models_json_schema(
        [(handling.command, "validation") for handling in registry.commands.values()],
        ref_template="#/components/schemas/command.{model}",
    )
    schemas |= {f"command.{name}": schema for name, schema in definitions["$defs"].items()}
    for reference in references.values():
        schemas[reference["$ref"].rpartition("/")[2]].setdefault("required", []).append("type")
    commands = document["paths"]["/v1/commands"]["post"]
    commands["requestBody"]["content"]["application/json"]["schema"] = {"oneOf": list(references.values())}

    document["paths"]["/v1/events"]["get"]["parameters"] = _event_parameters()
    document["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
    schemas["Problem"] = _PROBLEM
    for unused in ("HTTPValidationError", "ValidationError"):
        schemas.pop(unused, None)
    for path, operations in document["paths"].items():
        for operation in operations.values():
            operation["security"] = [] if path in _NO_LOGIN else [{"token": []}]
            operation["responses"].pop("422", None)
            operation["responses"] |= {"4XX": _REFUSAL, "503": _REFUSAL}
    return document


def _event_parameters() -> list[dict[str, Any]]:
    fields = EventQuery.model_json_schema(ref_template="#/components/schemas/{model}")["properties"]
    return [{"name": name, "in": "query", "schema": schema} for name, schema in fields.items()]
