"""Which rings on an axis make one hole. A bore is a hole before it is known from which end it is drilled."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from solver.holes.cad.faces import TOLERANCE, Axis, Face
from solver.holes.cad.material import SECTION, Material
from solver.holes.cad.walls import AxislessFaces, Ring, coaxial_faces, hollow_rings

# Degrees round the axis. A fillet or the end of a slot makes half a turn at most; a keyway leaves more than 300°.
_MORE_THAN_HALF = 190
_CLOSED = 300
# A drill can cross another hole of so many times its own diameter. Past that, each wall is drilled by itself.
_WIDEST_CROSSING = 5

OPEN_AT_SIDE = "Round walls that are open at the side, as in a keyhole, are not taken as holes"
PARTIAL_STEP = "Arcs of less than half a turn around a hole's mouth are not taken as counterbores"
NOT_EMPTY = "Round walls with material inside, as in a ring groove, are not taken as holes"
NO_WALL = "Cones without a cylindrical wall are not taken as holes"
UNDERCUT = "Grooves and chambers inside a hole get no operation"
MODELLED_THREAD = "Threads that are modelled in full are read as their core"

Remark = tuple[str, Ring]


@dataclass(eq=False)
class Bore:
    axis: Axis
    rings: list[Ring]
    undercuts: list[Ring] = field(default_factory=list)

    @property
    def walls(self) -> list[Ring]:
        return sorted((ring for ring in self.rings if ring.is_wall), key=lambda ring: ring.low)

    @property
    def wall_faces(self) -> list[Face]:
        return [face for wall in self.walls for face in wall.faces]

    @property
    def core(self) -> Ring:
        return min(self.walls, key=lambda wall: round(wall.narrowest, 3))

    def end(self, sense: int) -> float:
        """The height of its upper (1) or lower (-1) end."""
        rings = [*self.rings, *self.undercuts]
        return max(ring.high for ring in rings) if sense > 0 else min(ring.low for ring in rings)

    def last_wall(self, sense: int) -> Ring:
        return self.walls[-1 if sense > 0 else 0]

    def is_closed(self, sense: int, material: Material) -> bool:
        """Whether this end has a bottom: material within the bore's length, or a face that lies inside its wall."""
        radius, end = self.last_wall(sense).widest, self.end(sense)
        crossings = material.crossings(self.axis, SECTION * 0.8 * self.core.narrowest, without=self.wall_faces)
        ahead = crossings.beyond(self.core.middle, sense)
        bottoms = [
            face for face in set(crossings.faces[ahead]) if self._is_bottom(material.faces[face], radius, end, sense)
        ]
        is_stopped = ahead & (((crossings.heights - end) * sense < TOLERANCE) | np.isin(crossings.faces, bottoms))
        return len(set(crossings.rays[is_stopped])) > len(SECTION) / 2

    def _is_bottom(self, face: Face, radius: float, end: float, sense: int) -> bool:
        is_inside = self.axis.radii(face.points).max() < 1.02 * radius + TOLERANCE
        return bool(is_inside and ((self.axis.heights(face.points) - end) * sense).min() < radius / 2)


def find_bores(material: Material) -> tuple[list[Bore], list[Remark]]:
    """The bores, and the round faces that look like part of one but are not."""
    axisless = AxislessFaces(material.faces)
    bores: list[Bore] = []
    remarks: list[Remark] = []
    for axis, faces in coaxial_faces(material.faces):
        if any(ring.angle > _MORE_THAN_HALF for ring in hollow_rings(faces, axis)):
            bores += _bores_on(axis, faces + axisless.round_about(axis), material, remarks)
    return _joined_across_holes(bores, material), remarks


def _bores_on(axis: Axis, faces: list[Face], material: Material, remarks: list[Remark]) -> Iterator[Bore]:
    arcs = hollow_rings(faces, axis)
    rings = [ring for ring in arcs if ring.angle > _MORE_THAN_HALF]
    bosses = [Ring.of(face, axis) for face in faces if face.leaning(axis).min() > 0]
    walls = [ring for ring in rings if ring.is_wall]
    kept = []
    for wall in walls:
        if any(_encloses(wall, boss) for boss in bosses):
            remarks.append((NOT_EMPTY, wall))
        elif any(_encloses(wall, other) for other in walls):
            remarks.append((MODELLED_THREAD, wall))
        elif _holds_material(wall, material):
            remarks.append((NOT_EMPTY, wall))
        else:
            kept.append(wall)
    remarks += [(PARTIAL_STEP, arc) for arc in arcs if any(_may_be_step_of(wall, arc) for wall in kept)]
    bevels = [ring for ring in rings if not ring.is_wall]
    attached = _attached(bevels, kept)
    remarks += [(NO_WALL, ring) for ring in bevels if not walls and ring.angle > _CLOSED and ring.cone_angle]
    for run in _unbroken(kept + attached):
        for bore in _between_chambers(axis, run, remarks):
            if any(wall.angle > _CLOSED for wall in bore.walls):
                yield bore
            else:
                remarks.append((OPEN_AT_SIDE, bore.core))


