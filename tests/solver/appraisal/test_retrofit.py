"""What to buy, what is left unused and what then stands, against the checker's prices."""

from random import Random

import pytest

from solver import Costs, InstalledUnit, Solution, parse_problem
from solver.appraisal.retrofit import EquipmentChanges
from solver.checker.cost import cost_items
from solver.summary import summarise
from tests.support.machines import machine, roomy_covers

COSTS = Costs(turret=5, turret_module=2, spindle_head=3, vertical_span=1)


def units(text):
    """Such as "1v1 2h3": position, direction and modules."""
    return {(int(at), {"v": "vertical", "h": "horizontal"}[way]): int(modules) for at, way, modules in text.split()}


def changes(installed, wanted):
    had = [InstalledUnit(position=at, direction=way, modules=count) for (at, way), count in installed.items()]
    return EquipmentChanges(had, cost_items(COSTS, dict(sorted(wanted.items())), had))


def standing(found):
    return {(unit.position, unit.direction): unit.modules for unit in found.standing()}


@pytest.mark.parametrize(
    ("installed", "wanted", "to_buy", "unused", "after"),
    [
        ("1h3", "1h1", [], ["2 of the 3 modules of the horizontal turret"], "1h3"),
        ("1h2", "1h4", ["2 more modules for the horizontal turret"], [], "1h4"),
        ("1h1", "1h2", ["horizontal turret with 2 modules"], ["horizontal spindle head (replaced)"], "1h2"),
        (
            "1h1 2v2",
            "2h1",
            ["horizontal spindle head"],
            ["horizontal spindle head", "vertical turret with 2 modules"],
            "1h1 2h1 2v2",
        ),
        ("1v1 3v1", "2v1 3v1", [], ["vertical spindle head"], "1v1 2v1 3v1"),
        ("1v1", "1v1 3v1", ["extension of the vertical spindle head by 2 positions"], [], "1v1 3v1"),
        ("1v1", "9v1", ["vertical spindle head"], ["vertical spindle head (replaced)"], "9v1"),
        ("1v3", "2v2", ["vertical turret with 2 modules"], ["vertical turret with 3 modules (replaced)"], "2v2"),
    ],
)
def test_each_kind_of_change(installed, wanted, to_buy, unused, after):
    found = changes(units(installed), units(wanted))
    assert ([piece.name for piece in found.to_buy], [piece.name for piece in found.unused]) == (to_buy, unused)
    assert standing(found) == units(after)


def random_units(random):
    horizontal = {(at, "horizontal"): random.randint(1, 3) for at in random.sample(range(1, 7), random.randint(1, 4))}
    if random.random() < 0.4:
        return horizontal | {(random.randint(1, 2), "vertical"): random.randint(2, 3)}
    return horizontal | {(at, "vertical"): 1 for at in random.sample(range(1, 7), random.randint(0, 3))}


def test_the_purchases_add_up_and_nothing_is_bought_twice():
    for seed in range(500):
        random = Random(seed)
        installed, wanted = random_units(random), random_units(random)
        found = changes(installed, wanted)
        had = [InstalledUnit(position=at, direction=way, modules=count) for (at, way), count in installed.items()]
        cost = sum(item.cost for item in cost_items(COSTS, dict(sorted(wanted.items())), had))
        assert sum(piece.cost for piece in found.to_buy) == cost, seed
        bought = any(found.is_bought(unit, module) for unit in wanted for module in range(1, wanted[unit] + 1))
        assert bought == (cost > 0), seed
        assert changes(standing(found), wanted).to_buy == [], seed
        vertical = [count for (_, way), count in standing(found).items() if way == "vertical"]
        assert len(vertical) <= 1 or set(vertical) == {1}, seed


def test_the_terminal_tells_a_retrofit():
    installed = [{"position": at, "direction": way, "modules": n} for (at, way), n in units("1v1 2h2 3h1").items()]
    problem = parse_problem(roomy_covers() | {"installed": installed})
    text = "\n".join(summarise(problem, Solution.of(machine(14), 2, 0)))
    assert "the cost is new spending" in text
    assert "to buy: 1 more module for the horizontal turret, at position 2, cost 2" in text
    assert "left unused: horizontal spindle head, at position 3" in text
