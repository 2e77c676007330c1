"""What a design's equipment costs."""

from solver.checker.report import CostItem, Unit
from solver.problem import Costs


def cost_items(costs: Costs, modules: dict[Unit, int]) -> list[CostItem]:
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
    return sorted(items, key=lambda item: (item.direction != "vertical", item.positions))
