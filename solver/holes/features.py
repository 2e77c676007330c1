"""What is known of a part's holes. Lengths are in mm, and points are in the model's own coordinates."""

from typing import Any, Literal, NoReturn

from pydantic import BaseModel, ConfigDict

from solver.faults import Fault, InvalidInput

Point = tuple[float, float, float]
Unit = Literal["mm", "inch"]

MM_PER_INCH = 25.4
MOST_HOLES = 2_000
DECIMALS = 4


class Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class Step(Frozen):
    """A widening towards one end. `depth` runs from that end's mouth to the step's floor."""

    kind: Literal["counterbore", "countersink"]
    diameter: float
    depth: float
    angle: float | None = None

    def __str__(self) -> str:
        size = f"× {self.angle:g}°" if self.angle else f"× {short(self.depth)}"
        return f"{self.kind} Ø{short(self.diameter)} {size}"


class End(Frozen):
    """An open end of a hole. `direction` points out of it, at the tool. `steps` run from the mouth inwards.

    Where the tool passes a hole in another wall first, `lead_in` is the way from that hole's mouth to this one.
    """

    side: str
    at: tuple[float, float]
    mouth: Point
    direction: Point
    steps: tuple[Step, ...] = ()
    reachable: bool = True
    lead_in: float = 0


class Thread(Frozen):
    name: str
    diameter: float
    pitch: float
    depth: float | None = None

    def __str__(self) -> str:
        return self.name + (f" × {short(self.depth)}" if self.depth else "")


class Hole(End):
    """`diameter` is the narrowest. `depth` runs from the mouth to the exit, or to where the drill's point begins.

    A table may leave `depth` and `through` unknown, and may state a `thread` or a `fit`. A model never does:
    `proposals` names what its diameter suggests.
    """

    id: str = ""
    diameter: float
    depth: float | None
    through: bool | None
    far_end: End | None = None
    thread: Thread | None = None
    fit: str = ""
    proposals: tuple[str, ...] = ()

    def from_far_end(self) -> "Hole":
        """The same hole, drilled from its other end."""
        assert self.far_end
        near = End(**{key: getattr(self, key) for key in End.model_fields})
        return self.model_copy(update=dict(self.far_end) | {"far_end": near})

    @property
    def size(self) -> str:
        """As a drawing would call it out."""
        words = [f"Ø{short(self.diameter)}", self.fit]
        words += [f"× {short(self.depth)}" if self.depth else "", "through" if self.through else ""]
        thread = str(self.thread or "")
        far = [f"{step} at the far end" for step in (self.far_end.steps if self.far_end else ())]
        return ", ".join(filter(None, [" ".join(filter(None, words)), thread, *map(str, self.steps), *far]))


class Mesh(Frozen):
    """The part's surface, for showing it."""

    points: list[Point]
    triangles: list[tuple[int, int, int]]


class PartHoles(Frozen):
    """`unit` is the one that the file is written in."""

    source: Literal["model", "table"]
    unit: Unit
    holes: list[Hole]
    notes: list[str]
    mesh: Mesh | None = None

    def to_json(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude={"mesh"})


def rounded(length: float) -> float:
    return round(float(length), DECIMALS) + 0.0


def short(length: float) -> str:
    return f"{round(length, 3) + 0.0:.10g}"


def listed(names: list[str], most: int = 12) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


def refuse(message: str) -> NoReturn:
    raise InvalidInput([Fault("file", message)]) from None
