"""Power, thrust and stroke from a library's cutting data, and holes added in patterns."""

from importlib import import_module

import pytest
from django.db import connection

from designs.catalogue.libraries import cutting
from designs.catalogue.libraries.content import content_of_library
from designs.catalogue.libraries.operations import operations_from
from designs.catalogue.libraries.saving import create_library, revise_library
from designs.catalogue.parts.saving import content_of, create_part, revise_part
from designs.catalogue.parts.updates import out_of_date_parts, plan_update
from designs.catalogue.starters import add_starter_library
from designs.common.errors import Invalid
from designs.imports.libraries import import_library
from designs.imports.table_reading import TableOptions
from tests.support.api import Api
from tests.support.catalogue import DRILL, REAMER, cover, holes_library, part_from_library, post_draft
from tests.support.spreadsheets import downloaded

STEEL = {"name": "Steel", "cutting_force": 1665, "exponent": 0.21}
IN_STEEL = DRILL | {"material": "steel"}
TAP = IN_STEEL | {"code": "M10", "process": "Tapping", "speed_min": 5, "speed_max": 10}
TAP |= {"feed_per_rev_min": 1.5, "feed_per_rev_max": 1.5}


@pytest.mark.parametrize(
    ("data", "power", "thrust"),
    [
        # K = 2.22, 955 rev/min, 0.2 mm/rev.
        (IN_STEEL, 0.87, 3220),
        (IN_STEEL | {"feed_max": 95.5}, 0.435, 3220),
        (IN_STEEL | {"power": 2, "thrust": 0}, 2, 0),
        # kc = 2700 N/mm², so 7.6 Nm at 318 rev/min.
        (TAP, 0.253, 0),
        # kc = 2940 N/mm² on a ring from 6 to 10 mm, at 191 mm/min.
        (IN_STEEL | {"process": "counterbore"}, 0.47, 823),
        (IN_STEEL | {"starting_hole": 9}, 0.128, 189),
        (IN_STEEL | {"process": "mill"}, None, None),
        (IN_STEEL | {"material": "Oak"}, None, None),
        (REAMER | {"material": "Steel", "process": "ream"}, None, None),
    ],
)
def test_loads_follow_from_the_material_unless_they_are_typed(data, power, thrust):
    assert cutting.loads(data, [STEEL]) == {"power": power, "thrust": thrust}


def test_the_way_back_and_a_dwell_count_in_the_stroke():
    assert cutting.suggested_stroke(TAP) == 2 * (20 + 6.5)
    assert cutting.suggested_stroke(TAP | {"back_at_feed": False}) == 20 + 6.5
    assert cutting.suggested_stroke(REAMER | {"depth": 10, "back_at_feed": True, "dwell": 2}) == 2 * 14 + 5


def test_a_tap_without_its_way_back_stays_so_until_someone_says_otherwise(designer):
    library = create_library(designer, {"name": "Old", "types": [TAP | {"back_at_feed": False}]})
    assert set(library.types.get().supplies) == {"process", "tool", "diameter", "feed_min", "feed_max", "allowance"}
    added, types = operations_from(library.types.get(), side="top", depth=10)
    part = create_part(designer, "Nut", cover() | added, types=types)
    revise_library(designer, library, {"types": [TAP | {"name": "Renamed"}]}, base=1)
    assert not out_of_date_parts()
    revise_library(designer, library, {"types": [TAP | {"back_at_feed": None}]}, base=2)
    assert plan_update(part).content["operations"][0]["stroke"] == 2 * 16.5


def test_the_upgrade_marks_the_taps_that_exist_and_no_other_type(designer):
    library = create_library(designer, {"name": "Old", "types": [TAP, DRILL]})
    with connection.cursor() as cursor:
        cursor.execute(import_module("designs.migrations.0004_physical_limits").Migration.operations[-1].sql)
    assert [row.back_at_feed for row in library.types.all()] == [False, None]


