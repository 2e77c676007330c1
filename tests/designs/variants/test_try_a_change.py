import pytest

from designs.common.errors import Conflict, Invalid, NotAllowed
from designs.models import Origin
from designs.variants.analysis.machine import Place, places_of
from designs.variants.storing import store_variant
from designs.variants.trials import MOST_CHANGES, Move, Turn, keep_changes, pin_changes, try_changes
from tests.support.machines import machine
from tests.support.repository import save_again


@pytest.fixture
def turret(roomy_version):
    """Cost 14: the vertical head at position 1, and a turret of three modules at position 2."""
    return store_variant(None, roomy_version, machine(14))


def test_changes_apply_one_after_another_and_store_nothing(viewer, turret):
    trial = try_changes(viewer, turret, [Move("A-tap", 3, 1), Move("A-drill", 1, 1)])
    assert (trial.before.cost, trial.after.cost, trial.after.report.valid) == (14, 12, True)
    assert places_of(trial.after.design) == places_of(machine(12))
    assert "together with B-drill" in trial.steps[1]
    assert turret.version.variants.count() == 1


def test_a_new_module_pushes_the_later_ones_back(viewer, turret):
    after = try_changes(viewer, turret, [Move("A-tap", 2, 1, insert=True)]).after
    assert [places_of(after.design)[name].module for name in ("A-tap", "A-drill", "A-chamfer")] == [1, 2, 3]
    assert [fault.place for fault in after.report.faults] == ["precedence"]


@pytest.mark.parametrize(
    ("change", "key"),
    [
        (Move("nothing", 1, 1), "operation"),
        (Move("A-tap", 4, 1), "position"),
        (Move("A-tap", 0, 1), "position"),
        (Move("A-tap", 3, 2), "module"),
        (Turn("C", "top-up"), "part"),
        (Turn("B", "front-up"), "orientation"),
    ],
)
def test_a_change_that_means_nothing_is_named(viewer, turret, change, key):
    with pytest.raises(Invalid) as refusal:
        try_changes(viewer, turret, [Move("A-chamfer", 2, 2), change])
    assert refusal.value.faults[0].path == ("changes", 1, key)


def test_a_valid_result_is_kept_by_a_designer(viewer, designer, turret):
    with pytest.raises(NotAllowed):
        keep_changes(viewer, turret, [Move("A-tap", 3, 1)])
    kept = keep_changes(designer, turret, [Move("A-tap", 3, 1)], label="Tap alone")
    assert (kept.cost, kept.origin, kept.label, kept.created_by) == (15, Origin.MANUAL, "Tap alone", designer)
    assert places_of(kept.load_design())["A-tap"] == Place(3, "horizontal", 1)


@pytest.mark.parametrize(
    ("changes", "label", "words"),
    [
        ([Move("A-tap", 1, 1)], "", "must come before"),
        ([], "", "at least one"),
        ([Move("A-tap", 3, 1), Move("A-tap", 2, 3)], "", "nothing new"),
        ([Move("A-tap", 3, 1)] * (MOST_CHANGES + 1), "", "at most 50"),
        ([Move("A-tap", 3, 1)], "\0", "U\\+0000"),
    ],
)
def test_what_cannot_be_kept(designer, turret, changes, label, words):
    with pytest.raises(Invalid, match=words):
        keep_changes(designer, turret, changes, label=label)
    assert turret.version.variants.count() == 1


def test_pinning_saves_a_version_and_starts_its_run(designer, turret):
    changes = [Move("A-bore", 3, 1), Turn("A", "top-up"), Move("A-tap", 3, 1)]
    version = pin_changes(designer, turret, changes)
    assert (version.number, version.runs.count()) == (2, 1)
    pins = version.load_problem().pins.to_json()
    assert pins["orientations"] == [{"part": "A", "orientation": "top-up"}]
    assert pins["operations"] == [{"operation": "A-tap", "position": 3, "direction": "horizontal"}]


def test_a_kept_variant_is_pinned_with_all_the_changes_that_led_to_it(designer, turret):
    with pytest.raises(Invalid, match="none that were made by hand"):
        pin_changes(designer, turret, [])
    kept = keep_changes(
        designer, keep_changes(designer, turret, [Move("A-tap", 3, 1)]), [Move("A-chamfer", 3, 1, insert=True)]
    )
    pins = pin_changes(designer, kept, []).load_problem().pins
    assert [(pin.operation, pin.position) for pin in pins.operations] == [("A-tap", 3), ("A-chamfer", 3)]


def test_a_move_within_a_turret_pins_the_module(viewer, turret):
    assert try_changes(viewer, turret, [Move("A-tap", 2, 1, insert=True)]).pins.operations[0].module == 1


def test_pinning_from_an_earlier_version_is_refused(designer, turret):
    save_again(designer, turret.version, available_time=999)
    with pytest.raises(Conflict):
        pin_changes(designer, turret, [Move("A-tap", 3, 1)])


def test_the_page_adds_a_change_to_its_address(pages_as, viewer, turret):
    page = pages_as(viewer).get(f"/variants/{turret.pk}/try/?change=n3.3.1&add=place&place=n1.1.1")
    assert page.context["trial"].after.cost == 12
    assert "change=n3.3.1&change=n1.1.1" in page["HX-Replace-Url"]
    assert "Keep as a variant" not in page.text


def test_a_refused_change_leaves_the_earlier_ones(pages_as, designer, turret):
    client = pages_as(designer)
    tried = client.get(f"/variants/{turret.pk}/try/?change=n3.3.1&add=m1.9.1")
    assert (tried.context["codes"], "must be from 1 to 3" in tried.text) == (["n3.3.1"], True)
    kept = client.post(f"/variants/{turret.pk}/keep/", {"change": "n3.1.1", "label": "Mine"})
    assert (kept.status_code, kept.context["codes"], kept.context["label"]) == (400, ["n3.1.1"], "Mine")


def test_a_damaged_address_is_refused(pages_as, viewer, turret):
    for query in ("change=x", "change=m99.1.1", "change=t1.9", "change=m0.1.1", "part=9", "part=٣", "change=%00"):
        assert pages_as(viewer).get(f"/variants/{turret.pk}/try/?{query}").status_code == 400
