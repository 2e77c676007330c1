"""The cuts that make a hole, in their order: as its shape asks, or by a route of the library."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from designs.common.errors import Invalid
from designs.imports.holes.choices import AS_FOUND, FIT, LEAVE_OUT, PRECAST, ROUTE, THREAD, GroupChoice
from designs.imports.holes.tools import Tool, Toolbox
from designs.models import Route
from solver.holes.features import Hole, Step, Thread, short
from solver.holes.threads import THREADS, tap_drill

# Holes up to this size, in mm, or a tenth above the library's largest drill, are drilled from solid.
LARGEST_DRILL = 25
# How much wider one pass of a boring head or a counterbore makes a hole, in mm.
WIDENING_PER_PASS = 30
REAMING_ALLOWANCE = 0.2
# A blind thread stops this many pitches short of the hole's depth.
THREAD_RUNOUT = 3
USUAL_DEPTH_IN_DIAMETERS = 3


@dataclass(frozen=True)
class Cut:
    """`role` tells it from the hole's other cuts, so that it keeps its operation's code when its size changes."""

    role: str
    tool: Tool
    depth: float
    may_share_module: bool = False
    at_far_end: bool = False


@dataclass
class Machining:
    cuts: list[Cut] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    is_depth_assumed: bool = False


def machining_of(hole: Hole, choice: GroupChoice, toolbox: Toolbox, routes: dict[str, Route]) -> Machining:
    """Raises `Invalid` for a choice that does not fit the hole or the library."""
    if choice.cut not in (known := [AS_FOUND, LEAVE_OUT, PRECAST, *proposed_cuts(hole)]) and (
        not choice.cut.startswith(ROUTE) or choice.cut.removeprefix(ROUTE) not in routes
    ):
        raise Invalid.at("", f"“{choice.cut}” is not one of: {', '.join(known)}, or {ROUTE} and a route of the library")
    machining = Machining()
    if choice.cut == LEAVE_OUT:
        return machining
    depth = choice.depth or hole.depth or _assumed_depth(hole, toolbox, machining)
    if choice.cut.startswith(ROUTE):
        _by_route(hole, depth, routes[choice.cut.removeprefix(ROUTE)], machining)
    else:
        _by_shape(hole, depth, choice.cut, toolbox, machining)
    if not hole.reachable:
        machining.notes.append("The part is in the way of a straight tool.")
    return machining


def proposed_cuts(hole: Hole) -> list[str]:
    return [(THREAD if name in THREADS else FIT) + name for name in hole.proposals]


def is_too_wide_to_drill(hole: Hole, toolbox: Toolbox) -> bool:
    return toolbox.has("bore") and hole.diameter > max(LARGEST_DRILL, 1.1 * max(toolbox.sizes("drill"), default=0))


def route_fits(route: Route, hole: Hole) -> bool:
    """Whether a tool of the route that goes the hole's whole depth has about its diameter."""
    steps = [step for step in route.steps.all() if step.fixed_depth is None]
    return any(abs((step.type.diameter or 0) - hole.diameter) <= 0.03 * hole.diameter for step in steps)


def _assumed_depth(hole: Hole, toolbox: Toolbox, machining: Machining) -> float:
    usual = toolbox.tool("drill", hole.diameter).usual_depth or USUAL_DEPTH_IN_DIAMETERS * hole.diameter
    known = [(hole.thread and hole.thread.depth) or 0, *(step.depth for step in hole.steps)]
    depth = round(max(usual, max(known) + hole.diameter), 1)
    machining.notes.append(f"The table gives no depth, so {short(depth)} mm is assumed. Give the true depth.")
    machining.is_depth_assumed = True
    return depth


def _by_route(hole: Hole, depth: float, route: Route, machining: Machining) -> None:
    steps = list(route.steps.all())
    # The route's deepest tool stops where the hole does.
    feature_depth = depth if hole.through else max(0, depth - max((step.extra_depth or 0 for step in steps), default=0))
    roles: list[str] = []
    for step in steps:
        process = step.type.process.casefold()
        roles.append(process)
        cut_depth = feature_depth + (step.extra_depth or 0) if step.fixed_depth is None else step.fixed_depth
        role = _role(process, roles.count(process))
        machining.cuts.append(Cut(role, Tool.of(step.type), cut_depth, step.may_share_module))
    if not route_fits(route, hole):
        machining.notes.append(f"No tool of this route has the hole's diameter of {short(hole.diameter)} mm.")
    widest = max((step.type.diameter or 0 for step in steps), default=0)
    missed = [step for step in hole.steps if step.diameter > 1.03 * widest]
    missed += hole.far_end.steps if hole.far_end else ()
    machining.notes += [f"This route does not cut the {step}." for step in missed]


