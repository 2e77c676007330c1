"""What a retrofit says, and that its cost is never set against a whole machine's in silence."""

import io

import pytest
from openpyxl import load_workbook

from designs.catalogue.parts.content import contents_of_revisions
from designs.reviews import deciding
from designs.variants.analysis.machine import Analysis
from designs.variants.analysis.retrofit import retrofit_of
from designs.variants.storing import store_variant
from designs.versions.building import draft_of
from designs.versions.editing import save_draft, update_parts
from designs.versions.parts import revisions_of
from designs.versions.retrofits import free_all_parts, use_as_built
from designs.webhooks.managing import create_webhook
from solver import Assignment
from tests.support.api import Api
from tests.support.drafts import revise
from tests.support.machines import machine, roomy_covers
from tests.support.repository import import_design
from tests.support.retrofits import add_part, built_covers, side_part


@pytest.fixture
def built(designer):
    return built_covers(designer)


@pytest.fixture
def as_built(designer, built):
    return use_as_built(designer, built, base=built.version)


def with_c(*places):
    """The built machine, and the operations of C at these horizontal positions and modules."""
    rows = [
        Assignment(operation=f"C-{step}", position=position, direction="horizontal", module=module)
        for step, (position, module) in enumerate(places, 1)
    ]
    design = machine(14)
    return design.replace(orientations=design.orientations | {"C": "top-up"}, assignments=(*design.assignments, *rows))


@pytest.fixture
def retrofit(designer, as_built):
    """C uses the turret's first module, and a new head at position 3."""
    return store_variant(None, add_part(designer, as_built, side_part(designer, steps=2)), with_c((2, 1), (3, 1)))


def read(version, design):
    return retrofit_of(Analysis(version.load_problem(), design, version))


def states(found):
    return [module.state for module in found.modules]


def test_the_same_machine_fits_as_it_is(built, as_built):
    found = read(as_built, machine(14))
    assert (found.headline, set(states(found)), found.moved) == ("Fits as it is", {"unchanged"}, [])
    assert read(built.version, machine(14)) is None


def test_a_new_part_needs_its_tools_and_fixtures(retrofit):
    found = retrofit_of(Analysis.of(retrofit))
    assert (retrofit.cost, found.headline) == (3, "1 item to buy and 1 module to retool")
    assert states(found) == ["unchanged", "retool", "unchanged", "unchanged", "new"]
    assert (found.to_retool[0].detail, found.parts_to_clamp) == ("Fit the tool for C-1.", ["C"])
    assert read(retrofit.version, with_c((2, 2), (2, 3))).headline == "Fits as it is, with 2 modules to retool"


def test_moved_operations_leave_modules_unused(designer, as_built):
    found = read(free_all_parts(designer, as_built), machine(12))
    assert (states(found), len(found.moved)) == (["new", "unchanged", "retool", "new"], 4)
    assert [piece.name for piece in found.equipment.unused] == ["2 of the 3 modules of the horizontal turret"]
    assert found.to_retool[0].remove


@pytest.mark.parametrize(
    ("change", "retooled"),
    [
        ({"stroke": 11}, 0),
        ({"id": "other"}, 0),
        ({"at": [5, 0]}, 1),
        ({"tool": "Reamer 7"}, 1),
        ({"id": "other", "at": None}, 1),
    ],
)
def test_a_tool_stays_if_it_is_the_same_on_the_same_axis(designer, change, retooled):
    problem = roomy_covers() | {"rules": []}
    next(each for each in problem["parts"][0]["operations"] if each["id"] == "A-bore").update(tool="Bar 6", at=[0, 0])
    version = import_design(designer, problem).latest_version
    as_built = use_as_built(designer, store_variant(None, version, machine(14)), base=version)
    used = revisions_of(as_built)["A"]
    [content] = contents_of_revisions([used])
    bore = next(each for each in content["operations"] if each["id"] == "A-bore")
    bore.update(change)
    revise(designer, used.part, content)
    design = machine(14)
    rows = (row.replace(operation=bore["id"]) if row.operation == "A-bore" else row for row in design.assignments)
    assert len(read(update_parts(designer, as_built), design.replace(assignments=tuple(rows))).to_retool) == retooled


