import itertools

import numpy as np
import pytest
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace, BRepBuilderAPI_MakePolygon, BRepBuilderAPI_NurbsConvert
from OCP.BRepFilletAPI import BRepFilletAPI_MakeFillet
from OCP.gp import gp_Pnt
from OCP.ShapeUpgrade import ShapeUpgrade_ShapeDivideAngle
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE
from OCP.TopoDS import TopoDS

from solver import InvalidInput
from solver.holes.cad.loading import load_part, subshapes
from solver.holes.cad.meshing import meshed_faces
from solver.holes.cad.recognition import recognise
from tests.support.solids import X, Y, Z, box, compound, cut, cylinder, drill, fused, moved, step_file, turned

BLOCK = box((0, 0, 0), (100, 60, 40))


def read(shape, **options):
    part = load_part(step_file(shape, **options))
    holes, notes = recognise(meshed_faces(part.bodies)[0])
    return holes, " ".join(part.notes + notes)


def sizes(shape):
    return sorted(f"{hole.side} {hole.size}" for hole in read(shape)[0])


def random_holes(random):
    """In a cube of 120, each in a cell of its own, so that none meets another."""
    holes = []
    lanes = iter(random.permutation([-45, -27, -9, 9, 27, 45]))
    for outwards in random.permutation([X, -X, Y, -Y, Z, -Z])[:4]:
        along = int(np.abs(outwards).argmax())
        through = len(holes) < 2 and random.random() < 0.7
        mouth = np.full(3, next(lanes), dtype=float) + random.uniform(-1, 1, 3)
        mouth[along] = 60 * outwards[along]
        diameter = round(random.uniform(2, 8), 2)
        widening = [{"counterbore": (diameter + 4, 3.5)}, {"countersink": diameter + 3}, {}]
        holes.append(
            {
                "mouth": mouth,
                "outwards": outwards,
                "diameter": diameter,
                "depth": 120 if through else round(random.uniform(6, 50), 2),
                "point": random.random() < 0.5,
                **widening[random.integers(2 if through else 3)],
            }
        )
    return holes


def random_rotation(random):
    rotation = np.linalg.qr(random.normal(size=(3, 3)))[0]
    return rotation * np.linalg.det(rotation)


@pytest.mark.parametrize("seed", range(24))
def test_known_holes_come_back_however_the_part_is_placed_and_written(seed):
    random = np.random.default_rng(seed)
    made = random_holes(random)
    rotation, shift = random_rotation(random), random.uniform(-500, 500, 3)
    shape = cut(box((-60, -60, -60), (120, 120, 120)), *(drill(**hole) for hole in made))
    if seed % 4 == 2:
        halves = ShapeUpgrade_ShapeDivideAngle(2.0, shape)
        halves.Perform()
        shape = halves.Result()
    is_placed = seed % 8 == 7
    schema = ["AP203", "AP214IS", "AP242DIS"][seed % 3]
    shape = moved(shape, rotation, shift, copy=not is_placed)
    found, _ = read(shape, unit=["MM", "INCH"][seed % 2], schema=schema, assembly=is_placed)

    assert len(found) == len({hole.side for hole in found}) == len(made)
    for hole in made:
        mouth, outwards = rotation @ hole["mouth"] + shift, rotation @ hole["outwards"]
        [match] = [other for other in found if np.allclose(other.mouth, mouth, atol=1e-3)]
        tilt, turn = np.radians([float(word.strip("°")) for word in match.side.split()[1::2]])
        assert [np.sin(tilt) * np.cos(turn), np.sin(tilt) * np.sin(turn), np.cos(tilt)] == pytest.approx(
            outwards, abs=2e-4
        )
        up = (Z - outwards[2] * outwards) / np.hypot(*outwards[:2])
        assert match.at == pytest.approx((mouth @ np.cross(up, outwards), mouth @ up), abs=1e-3)
        assert (match.diameter, match.depth) == pytest.approx((hole["diameter"], hole["depth"]), abs=1e-3)
        assert (match.through, match.reachable) == (hole["depth"] == 120, True)
        assert [step.kind for step in match.steps] == [key for key in hole if key.startswith("counter")]


