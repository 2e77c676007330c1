"""What a user decides about a part's holes, and the groups of like holes for which they decide it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from solver.fields import Coordinate, Flag, Id, Name, Number, Record, off
from solver.holes.features import Hole
from solver.holes.sides import side_order

AS_FOUND, PRECAST, LEAVE_OUT = "as found", "precast", "leave out"
THREAD, FIT, ROUTE = "thread:", "fit:", "route:"
DEEPEST = 10_000


class GroupChoice(Record):
    cut: Name = Field(
        default=AS_FOUND,
        description="`as found`, `leave out`, `precast` (only finished), `thread:M8`, `fit:H7` or `route:NAME`.",
    )
    from_far_end: Flag = off(False)
    depth: Annotated[Number, Field(gt=0, le=DEEPEST)] | None = off(None)


class HoleChoices(Record):
    """What is left out stays as at the part's last import, or else as found."""

    groups: dict[str, GroupChoice] = Field(default_factory=dict, description="By the group's id.")
    sides: dict[str, Id] = Field(
        default_factory=dict, description="A side's new name, by the one that it was found by."
    )
    datum: tuple[Coordinate, Coordinate, Coordinate] = Field(default=(0, 0, 0), description="In the model, in mm.")
    material: Name = Field(default="", description="Whose types of the library to use.")
    unit: Literal["mm", "inch", ""] = Field(default="", description="Of a hole table's numbers that name none.")

    def over(self, earlier: "HoleChoices") -> "HoleChoices":
        given = {key: getattr(self, key) for key in self.model_fields_set}
        return earlier.replace(**given | {"groups": earlier.groups | self.groups, "sides": earlier.sides | self.sides})

    def without_the_usual(self, groups: Sequence["Group"]) -> "HoleChoices":
        usual = {group.id: group.usual_choice for group in groups}
        return self.replace(
            groups={name: choice for name, choice in self.groups.items() if choice != usual.get(name)},
            sides={side: name for side, name in self.sides.items() if name != side},
        )


@dataclass(frozen=True)
class Group:
    """Holes of one size on one side."""

    id: str
    holes: Sequence[Hole]

    @property
    def hole(self) -> Hole:
        return self.holes[0]

    @property
    def usual_choice(self) -> GroupChoice:
        return GroupChoice(cut=AS_FOUND if self.hole.reachable else LEAVE_OUT)

    @property
    def can_turn(self) -> bool:
        return all(hole.far_end and hole.far_end.reachable for hole in self.holes)


def group_id(hole: Hole) -> str:
    return f"{hole.side}: {hole.size}" + ("" if hole.reachable else ", out of reach")


def groups_of(holes: Sequence[Hole]) -> list[Group]:
    members = defaultdict(list)
    for hole in sorted(holes, key=lambda hole: (side_order(hole.side), round(hole.diameter, 2))):
        members[group_id(hole)].append(hole)
    return [Group(name, alike) for name, alike in members.items()]