def _by_shape(hole: Hole, depth: float, cut: str, toolbox: Toolbox, machining: Machining) -> None:
    thread = THREADS[cut.removeprefix(THREAD)] if cut.startswith(THREAD) else hole.thread
    is_reamed = cut.startswith(FIT) or bool(hole.fit)
    core = _tap_drill(thread, toolbox) if thread and not hole.thread else hole.diameter
    cuts = machining.cuts
    if cut == PRECAST:
        cuts.append(Cut("bore", toolbox.tool("bore" if toolbox.has("bore") else "counterbore", core), depth))
    elif is_too_wide_to_drill(hole, toolbox):
        pilot = max(toolbox.sizes("drill"), default=LARGEST_DRILL)
        cuts.append(Cut("drill", toolbox.tool("drill", pilot), depth))
        cuts += _passes("bore", pilot, core - REAMING_ALLOWANCE * is_reamed, depth, toolbox)
        machining.notes.append("It is wider than the library's drills, so it is drilled from solid and then bored.")
    else:
        cuts.append(Cut("drill", toolbox.tool("drill", round(core - REAMING_ALLOWANCE * is_reamed, 4)), depth))
    cuts += _steps(hole.steps, core, toolbox, at_far_end=False)
    if is_reamed:
        cuts.append(Cut("ream", toolbox.tool("ream", core), depth))
    if thread:
        full = depth if hole.through else max(depth - THREAD_RUNOUT * thread.pitch, depth / 2)
        cuts.append(Cut("tap", toolbox.tap(thread), thread.depth or full))
    if hole.far_end and hole.far_end.reachable:
        cuts += _steps(hole.far_end.steps, core, toolbox, at_far_end=True)
    elif hole.far_end:
        machining.notes += [f"The {step} at the far end is out of reach, and not cut." for step in hole.far_end.steps]


def _tap_drill(thread: Thread, toolbox: Toolbox) -> float:
    """A model may show the thread's minor diameter, which no drill has."""
    usual = tap_drill(thread)
    nearest = min(toolbox.sizes("drill"), key=lambda size: abs(size - usual), default=usual)
    return nearest if abs(nearest - usual) <= 0.06 * thread.pitch else usual


def _steps(steps: Sequence[Step], core: float, toolbox: Toolbox, *, at_far_end: bool) -> Iterator[Cut]:
    """From the innermost out. Each can be a step of the tool before it, unless that came from the other side."""
    hole, kinds = core, list[str]()
    for step in sorted(steps, key=lambda step: step.diameter):
        kinds.append(step.kind)
        if step.kind == "countersink":
            tools = [toolbox.countersink(step, min(hole, step.diameter))]
        else:
            tools = [cut.tool for cut in _passes("counterbore", hole, step.diameter, step.depth, toolbox)]
        for number, tool in enumerate(tools, 1):
            role = f"{'far ' * at_far_end}{_role(step.kind, kinds.count(step.kind))}" + "'" * (len(tools) - number)
            may_share = len(tools) == 1 and not (at_far_end and hole == core)
            yield Cut(role, tool, step.depth, may_share, at_far_end)
        hole = step.diameter


def _passes(process: str, start: float, end: float, depth: float, toolbox: Toolbox) -> list[Cut]:
    count = max(1, math.ceil((end - start) / WIDENING_PER_PASS))
    sizes = [start, *(round(start + (end - start) * number / count) for number in range(1, count)), round(end, 4)]
    return [
        Cut(_role(process, count - number), toolbox.tool(process, sizes[number + 1], min(sizes[number], end)), depth)
        for number in range(count)
    ]


def _role(process: str, number: int) -> str:
    return process if number == 1 else f"{process} {number}"
