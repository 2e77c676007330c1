import pytest
from django.utils.html import strip_tags

from designs.common.errors import Invalid
from designs.variants.comparison import compare_variants
from designs.variants.storing import store_variant
from tests.support.machines import machine
from tests.support.repository import import_design, save_again


@pytest.fixture
def heads(roomy_version):
    return store_variant(None, roomy_version, machine(12))


@pytest.fixture
def turret(roomy_version):
    return store_variant(None, roomy_version, machine(14), label="Other equipment")


def words_of(response):
    return " ".join(strip_tags(response.text).split())


def test_differences_are_measured_from_the_first(viewer, heads, turret):
    comparison = compare_variants(viewer, [turret.pk, heads.pk])
    first, other = comparison.variants
    assert (first.variant, first.cost_change, first.moved_count, first.changed_positions) == (turret, 0, 0, [])
    assert (other.cost_change, other.time_change) == (-2, pytest.approx(heads.total_time - turret.total_time))
    assert (other.changed_positions, other.moved_count, other.inputs) == ([1, 2, 3], 4, [])
    assert [row.values for row in comparison.equipment] == [[0, 1], [1, 1], [3, 1], [0, 1]]
    assert [row.subject for row in comparison.moved] == ["A-drill", "A-chamfer", "A-tap", "B-drill"]
    assert not any(row.differs for row in comparison.orientations)


def test_the_page_says_what_is_bought_instead(pages_as, viewer, heads, turret):
    words = words_of(pages_as(viewer).get(f"/variants/compare/?variant={heads.pk}&variant={turret.pk}"))
    assert "Variant 2 costs 2 more" in words
    assert "It adds a horizontal turret with 3 modules. It does without 3 × horizontal spindle head" in words


def test_versions_are_compared_with_their_inputs_and_what_ifs_are_marked(pages_as, designer, heads):
    tight = save_again(designer, heads.version, available_time=100)
    what_if = store_variant(None, tight, machine(12), what_if_time=1000)
    words = words_of(pages_as(designer).get(f"/variants/compare/?variant={heads.pk}&variant={what_if.pk}"))
    assert "Version 2, variant 1 (what-if) costs the same" in words
    assert "It solves a different problem" in words
    assert words.endswith("1000 min 100 min")
    assert "%) more" in words
    picking = pages_as(designer).get(f"/designs/{heads.design_id}/compare/")
    assert [trace.get("name", "")[:9] for trace in picking.context["chart"]["data"]] == [
        "",
        "What-if: ",
        "Version 1",
        "",
    ]
    assert "%) more" in words_of(picking)


def test_a_part_that_one_design_lacks_is_not_a_moved_operation(designer, heads):
    problem = heads.version.problem | {"rules": [], "batches": []}
    problem["parts"] = problem["parts"][:1]
    design = machine(12)
    design = design.replace(
        orientations={"A": "top-up"}, assignments=tuple(row for row in design.assignments if row.operation[0] == "A")
    )
    alone = store_variant(None, import_design(designer, problem).latest_version, design)
    comparison = compare_variants(designer, [heads.pk, alone.pk])
    assert comparison.moved == []
    assert [row.values for row in comparison.orientations] == [["top-up", "top-up"], ["top-up", None]]
    assert ("removed", "Parts") in [(change.kind, change.section) for change in comparison.variants[1].inputs]


def test_two_to_four_existing_variants_are_needed(pages_as, viewer, heads):
    for ids in ([], [heads.pk], [heads.pk] * 2, [1, 2, 3, 4, 5], [heads.pk, 10**30], [heads.pk, -1]):
        with pytest.raises(Invalid):
            compare_variants(viewer, ids)
    assert pages_as(viewer).get("/variants/compare/?variant=x&variant=2").status_code == 400


def test_a_variant_that_was_bettered_can_still_be_picked_from_its_own_page(pages_as, viewer, heads, turret):
    bettered = store_variant(None, heads.version, machine(20))
    address = f"/designs/{heads.design_id}/compare/"
    assert [row[0] for row in pages_as(viewer).get(address).context["rows"]] == [heads, turret]
    assert len(pages_as(viewer).get(address, {"variant": bettered.pk}).context["rows"]) == 3
