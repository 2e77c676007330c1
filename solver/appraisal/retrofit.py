"""How a design's equipment differs from what is installed: what to buy, what is left unused, and what then stands."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from solver.appraisal.wording import counted, listed
from solver.checker.report import CostItem, Unit
from solver.fields import Direction
from solver.problem import InstalledUnit

RETOOLING_IS_NOT_PRICED = "Retooling is counted, but not priced: the cost covers no tools, spindles or fixtures."
TOOLS_ARE_UNKNOWN = "The installed tools are not known, so retooling is neither counted nor priced."


@dataclass(frozen=True)
class Piece:
    """A unit, or a part of one. Only one that must be bought has a `cost`."""

    name: str
    direction: Direction
    positions: tuple[int, ...]
    cost: float = 0

    @property
    def place(self) -> str:
        return f"position{'s' if self.positions[1:] else ''} {listed(list(map(str, self.positions)), 32)}"

    def __str__(self) -> str:
        return f"{self.name}, at {self.place}"


class EquipmentChanges:
    """`items` are the checker's, for a problem with these `installed` units."""

    def __init__(self, installed: Sequence[InstalledUnit], items: Sequence[CostItem]) -> None:
        self.installed: dict[Unit, int] = dict(sorted(((u.position, u.direction), u.modules) for u in installed))
        self._vertical = [position for position, direction in self.installed if direction == "vertical"]
        self._items = {(position, item.direction): item for item in items for position in item.positions}
        self.to_buy = [piece for item in items if (piece := self._purchase(item))]
        self.unused = list(self._unused())

    def is_bought(self, unit: Unit, module: int) -> bool:
        """Whether this module of the design is new. One within the span of an installed vertical head is not."""
        item = self._items[unit]
        if item.reused and self._extension(item):
            return not self._vertical[0] <= unit[0] <= self._vertical[-1]
        return not item.reused or module > self.installed.get(unit, 1)

    def standing(self) -> tuple[InstalledUnit, ...]:
        """What the machine has afterwards. A unit that is not used is still there, unless another takes its place."""
        units = {unit: modules for unit, modules in self.installed.items() if not self._is_replaced(unit)}
        for unit, item in self._items.items():
            units[unit] = max(item.modules, units.get(unit, 0))
        return tuple(InstalledUnit(position=at, direction=way, modules=units[at, way]) for at, way in sorted(units))

    def _is_replaced(self, unit: Unit) -> bool:
        """A machine has one piece of vertical equipment, so a new one replaces the old wherever that stands."""
        rivals = (item for at, item in self._items.items() if at == unit or at[1] == unit[1] == "vertical")
        return any(not item.reused for item in rivals)

    def _extension(self, item: CostItem) -> int:
        """By how many positions the installed vertical head must grow to serve as this item."""
        if item.direction != "vertical":
            return 0
        both = [*self._vertical, *item.positions]
        return max(both) - min(both) - (self._vertical[-1] - self._vertical[0])

    def _purchase(self, item: CostItem) -> Piece | None:
        present = self.installed.get((item.positions[0], item.direction), 1)
        if not item.reused:
            name = _unit_name(item.direction, item.modules)
        elif extension := self._extension(item):
            name = f"extension of the vertical spindle head by {counted(extension, 'position')}"
        elif item.modules > present:
            name = f"{counted(item.modules - present, 'more module')} for the {item.direction} turret"
        else:
            return None
        return Piece(name, item.direction, item.positions, item.cost)

    def _unused(self) -> Iterator[Piece]:
        for unit, modules in self.installed.items():
            position, direction = unit
            name, item = _unit_name(direction, modules), self._items.get(unit)
            if self._is_replaced(unit):
                yield Piece(f"{name} (replaced)", direction, (position,))
            elif item is None:
                yield Piece(name, direction, (position,))
            elif item.modules < modules:
                yield Piece(
                    f"{modules - item.modules} of the {modules} modules of the {direction} turret",
                    direction,
                    (position,),
                )


def _unit_name(direction: Direction, modules: int) -> str:
    return f"{direction} turret with {modules} modules" if modules > 1 else f"{direction} spindle head"