def test_another_table_does_not_fit_as_it_is(designer, as_built):
    draft = draft_of(as_built)
    found = read(save_draft(designer, as_built, draft.replace(machine=draft.machine.replace(positions=5))), machine(14))
    assert (found.fits, found.headline) == (False, "Another table is needed")
    assert "This needs a table of 5 positions, and the machine has 3. That is not priced." in found.notes


def test_imported_equipment_has_no_known_tools(designer, as_built):
    found = read(import_design(designer, as_built.problem).latest_version, machine(14))
    assert (found.fits, set(states(found)), found.moved) == (True, {"unknown"}, None)


def test_the_pages_and_files_tell_it(designer, pages_as, retrofit):
    client, page = pages_as(designer), retrofit.get_absolute_url()
    for address in (page, f"{page}report/", deciding.submit(designer, retrofit).get_absolute_url()):
        text = client.get(address).text
        for words in (
            "New spending",
            "Horizontal spindle head, at position 3",
            "but not priced",
            ">To buy: 3<",
            ">1 to retool<",
        ):
            assert words in text, (address, words)
    assert client.get(f"{page}modules/").text.count("As built</span>") == 3
    for ending in ("", "svg/", "dxf/"):
        assert b"Fit the tool for C-1." in client.get(f"{page}modules/2/{ending}").getvalue()
    assert "To buy: 3" not in client.get(f"{page}customer/").text
    sheet = load_workbook(io.BytesIO(client.get(f"{page}workbook/").getvalue()))["Retrofit"]
    assert ("To buy", "horizontal spindle head", "position 3", 3) in sheet.values


def test_its_cost_is_not_set_against_a_whole_machine(designer, pages_as, built, as_built, retrofit):
    same = store_variant(None, as_built, machine(14))
    client = pages_as(designer)
    assert "3 (retrofit)" in client.get("/designs/").text
    history = client.get(f"/designs/{built.design_id}/history/")
    assert [row["cost_change"] for row in history.context["rows"]] == [3, None, None]
    diff = client.get(f"/versions/{as_built.pk}/diff/")
    compared = client.get(f"/variants/compare/?variant={built.pk}&variant={retrofit.pk}")
    assert diff.context["diff"].cost_change is None
    assert "is a retrofit with new spending of 3" in compared.text
    assert all("It is not set against" in page.text for page in (history, diff, compared))
    assert "costs 3 more" in client.get(f"/variants/compare/?variant={same.pk}&variant={retrofit.pk}").text


def test_the_api_and_webhooks_tell_it(designer, admin, api_as, built, retrofit):
    api = Api(api_as(designer))
    hook = create_webhook(admin, {"name": "Hook", "url": "https://hook.invalid/", "events": ["review.requested"]})
    deciding.submit(designer, retrofit)
    assert hook.deliveries.get().data["version"]["is_retrofit"] is True
    for route in (
        "variants/",
        "runs/",
        "reviews/",
        "reports/variants/",
        "reports/equipment/",
        "reports/runs/",
        "reports/reviews/",
    ):
        for row in api.rows(route):
            assert row["is_retrofit"] is (row.get("version", row.get("version_id")) != built.version_id), route
    [design] = api.rows("reports/designs/")
    assert (design["latest_is_retrofit"], design["approved_is_retrofit"]) == (True, None)
    assert sum(row["cost"] for row in api.rows(f"reports/equipment/?version={retrofit.version_id}")) == 3
    told = api.get(f"variants/{retrofit.pk}/analysis/")["retrofit"]
    assert (told["as_built"], told["fits"], told["to_buy"][0]["cost"], told["moved"]) == (built.pk, False, 3, [])
    assert api.get(f"variants/compare/?variants={built.pk},{retrofit.pk}")["variants"][1]["cost_change"] is None

    route = f"variants/{retrofit.pk}/use-as-built/"
    api.post(route, 400)
    api.post(route, 409, base=built.version_id)
    fork = api.post(route, 201, name="Again", free_parts=True)
    draft = api.get(f"versions/{fork['id']}/draft/")
    assert (draft["as_built"], draft["parts"][0]["free"]) == (retrofit.pk, True)
    assert api.post("versions/", 201, base=fork["id"], draft=draft)["problem_hash"] == fork["problem_hash"]
