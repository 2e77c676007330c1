"""A model's faces as plain arrays, and the axis about which a face is round."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solver.holes.features import Mesh
from solver.holes.sides import AXES, PARALLEL, Vector, view_axes

# Lengths closer than this, in mm, are equal.
TOLERANCE = 0.01
# How far a normal may lean out of the plane through the axis, in radians. Splines only come close to a cylinder.
_NORMAL_TOLERANCE = 0.02
_MOST_TRIANGLES_SHOWN = 80_000


@dataclass(frozen=True, eq=False)
class Axis:
    """`origin` is the axis' nearest point to the model's origin, and heights count from there."""

    origin: Vector
    direction: Vector

    @classmethod
    def through(cls, point: Vector, direction: Vector) -> "Axis":
        direction = direction / np.linalg.norm(direction)
        upwards = next(part for part in direction[::-1] if abs(part) > PARALLEL)
        direction = direction * np.sign(upwards)
        for exact in AXES.values():
            if np.linalg.norm(direction - exact) < PARALLEL:
                direction = np.array(exact, dtype=float)
        return cls(point - (point @ direction) * direction, direction)

    @cached_property
    def across(self) -> Vector:
        """Two unit vectors at right angles to the axis, as columns."""
        return np.array(view_axes(self.direction)).T

    def point_at(self, height: float) -> Vector:
        return self.origin + height * self.direction

    def heights(self, points: Vector) -> Vector:
        return points @ self.direction

    def offsets(self, points: Vector) -> Vector:
        return (points - self.origin) @ self.across

    def radii(self, points: Vector) -> Vector:
        return np.linalg.norm(self.offsets(points), axis=-1)


@dataclass(eq=False)
class Face:
    """`triangles` index `points`, and run anticlockwise seen from outside the material.

    A curved face has `samples` with their exact outward `normals`. One that the file calls round has its `axis`.
    """

    points: Vector
    triangles: NDArray[np.int64]
    samples: Vector
    normals: Vector
    axis: Axis | None = None

    @property
    def is_curved(self) -> bool:
        return len(self.samples) > 0 and float(np.ptp(self.normals, axis=0).max()) > _NORMAL_TOLERANCE

    def is_round_about(self, axis: Axis) -> bool:
        return bool(meet_axis(self.samples, self.normals, axis).all())

    def leaning(self, axis: Axis) -> Vector:
        """For each sample: -1 where it looks straight at the axis, as a hole's wall does, and 1 on a boss."""
        offsets = axis.offsets(self.samples)
        radii = np.maximum(np.linalg.norm(offsets, axis=1), 1e-9)
        return (offsets * (self.normals @ axis.across)).sum(axis=1) / radii


def meet_axis(points: Vector, normals: Vector, axis: Axis) -> NDArray[np.bool_]:
    """Every normal of a surface of revolution lies in a plane with its axis."""
    offsets, across = axis.offsets(points), normals @ axis.across
    moments = np.abs(offsets[:, 0] * across[:, 1] - offsets[:, 1] * across[:, 0])
    return moments <= (_NORMAL_TOLERANCE * np.linalg.norm(offsets, axis=1) + TOLERANCE) * np.linalg.norm(across, axis=1)


def fitted_axis(face: Face) -> Axis | None:
    """The axis of a spline that is in truth a cylinder or a cone, whose normals all make one angle with the axis."""
    if len(face.samples) < 6:
        return None
    direction = np.linalg.svd(face.normals - face.normals.mean(axis=0))[2][-1]
    slopes = face.normals @ direction
    if np.ptp(slopes) > _NORMAL_TOLERANCE:
        return None
    centre = face.samples.mean(axis=0)
    guess = Axis.through(centre, direction)
    offsets, across = guess.offsets(face.samples), face.normals @ guess.across
    sideways = np.column_stack([across[:, 1], -across[:, 0]])
    shift = np.linalg.lstsq(sideways, (sideways * offsets).sum(axis=1))[0]
    axis = Axis.through(centre + guess.across @ shift, direction)
    return axis if face.is_round_about(axis) else None


def angle_covered(faces: list[Face], axis: Axis) -> float:
    """How much of the way round the axis these faces go, in degrees."""
    arcs = []
    for face in faces:
        offsets = axis.offsets(face.points)
        off_axis = (np.linalg.norm(offsets, axis=1) > TOLERANCE)[face.triangles]
        angles = np.degrees(np.arctan2(offsets[:, 1], offsets[:, 0]))[face.triangles]
        first = np.take_along_axis(angles, off_axis.argmax(axis=1)[:, None], axis=1)
        turns = np.where(off_axis, (angles - first + 180) % 360 - 180, 0)
        start = (first[:, 0] + turns.min(axis=1)) % 360
        arcs.append(np.column_stack([start, start + np.ptp(turns, axis=1)]))
    spans = np.concatenate(arcs)
    spans = np.concatenate([spans, spans - 360]).clip(0, 360)
    spans = spans[spans[:, 0].argsort()]
    reached = np.maximum.accumulate(np.concatenate([[0], spans[:-1, 1]]))
    return float(np.maximum(spans[:, 1] - np.maximum(spans[:, 0], reached), 0).sum())


def display_mesh(faces: list[Face]) -> Mesh:
    """Points are snapped to a grid, which is made coarser until a browser can draw the triangles that are left."""
    corners = np.concatenate([face.points[face.triangles] for face in faces]).reshape(-1, 3)
    spacing = TOLERANCE
    while True:
        points, numbers = np.unique(np.round(corners / spacing), axis=0, return_inverse=True)
        triangles = numbers.reshape(-1, 3)
        triangles = triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)]
        if len(triangles) <= _MOST_TRIANGLES_SHOWN:
            return Mesh(points=(points * spacing).round(2).tolist(), triangles=triangles.tolist())
        spacing = max(2 * spacing, float(np.ptp(corners, axis=0).max()) / 1000)
