"""What `holes/scene.js` draws: each hole as the outline of what is cut away, in the colour of its side."""

import math
from itertools import cycle
from typing import Any

from designs.imports.holes.operations import GroupPlan
from designs.imports.holes.planning import HolePreview
from designs.pages.common.figure import plain
from solver.holes.features import End, Hole
from solver.holes.sides import side_order

# After Okabe and Ito, whose colours the colour-blind can tell apart.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6a3d9a", "#8c6d31")


def side_colours(preview: HolePreview) -> dict[str, str]:
    """Of every side that a choice can bring into use, so that no choice changes a colour."""
    groups = [plan.group for plan in preview.groups]
    near = {hole.side for group in groups for hole in group.holes}
    far = {end.side for group in groups for hole in group.holes if (end := hole.far_end) and end.reachable}
    return dict(zip([*sorted(near, key=side_order), *sorted(far - near, key=side_order)], cycle(_COLOURS)))


def scene(preview: HolePreview, colours: dict[str, str]) -> dict[str, Any]:
    is_table = preview.found is not None and preview.found.source == "table"
    heights = _heights_of_views(preview) if is_table else {}
    holes = [
        {
            "group": number,
            "label": plain(hole.id),
            "text": plain(f"{hole.id} on {preview.choices.sides.get(hole.side, hole.side)}: {hole.size}"),
            "colour": colours[hole.side],
            "isCut": bool(plan.machining.cuts),
            "mouth": [*hole.mouth[:2], hole.mouth[2] + heights.get(hole.side, 0)],
            "direction": hole.direction,
            "outline": _outline(hole, _depth(hole, plan)),
        }
        for number, plan in enumerate(preview.groups)
        for hole in plan.holes
    ]
    return {"holes": holes, "datum": preview.choices.datum}


def _depth(hole: Hole, plan: GroupPlan) -> float:
    return plan.choice.depth or hole.depth or max((cut.depth for cut in plan.machining.cuts), default=hole.diameter)


def _outline(hole: Hole, depth: float) -> list[tuple[float, float]]:
    """Radius and depth, from the mouth in."""
    far = [(radius, depth - below) for radius, below in _from_end(hole.far_end, hole)] if hole.far_end else []
    return [*_from_end(hole, hole), *(reversed(far) if far else [(hole.diameter / 2, depth)])]


def _from_end(end: End, hole: Hole) -> list[tuple[float, float]]:
    points, top = [], 0.0
    inner = [step.diameter / 2 for step in end.steps[1:]] + [hole.diameter / 2]
    for step, below in zip(end.steps, inner, strict=False):
        radius = step.diameter / 2
        if step.angle:
            top = max(top, step.depth - (radius - below) / math.tan(math.radians(step.angle / 2)))
        points += [(radius, top), (below if step.angle else radius, step.depth)]
        top = step.depth
    return [*points, (hole.diameter / 2, top)]


def _heights_of_views(preview: HolePreview) -> dict[str, float]:
    """A table does not say how its views stand to each other, so they are drawn one below the other."""
    depths: dict[str, float] = {}
    for plan in preview.groups:
        side = plan.holes[0].side
        depths[side] = max(depths.get(side, 0), _depth(plan.holes[0], plan))
    gap = 3 * max(depths.values(), default=0)
    return {side: -gap * number for number, side in enumerate(depths)}
