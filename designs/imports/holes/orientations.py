"""How a part can be clamped, given the directions of its sides: one side may be up, and all others horizontal."""

import math
from collections.abc import Mapping
from itertools import combinations
from typing import Any

import numpy as np

from solver import limits
from solver.holes.features import Point, listed
from solver.holes.sides import view_axes

# A unit can be shimmed to a wall's draft, so this much of a slope counts as horizontal.
LEVEL = math.sin(math.radians(3))
EXACT = math.sin(math.radians(0.05))


def orientations_for(directions: Mapping[str, Point | None]) -> tuple[list[dict[str, Any]], list[str]]:
    """Those that leave the fewest sides neither up nor horizontal, and notes on such sides.

    A table's named views have no known direction, and are taken to suit any orientation.
    """
    known = {side: np.array(direction) for side, direction in directions.items() if direction}

    def sloping(up: Any, vertical: str | None = None) -> list[str]:
        return [side for side, direction in known.items() if side != vertical and abs(direction @ up) > LEVEL]

    crossed = [np.cross(one, other) for one, other in combinations(known.values(), 2)]
    ups = [up / np.linalg.norm(up) for up in crossed if np.linalg.norm(up) > LEVEL]
    ups += [view_axes(direction)[1] for direction in known.values()]
    misfits: dict[str | None, list[str]] = {
        side: sloping(known[side], side) if side in known else [] for side in directions
    }
    misfits[None] = min(map(sloping, ups), key=len, default=[])
    fewest = min(map(len, misfits.values()))
    best = [side for side in misfits if len(misfits[side]) == fewest][-limits.ORIENTATIONS :]
    orientations = [
        {"id": f"{side[: limits.ID_LENGTH - 3]} up" if side else "all horizontal", "vertical": side} for side in best
    ]
    if not fewest:
        askew = [
            side for side in known if any(EXACT < abs(known[side] @ known[up]) < LEVEL for up in best if up in known)
        ]
        note = f"These sides are up to 3° off the horizontal, so their units must be tilted: {listed(askew)}."
        return orientations, [note] if askew else []
    cases = "; ".join(f"with {row['id']}: {listed(misfits[row['vertical']], 6)}" for row in orientations[:6])
    return orientations, [
        "However the part is clamped, some sides are neither up nor horizontal, but the search takes them as "
        f"horizontal. They need an inclined unit, an angle head or a second clamping ({cases})."
    ]
