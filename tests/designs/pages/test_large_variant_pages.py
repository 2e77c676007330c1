"""What is too long for one page is divided, and nothing is lost between the pages."""

import re

import pytest

from designs.reports import volumes
from designs.variants.storing import store_variant
from tests.support.large_machines import machine_with
from tests.support.repository import import_design, save_again


@pytest.fixture
def variant(designer):
    problem, machine = machine_with([2, 1, 1])
    data = problem.to_json()
    data["batches"] = [{"id": f"b{n}", "sequence": [("long", "short")[n % 2]], "repeats": 10} for n in range(5)]
    data["precedence"] = [{"before": "long-1h1", "after": after} for after in ("long-1h2", "long-2h1", "long-3h1")]
    return store_variant(designer, import_design(designer, data).latest_version, machine)


def pages_of(client, address):
    count = client.get(address).context["page"].paginator.num_pages
    return [client.get(address, {"page": number}).text for number in range(1, count + 1)]


def facts(pages):
    return {fact for page in pages for fact in re.findall(r"<h2>.*?</h2>|<tr>.*?</tr>", page, re.DOTALL)}


@pytest.mark.parametrize("page", ["batches", "report"])
def test_the_pages_together_say_all_that_one_would(pages_as, designer, variant, monkeypatch, page):
    client, address = pages_as(designer), f"/variants/{variant.pk}/{page}/"
    [whole] = pages_of(client, address)
    monkeypatch.setattr(volumes, "ROOM", 1200)
    divided = pages_of(client, address)
    assert len(divided) >= 5
    assert [fact for fact in facts([whole]) - facts(divided) if "Total, of" not in fact] == []
    assert sum(each.count("Change over from") for each in divided) == 5
    assert sum(each.count("b4 back to b0") for each in divided) == 1


def test_a_long_diff_is_paged(pages_as, designer, version):
    batches = [{"id": f"b{n}", "sequence": ["A"], "repeats": 1} for n in range(200)]
    second = save_again(designer, version, batches=batches)
    first, last = pages_of(pages_as(designer), f"/versions/{second.pk}/diff/")
    assert (first.count('class="added"'), last.count('class="removed"')) == (200, 1)
