"""Where the material is, found by casting rays along an axis through the part's triangles."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.holes.cad.faces import TOLERANCE, Axis, Face
from solver.holes.sides import Vector


def _ring(share: float, count: int) -> Vector:
    # The odd angle keeps rays off the edges of triangles, where they would be counted twice.
    angles = 0.1234 + share + np.arange(count) * 2 * np.pi / count
    return share * np.column_stack([np.cos(angles), np.sin(angles)])


# Places in a tool's cross-section, as shares of its radius. The outer ring clears the chords of a wall of that radius.
SECTION = np.concatenate([_ring(0.03, 1), _ring(0.35, 6), _ring(0.68, 12), _ring(0.94, 24)])


@dataclass(frozen=True)
class Crossings:
    """Where rays cross the surface. `signs` is 1 where a ray that rises leaves the material, and -1 where it enters."""

    ray_count: int
    rays: NDArray[np.int64]
    heights: Vector
    signs: Vector
    faces: NDArray[np.int64]

    def share_in_material(self, height: float) -> float:
        above = self.heights > height
        return float((np.bincount(self.rays[above], self.signs[above], self.ray_count) > 0).mean())

    def beyond(self, height: float, sense: int) -> NDArray[np.bool_]:
        """Which crossings lead into material, on the way up (1) or down (-1) from this height."""
        return (self.signs == -sense) & ((self.heights - height) * sense > -TOLERANCE)


class Material:
    def __init__(self, faces: list[Face]) -> None:
        self.faces = faces
        self._corners = np.concatenate([face.points[face.triangles] for face in faces])
        self._face_of = np.repeat(np.arange(len(faces)), [len(face.triangles) for face in faces])
        self._numbers = {face: number for number, face in enumerate(faces)}
        self._direction = np.zeros(3)

    def crossings(self, axis: Axis, offsets: Vector, without: Sequence[Face] = ()) -> Crossings:
        """Of rays parallel to the axis, at these offsets from it.

        Rays inside a wall go `without` its faces, since the triangles of a spline may cut far across its hollow.
        """
        self._look_along(axis)
        rays = offsets + axis.origin @ axis.across
        (left, bottom), (right, top) = rays.min(axis=0), rays.max(axis=0)
        near = np.flatnonzero((self._low[0] <= right) & (self._high[0] >= left))
        near = near[(self._low[1, near] <= top) & (self._high[1, near] >= bottom)]
        near = near[~np.isin(self._face_of[near], [self._numbers[face] for face in without])]
        corners = self._seen[near][None] - rays[:, None, None]
        following, last = np.roll(corners, -1, axis=2), np.roll(corners, -2, axis=2)
        weights = following[..., 0] * last[..., 1] - following[..., 1] * last[..., 0]
        areas = weights.sum(axis=2)
        ray, hit = np.nonzero((np.abs(areas) > 1e-9) & (weights * areas[..., None] >= 0).all(axis=2))
        heights = (weights[ray, hit] * axis.heights(self._corners[near[hit]])).sum(axis=1) / areas[ray, hit]
        return Crossings(len(rays), ray, heights, np.sign(areas[ray, hit]), self._face_of[near[hit]])

    def _look_along(self, axis: Axis) -> None:
        if not np.array_equal(axis.direction, self._direction):
            self._direction = axis.direction
            self._seen = self._corners @ axis.across
            self._low, self._high = self._seen.min(axis=1).T.copy(), self._seen.max(axis=1).T.copy()
