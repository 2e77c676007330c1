"""From holes to a part. Models are read in this process, which is quicker; the browser test uses the real child."""

import io
import json
import math
from functools import cache

import pytest
from django.core.files.base import ContentFile

from designs.catalogue.libraries.saving import create_library
from designs.catalogue.parts.saving import content_of, copy_part, revise_part
from designs.catalogue.starters import add_starter_library
from designs.common.errors import Invalid, Stale
from designs.imports.holes import sources
from designs.imports.holes.choices import HoleChoices
from designs.imports.holes.importing import import_holes, preview_holes
from designs.imports.holes.orientations import orientations_for
from designs.imports.holes.planning import HoleOptions
from designs.models import HoleFile, HoleImport, Part, Upload
from solver.holes import reading
from solver.holes.cad import child
from solver.holes.sides import AXES
from tests.support.api import DRILL, Api
from tests.support.solids import Y, Z, box, cut, cylinder, drill, pump_cover, step_file, turned

PORTS, DOWELS = "Y-: Ø6.8 × 20, countersink Ø8.4 × 90°", "Z+: Ø8 × 14"
TABLE = "TAG;X LOC;Y LOC;SIZE\nA1;0;0;⌀6.8 ↧ 20 M8 ↧ 15\nB1;40;0;⌀9 THRU\nC1;80;0;⌀10 H7 ↧ 12\n".encode()


@pytest.fixture
def library(designer):
    return add_starter_library(designer)


@pytest.fixture
def in_this_process(monkeypatch):
    read = cache(lambda content: child._read(content, io.StringIO()))

    def read_model(content):
        yield "Reading the model"
        return read(content)

    monkeypatch.setattr(reading, "read_model", read_model)


@pytest.fixture
def bring_in(designer, library, in_this_process):
    def bring_in(content=None, *, action=import_holes, part="cover", like="", **choices):
        options = HoleOptions(part=part, like=like, choices=HoleChoices(**choices))
        return action(designer, ContentFile(content or cover(), "a file"), options)

    return bring_in


@cache
def cover(**changes):
    return step_file(pump_cover(**changes))


def latest(code="cover"):
    return content_of(Part.objects.get(code=code).latest_revision)


def by_name(content):
    return {row["name"]: row for row in content["operations"]}


def tools_of(hole, content):
    return [(row["tool"], row["stroke"]) for row in content["operations"] if row["name"].startswith(f"{hole},")]


def test_holes_are_cut_as_found(bring_in):
    bring_in()
    content = latest()
    operations = by_name(content)
    assert (content["sides"], len(operations)) == (["Z+", "Y-", "X+"], 17)
    assert [row["id"] for row in content["orientations"]] == ["Z+ up", "Y- up", "X+ up"]
    drill_9, counterbore = operations["H3, Drill Ø9"], operations["H3, Counterbore Ø15"]
    assert (drill_9["at"], drill_9["stroke"], counterbore["at"]) == ([-55, -35], 24 + 2 + 2.7, [-55, -35])
    assert {"before": drill_9["id"], "after": counterbore["id"], "may_share_module": True} in content["precedence"]
    assert all(row["power"] > 0 and row["thrust"] > 0 and row["process"] != "tap" for row in operations.values())
    assert Part.objects.get().type_uses.count() == 17
    assert bytes(HoleFile.objects.get().content) == cover()


def test_threads_routes_names_and_datum_are_chosen(bring_in):
    groups = {
        PORTS: {"cut": "thread:M8"},
        DOWELS: {"cut": "route:Ø8 H7 reamed hole"},
        "X+: Ø11.8 × 18": {"cut": "leave out"},
    }
    done = bring_in(groups=groups, sides={"Z+": "top"}, datum=(-70, -50, 0))
    content = latest()
    assert content["sides"] == ["top", "Y-"]
    assert "These holes are left out, and get no operation: H10." in done.notes
    # The tap stops three pitches short, leads by three, and comes back at feed.
    assert tools_of("H8", content) == [
        ("HSS-Co drill Ø6.8", 24),
        ("90° countersink Ø12", 2.8),
        ("Machine tap M8", 44.1),
    ]
    assert tools_of("H1", content) == [
        ("HSS-Co drill Ø7.8", 18.3),
        ("90° countersink Ø12", 3),
        ("Carbide reamer Ø8 H7", 13),
    ]
    assert [by_name(content)[name]["at"] for name in ("H1, Drill Ø7.8", "H8, Tap M8")] == [[30, 50], [45, 12]]

    bring_in(cover(vent=True), part="cover 2", like="cover")
    assert by_name(latest("cover 2"))["H1, Drill Ø7.8"] == by_name(content)["H1, Drill Ø7.8"]


def test_a_choice_that_does_not_fit_is_named_and_nothing_is_saved(bring_in):
    groups = {DOWELS: {"cut": "thread:M3"}, PORTS: {"from_far_end": True}, "Z+: Ø1": {}}
    with pytest.raises(Invalid) as refusal:
        bring_in(groups=groups, sides={"Z+": "X+", "up": "top"}, material="Wood")
    places = [fault.place for fault in refusal.value.faults]
    assert places == [f"holes “{DOWELS}”", f"holes “{PORTS}”", "groups", "sides", "material", "sides"]
    assert not Part.objects.exists()


