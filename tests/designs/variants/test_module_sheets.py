import io
import math
from xml.etree import ElementTree

import ezdxf
import pytest

from designs.variants.analysis.machine import Analysis
from designs.variants.analysis.sheets import process_sheets
from designs.variants.analysis.tooling import changeovers, tool_list
from designs.variants.drawing.dxf import as_dxf
from designs.variants.drawing.module import UNITS_PER_MM, whole_sheet
from designs.variants.drawing.svg import as_svg
from designs.variants.module_sheets import module_sheets
from designs.variants.speeds import CuttingData, cutting_data
from designs.variants.tables import in_words
from designs.versions.draft import parse_draft
from designs.versions.editing import create_from_draft
from solver import parse_problem, read_solution
from tests.support.catalogue import holes_library, part_from_library
from tests.support.flanges import flange_design, flanges
from tests.support.repository import FIXTURES, two_covers


def analysed(data=None, **moved):
    data = data or flanges()
    return Analysis(parse_problem(data), flange_design(data, **moved))


def sheet_of(place, data=None, cutting=None, **moved):
    return next(sheet for sheet in module_sheets(analysed(data, **moved), cutting or {}) if sheet.module.place == place)


def rows(table):
    header, *body = ([" ".join(cell.text.split()) for cell in row] for row in in_words(table))
    return [dict(zip(header, row, strict=True)) for row in body]


def changes(changeover):
    return {tuple(each.place): (each.remove, each.fit, each.exchange) for each in changeover.modules}


def test_twins_share_a_spindle_and_a_close_one_of_another_batch_needs_a_second_head():
    assert analysed().report.valid
    sheet = sheet_of((1, "vertical", 1))
    assert [(row["x"], row["Operations"], row["Head"]) for row in rows(sheet.tables[0])] == [
        ("-40", "F-left, G-left, H-left", "1, 2"),
        ("40", "F-right, G-right", "1"),
        ("50", "H-right", "2"),
    ]
    assert "must be exchanged: head 1 for pair; head 2 for single" in sheet.warnings[0]
    assert sheet.warnings[1:] == ["Spindles 2 (pair) and 3 (single) are 10 mm apart, and need 30 mm."]
    assert sheet_of((1, "vertical", 1), flanges(spindle_spacing=10)).warnings == []


def test_a_rigid_head_runs_the_feed_that_power_leaves_and_sums_its_heaviest_turn():
    _, loads, head = map(rows, sheet_of((1, "vertical", 1)).tables)
    assert [list(row.values()) for row in loads[::2]] == [
        ["F", "pair", "32", "80", "27", "0.8 of 4", "1 800 of 5 000", "the rigid head"],
        ["H", "single", "20", "80", "18", "0.8 of 4", "1 800 of 5 000", "the rigid head"],
    ]
    assert (head[0]["Power of all, kW"], head[0]["Thrust of all, N"]) == ("4.8", "4 300")
    assert rows(sheet_of((2, "vertical", 1)).tables[1])[0]["Feed set by"] == "the power limit"
    vertical = [step for step in process_sheets(analysed())[0].steps if not step.sides]
    assert [(step.cuts[0].feed, step.time) for step in vertical] == [(80, pytest.approx(0.45))] * 2


def test_a_sheet_says_what_it_does_not_know_and_which_tool_strays():
    data = flanges(fixed_tooling=False)
    data["parts"][1]["operations"][3] = {"id": "G-port", "side": "back", "stroke": 5, "feed": [60, 300]}
    sheet = sheet_of((1, "horizontal", 1), data)
    assert "the tool of F-port (drill 6.8) would also advance on G in batch pair" in sheet.warnings[0]
    assert "No position is known for spindle 2: not drawn, and the spacing is not checked." in sheet.notes
    assert "No power is known for G-port, so it is neither counted nor checked." in sheet.notes


def test_the_files_are_to_scale_and_hold_the_tables():
    sheet = sheet_of((1, "vertical", 1))
    drawing = ezdxf.read(io.StringIO(as_dxf(sheet, "A\n0\nLINE %%c").decode()))
    assert (drawing.audit().errors, drawing.units) == ([], ezdxf.units.MM)
    tools = drawing.modelspace().query('CIRCLE[layer=="HEAD2-TOOLS"]')
    assert [(*each.dxf.center.vec2, each.dxf.radius) for each in tools] == [(-40, 15, 4.5), (50, 15, 4.5)]
    assert {"H-right", "0.8 of 4"} <= {each.dxf.text for each in drawing.modelspace().query("TEXT")}

    svg = ElementTree.fromstring(as_svg(whole_sheet(sheet, "A\x01"), UNITS_PER_MM))
    per_mm = float(svg.get("viewBox").split()[2]) / float(svg.get("width").removesuffix("mm"))
    left, _, right = (float(group[1].get("cx")) for group in svg if group.findtext("{*}title", "")[:8] == "Spindle ")
    assert (right - left) / per_mm == pytest.approx(90)
    assert "1:1 in the SVG file" in "".join(svg.itertext())


