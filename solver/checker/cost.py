"""What must be bought for a design's equipment."""

from collections.abc import Sequence
from dataclasses import replace

from solver.checker.report import CostItem, Unit
from solver.problem import Costs, InstalledUnit


def cost_items(costs: Costs, modules: dict[Unit, int], installed: Sequence[InstalledUnit] = ()) -> list[CostItem]:
    items = []
    under_common_head = []
    for (position, direction), count in modules.items():
        if count > 1:
            name = f"{direction} turret with {count} modules"
            items.append(CostItem(name, direction, (position,), count, costs.turret + costs.turret_module * count))
        elif direction == "horizontal":
            items.append(CostItem("horizontal spindle head", direction, (position,), 1, costs.spindle_head))
        else:
            under_common_head.append(position)
    if under_common_head:
        price = costs.spindle_head + costs.vertical_span * (max(under_common_head) - min(under_common_head))
        items.append(CostItem("vertical spindle head", "vertical", tuple(under_common_head), 1, price))
    items = [_less_installed(costs, installed, item) for item in items]
    return sorted(items, key=lambda item: (item.direction != "vertical", item.positions))


def _less_installed(costs: Costs, units: Sequence[InstalledUnit], item: CostItem) -> CostItem:
    installed = {unit.position: unit.modules for unit in units if unit.direction == item.direction}
    if item.direction == "vertical" and item.modules == 1 and set(installed.values()) == {1}:
        both = [*installed, *item.positions]
        extension = costs.vertical_span * (max(both) - min(both) - (max(installed) - min(installed)))
        return replace(item, cost=extension, reused=True) if extension <= item.cost else item
    if item.direction == "vertical" and item.positions != tuple(installed):
        return item
    present = installed.get(item.positions[0], 0)
    if present >= item.modules:
        return replace(item, cost=0, reused=True)
    if present > 1:
        return replace(item, cost=costs.turret_module * (item.modules - present), reused=True)
    return item
