"""The MIP's output rule. It allows a little more than the budget, so CBC's tolerances never lose a valid design."""

from collections import defaultdict

import pulp

from solver.search.kernels.arrays import POSITION_SHIFT, UNIT_SHIFT
from solver.search.mip.model import ALLOWANCE, Mip, Term
from solver.search.model.requirements import HeadWork, scaled
from solver.search.model.turns import batch_of_turns


def add_output(mip: Mip) -> Term:
    """Gives the cutting time as a share of the budget."""
    tasks, turns = mip.instance.tasks, mip.instance.turns
    slowest = max(turns.loading, mip.instance.turret_size * (mip.instance.longest_stroke_time + tasks.turret_index))
    if slowest * turns.weight.sum() == 0:
        return 0
    # Times are counted in average turns, so that the numbers are near 1 whatever the problem's scale.
    scale = min(slowest, turns.cutting_budget / turns.weight.sum()) or slowest
    loaded = sorted(set(turns.standing.ravel().tolist()) - {-1})
    busy = {part: _position_times(mip, part, scale) for part in loaded}
    shares = []
    shortest = [_shortest_cut(mip, mip.head_work_left(work), scale) for work in mip.requirements.head_work]
    weights = (turns.weight / turns.weight.sum()).tolist()
    for batch, standing, weight in zip(batch_of_turns(turns), turns.standing.tolist(), weights, strict=True):
        duration = mip.variable()
        mip.at_most(shortest[batch], duration)
        shares.append(weight * duration)
        for position, part in enumerate(standing):
            if position in busy.get(part, ()):
                mip.at_most(busy[part][position], duration)
    budget = min(turns.cutting_budget / turns.weight.sum(), slowest) / scale
    mip.at_most(pulp.lpSum(shares), float(budget) + ALLOWANCE)
    return pulp.lpSum(shares)


def _shortest_cut(mip: Mip, head_work: list[HeadWork], scale: float) -> Term:
    """What the loading and the rigid head make every turn of a batch take."""
    advance, times = mip.instance.tasks.advance / scale, [mip.instance.turns.loading / scale]
    for work in head_work:
        for slow in (other for other in head_work if other is work or other.pace > work.pace):
            conditions = [mip.under_rigid_head(work), mip.under_rigid_head(slow)]
            times.append(mip.when(conditions, work.stroke * slow.pace / scale + advance))
        for part in dict.fromkeys(other.part for other in head_work):
            minutes = scaled(mip.requirements.draws[part], work.stroke / scale)
            for position in range(mip.instance.positions) if minutes else ():
                cutting = mip.sum_in(minutes, position << POSITION_SHIFT)
                times.append(mip.when([mip.under_rigid_head(work)], cutting + advance))
    return _longest(mip, times)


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
    for task, loads in mip.requirements.slow_loads[part]:
        for place, chosen in mip.at[task].items():
            least_times[place].append(mip.when([chosen], (mip.sum_in(loads, place) + tasks.advance) * (1 / scale)))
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
        if expression.constant + sum(weight for weight in expression.values() if weight > 0) > floor:
            mip.at_most(expression, longest)
    return longest
