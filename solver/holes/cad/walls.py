"""The round faces that look at an axis, joined into the rings of which holes are made."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.holes.cad.faces import TOLERANCE, Axis, Face, angle_covered, meet_axis
from solver.holes.sides import PARALLEL

# A cone that opens by less than this, as the sine of its half angle, is a tapered wall and no countersink.
_STEEPEST_TAPER = np.sin(np.radians(3.5))


@dataclass(eq=False)
class Ring:
    """Faces that make one surface of revolution. A wall is a cylinder, or nearly; any other ring is a bevel."""

    axis: Axis
    faces: list[Face]
    is_wall: bool
    low: float
    high: float
    narrowest: float
    widest: float

    @classmethod
    def of(cls, face: Face, axis: Axis) -> "Ring":
        heights, radii = axis.heights(face.points), axis.radii(face.points)
        slopes = np.abs(face.normals @ axis.direction)
        if np.ptp(axis.radii(face.samples)) < TOLERANCE / 2 and slopes.max() < _STEEPEST_TAPER:
            # Samples lie on the surface itself, while edges may stray from it by the file's tolerance.
            radii = axis.radii(face.samples).mean(keepdims=True)
        is_wall = bool(slopes.max() < _STEEPEST_TAPER)
        return cls(axis, [face], is_wall, heights.min(), heights.max(), radii.min(), radii.max())

    @cached_property
    def angle(self) -> float:
        return angle_covered(self.faces, self.axis)

    @property
    def length(self) -> float:
        return self.high - self.low

    @property
    def middle(self) -> float:
        return (self.low + self.high) / 2

    @property
    def is_tapered(self) -> bool:
        return self.widest - self.narrowest > 2 * TOLERANCE

    @property
    def cone_angle(self) -> float | None:
        """In degrees, from flank to flank. None for a rounded edge."""
        slopes = np.abs(np.concatenate([face.normals for face in self.faces]) @ self.axis.direction)
        return round(2 * float(np.degrees(np.arcsin(slopes.mean()))), 1) if np.ptp(slopes) < 0.02 else None

    @property
    def widens_upwards(self) -> bool:
        return bool((self.faces[0].normals @ self.axis.direction).mean() > 0)

    def overlap(self, other: "Ring") -> float:
        """Along the axis. It is negative where there is a gap."""
        return min(self.high, other.high) - max(self.low, other.low)

    def meets(self, other: "Ring") -> bool:
        radial_gap = max(self.narrowest, other.narrowest) - min(self.widest, other.widest)
        return self.overlap(other) > -TOLERANCE and radial_gap < 2 * TOLERANCE

    def absorb(self, other: "Ring") -> None:
        self.faces += other.faces
        self.low, self.high = min(self.low, other.low), max(self.high, other.high)
        self.narrowest, self.widest = min(self.narrowest, other.narrowest), max(self.widest, other.widest)


def coaxial_faces(faces: list[Face]) -> Iterator[tuple[Axis, list[Face]]]:
    """Each axis that a round face has, with its faces. Parallel axes share one direction, and follow each other."""
    for direction, parallel in _by_direction(face for face in faces if face.axis):
        centres, groups = np.empty((len(parallel), 3)), list[tuple[Axis, list[Face]]]()
        for face in parallel:
            assert face.axis
            axis = Axis.through(face.axis.point_at(float(face.axis.heights(face.samples).mean())), direction)
            known = np.flatnonzero(np.linalg.norm(centres[: len(groups)] - axis.origin, axis=1) < TOLERANCE)
            if len(known):
                groups[known[0]][1].append(face)
            else:
                centres[len(groups)] = axis.origin
                groups.append((axis, [face]))
        yield from groups


def _by_direction(faces: Iterable[Face]) -> list[tuple[np.ndarray, list[Face]]]:
    directions, groups = np.empty((0, 3)), list[list[Face]]()
    for face in faces:
        assert face.axis
        known = np.flatnonzero(np.linalg.norm(np.cross(directions, face.axis.direction), axis=1) < PARALLEL)
        if len(known):
            groups[known[0]].append(face)
        else:
            directions = np.vstack([directions, face.axis.direction])
            groups.append([face])
    return list(zip(directions, groups, strict=True))


class AxislessFaces:
    """Curved faces such as tori, spheres and splines, which may still be round about a hole's axis."""

    def __init__(self, faces: list[Face]) -> None:
        self._faces = [face for face in faces if face.is_curved and not face.axis]
        self._samples = np.array([face.samples[0] for face in self._faces]).reshape(-1, 3)
        self._normals = np.array([face.normals[0] for face in self._faces]).reshape(-1, 3)

    def round_about(self, axis: Axis) -> list[Face]:
        likely = np.flatnonzero(meet_axis(self._samples, self._normals, axis))
        return [self._faces[index] for index in likely if self._faces[index].is_round_about(axis)]


def hollow_rings(faces: list[Face], axis: Axis) -> list[Ring]:
    """The rings of the faces that look at the axis, from the lowest up."""
    rings: list[Ring] = []
    pieces = [Ring.of(face, axis) for face in faces if face.leaning(axis).max() < 0]
    for piece in sorted(pieces, key=lambda ring: ring.low):
        if whole := next((ring for ring in rings if _is_one_surface(ring, piece)), None):
            whole.absorb(piece)
        else:
            rings.append(piece)
    return rings


def _is_one_surface(ring: Ring, piece: Ring) -> bool:
    if ring.is_wall != piece.is_wall or not ring.meets(piece):
        return False
    return ring.is_wall or ring.overlap(piece) > TOLERANCE
