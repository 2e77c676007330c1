"""The MIP's output rule. It allows a little more than the budget, so CBC's tolerances never lose a valid design."""

from collections import defaultdict

import pulp

from solver.search.kernels.arrays import UNIT_SHIFT
from solver.search.mip.model import Mip, Term

# CBC goes wrong when a design lies just at the limit, and people set limits at or next to a design's time.
_ALLOWANCE = 1.37e-4


def add_output(mip: Mip) -> Term:
    """Gives the cutting time as a share of the budget."""
    tasks, turns = mip.instance.tasks, mip.instance.turns
    slowest = mip.instance.turret_size * (tasks.stroke.max() * tasks.pace.max() + tasks.advance + tasks.turret_index)
    if slowest * turns.weight.sum() == 0:
        return 0
    # Times are counted in average turns, so that the numbers are near 1 whatever the problem's scale.
    scale = min(slowest, turns.cutting_budget / turns.weight.sum()) or slowest
    loaded = sorted(set(turns.standing.ravel().tolist()) - {-1})
    busy = {part: _position_times(mip, part, scale) for part in loaded}
    shares = []
    for standing, weight in zip(turns.standing.tolist(), (turns.weight / turns.weight.sum()).tolist(), strict=True):
        duration = mip.variable()
        shares.append(weight * duration)
        for position, part in enumerate(standing):
            if position in busy.get(part, ()):
                mip.at_most(busy[part][position], duration)
    budget = min(turns.cutting_budget / turns.weight.sum(), slowest) / scale
    mip.at_most(pulp.lpSum(shares), float(budget) + _ALLOWANCE)
    return pulp.lpSum(shares)


def _position_times(mip: Mip, part: int, scale: float) -> dict[int, Term]:
    tasks = mip.instance.tasks
    least_times: dict[int, list[Term]] = defaultdict(list)
    users: dict[int, list[Term]] = defaultdict(list)
    for task in mip.instance.tasks_of(part):
        for place, chosen in mip.at[task].items():
            least_times[place].append(float(tasks.stroke[task] * tasks.pace[task] + tasks.advance) / scale * chosen)
        for unit, there in mip.within(task, UNIT_SHIFT).items():
            users[unit].append(there)
    for long, slow, minutes in mip.requirements.slow_pairs[part]:
        for place in sorted(mip.at[long].keys() & mip.at[slow].keys()):
            least_times[place].append(minutes / scale * (mip.at[long][place] + mip.at[slow][place] - 1))
    unit_times: dict[int, list[Term]] = defaultdict(list)
    for unit, tasks_there in users.items():
        places = range(unit << UNIT_SHIFT, (unit << UNIT_SHIFT) + mip.instance.turret_size)
        time = pulp.lpSum(_longest(mip, least_times[place]) for place in places)
        unit_times[unit >> 1].append(time + tasks.turret_index / scale * _indexings(mip, places, tasks_there))
    return {position: _longest(mip, times) for position, times in unit_times.items()}


def _indexings(mip: Mip, places: range, users: list[Term]) -> Term:
    """The turret's modules if the part uses the unit, and otherwise nothing."""
    later = [mip.exists[place] for place in places[1:] if place in mip.exists]
    if not later or not mip.instance.tasks.turret_index:
        return 0
    unused = 1 - _longest(mip, users)
    return _longest(mip, [later[0] + pulp.lpSum(later) - (len(later) + 1) * unused])


def _longest(mip: Mip, terms: list[Term]) -> Term:
    """At least each of the terms, and at least zero. A constant if they all are."""
    expressions = [pulp.lpSum([term]) for term in terms]
    floor = max([0, *(expression.constant for expression in expressions if not len(expression))])
    varying = [expression for expression in expressions if len(expression)]
    if not varying:
        return floor
    longest = mip.variable()
    longest.lowBound = floor
    for expression in varying:
        if expression.constant + sum(expression.values()) > floor or expression.constant < 0:
            mip.at_most(expression, longest)
    return longest
