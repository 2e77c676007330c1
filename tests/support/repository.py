"""Designs and variants for tests, made through the services. No worker runs, so runs stay queued."""

import json
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

FIXTURES = Path(__file__).parents[1] / "fixtures"


def two_covers():
    """A fresh copy of the worked example, as JSON data to change at will."""
    return json.loads((FIXTURES / "two-covers.json").read_text())


def as_upload(problem, name="problem.json"):
    return SimpleUploadedFile(name, json.dumps(problem).encode())


def import_design(user, problem=None, **options):
    from designs.imports.problems import import_file

    return import_file(user, as_upload(problem or two_covers()), **options)


def save_again(user, base, message="", **changes):
    """The version after `base`, with the same parts and with `changes` to the problem's top-level keys."""
    from designs.versions.saving import save_version
    from solver import parse_problem

    revisions = {used.id_in_problem: used.revision for used in base.parts.all()}
    return save_version(user, base.design, parse_problem(base.problem | changes), revisions, base=base, message=message)


def store_worked_solution(version, *, what_if=False):
    """The worked example's design (cost 14, 245.2 minutes) as a variant. A what-if needs a version with less time."""
    from designs.variants.storing import store_variant
    from solver import read_solution

    layout = read_solution(FIXTURES / "two-covers.solution.json").design
    return store_variant(None, version, layout, run=version.runs.first(), what_if_time=300 if what_if else None)


@pytest.fixture
def design(designer):
    """The worked example, imported by the designer."""
    return import_design(designer)


@pytest.fixture
def version(design):
    return design.latest_version


@pytest.fixture
def variant(version):
    return store_worked_solution(version)
