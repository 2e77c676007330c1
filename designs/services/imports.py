"""Importing a problem: its parts join the catalogue, and it becomes version 1 of a new design."""

from pathlib import PurePath

from django.core.files import File
from django.db import transaction

from designs.errors import Invalid
from designs.models import Design, Effort, Role, User
from designs.models.base import NAME_LENGTH
from designs.services.accounts import require_role
from designs.services.catalogue import adopt_parts
from designs.services.part_content import contents_in_problem
from designs.services.validation import text_faults
from designs.services.versions import create_design, save_version
from solver import InvalidInput, Problem, limits, load_problem


def import_file(user: User, file: File, *, name: str = "", effort: str = Effort.NORMAL) -> Design:
    """Without a `name`, the design is named as the problem is, or else as the file."""
    require_role(user, Role.DESIGNER)
    problem = read_problem(file)
    source = PurePath(file.name or "a file")
    name = name or (problem.name or "").strip()[:NAME_LENGTH] or source.stem[:NAME_LENGTH]
    return import_problem(user, problem, name=name, message=f"Imported from {source.name}", effort=effort)


def read_problem(file: File) -> Problem:
    try:
        return load_problem(file.read(limits.FILE_BYTES + 1))
    except InvalidInput as error:
        raise Invalid(error.faults) from error


@transaction.atomic
def import_problem(
    user: User, problem: Problem, *, name: str, description: str = "", message: str = "", effort: str = Effort.NORMAL
) -> Design:
    """Applied whole or not at all. The warnings are on the design's `latest_version`."""
    require_role(user, Role.DESIGNER)
    frozen = problem.to_json()
    if faults := list(text_faults(frozen)):
        raise Invalid(faults)
    design = create_design(user, name, description)
    revisions, warnings = adopt_parts(user, contents_in_problem(frozen))
    save_version(user, design, problem, revisions, base=None, message=message, effort=effort, warnings=warnings)
    return design