def test_a_tool_that_the_library_lacks_is_derived(bring_in):
    bring_in(step_file(cut(box((0, 0, 0), (50, 50, 30)), drill((25, 25, 30), Z, 13, 10))))
    [row] = latest()["operations"]
    # Halfway between the library's drills of 12 and 14, at their speeds.
    assert row["feed"] == pytest.approx([16_000 / math.pi / 13 * 0.15, 28_000 / math.pi / 13 * 0.315], rel=1e-3)
    assert row["thrust"] == pytest.approx(570 * 1400 / 750 * 13 * 0.315**0.85, rel=1e-2)
    assert (row["tool"], Part.objects.get().type_uses.count()) == ("Drill Ø13 (derived)", 0)


def test_a_library_of_one_drill_derives_what_it_can(designer):
    options = HoleOptions(library=create_library(designer, {"name": "Small", "types": [DRILL]}))
    refused = preview_holes(designer, ContentFile(TABLE, "plate.csv"), options)
    assert ["“tap”" in str(refused.faults[0]), "“ream”" in str(refused.faults[1])] == [True, True]
    import_holes(designer, ContentFile("x,y,size\n0,0,⌀12 ↧ 30 ⌴ ⌀20 ↧ 5\n".encode(), "plate.csv"), options)
    assert by_name(latest("plate"))["H1, Drill Ø12"]["feed"] == pytest.approx([60 * 2**-0.3, 120 * 2**-0.3], rel=1e-3)


def test_far_ends_wide_bores_inner_walls_and_holes_out_of_reach(bring_in):
    walls = cut(box((0, 0, 0), (200, 100, 80)), box((-1, 10, 10), (102, 20, 80)), box((-1, 35, 10), (102, 55, 80)))
    both_ends = turned((120, 20, 80), Z, [(15, 0), (15, 9), (9, 9), (9, 75), (15, 75), (15, 80)])
    tools = [
        both_ends,
        cylinder((160, 60, 0), Z, 60, 80),
        cylinder((20, 0, 40), Y, 10, 35),
        drill((70, 35, 40), Y, 5, 2),
    ]
    done = bring_in(step_file(cut(walls, *tools)))
    content = latest()
    names = {row["id"]: f"{row['side']} {row['name'].split(', ')[1]}" for row in content["operations"]}
    assert {
        (names[row["before"]], names[row["after"]], "may_share_module" in row) for row in content["precedence"]
    } == {
        ("Z+ Drill Ø9", "Z+ Counterbore Ø15", True),
        ("Z+ Drill Ø9", "Z- Counterbore Ø15", False),
        ("Z+ Drill Ø25", "Z+ Boring head Ø42", False),
        ("Z+ Boring head Ø42", "Z+ Boring head Ø60", False),
        ("Y- Drill Ø10", "Y- Drill Ø10", False),
    }
    assert sorted(row["stroke"] for row in content["operations"] if row["side"] == "Y-") == [10 + 5, 35 + 5]
    assert "These holes are left out, and get no operation: H3." in done.notes


@pytest.mark.parametrize(
    ("sides", "up", "is_warned"),
    [
        ("Z+", ["Z+", None], False),
        ("Z+ Z-", [None], False),
        ("Z+ X+ X- Y+", ["Z+", "Y+"], False),
        ("Z+ Z- X+ X- Y+ Y-", ["Z+", "Z-", "X+", "X-", "Y+", "Y-"], True),
    ],
)
def test_a_side_is_up_only_if_the_others_are_then_horizontal(sides, up, is_warned):
    orientations, notes = orientations_for({side: AXES[side] for side in sides.split()})
    assert ([row["vertical"] for row in orientations], bool(notes)) == (up, is_warned)


def test_a_changed_model_keeps_choices_codes_and_edits_by_hand(bring_in, designer):
    part = bring_in(groups={PORTS: {"cut": "thread:M8"}}, sides={"Z+": "top"}).part
    edited = json.loads(json.dumps(latest()).replace('"X+"', '"end"').replace('"10"', '"OP 1"'))
    by_name(edited)["H1, Drill Ø8"]["feed"] = [50, 90]
    edited["operations"].append({"id": "face", "name": "Face", "side": "top", "stroke": 5, "feed": [40, 80]})
    edited["precedence"].append({"before": "face", "after": "OP 1"})
    revise_part(designer, part, edited, base=1)
    before = by_name(latest())

    done = bring_in(cover(dowel_at=(-42, 5), ports=(25,), vent=True))
    changes = [(change.kind, change.subject) for change in done.items[0].changes if change.section == "Holes"]
    assert changes == [("changed", "H1 moved"), ("added", "H11"), ("removed", "H8")]
    after = by_name(latest())
    assert after.pop("H1, Drill Ø8") == before.pop("H1, Drill Ø8") | {"at": [-42, 5]}
    assert int(after.pop("H11, Drill Ø5")["id"]) > max(int(row["id"]) for row in before.values() if row["id"].isdigit())
    assert after == {name: row for name, row in before.items() if not name.startswith("H8")}
    assert {"before": "face", "after": "OP 1"} in latest()["precedence"]
    assert ("H9, Tap M8" in after, Part.objects.get().latest_revision.number) == (True, 3)