def test_each_side_is_seen_as_its_tool_sees_it():
    mouths = {"Z+": (10, 20, 40), "Z-": (10, 20, 0), "X+": (100, 20, 30), "X-": (0, 40, 30)}
    mouths |= {"Y+": (50, 60, 30), "Y-": (50, 0, 30)}
    tools = [drill(mouth, way, 5, 5) for mouth, way in zip(mouths.values(), [Z, -Z, X, -X, Y, -Y], strict=True)]
    assert {hole.side: hole.at for hole in read(cut(BLOCK, *tools))[0]} == {
        "Z+": (10, 20),
        "Z-": (-10, 20),
        "X+": (20, 30),
        "X-": (-40, 30),
        "Y+": (-50, 30),
        "Y-": (50, 30),
    }


def test_splines_are_read_as_the_cylinders_and_cones_that_they_are():
    shape = cut(
        BLOCK, drill((20, 30, 40), Z, 8, 20, countersink=12), drill((60, 30, 0), -Z, 6, 40, counterbore=(11, 6))
    )
    assert sizes(BRepBuilderAPI_NurbsConvert(shape).Shape()) == [
        "Z+ Ø8 × 20, countersink Ø12 × 90°",
        "Z- Ø6 × 40 through, counterbore Ø11 × 6",
    ]


def test_fillets_slots_bosses_and_ring_grooves_are_no_holes():
    pocket = BRepFilletAPI_MakeFillet(pocket_box := box((5, 5, 25), (25, 25, 30)))
    for edge in subshapes(pocket_box, TopAbs_EDGE):
        pocket.Add(4, TopoDS.Edge(edge))
    slot = fused(box((40, 6, -1), (20, 8, 42)), cylinder((40, 10, -1), Z, 8, 42), cylinder((60, 10, -1), Z, 8, 42))
    groove = cut(cylinder((80, 40, 36), Z, 30, 5), cylinder((80, 40, 30), Z, 28.5, 20))
    holes, notes = read(fused(cut(BLOCK, pocket.Shape(), slot, groove), cylinder((45, 40, 40), Z, 12, 10)))
    assert holes == []
    assert "ring groove, are not taken as holes: Ø30 at (80, 40, 38)" in notes


def test_holes_that_cross_stay_whole():
    bore = cylinder((0, 30, 20), X, 16, 100)
    crossing = [drill((20, 30, 40), Z, 6, 40), drill((45, 30, 40), Z, 16, 40), drill((70, 0, 20), -Y, 5, 50)]
    assert sizes(cut(BLOCK, bore, *crossing, drill((88, 30, 0), -Z, 4, 20))) == [
        "X+ Ø16 × 100 through",
        "Y- Ø5 × 50",
        "Z- Ø16 × 40 through",
        "Z- Ø4 × 12.254 through",
        "Z- Ø6 × 40 through",
    ]


def test_coaxial_holes_in_two_walls_are_drilled_from_outside():
    clevis = cut(BLOCK, box((-1, 10, 10), (102, 40, 40)))
    assert sizes(cut(clevis, cylinder((50, 0, 28), Y, 10, 60))) == ["Y+ Ø10 × 10 through", "Y- Ø10 × 10 through"]


def test_a_hole_in_a_middle_wall_is_reached_through_the_nearer_outer_one():
    walls = cut(BLOCK, box((-1, 10, 10), (102, 10, 40)), box((-1, 25, 10), (102, 25, 40)))
    holes, _ = read(cut(walls, cylinder((50, 0, 28), Y, 10, 60)))
    assert [(hole.side, hole.depth, hole.lead_in) for hole in holes] == [("Y-", 10, 0), ("Y-", 5, 20), ("Y+", 10, 0)]


def test_a_hole_behind_a_wall_cannot_be_reached():
    clevis = cut(BLOCK, box((-1, 10, 10), (102, 40, 40)))
    [hole], _ = read(cut(clevis, drill((50, 10, 28), Y, 5, 6)))
    assert (hole.side, hole.through, hole.reachable) == ("Y+", False, False)


