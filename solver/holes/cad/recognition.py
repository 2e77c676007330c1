"""From bores to holes: their steps, the ends that a tool can reach, and the end from which each is drilled."""

from collections import Counter, defaultdict

from solver.holes.cad.bores import UNDERCUT, Bore, Remark, find_bores
from solver.holes.cad.faces import TOLERANCE, Face
from solver.holes.cad.material import SECTION, Material
from solver.holes.cad.walls import Ring
from solver.holes.features import MOST_HOLES, End, Hole, Point, Step, listed, refuse, rounded, short
from solver.holes.sides import Vector, place_on_side, side_name, side_order

# A floor that is at least this blunt, in degrees, is left by the point of the tool that cut the wall above it.
_DRILL_POINT = 110

_TAPERED = "Tapered walls are read as cylinders of their narrowest diameter"
_ROUNDED = "Rounded edges of holes get no operation"
_ENCLOSED = "Round cavities that are closed at both ends are not taken as holes"


def recognise(faces: list[Face]) -> tuple[list[Hole], list[str]]:
    """The holes, and notes on what was not understood. Raises `InvalidInput` past the limit of holes."""
    material = Material(faces)
    bores, remarks = find_bores(material)
    if len(bores) > MOST_HOLES:
        refuse(f"has {len(bores):,} holes, which is past the limit of {MOST_HOLES:,}")
    coaxial = defaultdict(list)
    for bore in bores:
        coaxial[bore.axis].append(bore)
    options = [ways for bore in bores if (ways := _ways_to_drill(bore, coaxial[bore.axis], material, remarks))]
    return _on_fewest_sides(options), _notes(remarks)


def _ways_to_drill(bore: Bore, coaxial: list[Bore], material: Material, remarks: list[Remark]) -> list[Hole]:
    """The hole as drilled from its best end, or from either if they are equally good."""
    senses = [sense for sense in (1, -1) if not bore.is_closed(sense, material)]
    if not senses:
        remarks.append((_ENCLOSED, bore.core))
        return []
    remarks += [(_TAPERED, wall) for wall in bore.walls if wall.is_tapered]
    ends = [_end(bore, sense, coaxial, material, remarks) for sense in senses]
    through = len(ends) == 2
    depth = bore.end(1) - bore.end(-1) if through else _blind_depth(bore, senses[0], remarks)
    hole = Hole(
        **dict(ends[0]),
        diameter=rounded(2 * bore.core.narrowest),
        depth=rounded(depth),
        through=through,
        far_end=ends[1] if through else None,
    )
    ways = [hole, hole.from_far_end()] if through else [hole]
    best = max(map(_merit, ways))
    return [way for way in ways if _merit(way) == best]


def _merit(hole: Hole) -> tuple[float, ...]:
    """Drill from where the tool can reach, by the shortest way, and where most else is to be done."""
    counterbores = [step for step in hole.steps if step.kind == "counterbore"]
    widest = max((step.diameter for step in hole.steps), default=0)
    deepest = max((step.depth for step in hole.steps), default=0)
    return (
        hole.reachable,
        -round(hole.lead_in, 2),
        len(counterbores),
        len(hole.steps),
        round(widest, 2),
        round(deepest, 2),
    )


def _blind_depth(bore: Bore, sense: int, remarks: list[Remark]) -> float:
    bottom = bore.last_wall(-sense)
    if bottom.narrowest > bore.core.widest + TOLERANCE:
        remarks.append((UNDERCUT, bottom))
    return _floor(bore, bottom, sense)


def _floor(bore: Bore, wall: Ring, sense: int) -> float:
    """How far below the mouth a wall ends, with the fillet at its foot, but without a drill's point."""
    fillets = [
        ring
        for ring in bore.rings
        if not ring.is_wall and ring.meets(wall) and ring.cone_angle is None
        if TOLERANCE < wall.narrowest - ring.narrowest < wall.narrowest / 2
    ]
    return max(_depth(bore, ring, sense) for ring in (wall, *fillets))


def _depth(bore: Bore, ring: Ring, sense: int) -> float:
    return bore.end(1) - ring.low if sense > 0 else ring.high - bore.end(-1)


def _end(bore: Bore, sense: int, coaxial: list[Bore], material: Material, remarks: list[Remark]) -> End:
    steps = _steps(bore, sense, remarks)
    mouth, direction = bore.axis.point_at(bore.end(sense)), bore.axis.direction * sense
    tool_radius = max([bore.core.narrowest, *(step.diameter / 2 for step in steps)])
    in_the_way = material.crossings(bore.axis, SECTION * tool_radius).beyond(bore.end(sense), sense)
    return End(
        side=side_name(direction),
        at=place_on_side(mouth, direction),
        mouth=_point(mouth, 6),
        direction=_point(direction, 12),
        steps=tuple(steps),
        reachable=not in_the_way.any(),
        lead_in=rounded(max((other.end(sense) - bore.end(sense)) * sense for other in coaxial)),
    )


def _steps(bore: Bore, sense: int, remarks: list[Remark]) -> list[Step]:
    core = bore.core
    outer = [ring for ring in bore.rings if (ring.middle - core.middle) * sense > 0]
    outer = [ring for ring in outer if ring.widest > core.widest + 2 * TOLERANCE]
    steps: dict[tuple[str, float], Step] = {}
    for ring in sorted(outer, key=lambda ring: -ring.middle * sense):
        is_floor = any(abs(wall.narrowest - ring.widest) < 2 * TOLERANCE and ring.meets(wall) for wall in bore.walls)
        if ring.is_wall:
            diameter, depth = rounded(2 * ring.narrowest), rounded(_floor(bore, ring, sense))
            step = Step(kind="counterbore", diameter=diameter, depth=depth)
        elif (angle := ring.cone_angle) and not (is_floor and angle >= _DRILL_POINT):
            diameter, depth = rounded(2 * ring.widest), rounded(_depth(bore, ring, sense))
            step = Step(kind="countersink", diameter=diameter, depth=depth, angle=angle)
        else:
            remarks += [(_ROUNDED, ring)] * (not is_floor)
            continue
        # A groove or a crossing hole parts one wall in two, of which the deeper counts.
        steps[step.kind, round(step.diameter, 2)] = step
    return list(steps.values())


def _on_fewest_sides(options: list[list[Hole]]) -> list[Hole]:
    """A hole that can be drilled from either end goes to the side that has more work anyway."""
    work = Counter(ways[0].side for ways in options if len(ways) == 1 and ways[0].reachable)
    return [min(ways, key=lambda way: (-work[way.side], side_order(way.side)[0])) for ways in options]


def _point(vector: Vector, decimals: int) -> Point:
    x, y, z = (round(float(part), decimals) + 0.0 for part in vector)
    return x, y, z


def _notes(remarks: list[Remark]) -> list[str]:
    places = defaultdict(list)
    for remark, ring in remarks:
        centre = ", ".join(map(short, _point(ring.axis.point_at(ring.middle), 1)))
        places[remark].append(f"Ø{short(2 * ring.widest)} at ({centre})")
    return [f"{remark}: {listed(sorted(found), most=6)}." for remark, found in sorted(places.items())]
