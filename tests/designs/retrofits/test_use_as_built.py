"""From a variant to a version with its equipment installed, and through every later way of saving."""

import pytest

from designs.catalogue.parts.content import contents_of_revisions
from designs.common.errors import Conflict, Invalid, Stale
from designs.common.hashing import problem_hash
from designs.common.merging import Merger
from designs.models import Version
from designs.variants.storing import fingerprint, store_variant
from designs.versions.building import build_problem, draft_json_of, draft_of
from designs.versions.draft import parse_draft
from designs.versions.editing import fork_version, save_copy, save_draft, save_with_pins, update_parts
from designs.versions.merging import merge_drafts
from designs.versions.parts import revisions_of
from designs.versions.retrofits import as_built_draft, fork_as_built, free_all_parts, kept_parts, use_as_built
from solver import OperationPin, OrientationPin, Pins, SearchState
from tests.support.drafts import Editor, revise
from tests.support.machines import machine, roomy_covers
from tests.support.repository import import_design, save_again
from tests.support.retrofits import add_part, built_covers, side_part, solved

HEAD = {"position": 1, "direction": "vertical", "modules": 1}
TURRET = {"position": 2, "direction": "horizontal", "modules": 3}


@pytest.fixture
def built(designer):
    return built_covers(designer)


@pytest.fixture
def retrofit(designer, built):
    return use_as_built(designer, built, base=built.version)


def pinned(version):
    return {pin["operation"]: pin.get("module") for pin in version.problem["pins"].get("operations", ())}


def assert_its_draft_builds_it_again(version):
    assert problem_hash(build_problem(draft_of(version), "", version).problem.to_json()) == version.problem_hash


def test_the_equipment_is_installed_and_the_parts_are_kept(built, retrofit):
    assert (retrofit.number, retrofit.installed, retrofit.is_retrofit) == (2, [HEAD, TURRET], True)
    assert not built.version.is_retrofit
    assert pinned(retrofit) == {row["operation"]: row["module"] for row in built.layout["assignments"]}
    assert store_variant(None, retrofit, machine(14)).cost == 0
    with pytest.raises(Invalid, match="pinned"):
        store_variant(None, retrofit, machine(12))
    assert (draft_of(retrofit).pins.operations, kept_parts(retrofit)) == ((), ["A", "B"])
    assert_its_draft_builds_it_again(retrofit)


def test_a_fork_leaves_the_design_alone_and_a_stale_base_is_refused(designer, built):
    latest = save_again(designer, built.version, available_time=2000)
    fork = fork_as_built(designer, built, "Rebuilt", as_built_draft(built, free_parts=True))
    assert (fork.number, fork.parent, fork.installed, pinned(fork)) == (1, built.version, [HEAD, TURRET], {})
    assert built.design.versions.count() == 2
    with pytest.raises(Stale):
        use_as_built(designer, built, base=built.version)
    with pytest.raises(Invalid, match="of the variant's design"):
        use_as_built(designer, built, base=fork)
    assert use_as_built(designer, built, base=latest).problem["available_time"] == 1000


def test_the_search_stays_near_the_built_machine_and_not_the_cheapest(designer, built, retrofit):
    store_variant(None, retrofit, machine(14))
    freed = free_all_parts(designer, retrofit)
    store_variant(None, freed, machine(12))
    later = fork_version(designer, freed, "Later")
    state = SearchState.from_json(later.runs.get().stages.defer(None).get().search_state)
    assert (fingerprint(state.parent), pinned(later), kept_parts(later)) == (built.fingerprint, {}, [])
    with pytest.raises(Conflict, match="keeps no part"):
        free_all_parts(designer, later)


def test_freed_parts_move_only_where_that_saves_something(designer, retrofit):
    best = solved(add_part(designer, free_all_parts(designer, retrofit), side_part(designer, steps=4)))
    assert (best.cost, best.status, best.load_design().moved_from(machine(14))) == (3, "optimal", [])


def test_a_revised_part_is_free(designer, retrofit):
    used = revisions_of(retrofit)["A"]
    [content] = contents_of_revisions([used])
    revise(designer, used.part, content | {"name": "Another cover"})
    updated = update_parts(designer, retrofit)
    assert (set(pinned(updated)), kept_parts(updated)) == ({"B-drill", "B-deep", "B-wide"}, ["B"])
    assert_its_draft_builds_it_again(updated)


def test_a_module_may_move_up_behind_one_that_falls_empty(designer):
    built = built_covers(designer, 20)
    draft = as_built_draft(built)
    version = fork_as_built(
        designer, built, "B", draft.replace(parts=(draft.parts[0].replace(free=True), draft.parts[1]))
    )
    assert pinned(version) == {"B-drill": 1, "B-deep": None, "B-wide": None}
    assert_its_draft_builds_it_again(version)


