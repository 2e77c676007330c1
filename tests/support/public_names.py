"""Lists the names that programs may rely on: routes, OpenAPI names, command flags and Python names.

It uses only what every release has. To record a release, run this file with that release on PYTHONPATH:

    python -P tests/support/public_names.py > tests/fixtures/releases/rtm-VERSION.tsv
"""

import dataclasses
import importlib
import inspect
import re

import click
from pydantic import BaseModel

DOCUMENTED = [
    "designs.pipeline.broker.send_on_commit",
    "designs.pipeline.queues.NOTIFICATIONS",
    "designs.signals.run_ended",
    "designs.signals.sweep",
]


def routes():
    from django.urls import URLResolver, get_resolver

    def below(resolver, prefix):
        for entry in resolver.url_patterns:
            # What a placeholder is called does not show in an address.
            route = prefix + re.sub(r"\(\?P<\w+>[^)]*\)|<[\w:]+>", "{}", str(entry.pattern)).strip("^$")
            yield from below(entry, route) if isinstance(entry, URLResolver) else [route]

    return dict.fromkeys(below(get_resolver(), "/"), ())


def openapi_names():
    from drf_spectacular.generators import SchemaGenerator

    schema = SchemaGenerator().get_schema(public=True)
    found = {}
    for path, methods in schema["paths"].items():
        for method, operation in methods.items():
            parameters = [parameter["name"] for parameter in operation.get("parameters", [])]
            found[f"{method.upper()} {path} {operation['operationId']}"] = [*parameters, *operation["responses"]]
    for name, component in schema["components"]["schemas"].items():
        found[name] = [*component.get("properties", []), *map(str, component.get("enum", []))]
    return found


def command_flags():
    from rtmweb.cli import main

    def flags(command):
        for parameter in command.params:
            yield from [*parameter.opts, *parameter.secondary_opts]
            yield from (f"{parameter.opts[-1]}={choice}" for choice in getattr(parameter.type, "choices", []))

    context = click.Context(main)
    return {name: flags(main.get_command(context, name)) for name in main.list_commands(context)}


def python_names():
    import solver

    found = {f"solver.{name}": _members(getattr(solver, name)) for name in solver.__all__}
    for dotted in DOCUMENTED:
        module, _, name = dotted.rpartition(".")
        found[dotted] = _members(getattr(importlib.import_module(module), name))
    return found


def _members(value):
    """A function's arguments, numbered where their place counts, or a class's own public attributes."""
    if inspect.isfunction(value):
        arguments = enumerate(inspect.signature(value).parameters.values())
        return [each.name if each.kind == each.KEYWORD_ONLY else f"{place}:{each.name}" for place, each in arguments]
    if not inspect.isclass(value):
        return []
    fields = [field.name for field in dataclasses.fields(value)] if dataclasses.is_dataclass(value) else []
    names = {*dir(value), *fields, *getattr(value, "model_fields", [])} - {*dir(BaseModel), *dir(Exception)}
    return [name for name in names if name[0] != "_"]


KINDS = {"route": routes, "openapi": openapi_names, "command": command_flags, "python": python_names}

if __name__ == "__main__":
    importlib.import_module("tests.settings")  # a throw-away data folder
    importlib.import_module("rtmweb.startup").start_django()
    for kind, listing in KINDS.items():
        for owner, names in sorted(listing().items()):
            print(kind, owner, *sorted(set(names)), sep="\t")