def test_no_code_passes_to_another_hole_and_a_moved_datum_names_what_stays(bring_in, designer):
    part = bring_in(cover(vent=True)).part
    edited = latest()
    edited["operations"].insert(0, {"id": "face", "side": "Z+", "at": [0, 0], "stroke": 5, "feed": [40, 80]})
    revise_part(designer, part, edited, base=1)
    done = bring_in(groups={"X+: Ø11.8 × 18": {"cut": "leave out"}}, datum=(1, 0, 0))
    assert "The datum moves, but these operations keep their X and Y: face." in done.items[0].notes
    bring_in(cover(ports=(-25, 0, 25)))
    assert [row["id"] for row in latest()["operations"][-2:]] == ["190", "200"]


def test_the_same_holes_make_no_revision_and_a_copy_can_take_a_changed_model(bring_in, designer):
    part = bring_in().part
    assert (bring_in().items[0].state, HoleImport.objects.count()) == ("unchanged", 1)
    other_export = step_file(pump_cover(), unit="INCH", schema="AP242DIS")
    assert (bring_in(other_export).items[0].state, HoleImport.objects.count()) == ("unchanged", 2)
    copy_part(designer, part.latest_revision, "variant")
    bring_in(cover(vent=True), part="variant")
    assert (len(latest("variant")["operations"]), part.revisions.count()) == (18, 1)


def test_a_preview_that_a_colleague_has_overtaken_is_not_applied(bring_in, designer):
    seen = bring_in(action=preview_holes)
    bring_in(cover(vent=True))
    for shown in ({"fingerprint": seen.fingerprint}, {"basis": seen.basis}):
        with pytest.raises(Stale):
            import_holes(designer, ContentFile(cover(), "a file"), HoleOptions(part="cover"), **shown)


def test_a_table_s_threads_and_fits_are_cut_and_an_assumed_depth_is_marked(bring_in):
    done = bring_in(TABLE)
    names = ["A1, Drill Ø6.8", "A1, Tap M8", "B1, Drill Ø9, depth assumed", "C1, Drill Ø9.8", "C1, Ream Ø10 H7"]
    assert list(by_name(latest())) == names
    assert "B1: The table gives no depth, so 24 mm is assumed. Give the true depth." in done.notes
    bring_in(TABLE, groups={"Z+: Ø9 through": {"depth": 40}})
    assert {key: by_name(latest())["B1, Drill Ø9"][key] for key in ("id", "stroke")} == {"id": "30", "stroke": 44.7}


def test_the_api_previews_and_imports_a_model_and_gives_it_back(api_as, designer, library, in_this_process):
    api = Api(api_as(designer))
    form = {"part": "cover", "library": library.pk, "choices": json.dumps({"groups": {PORTS: {"cut": "thread:M8"}}})}
    preview = api.upload("parts/import/preview/", file=ContentFile(cover(), "c.stp"), **form)
    [ports] = [group for group in preview["groups"] if group["id"] == PORTS]
    assert (len(preview["holes"]), ports["proposals"], ports["tools"][-1]) == (10, ["thread:M8"], "Machine tap M8")
    assert not Part.objects.exists()
    api.upload("parts/import/", file=ContentFile(cover(), "c.stp"), fingerprint=preview["fingerprint"], **form)
    revision = Part.objects.get().latest_revision_id
    assert api.file(f"revisions/{revision}/model/") == cover()
    assert api.get(f"revisions/{revision}/holes/")["choices"] == preview["choices"]

    api.upload("parts/import/", file=ContentFile(TABLE, "plate.csv"))
    assert len(latest("plate")["operations"]) == 5
    for choices in ("{", '{"datum": [1]}', '{"side": {}}'):
        refusal = api.upload("parts/import/", 400, file=ContentFile(TABLE, "p.csv"), choices=choices)
        assert refusal["faults"][0]["path"][0] == "choices"


def test_a_refused_model_and_a_busy_server_are_told_on_the_page(pages_as, designer, library, monkeypatch):
    pages = pages_as(designer)
    address = pages.post("/parts/import/", {"file": ContentFile(cover()[:5000], "c.stp")})["Location"]
    with monkeypatch.context() as patch:
        patch.setattr(sources, "LONGEST_WAIT_SECONDS", 0)
        with sources._readers, sources._readers:
            assert b"busy reading other models" in pages.post(f"{address}read/").getvalue()
    assert Upload.objects.get().reading is None
    assert pages.post(f"{address}read/").getvalue().endswith(b'{"done": true}\n')
    assert "is cut off" in pages.get(address).text
    assert "is cut off" in pages.post(address, {"apply": "part"}).text
