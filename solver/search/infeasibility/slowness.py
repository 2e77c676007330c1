"""Which operations are too slow for the output, as far as their own figures tell."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence

from solver.appraisal.pace import quantities
from solver.problem import Operation, Problem
from solver.search.model.floors import own_times, rules_out_output
from solver.search.model.turns import idle_time
from solver.solution import Reason

_MOST_WEIGHED_SINGLY = 12
_OUTLYING_TIME, _OUTLYING_FEED = 1.5, 2


class Slowness:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        turns = sum(batch.repeats * len(batch.sequence) + problem.machine.positions - 1 for batch in problem.batches)
        self.allowed = (problem.available_time - idle_time(problem)) / max(1, turns)
        """The minutes for which a turn may cut, on average."""
        made = sum(map(quantities, problem.batches), Counter[str]())
        self.made = {step.id: made[part.id] for part in problem.parts for step in part.operations}
        self._part_of = {step.id: part for part in problem.parts for step in part.operations}
        self.times = own_times(problem.replace(machine=problem.machine.replace(max_power=None)))
        """By operation, at its highest feed."""

    def above_average(self, times: dict[str, float]) -> list[Operation]:
        """Those that take longer than a turn may, the one that loses the most time first."""
        lost = {id_: self.made[id_] * (time - self.allowed) for id_, time in times.items()}
        return sorted((step for step in self.problem.operations if lost[step.id] > 0), key=lambda step: -lost[step.id])

    def too_slow(self, times: dict[str, float]) -> list[Operation]:
        """A few with which the output is proved out of reach at these times, and without which that proof fails."""

        def fits_without(operations: list[Operation]) -> bool:
            return not rules_out_output(self.problem, times | {step.id: 0 for step in operations})

        slow = self.above_average(times)
        needed = slow[: bisect_left(range(len(slow)), True, key=lambda count: fits_without(slow[:count]))]
        for operation in needed[::-1] if len(needed) <= _MOST_WEIGHED_SINGLY else ():
            if fits_without(rest := [step for step in needed if step is not operation]):
                needed = rest
        return needed

    def suspects(self) -> list[list[Operation]]:
        """Sets of operations that it may help to speed up, the likeliest first."""
        slow, operations = self.above_average(self.times), self.problem.operations
        longest = max(operations, key=lambda step: self.made[step.id] * self.times[step.id])
        lowest_feed = min(operations, key=lambda step: step.feed[1])
        proved = self.too_slow(self.times)
        likeliest = [proved] if proved else [[step] for step in slow[:2] or [longest]]
        sets = [*likeliest, [lowest_feed] * self.has_outlying_feed(lowest_feed), slow]
        if not proved:
            sets.sort(key=lambda each: not (len(each) == 1 and self.stands_out(each[0])))
        return [each for index, each in enumerate(sets) if each and each not in sets[:index]]

    def holding_back(self, conflict: Sequence[Reason]) -> list[Operation]:
        """The operations that must share a module, and whose highest feed is below a lowest one of the conflict."""
        problem, paths = self.problem, {demand.path for demand in conflict}
        sharing = [rule for index, rule in enumerate(problem.rules) if ("rules", index) in paths]
        members = {id_ for rule in sharing if rule.kind in ("same_module", "same_spindle") for id_ in rule.operations}
        slow = []
        for number, part in enumerate(problem.parts):
            steps = [(index, step) for index, step in enumerate(part.operations) if step.id in members]
            lowest = [step.feed[0] for index, step in steps if ("parts", number, "operations", index, "feed") in paths]
            slow += [step for _, step in steps if step.feed[1] < max(lowest, default=0)]
        return slow

    def highest_lowest_feed(self, operation: Operation) -> float:
        """With this feed it could share a module with any other operation of its part."""
        return max(step.feed[0] for step in self._part_of[operation.id].operations)

    def stands_out(self, operation: Operation) -> bool:
        return self.has_outlying_time(operation) or self.has_outlying_feed(operation)

    def has_outlying_time(self, operation: Operation) -> bool:
        others = (self.times[step.id] for step in self._others_of_part(operation))
        return self.times[operation.id] > max(self.allowed, _OUTLYING_TIME * max(others, default=0))

    def has_outlying_feed(self, operation: Operation) -> bool:
        return _OUTLYING_FEED * operation.feed[1] < self.next_lowest_feed(operation)

    def next_lowest_feed(self, operation: Operation) -> float:
        """The lowest among the highest feeds of the part's other operations."""
        return min((step.feed[1] for step in self._others_of_part(operation)), default=0)

    def _others_of_part(self, operation: Operation) -> list[Operation]:
        return [step for step in self._part_of[operation.id].operations if step is not operation]