def test_changeovers_go_round_and_touch_only_what_differs():
    there, back = changeovers(analysed())
    assert (there.remove, there.fit, back.after.id) == (["F (flat)", "G (flat)"], ["H (flat)"], "pair")
    assert changes(there) == {(1, "vertical", 1): ([], [], (1, 2))}
    assert changes(back) == {(1, "vertical", 1): ([], [], (2, 1))}
    there, back = changeovers(analysed(flanges(spindle_spacing=10)))
    assert changes(there) == {(1, "vertical", 1): (["drill 9, spindle 2"], ["drill 9, spindle 3"], None)}
    assert changes(back) == {(1, "vertical", 1): (["drill 9, spindle 3"], ["drill 9, spindle 2"], None)}
    assert there.kept == 3


def test_a_rigid_head_is_emptied_where_a_resting_module_keeps_its_tools():
    def without_a_bore(**machine):
        data = flanges(**machine)
        del data["parts"][2]["operations"][2]
        return changes(changeovers(analysed(data))[0]).get((2, "vertical", 1))

    assert without_a_bore() == (["bore 30, spindle 1"], [], None)
    assert without_a_bore(rigid_vertical_head=False) is None


def test_without_positions_equal_tools_and_shared_spindles_stay():
    data = two_covers() | {"batches": [{"id": part, "sequence": [part], "repeats": 1} for part in "AB"]}
    design = read_solution(FIXTURES / "two-covers.solution.json").design
    there = changeovers(Analysis(parse_problem(data), design))[0]
    assert changes(there) == {
        (2, "vertical", 1): (["A-bore, spindle 1"], ["B-deep, spindle 2", "B-wide, spindle 3"], None)
    }
    for operation in (each for part in data["parts"] for each in part["operations"] if each["side"] == "top"):
        operation["tool"] = "Drill"
    there = changeovers(Analysis(parse_problem(data), design))[0]
    assert changes(there) == {(2, "vertical", 1): ([], ["Drill, spindle 2"], None)}


def test_the_tool_list_counts_what_is_fitted_at_one_time():
    def drills(**machine):
        return next(tool.quantity for tool in tool_list(analysed(flanges(**machine))) if tool.name == "drill 9")

    assert (drills(), drills(spindle_spacing=10)) == (4, 2)


def test_the_process_sheet_says_where_the_fixture_turns():
    turned, straight, _ = process_sheets(analysed())
    assert [step.facing for step in turned.steps if step.sides] == [
        "Side “front” faces the unit.",
        "The fixture turns from side “front”, so that side “back” faces the unit.",
    ]
    assert (turned.fixture_turns, straight.fixture_turns) == (True, False)


def test_speeds_come_from_the_cutting_data_of_a_type(designer):
    part = part_from_library(designer, holes_library(designer))
    draft = {"parts": [{"revision": part.latest_revision_id}], "machine": flanges()["machine"], "available_time": 9}
    version = create_from_draft(designer, "Plates", parse_draft(draft))
    (drill,) = cutting_data(version, version.load_problem()).values()
    slowest, fastest = version.load_problem().operations[0].feed
    assert [drill.rpm_at(slowest), drill.rpm_at(fastest)] == pytest.approx([1500 / math.pi, 3000 / math.pi], rel=1e-3)
    assert drill.rpm_at(2 * fastest) is None
    tap = {"F-thread": CuttingData((160, 400), (1.25, 1.25))}
    assert rows(sheet_of((1, "horizontal", 2), cutting=tap).tables[0])[0]["rpm"] == "320"


def test_a_sheet_warns_where_one_tool_cannot_be_set_for_two_depths():
    assert "on spindle 1, no one setting of the tool gives each part" in sheet_of((2, "vertical", 1)).warnings[0]
    assert sheet_of((2, "vertical", 1), flanges(rigid_vertical_head=False)).warnings == []
