"""A part's content from its holes and the user's choices."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import compress, pairwise
from typing import Any

import numpy as np

from designs.catalogue.libraries import cutting
from designs.catalogue.parts.content import Content
from designs.common.errors import Fault, Invalid
from designs.imports.holes.choices import Group, GroupChoice, HoleChoices
from designs.imports.holes.machining import Cut, Machining, machining_of
from designs.imports.holes.orientations import orientations_for
from designs.imports.holes.tools import Toolbox
from designs.models import OperationType, Route
from solver import limits
from solver.holes.features import End, Hole, Point, listed
from solver.holes.sides import AXES, place_on_side, side_order

# An operation's code, by its hole's id and its role.
Codes = dict[str, dict[str, str]]


@dataclass
class GroupPlan:
    """`holes` are the group's, from the end that was chosen."""

    group: Group
    choice: GroupChoice
    holes: Sequence[Hole]
    machining: Machining = field(default_factory=Machining)


@dataclass
class Generated:
    content: Content
    codes: Codes
    types: dict[str, OperationType]
    notes: list[str]


def plan_groups(
    groups: Sequence[Group], choices: HoleChoices, toolbox: Toolbox, routes: dict[str, Route], faults: list[Fault]
) -> list[GroupPlan]:
    plans = []
    for group in groups:
        choice = choices.groups.get(group.id, group.usual_choice)
        plan = GroupPlan(group, choice, group.holes)
        try:
            if choice.from_far_end and not group.can_turn:
                raise Invalid.at("", "cannot be reached from the far end")
            plan.holes = [hole.from_far_end() for hole in group.holes] if choice.from_far_end else group.holes
            # A far end counts as within reach only if it is so for every hole of the group.
            hardest = min(plan.holes, key=lambda hole: bool(hole.far_end and hole.far_end.reachable))
            plan.machining = machining_of(hardest, choice, toolbox, routes)
        except Invalid as error:
            faults += [Fault(fault.place or f"holes “{group.id}”", fault.message) for fault in error.faults]
        plans.append(plan)
    return plans


def generate(
    plans: Sequence[GroupPlan], choices: HoleChoices, is_model: bool, kept: Codes, free_codes: Iterator[str]
) -> Generated:
    """`kept` has the codes that operations had before."""
    operations, precedence, codes, types = [], [], Codes(), {}
    ends: dict[str, End] = {}
    for plan in plans:
        for hole in plan.holes:
            own = codes[hole.id] = {}
            for cut in plan.machining.cuts:
                code = own[cut.role] = kept.get(hole.id, {}).get(cut.role) or next(free_codes)
                end = hole.far_end if cut.at_far_end and hole.far_end else hole
                ends.setdefault(end.side, end)
                name = f"{hole.id}, {cut.tool.name}" + ", depth assumed" * plan.machining.is_depth_assumed
                operations.append({"id": code, "name": name[: limits.NAME_LENGTH]} | _operation(cut, end, choices))
                if cut.tool.type:
                    types[code] = cut.tool.type
            precedence += _in_order(plan.machining.cuts, own)
    precedence += _front_holes_first([hole for plan in plans for hole in plan.holes if codes[hole.id]], codes)
    directions: dict[str, Point | None] = {
        choices.sides.get(side, side): ends[side].direction if is_model or side in AXES else None
        for side in sorted(ends, key=side_order)
    }
    orientations, notes = orientations_for(directions)
    content = {"sides": list(directions), "orientations": orientations, "operations": operations}
    return Generated(content | {"precedence": precedence, "rules": []}, codes, types, notes + _derived_note(plans))


def _operation(cut: Cut, end: End, choices: HoleChoices) -> dict[str, Any]:
    supplies = cut.tool.supplies
    return {key: supplies[key] for key in cutting.TAKEN_AS_IS if supplies.get(key) is not None} | {
        "side": choices.sides.get(end.side, end.side),
        "at": list(place_on_side(end.mouth, end.direction, choices.datum)),
        "stroke": round(cutting.stroke_for(end.lead_in + cut.depth, supplies), 3),
        "feed": [supplies["feed_min"], supplies["feed_max"]],
    }


def _in_order(cuts: Sequence[Cut], codes: Mapping[str, str]) -> list[dict[str, Any]]:
    """The far end needs only the hole to be through, so it does not wait for the near end's steps."""
    near = [cut for cut in cuts if not cut.at_far_end]
    far = [cut for cut in cuts if cut.at_far_end]
    through = [cut for cut in near if cut.role in ("drill", "bore")][-1:]
    return [
        {"before": codes[before.role], "after": codes[after.role], "may_share_module": after.may_share_module}
        for before, after in (*pairwise(near), *pairwise(through + far))
    ]


def _front_holes_first(holes: Sequence[Hole], codes: Codes) -> Iterator[dict[str, Any]]:
    """A tool gets to a hole in an inner wall, or in a counterbore's floor, only through the finished hole in front."""
    places = np.array([hole.at for hole in holes])
    heights = np.array([np.dot(hole.mouth, hole.direction) for hole in holes])
    for front, height in zip(holes, heights, strict=True):
        radius = max([front.diameter, *(step.diameter for step in front.steps)]) / 2
        last = [code for role, code in codes[front.id].items() if not role.startswith("far ")][-1]
        is_behind = (np.linalg.norm(places - front.at, axis=1) < radius) & (heights < height - 0.01)
        for hole in compress(holes, is_behind):
            if hole.side == front.side:
                yield {"before": last, "after": next(iter(codes[hole.id].values()))}


def _derived_note(plans: Sequence[GroupPlan]) -> list[str]:
    names = dict.fromkeys(cut.tool.name for plan in plans for cut in plan.machining.cuts if not cut.tool.type)
    note = f"The library lacks these tools, so their data is derived from its nearest types: {listed(list(names))}."
    return [note] if names else []