def test_a_new_material_brings_loads_to_parts_but_not_over_typed_ones(designer):
    library = holes_library(designer)
    part = part_from_library(designer, library)
    content = content_of(part.latest_revision)
    content["operations"][0]["thrust"] = 500
    revise_part(designer, part, content, base=1)
    revise_library(designer, library, {"materials": [STEEL], "types": [IN_STEEL, REAMER]}, base=1)
    update = plan_update(part)
    assert [update.content["operations"][0][key] for key in ("power", "thrust")] == [0.87, 500]
    assert "keeps its own thrust, 500" in update.kept[0]


def test_faulty_materials_and_starting_holes_are_refused_at_their_keys(designer):
    materials = [STEEL, STEEL | {"name": "STEEL"}, {"name": "Iron", "cutting_force": 1.2}]
    with pytest.raises(Invalid) as refusal:
        create_library(designer, {"name": "L", "materials": materials, "types": [DRILL | {"starting_hole": 10}]})
    keys = [fault.path[1:] for fault in refusal.value.faults]
    assert keys == [(1, "name"), (2, "cutting_force"), (2, "exponent"), (0, "starting_hole")]


def test_the_editor_and_the_workbook_keep_every_figure(designer, pages_as):
    data = TAP | {"back_at_feed": False, "dwell": 0.5, "starting_hole": 8.5, "power": 1.5, "thrust": 0}
    library, client = create_library(designer, {"name": "L", "materials": [STEEL], "types": [data]}), pages_as(designer)
    draft = client.get(f"/libraries/{library.pk}/edit/").context["editor"]["original"]
    post_draft(client, "/libraries/new/", draft | {"fields": {"name": "Typed"}})
    file = downloaded(client.get(f"/libraries/{library.pk}/export/", {"format": "xlsx"}))
    import_library(designer, file, TableOptions(), name="Imported")
    contents = [content_of_library(each) for each in type(library).objects.all()]
    assert [(each["materials"], data.items() <= each["types"][0].items()) for each in contents] == [([STEEL], True)] * 3


def test_the_form_takes_spots_a_row_or_a_bolt_circle(designer, pages_as):
    library, client = holes_library(designer), pages_as(designer)

    def added(**fields):
        fields = {"source": f"route:{library.pk}:Fit", "side": "top", "depth": "10"} | fields
        answer = post_draft(client, "/parts/new/operations/", {"fields": fields}, "check")
        rows = answer.get("rows", ())
        return [(row.get("x"), row.get("y")) for row in rows[1::2]] or [fault["column"] for fault in answer["faults"]]

    assert added(pattern="spots", spots="0, 0; (12,5, -1 in);") == [("0", "0"), ("12.5", "-25.4")]
    assert added(pattern="spots") == [(None, None)]
    assert added(pattern="row", count="2", x="5", pitch="30", angle="90") == [("5", "0"), ("5", "30")]
    assert added(pattern="circle", count="3", circle="40") == [("20", "0"), ("-10", "17.321"), ("-10", "-17.321")]
    assert added(pattern="spots", spots="1,2") == ["spots"]
    assert added(pattern="spots", spots="1, 2; 1, 2") == ["pattern"]
    assert added(pattern="circle", count="1e9", circle="0") == ["count", "circle"]


def test_a_bolt_circle_from_the_api_is_drawn_on_the_parts_page(designer, api_as, pages_as):
    api, route = Api(api_as(designer)), f"libraries/{add_starter_library(designer).pk}/operations/"
    feature = {"route": "M8 tapped hole", "side": "top", "count": 4, "circle": {"diameter": 60, "angle": 90}}
    api.post(route, 400, **feature, spots=[[0, 0]])
    added = api.post(route, **feature)
    operations = [*added["operations"], {"id": "loose", "side": "top", "stroke": 1, "feed": [1, 2]}]
    part = create_part(designer, "Flange", cover() | {"operations": operations, "precedence": added["precedence"]})
    page = pages_as(designer).get(part.get_absolute_url())
    [drawing] = page.context["drawings"]
    north, west, south, east = drawing.holes
    assert north.y < west.y < south.y and west.x < north.x < east.x
    assert (south.y - north.y) / north.rings[0][0] == pytest.approx(60 / 6, rel=0.01)
    assert "4 holes, and 1 operation without a position" in page.text
