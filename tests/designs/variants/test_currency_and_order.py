import pytest

from designs.catalogue.platforms.saving import revise_platform
from designs.catalogue.starters import add_starter_platform
from designs.common.errors import Invalid
from designs.models import Variant
from designs.variants.storing import store_variant
from designs.versions.building import draft_of
from designs.versions.editing import restore_version, save_draft
from tests.support.drafts import Editor
from tests.support.machines import machine
from tests.support.repository import import_design, two_covers


def test_a_version_keeps_the_unit_of_the_prices_that_it_took_and_its_hash(designer, version):
    def changed(platform, **values):
        return revise_platform(designer, platform, values, base=platform.edition)

    platform = add_starter_platform(designer)
    plain = save_draft(designer, version, draft_of(version).replace(platform=platform.pk, machine=None))
    platform = changed(platform, currency="EUR", cost_scale=1000)
    in_thousands = save_draft(designer, plain, draft_of(plain))
    assert (in_thousands.cost_unit, in_thousands.problem_hash) == ("thousand EUR", plain.problem_hash)

    platform = changed(platform, cost_scale=None, turret_cost=38_000)
    old_prices = save_draft(designer, in_thousands, draft_of(in_thousands))
    new_prices = save_draft(designer, old_prices, draft_of(old_prices).replace(machine=None))
    restored = restore_version(designer, old_prices, base=new_prices)
    assert [each.cost_unit for each in (old_prices, new_prices, restored)] == ["thousand EUR", "EUR", "thousand EUR"]
    with pytest.raises(Invalid, match="cost_scale"):
        changed(platform, cost_scale=0)


@pytest.mark.django_db(transaction=True)
def test_among_equal_costs_the_faster_comes_first_and_the_outclassed_last(api_as, designer, roomy_version):
    slower, faster = (store_variant(designer, roomy_version, machine(14, vertical_at=at)) for at in (1, 2))
    assert faster.total_time < slower.total_time
    client = api_as(designer)

    def listed(address=f"/api/v1/variants/?design={slower.design_id}"):
        page = client.get(address).json()
        return [row["id"] for row in page["results"]], page["next"]

    first, onwards = listed("/api/v1/variants/?page_size=1")
    assert first == [faster.pk]
    Variant.objects.filter(pk=faster.pk).update(outclassed=True)
    assert listed() == ([slower.pk, faster.pk], None)
    assert listed(onwards) == ([slower.pk], None)  # a walk keeps the order that it began with


def test_a_short_time_shows_in_seconds_and_is_saved_again_unchanged(pages_as, designer):
    problem, client = two_covers(), pages_as(designer)
    problem["machine"]["times"]["table_index"] = 5 / 60
    design = import_design(designer, problem)
    platform = revise_platform(designer, add_starter_platform(designer), {"table_index_time": 5 / 60}, base=1)
    for address in (entry.get_absolute_url() + page for entry in (design, platform) for page in ("", "edit/")):
        page = client.get(address).text
        assert "5 s" in page
        assert "0.0833" not in page
    assert Editor(client, f"/designs/{design.pk}/edit/").press("save").status_code == 302
    assert len({version.problem_hash for version in design.versions.all()}) == 1
