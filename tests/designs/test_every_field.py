"""Every field of an operation and of a machine, found from its definition, survives each way in and out."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from pydantic import BaseModel

from designs.catalogue.parts.saving import content_of
from designs.catalogue.platforms.saving import create_platform, values_of
from designs.common.errors import Invalid
from designs.common.hashing import problem_hash
from designs.imports.part_tables import parts_sheet
from designs.imports.parts import import_parts
from designs.imports.table_reading import TableOptions
from designs.models import Part, Platform
from designs.versions.diff import diff_problems
from solver import InvalidInput, load_problem, parse_problem
from solver.formats.workbook.problem_writer import problem_workbook
from solver.formats.workbook.writing import xlsx_bytes
from solver.labels import from_flat_row, labelled_fields
from solver.problem import MACHINE_FIELDS, OPERATION_FIELDS, Machine, Operation
from tests.support.api import Api
from tests.support.catalogue import post_draft
from tests.support.drafts import Editor
from tests.support.repository import import_design, two_covers

# These must name something that the part has.
REFERENCES = {"id": "10", "side": "top", "orientations": ["flat"]}


def row_of_samples(fields, shift=0):
    """No two values alike, so that a mix-up shows. Figures rise, as a feed's range must."""

    def sample(field, number):
        text = f"Ж, {field.key} {number}"
        return {"flag": not shift, "whole": number + 2, "number": number + 1.25, "ids": [text, "tap"]}.get(
            field.kind, text
        )

    return {field.key: sample(field, index + shift) for index, field in enumerate(fields)}


def full_problem(operation=None, machine=None):
    row = row_of_samples(OPERATION_FIELDS) | REFERENCES | {"x": -12.5, "y": 0} | (operation or {})
    orientations = [{"id": "flat", "vertical": "top"}, {"id": "upright", "vertical": None}]
    part = {"id": "P", "sides": ["top", "front"], "orientations": orientations}
    return {
        "format": "rtm-problem/1",
        "machine": from_flat_row(MACHINE_FIELDS, row_of_samples(MACHINE_FIELDS) | (machine or {})),
        "available_time": 1000,
        "parts": [part | {"operations": [from_flat_row(OPERATION_FIELDS, row)]}],
        "batches": [{"id": "1", "sequence": ["P"], "repeats": 10}],
    }


def the_operation(holder):
    return holder["operations"][0]


def test_the_sample_has_every_key_and_a_field_without_a_label_is_refused():
    problem = parse_problem(full_problem()).to_json()
    assert set(problem["machine"]) == set(Machine.model_fields)
    assert set(the_operation(problem["parts"][0])) == set(Operation.model_fields)

    class Unlabelled(BaseModel):
        coolant: str

    with pytest.raises(TypeError, match="coolant needs a Label"):
        labelled_fields(Unlabelled)


def test_through_the_workbook_with_installed_equipment():
    problem = full_problem() | {"installed": [{"position": 2, "direction": "horizontal", "modules": 3}]}
    assert load_problem(problem_workbook(parse_problem(problem))).to_json() == problem
    [change] = diff_problems(full_problem(), problem)
    assert (change.subject, change.details[0].after) == ("Position 2, horizontal", "turret of 3 modules")


def test_through_the_catalogue_its_grid_its_table_the_api_and_the_design_editor(pages_as, api_as, designer):
    problem, client = full_problem(), pages_as(designer)
    operation = the_operation(problem["parts"][0])
    design, part = import_design(designer, problem), Part.objects.get()
    assert the_operation(content_of(part.latest_revision)) == operation
    assert the_operation(Api(api_as(designer)).get(f"parts/{part.pk}/")["content"]) == operation
    page = client.get(part.get_absolute_url()).text
    assert all(f">{field.label.title} <" in page for field in OPERATION_FIELDS)

    draft = client.get(f"/parts/{part.pk}/edit/").context["editor"]["original"]
    post_draft(client, "/parts/new/", draft | {"fields": {"code": "Typed"}})
    assert the_operation(content_of(Part.objects.get(code="Typed").latest_revision)) == operation

    sheet = parts_sheet(Part.objects.filter(code="Typed"))
    rows = [["Imported", *row[1:]] for row in sheet.rows]
    table = xlsx_bytes([type(sheet)(sheet.name, sheet.columns, rows)])
    import_parts(designer, SimpleUploadedFile("a.xlsx", table), TableOptions())
    imported = the_operation(content_of(Part.objects.get(code="Imported").latest_revision))
    assert imported | {"orientations": ["flat"]} == operation

    assert Editor(client, f"/designs/{design.pk}/edit/").press("save").status_code == 302
    assert [version.problem_hash for version in design.versions.all()] == [problem_hash(problem)] * 2
    page = client.get(design.get_absolute_url()).text
    assert all(f"<dt>{field.label.title}</dt>" in page for field in MACHINE_FIELDS)


def test_through_a_platform_its_form_and_the_api(pages_as, api_as, designer):
    row, client = row_of_samples(MACHINE_FIELDS), pages_as(designer)
    answer = Api(api_as(designer)).post("platforms/", 201, name="Sent", **row)
    assert {key: answer[key] for key in row} == row
    page = client.get(f"/platforms/{answer['id']}/copy/")
    assert all(f'data-field="{key}"' in page.text for key in row)
    post_draft(client, "/platforms/new/", page.context["editor"]["original"])
    assert [platform.machine() for platform in Platform.objects.all()] == [full_problem()["machine"]] * 2


def test_a_change_of_any_field_changes_the_hash_and_shows_in_the_diff():
    others = row_of_samples(OPERATION_FIELDS, shift=0.5) | {"side": "front", "orientations": ["upright"]}
    changed = [(field, full_problem(operation={field.key: others[field.key]})) for field in OPERATION_FIELDS[1:]]
    others = row_of_samples(MACHINE_FIELDS, shift=1)
    changed += [(field, full_problem(machine={field.key: others[field.key]})) for field in MACHINE_FIELDS]
    for field, problem in changed:
        assert problem_hash(problem) != problem_hash(full_problem())
        [change] = diff_problems(full_problem(), problem)
        assert [detail.label for detail in change.details] == [field.label.title]


def test_a_platform_that_names_no_limit_is_the_machine_that_it_was_and_has_a_problems_bounds(api_as, designer):
    machine = two_covers()["machine"]
    given = {field.key: field.value_in(machine) for field in MACHINE_FIELDS if field.required}
    Api(api_as(designer)).post("platforms/", 201, name="Plain", **given)
    platform = Platform.objects.get()
    assert platform.machine() == machine | {"one_side_per_unit": True, "vertical_turret_stands_alone": False}
    with pytest.raises(Invalid) as refusal:
        create_platform(designer, values_of(platform) | {"name": "Odd", "turret_cost": 1e-13, "max_power": 0})
    assert {fault.path for fault in refusal.value.faults} == {("turret_cost",), ("max_power",)}


def test_half_a_position_is_refused():
    with pytest.raises(InvalidInput, match="operation '10', y: is missing: give both x and y"):
        load_problem(json.dumps(full_problem(operation={"y": None})).encode())