def test_steps_grooves_and_both_ends():
    profile = [(22, 0), (20, 1), (20, 5), (14, 5), (14, 12), (8, 13.8), (8, 20), (10, 20), (10, 22), (8, 22)]
    [hole], notes = read(cut(BLOCK, turned((50, 30, 40), Z, [*profile, (8, 36), (12, 36), (12, 40)])))
    assert hole.size == (
        "Ø8 × 40 through, countersink Ø22 × 90°, counterbore Ø20 × 5, counterbore Ø14 × 12, "
        "counterbore Ø12 × 4 at the far end"
    )
    assert (hole.side, hole.far_end.side, hole.far_end.at) == ("Z+", "Z-", (-50, 30))
    assert "Grooves and chambers inside a hole get no operation: Ø10" in notes


def test_blind_holes_that_face_each_other_are_two():
    shape = cut(BLOCK, drill((50, 30, 40), Z, 8, 19, point=False), drill((50, 30, 0), -Z, 8, 20, point=False))
    assert sizes(shape) == ["Z+ Ø8 × 19", "Z- Ø8 × 20"]


@pytest.mark.parametrize(
    ("tools", "found"),
    [
        (lambda: [drill((50, 30, 40), Z, 8, 19), drill((50, 30, 0), -Z, 8, 19)], ["Z+ Ø8 × 19", "Z- Ø8 × 19"]),
        (lambda: [drill((50, 30, 40), Z, 8, 40), box((-1, -1, 18), (70, 62, 3))], ["Z+ Ø8 × 40 through"]),
        (
            lambda: [drill((50, 30, 40), Z, 16, 10, point=False), drill((52, 30, 30), Z, 6, 30)],
            ["Z+ Ø16 × 10", "Z+ Ø6 × 30 through"],
        ),
        (lambda: [drill((6, 30, 40), Z, 8, 40, counterbore=(16, 8))], ["Z+ Ø8 × 40 through, counterbore Ø16 × 8"]),
    ],
    ids=["points that meet", "a clamp's slit", "a hole in another's floor", "a counterbore at an edge"],
)
def test_holes_that_are_broken_into(tools, found):
    assert sizes(cut(BLOCK, *tools())) == found


def test_an_arc_that_may_be_a_counterbore_is_named():
    assert "not taken as counterbores: Ø16" in read(cut(BLOCK, drill((5, 5, 40), Z, 6, 40, counterbore=(16, 8))))[1]


def test_a_keyway_leaves_a_hole_but_a_keyhole_is_named():
    keyed = [cylinder((25, 30, 0), Z, 20, 40), box((25, 27, 0), (13, 6, 40))]
    keyhole = [cylinder((70, 30, 0), Z, 12, 40), box((70, 25.5, 0), (20, 9, 40))]
    holes, notes = read(cut(BLOCK, *keyed, *keyhole))
    assert [hole.diameter for hole in holes] == [20]
    assert "as in a keyhole, are not taken as holes: Ø12" in notes


def test_several_solids_are_one_part_unless_they_are_an_assembly():
    plates = compound(*(cut(box((0, 0, z), (50, 50, 10)), cylinder((20, 20, 0), Z, 6, 20)) for z in (0, 10)))
    holes, notes = read(plates)
    assert [hole.size for hole in holes] == ["Ø6 × 20 through"]
    assert "2 solids" in notes
    with pytest.raises(InvalidInput, match="assembly of 2 different parts"):
        read(plates, assembly=True)


def test_loose_faces_are_joined_if_they_enclose_a_solid():
    faces = subshapes(cut(BLOCK, drill((50, 30, 40), Z, 8, 20)), TopAbs_FACE)
    assert sizes(compound(*faces)) == ["Z+ Ø8 × 20"]
    with pytest.raises(InvalidInput, match="enclose no solid"):
        read(compound(*faces[1:]))


def test_a_model_of_triangles_is_refused_by_that_name():
    corners = [gp_Pnt(*corner) for corner in (0 * X, 9 * X, 9 * Y, 9 * Z)]
    outlines = [BRepBuilderAPI_MakePolygon(*three, True).Wire() for three in itertools.combinations(corners, 3)]
    with pytest.raises(InvalidInput, match="triangles only"):
        read(compound(*(BRepBuilderAPI_MakeFace(outline).Face() for outline in outlines)))
