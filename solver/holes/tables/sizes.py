"""The hole that a callout describes, and the unit that a table's callouts are written in."""

import math
from collections.abc import Iterable

from solver.formats.workbook.units import Unreadable
from solver.holes.features import MM_PER_INCH, End, Hole, Step, Thread, Unit, rounded, short
from solver.holes.tables.callouts import Callout, Clause
from solver.holes.threads import tap_drill

DEFAULT_SIDE = "Z+"
# No transfer machine drills a whole part with nothing wider than this, in mm.
_SMALLEST_IN_MM = 1.5


def unit_shown_by(callouts: Iterable[Callout]) -> Unit:
    """A thread tells the unit of its core. Without one, holes that are all tiny are in inches."""
    diameters = []
    for callout in callouts:
        bare = [clause.diameter.value for clause in callout.of_kind("diameter") if not clause.diameter.scale]
        if bare and (threads := callout.of_kind("thread")):
            return "inch" if min(bare) < threads[0].diameter.value / 5 else "mm"
        diameters += bare
    is_tiny = diameters and (max(diameters) <= _SMALLEST_IN_MM or sum(d < 1 for d in diameters) > len(diameters) / 2)
    return "inch" if is_tiny else "mm"


def hole_of(callout: Callout, at: tuple[float, float], side: str, scale: float, notes: dict[str, None]) -> Hole:
    """`scale` is the mm in the table's unit. Raises `Unreadable`."""
    threads, plain = callout.of_kind("thread"), callout.of_kind("diameter")
    if len(threads) > 1:
        raise Unreadable("has two threads; give each a row of its own")
    core = min(plain, key=lambda clause: clause.diameter.mm(scale)) if plain else threads[0]
    thread = _thread(threads[0], scale, notes) if threads else None
    diameter = tap_drill(core.thread) if core.thread else core.diameter.mm(scale)
    if thread and not thread.diameter / 2 < diameter < thread.diameter:
        raise Unreadable(f"Ø{short(diameter)} mm cannot be the core of {thread.name}; is the table's unit right?")
    depth = core.depth.mm(scale) if core.depth else None
    if thread and core.thread:
        depth = thread.depth and thread.depth + 3 * thread.pitch
        notes[f"{thread.name} has no core, so Ø{short(diameter)} is taken, three pitches deeper than the thread."] = (
            None
        )
    steps = [(clause, _step(clause, diameter, scale)) for clause in callout.clauses if clause not in (core, *threads)]
    steps.sort(key=lambda pair: -pair[1].diameter)
    near = End(side=side, at=at, mouth=(*at, 0), direction=(0, 0, 1), steps=tuple(s for c, s in steps if c.near))
    far = End(
        side="Z-" if side == DEFAULT_SIDE else f"{side} far",
        at=(-at[0] + 0.0, at[1]),
        mouth=(*at, 0),
        direction=(0, 0, -1),
        steps=tuple(step for clause, step in steps if clause.far),
    )
    through = True if core.through else False if depth else None
    if not all(clause.near for clause in (core, *threads)) or (far.steps and not near.steps and through is False):
        near, far = far, near
    if far.steps and through is False:
        raise Unreadable("is blind, but has a counterbore or countersink on its other side")
    return Hole(
        **dict(near),
        diameter=rounded(diameter),
        depth=depth and rounded(depth),
        through=through,
        far_end=far if through or far.steps else None,
        thread=thread,
        fit=core.fit,
    )


def _thread(clause: Clause, scale: float, notes: dict[str, None]) -> Thread:
    assert clause.thread
    depth = clause.depth.mm(scale) if clause.depth else None
    if clause.depth and depth and not clause.depth.scale and scale == 1 and depth < clause.thread.diameter / 4:
        notes[f"The depth {short(depth)} of {clause.thread.name} is too small for mm, and is taken as inches."] = None
        depth *= MM_PER_INCH
    return clause.thread.model_copy(update={"depth": depth and rounded(depth)})


def _step(clause: Clause, core: float, scale: float) -> Step:
    diameter = clause.diameter.mm(scale)
    if diameter <= core:
        raise Unreadable(f"the step Ø{short(diameter)} mm is no wider than the hole")
    if clause.kind == "countersink":
        if not clause.angle or not 0 < clause.angle < 180:
            raise Unreadable("a countersink needs an angle below 180°, as in ⌵ ⌀10 X 90°")
        depth = (diameter - core) / 2 / math.tan(math.radians(clause.angle / 2))
        return Step(kind="countersink", diameter=rounded(diameter), depth=rounded(depth), angle=clause.angle)
    if not clause.depth:
        raise Unreadable(f"the step Ø{short(diameter)} mm needs a depth, as in ⌴ ⌀11 ↧ 6")
    return Step(kind="counterbore", diameter=rounded(diameter), depth=rounded(clause.depth.mm(scale)))
