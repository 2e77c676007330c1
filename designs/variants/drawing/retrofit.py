"""How a plan marks a retrofit: in words beside each unit, and in the colour of each module."""

from designs.common.numbers import figure
from designs.variants.analysis.machine import Place
from designs.variants.analysis.retrofit import Retrofit
from designs.variants.drawing.equipment import TO_BUY, TO_RETOOL, Paint
from designs.variants.drawing.labels import Line
from solver import CostItem
from solver.checker.report import Unit

PAINTS = {"new": TO_BUY, "retool": TO_RETOOL}


class RetrofitMarks:
    def __init__(self, retrofit: Retrofit, tells_cost: bool) -> None:
        self.equipment, self.tells_cost = retrofit.equipment, tells_cost
        self.states = {module.place: module.state for module in retrofit.modules}

    def paint(self, place: Place) -> Paint | None:
        return PAINTS.get(self.states[place])

    def idle_units(self) -> dict[Unit, int]:
        """Those that stay on the machine, and that no part uses."""
        used = {place.unit for place in self.states}
        standing = {(unit.position, unit.direction): unit.modules for unit in self.equipment.standing()}
        return {unit: modules for unit, modules in standing.items() if unit not in used}

    def lines(self, item: CostItem) -> list[Line]:
        units = [(position, item.direction) for position in item.positions]
        states = [state for place, state in self.states.items() if place.unit in units]
        lines = []
        if "new" in states:
            addition = f"{states.count('new')} to buy" if item.modules > 1 else "To extend"
            words = addition if item.reused else "To buy"
            lines.append(Line(words + f": {figure(item.cost)}" * self.tells_cost, TO_BUY.dark, bold=True))
        if "retool" in states:
            lines.append(
                Line(f"{states.count('retool')} to retool" if states[1:] else "To retool", TO_RETOOL.dark, bold=True)
            )
        if item.reused and (spare := self.equipment.installed.get(units[0], 0) - item.modules) > 0:
            lines.append(Line(f"{spare} unused"))
        return lines or [Line("Installed")]