def _encloses(wall: Ring, inner: Ring) -> bool:
    return inner.widest < wall.narrowest - TOLERANCE and wall.overlap(inner) > wall.length / 2


def _may_be_step_of(wall: Ring, arc: Ring) -> bool:
    """Not a quarter turn, as a pocket's corner makes, nor a half, as a slot's end does."""
    is_odd_arc = arc.is_wall and 100 < arc.angle < 175
    return is_odd_arc and arc.narrowest > wall.widest and abs(arc.overlap(wall)) < TOLERANCE


def _holds_material(wall: Ring, material: Material) -> bool:
    crossings = material.crossings(wall.axis, SECTION * wall.narrowest, without=wall.faces)
    return crossings.share_in_material(wall.middle) > 0.1


def _attached(bevels: list[Ring], walls: list[Ring]) -> list[Ring]:
    """The bevels that run on from a wall, directly or through each other."""
    attached, reached = list[Ring](), walls
    while reached:
        reached = [bevel for bevel in bevels if bevel not in attached and any(map(bevel.meets, reached))]
        attached += reached
    return attached


def _unbroken(rings: list[Ring]) -> list[list[Ring]]:
    runs: list[list[Ring]] = []
    for ring in sorted(rings, key=lambda ring: ring.low):
        touches = runs and ring.low < max(other.high for other in runs[-1]) + TOLERANCE
        if touches and not _is_waist(runs[-1][-1], ring):
            runs[-1].append(ring)
        else:
            runs.append([ring])
    return runs


def _is_waist(lower: Ring, upper: Ring) -> bool:
    """Where the points of two blind holes break into each other."""
    return not lower.is_wall and not upper.is_wall and upper.widens_upwards and not lower.widens_upwards


def _between_chambers(axis: Axis, run: list[Ring], remarks: list[Remark]) -> Iterator[Bore]:
    """No tool from either end can cut what is wider than walls on both sides of it. A long such stretch parts holes."""
    walls = [ring for ring in run if ring.is_wall]

    def neck(ring: Ring) -> float:
        below = min((wall.widest for wall in walls if wall.middle < ring.low), default=np.inf)
        above = min((wall.widest for wall in walls if wall.middle > ring.high), default=np.inf)
        return max(below, above)

    bore = Bore(axis, [])
    for is_undercut, group in groupby(run, key=lambda ring: ring.widest > neck(ring) + 2 * TOLERANCE):
        rings = list(group)
        if not is_undercut:
            bore.rings += rings
            continue
        widest = max(rings, key=lambda ring: ring.widest)
        remarks.append((UNDERCUT, widest))
        if rings[-1].high - rings[0].low > 2 * neck(widest) and bore.walls:
            yield bore
            bore = Bore(axis, [])
        else:
            bore.undercuts += rings
    if bore.walls:
        yield bore


def _joined_across_holes(bores: list[Bore], material: Material) -> list[Bore]:
    """A wider hole or a clamp's slit cuts a hole in two. Bores of one axis follow each other, from the lowest up."""
    joined: list[Bore] = []
    for bore in bores:
        if joined and joined[-1].axis is bore.axis and _is_one_drilling(joined[-1], bore, bores, material):
            joined[-1] = Bore(bore.axis, joined[-1].rings + bore.rings, joined[-1].undercuts + bore.undercuts)
        else:
            joined.append(bore)
    return joined


def _is_one_drilling(lower: Bore, upper: Bore, bores: list[Bore], material: Material) -> bool:
    below, above = lower.last_wall(1), upper.last_wall(-1)
    if abs(below.narrowest - above.narrowest) > TOLERANCE or lower.is_closed(1, material):
        return False
    gap, middle = above.low - below.high, lower.axis.point_at((above.low + below.high) / 2)
    between = material.crossings(lower.axis, SECTION * 0.5 * below.narrowest).heights
    if ((between > below.high) & (between < above.low)).any():
        return False
    if gap <= below.narrowest:
        return True
    is_short = gap <= max(_WIDEST_CROSSING * 2 * below.narrowest, below.length + above.length)
    if not (is_short or lower.is_closed(-1, material) or upper.is_closed(1, material)):
        return False
    return any(_holds(other, middle, gap) for other in bores if other.axis is not lower.axis)


def _holds(bore: Bore, point: np.ndarray, gap: float) -> bool:
    """Whether a gap of this length around the point can be the inside of this bore."""
    height, radius = bore.axis.heights(point), bore.axis.radii(point)
    return any(
        wall.low - TOLERANCE < height < wall.high + TOLERANCE and radius < wall.widest and gap < 4 * wall.widest
        for wall in bore.walls
    )
