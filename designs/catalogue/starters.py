"""The illustrative library and platform that a new repository starts with."""

import json
from importlib.resources import files
from typing import Any

from designs.catalogue.libraries.saving import create_library
from designs.catalogue.platforms.saving import create_platform
from designs.models import Library, Platform, User
from solver.problem import MACHINE_FIELDS


def add_starter_library(user: User) -> Library:
    return create_library(user, _data("starter-library.json"))


def add_starter_platform(user: User) -> Platform:
    return create_platform(user, _data("starter-platform.json"))


def usual_limits() -> dict[str, Any]:
    """What a machine made in the browser starts with, by a platform's keys: the starter's switches and limits."""
    starter = _data("starter-platform.json")
    return {field.key: starter[field.key] for field in MACHINE_FIELDS if not field.required and field.key in starter}


def add_missing_starters(user: User) -> None:
    """Nothing is ever deleted, so a starter that was renamed or archived does not come back."""
    if not Library.objects.exists():
        add_starter_library(user)
    if not Platform.objects.exists():
        add_starter_platform(user)


def _data(name: str) -> dict[str, Any]:
    return json.loads(files("designs").joinpath("data", name).read_bytes())