def test_own_pins_go_first_and_outlast_the_keeping(designer, retrofit):
    own = (OperationPin(operation="A-tap", position=3), OperationPin(operation="B-drill", position=2))
    version = save_with_pins(designer, retrofit, Pins(operations=own))
    assert (pinned(version)["A-tap"], pinned(version)["B-drill"], len(pinned(version))) == (None, 1, 7)
    assert_its_draft_builds_it_again(version)
    assert pinned(free_all_parts(designer, version)) == {"A-tap": None, "B-drill": None}


def test_turning_a_part_frees_it(designer, retrofit):
    other = next(each["id"] for each in retrofit.problem["parts"][0]["orientations"] if each["id"] != "top-up")
    version = save_with_pins(designer, retrofit, Pins(orientations=(OrientationPin(part="A", orientation=other),)))
    assert (set(pinned(version)), kept_parts(version)) == ({"B-drill", "B-deep", "B-wide"}, ["B"])


def test_a_pin_that_a_remedy_took_away_stays_away(designer, retrofit):
    pins = retrofit.problem["pins"]
    fewer = pins | {"operations": [pin for pin in pins["operations"] if pin["operation"] != "A-chamfer"]}
    version = save_copy(designer, retrofit, retrofit.problem | {"pins": fewer}, base=retrofit, message="")
    assert kept_parts(version) == ["B"]
    assert_its_draft_builds_it_again(version)


def test_a_retrofit_of_a_retrofit_knows_what_the_first_left_unused(designer, retrofit):
    freed = free_all_parts(designer, retrofit)
    heads = store_variant(None, freed, machine(12, vertical_at=2))
    units = {
        (u["position"], u["direction"][0], u["modules"]) for u in use_as_built(designer, heads, base=freed).installed
    }
    assert units == {(1, "v", 1), (2, "v", 1), (1, "h", 1), (2, "h", 3), (3, "h", 1)}


@pytest.mark.parametrize(
    ("change", "path"),
    [
        ({"as_built": 10**9}, ("as_built",)),
        ({"installed": [HEAD]}, ("installed",)),
        ({"machine": roomy_covers()["machine"] | {"max_turret_modules": 2}}, ("machine", "max_turret_modules")),
        ({"as_built": None, "installed": [HEAD | {"position": 9}]}, ("installed", 0, "position")),
    ],
)
def test_a_fault_is_told_once_at_its_place(designer, retrofit, change, path):
    with pytest.raises(Invalid) as refused:
        save_draft(designer, retrofit, parse_draft(draft_json_of(retrofit) | change))
    assert [fault.path for fault in refused.value.faults] == [path]


def test_the_editor_keeps_edits_and_drops_imported_equipment(designer, pages_as):
    design = import_design(designer, roomy_covers() | {"installed": [HEAD, TURRET]})

    def saved(*steps, **typed):
        editor = Editor(pages_as(designer), f"/designs/{design.pk}/edit/")
        for step in steps:
            editor.press(step)
        assert editor.press("save", **typed).status_code == 302
        return design.versions.latest("number").installed

    assert saved() == [HEAD, TURRET]
    added = saved("remove:installed-0", "add:installed", installed__1__position="3")
    assert added == [TURRET, {"position": 3, "direction": "horizontal", "modules": 1}]
    assert saved("new-machine") == []


def test_the_editor_frees_one_part_and_merges_with_a_colleague(designer, pages_as, retrofit):
    one, other = (Editor(pages_as(designer), f"/designs/{retrofit.design_id}/edit/") for _ in range(2))
    one.fields["parts-0-free"] = "on"
    one.press("save")
    other.press("save", available_time="900")
    assert other.press("save").status_code == 302
    latest = retrofit.design.versions.latest("number")
    assert (kept_parts(latest), latest.problem["available_time"], latest.installed) == (["B"], 900, [HEAD, TURRET])


def test_installed_units_merge_one_by_one(version):
    base = draft_json_of(version) | {"installed": [HEAD, TURRET]}
    mine, theirs = base | {"installed": [TURRET]}, base | {"installed": [HEAD, TURRET | {"modules": 2}]}
    assert merge_drafts(base, mine, theirs, Merger({}))["installed"] == [TURRET | {"modules": 2}]


def test_the_page_tells_of_a_newer_version_forks_and_frees(designer, pages_as, built):
    client, address = pages_as(designer), f"/variants/{built.pk}/as-built/"
    typed = {"base": built.version_id, "save_as": "version", "name": "Rebuilt"}
    latest = save_again(designer, built.version, available_time=2000)
    stale = client.post(address, typed)
    assert (stale.status_code, stale.context["form"]["base"].value()) == (409, str(latest.pk))
    editor = client.post(address, typed | {"save_as": "fork"}).url
    fork = Version.objects.get(design__name="Rebuilt")
    assert (editor, kept_parts(fork)) == (f"/designs/{fork.design_id}/edit/", ["A", "B"])
    assert "Free all parts" not in client.post(f"/versions/{fork.pk}/free-parts/", follow=True).text
    assert client.post(f"/versions/{fork.pk}/free-parts/").status_code == 409
