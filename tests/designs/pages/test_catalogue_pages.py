"""Finding and reading parts, libraries and platforms."""

import random
import re
from itertools import combinations

from django.db import connection
from django.test.utils import CaptureQueriesContext

from designs.catalogue.libraries.saving import create_library, revise_library
from designs.catalogue.parts.saving import content_of, create_part, revise_part
from designs.catalogue.platforms.saving import revise_platform
from designs.catalogue.starters import add_starter_platform
from designs.models import Part
from designs.pages.catalogue import precedence_chart
from tests.support.catalogue import DRILL, REAMER, cover, holes_library, part_from_library

MARKUP = "<img src=x>"
PLAN = re.compile('name="plan" value="(.*?)"')


def listed(client, **query):
    return [part.code for part in client.get("/parts/", query).context["page"]]


def test_parts_are_found_by_words_and_archived_ones_apart(pages_as, designer):
    client = pages_as(designer)
    create_part(designer, "A-1", cover() | {"name": "Pump cover"})
    lid = create_part(designer, "B-1", cover() | {"name": "Pump lid"})
    assert (listed(client, q="pump"), listed(client, q="PUMP b-1"), listed(client, q="%")) == (
        ["A-1", "B-1"],
        ["B-1"],
        [],
    )
    client.post(f"/parts/{lid.pk}/archive/")
    assert (listed(client), listed(client, show="archived")) == (["A-1"], ["B-1"])
    client.post(f"/parts/{lid.pk}/archive/", {"archived": "no"})
    assert listed(client, show="archived") == []


def test_a_part_tells_which_designs_have_which_revision(pages_as, viewer, designer, design):
    part = Part.objects.get(code="A")
    revise_part(designer, part, content_of(part.latest_revision) | {"name": "Renamed"}, base=1)
    for url in (part.get_absolute_url(), f"/parts/{part.pk}/designs/"):
        text = pages_as(viewer).get(url).text
        assert design.get_absolute_url() in text
        assert "has revision 1, not the latest" in text


def test_a_part_is_brought_up_to_date_from_its_preview(pages_as, designer):
    client, library = pages_as(designer), holes_library(designer)
    part = part_from_library(designer, library)
    revise_library(designer, library, {"types": [DRILL, REAMER | {"feed_max": 175}]}, base=1)
    url = f"/parts/{part.pk}/update/"
    assert listed(client, show="out-of-date") == ["Plate"]
    assert part.get_absolute_url() in client.get(library.get_absolute_url()).text
    preview = client.get(url)
    assert "<del>150 mm/min</del> <ins>175 mm/min</ins>" in preview.text
    assert "has changed again" in client.post(url, {"plan": f"{part.pk} 1 abc"}, follow=True).text
    client.post(url, {"plan": PLAN.findall(preview.text)})
    assert listed(client, show="out-of-date") == []
    assert "<ins>175 mm/min</ins>" in client.get(f"/parts/{part.pk}/diff/").text


def test_only_the_chosen_parts_are_brought_up_to_date(pages_as, designer):
    client, library = pages_as(designer), holes_library(designer)
    for code in "ABC":
        part_from_library(designer, library, code)
    revise_library(designer, library, {"types": [DRILL, REAMER | {"feed_max": 175}]}, base=1)
    url = f"/libraries/{library.pk}/updates/"
    first, _, third = PLAN.findall(client.get(url).text)
    client.post(url, {"plan": [first, third, "no plan"]})
    assert listed(client, show="out-of-date") == ["B"]


def test_a_copy_under_a_taken_code_keeps_the_form(pages_as, designer):
    client, url = pages_as(designer), f"/parts/{create_part(designer, 'Cover', cover()).pk}/copy/"
    text = client.post(url, {"code": "Cover", "name": "Typed"}).text
    assert "the code of another part" in text
    assert 'value="Typed"' in text
    assert client.post(url, {"code": "Lid"}).url == Part.objects.get(code="Lid").get_absolute_url()


def test_a_revision_that_does_not_exist_is_not_found(pages_as, designer):
    client, url = pages_as(designer), create_part(designer, "Cover", cover()).get_absolute_url()
    for rest in ("revisions/2/", "diff/?from=x", "diff/?to=99999999999999999999", "edit/?from=0", "copy/?from=-1"):
        assert client.get(url + rest).status_code == 404


def test_markup_stays_text_on_every_page(pages_as, designer):
    operation = {"id": MARKUP, "name": MARKUP, "tool": MARKUP, "side": MARKUP, "stroke": 1, "feed": [1, 2]}
    content = cover() | {"name": MARKUP, "sides": ["top", "front", MARKUP]}
    content["operations"].append(operation)
    content["precedence"].append({"before": "10", "after": MARKUP})
    part = create_part(designer, MARKUP, cover())
    revise_part(designer, part, content, base=1, message=MARKUP)
    routes = [{"name": MARKUP, "steps": [{"type": MARKUP}]}]
    library = create_library(designer, {"name": MARKUP, "types": [DRILL | {"code": MARKUP}], "routes": routes})
    platform = revise_platform(designer, add_starter_platform(designer), {"name": MARKUP}, base=1)
    urls = [entry.get_absolute_url() + rest for entry in (part, library, platform) for rest in ("", "edit/")]
    urls += [part.get_absolute_url() + rest for rest in ("diff/", "revisions/", "revisions/1/", "copy/", "update/")]
    client = pages_as(designer)
    for url in [*urls, "/parts/", "/libraries/", "/platforms/"]:
        text = client.get(url).text
        assert (MARKUP in text, "&lt;img src=x&gt;" in text) == (False, True), url


def test_the_number_of_queries_does_not_grow(pages_as, designer):
    client = pages_as(designer)

    def queries(number, operations):
        library = holes_library(designer, f"Library {number}")
        part = create_part(designer, f"Part {number}", cover(operations))
        with CaptureQueriesContext(connection) as captured:
            for url in (
                "/parts/",
                "/libraries/",
                f"/parts/{part.pk}/",
                f"/parts/{part.pk}/edit/",
                f"/libraries/{library.pk}/",
            ):
                assert client.get(url).status_code == 200
        return len(captured)

    assert queries(1, 3) == queries(2, 60)


def test_the_graph_has_every_arrow_going_right_and_no_boxes_overlapping():
    chance = random.Random(2)
    for _ in range(30):
        content = cover(12)
        ids = [operation["id"] for operation in content["operations"]]
        chance.shuffle(ids)
        pairs = chance.sample(list(combinations(ids, 2)), chance.randint(1, 20))
        graph = precedence_chart.precedence_graph(
            content | {"precedence": [{"before": a, "after": b} for a, b in pairs]}
        )
        left = {box.code: box.x for drawing in graph.drawings for box in drawing.boxes}
        assert all(left[before] + precedence_chart.WIDTH < left[after] for before, after in pairs)
        assert (sum(len(drawing.arrows) for drawing in graph.drawings), len(left) + graph.free) == (len(pairs), 12)
        for drawing in graph.drawings:
            assert all(
                a.x != b.x or abs(a.y - b.y) > precedence_chart.HEIGHT for a, b in combinations(drawing.boxes, 2)
            )


def test_a_cycle_is_named_instead_of_drawn():
    content = cover()
    content["precedence"].append({"before": "20", "after": "10"})
    assert "20 → 10" in precedence_chart.precedence_graph(content).obstacle
