"""Sides, and places on them. Both follow from the model's axes alone, so that parts of a family agree."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solver.holes.features import rounded

Vector = NDArray[np.float64]

# Directions closer than this, in radians, are one: 0.02 mm over 100 mm.
PARALLEL = 2e-4
AXES = {"Z+": (0, 0, 1), "Z-": (0, 0, -1), "Y+": (0, 1, 0), "Y-": (0, -1, 0), "X+": (1, 0, 0), "X-": (-1, 0, 0)}


def side_name(direction: ArrayLike) -> str:
    """The axis from which the tool comes, or else its tilt from Z+ and its turn about Z from X+."""
    x, y, z = np.asarray(direction)
    for name, axis in AXES.items():
        if math.dist((x, y, z), axis) < PARALLEL:
            return name
    tilt = round(math.degrees(math.atan2(math.hypot(x, y), z)), 2)
    turn = round(math.degrees(math.atan2(y, x)), 2) % 360
    return f"tilt {tilt:g}° turn {turn:g}°"


def side_order(name: str) -> tuple[int, str]:
    return list(AXES).index(name) if name in AXES else len(AXES), name


def view_axes(direction: ArrayLike) -> tuple[Vector, Vector]:
    """Right and up, for a tool that comes from `direction`. Up is Z, or Y for a tool that comes along Z."""
    towards_tool = np.asarray(direction, dtype=float)
    is_along_z = math.hypot(*towards_tool[:2]) < PARALLEL
    right = np.cross((0, 1, 0) if is_along_z else (0, 0, 1), towards_tool)
    right /= np.linalg.norm(right)
    return right, np.cross(towards_tool, right)


def place_on_side(point: ArrayLike, direction: ArrayLike, datum: ArrayLike = (0, 0, 0)) -> tuple[float, float]:
    right, up = view_axes(direction)
    from_datum = np.subtract(point, datum)
    return rounded(float(from_datum @ right)), rounded(float(from_datum @ up))
