"""Everything that a program outside the project can be written against, as plain data.

Each entry has its inputs, the outputs that a caller can read, and the order of its positional inputs.
"""

import dataclasses
import enum
import importlib
import inspect
import pkgutil
import typing

import typer
from pydantic import BaseModel

import api_client
import formats
from backend.core.settings import Settings
from backend.wiring import registry
from cli.main import app as command_line
from formats.tables import Column


def entry(required=(), optional=(), positional=(), gives=()):
    parts = {
        "required": sorted(required),
        "optional": sorted(optional),
        "positional": list(positional),
        "gives": sorted(gives),
    }
    return {name: part for name, part in parts.items() if part}


def inputs(is_required, **more):
    required = {name for name, needed in is_required.items() if needed}
    return entry(required, is_required.keys() - required, **more)


def public_interface(openapi):
    found = dict(verbs(typer.main.get_command(command_line), "verb riskdesk"))
    found |= routes(openapi)
    found |= {f"command {name}": model_inputs(each.command) for name, each in registry().commands.items()}
    found |= {"settings": model_inputs(Settings), "file columns": file_columns()}
    found |= python_names()
    return dict(sorted(found.items()))


def verbs(command, name):
    options = [each for each in command.params if each.param_type_name == "option"]
    arguments = [each for each in command.params if each not in options]
    is_required = {flag: each.required for each in options for flag in [*each.opts, *each.secondary_opts]}
    is_required |= {f"${each.envvar}": False for each in options if each.envvar}
    is_required |= {f"argument {place}": each.required for place, each in enumerate(arguments, 1)}
    yield name, inputs(is_required)
    if hasattr(command, "list_commands"):
        context = typer.Context(command)
        for verb in command.list_commands(context):
            yield from verbs(command.get_command(context, verb), f"{name} {verb}")


def routes(openapi):
    def fields_of(part):
        schema = part.get("content", {}).get("application/json", {}).get("schema", {})
        reference = next((each["$ref"] for each in [schema, *schema.get("anyOf", [])] if "$ref" in each), "")
        schema = openapi["components"]["schemas"].get(reference.rpartition("/")[2], schema)
        return {name: name in schema.get("required", []) for name in schema.get("properties", {})}

    return {
        f"route {method.upper()} {path}": inputs(
            {each["name"]: each.get("required", False) for each in operation.get("parameters", [])}
            | fields_of(operation.get("requestBody", {})),
            gives=fields_of(operation["responses"].get("200", {})),
        )
        for path, operations in openapi["paths"].items()
        for method, operation in operations.items()
    }


def model_inputs(model):
    return inputs({name: field.is_required() for name, field in model.model_fields.items()})


def modules_of(package):
    names = [each.name for each in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")]
    return [package, *map(importlib.import_module, names)]


def file_columns():
    declared = [value for module in modules_of(formats) for value in vars(module).values()]
    declared += [each for value in declared if isinstance(value, dict) for each in value.values()]
    columns = [each for value in declared if isinstance(value, list | tuple) for each in value]
    names = {name for each in columns if isinstance(each, Column) for name in [each.name, *each.aliases]}
    return entry(optional=names)


def python_names():
    """All of `api_client`, and every `domain` class that its signatures and the commands lead to."""
    found = {f"python api_client.{name}": entry() for name in api_client.__all__}
    waiting = [each.command for each in registry().commands.values()]
    for module in modules_of(api_client):
        waiting += [
            value
            for name, value in vars(module).items()
            if not name.startswith("_") and getattr(value, "__module__", None) == module.__name__
        ]
    while waiting:
        value = waiting.pop()
        generic = getattr(value, "__pydantic_generic_metadata__", {})
        if arguments := typing.get_args(value) or generic.get("args"):
            waiting += [typing.get_origin(value) or generic.get("origin"), *arguments]
            continue
        if not (inspect.isclass(value) or inspect.isfunction(value)):
            continue
        if not value.__module__.startswith(("api_client", "domain")):
            continue
        name = f"python {value.__module__}.{value.__qualname__}"
        if name not in found:
            found[name], leads_to = described(value)
            waiting += leads_to
    return found


def described(value):
    """Its entry, and the types and methods that a caller reaches through it."""
    if inspect.isfunction(value):
        return signature_inputs(value), list(inspect.unwrap(value).__annotations__.values())
    if issubclass(value, enum.Enum):
        return entry(gives=[f"{each.name}={each.value}" for each in value]), []
    if issubclass(value, BaseModel):
        return model_inputs(value), [field.annotation for field in value.model_fields.values()]
    if dataclasses.is_dataclass(value) or hasattr(value, "_fields"):
        return signature_inputs(value), list(value.__annotations__.values())
    members = {name: getattr(value, name) for name in dir(value) if name == "__init__" or name[0] != "_"}
    own = [name for name in members if name[0] != "_" and not hasattr(Exception, name)]
    return entry(gives=own), list(members.values())


def signature_inputs(function):
    parameters = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    return inputs(
        {
            each.name: each.default is each.empty and each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
            for each in parameters
        },
        positional=[each.name for each in parameters if each.kind <= each.POSITIONAL_OR_KEYWORD],
    )


def breaks(released, present):
    """Every way in which a program written against `released` would fail against `present`."""
    for name, old in released.items():
        if name not in present:
            yield f"{name} is gone"
            continue
        new = present[name]
        taken = {*new.get("required", ()), *new.get("optional", ())}
        for each in sorted({*old.get("required", ()), *old.get("optional", ())} - taken):
            yield f"{name} no longer takes {each}"
        for each in sorted({*new.get("required", ())} - {*old.get("required", ())}):
            yield f"{name} now requires {each}"
        for each in sorted({*old.get("gives", ())} - {*new.get("gives", ())}):
            yield f"{name} no longer gives {each}"
        order = old.get("positional", [])
        if new.get("positional", [])[: len(order)] != order:
            yield f"{name} takes its arguments in another order"
