"""Say why there is no design, and what would give one."""

from random import Random

from solver.search.infeasibility import proposals
from solver.search.infeasibility.causes import Cause, Causes
from solver.search.infeasibility.conflict import ConflictSearch
from solver.search.infeasibility.deciding import is_impossible
from solver.search.infeasibility.demands import OUTPUT, demands_of
from solver.search.infeasibility.remedies import Remedies
from solver.search.infeasibility.slowness import Slowness
from solver.search.infeasibility.time_uses import time_uses
from solver.search.infeasibility.what_ifs import more_time
from solver.search.runtime.scheduler import Job
from solver.search.runtime.shared_state import SharedState
from solver.solution import REMEDY_KINDS, CompoundRemedy, Explanation, Reason, Remedy

_MOST_REASONS = 40
_MOST_SPED_UP = 12
_MOST_SPLIT = 4
_PROVED = "No machine exists, and that is proved."
_NOT_PROVED = "That does not prove that there is none: a longer search may find one."
_NOTHING_FOUND = "No design was found"


class Explainer:
    def __init__(self, shared: SharedState, seconds: float) -> None:
        self.shared, self.problem = shared, shared.instance.problem
        seconds_each = min(max(0.5, seconds / 25), 0.5 + len(shared.instance.operations) / 25)
        self._conflict, self._remedies = ConflictSearch(shared, seconds_each), Remedies(shared, seconds_each)
        self._slowness = Slowness(self.problem)
        self._causes = Causes(self._slowness)
        self._unfinished: set[Job] = set()

    def jobs(self, random: Random) -> list[Job]:
        def seeded() -> Random:
            return Random(random.random())

        problem, remedies, demands = self.problem, self._remedies, demands_of(self.problem)
        suspects = self._slowness.suspects()
        choices = [
            (proposals.higher_feeds(self._slowness, each) for each in suspects if len(each) <= _MOST_SPED_UP),
            (proposals.split_strokes(problem, each) for each in suspects[:1] if len(each) <= _MOST_SPLIT),
            [proposals.separate_batches(problem)],
            *([series] for series in proposals.larger_machines(problem)),
        ]
        jobs = [
            remedies.more_time(seeded()),
            remedies.one_demand_of([demand for demand in demands if self._only_restricts(demand)], seeded()),
            *(remedies.first_that_helps(each, seeded()) for each in choices),
            *(remedies.fewer_demands([demand], seeded()) for demand in demands if demand.path[0] == "machine"),
        ]
        self._unfinished.update(jobs)
        return [self._find_conflict(seeded()), *map(self._to_its_end, jobs)]

    def explanation(self) -> Explanation:
        remedies, is_proved = self._remedies, is_impossible(self.shared)
        demands = self._conflict.demands if is_proved else []
        if self._conflict.is_minimal:
            demands += self._causes.highest_feeds(demands)
        cause = self._cause(demands, is_proved)
        # Operations are no demands, since a conflict never drops one. But they are what the user must look at.
        operations = [reason for reason in cause.named if reason.path[-1] in ("stroke", "power", "thrust")]
        conflict = (*operations, *demands) if is_proved and len(demands) <= _MOST_REASONS else ()
        found = sorted(
            remedies.found.copy().values(), key=lambda each: (REMEDY_KINDS.index(each.kind or "demand"), str(each.path))
        )
        fastest = remedies.fastest and remedies.fastest.design
        return Explanation(
            summary=_summary(cause.sentence, is_proved),
            causes=cause.named,
            conflict=conflict,
            conflict_cut_short=bool(conflict) and not self._conflict.is_minimal,
            time_uses=time_uses(self.shared.instance, fastest) if fastest else (),
            remedies=tuple(remedy for remedy in found if isinstance(remedy, Remedy)),
            compound_remedies=tuple(remedy for remedy in found if isinstance(remedy, CompoundRemedy)),
            remedies_cut_short=bool(self._unfinished or remedies.undecided),
        )

    def _cause(self, conflict: list[Reason], is_proved: bool) -> Cause:
        causes, remedies, available = self._causes, self._remedies, self.problem.available_time
        needed, to_blame = remedies.fastest and remedies.fastest.total_time, remedies.to_blame.copy()
        is_small = bool(to_blame & {("machine", "positions"), ("machine", "max_turret_modules")})
        size = causes.size() * (is_small and not needed)
        minimal = conflict if self._conflict.is_minimal else []
        is_late = needed or any(demand.path == OUTPUT for demand in minimal)
        fails = f"The output cannot be made in {available:,.10g} min" if is_late else f"The work cannot be done{size}"
        lead = f"{fails} while" if is_proved else f"{_NOTHING_FOUND} while"
        cause = causes.overload() or causes.lack_of_time() or causes.outlier(remedies.sped_up)
        cause = cause or (None if is_late else causes.conflict(minimal, size)) or causes.demands(to_blame, lead)
        if cause:
            return cause
        if needed:
            return Cause(f"The fastest machine found needs {more_time(needed, available)} than the output allows.")
        if is_proved and (cause := causes.conflict(minimal, causes.size())):
            return cause
        parts = self._conflict.parts
        scope = f" for part{'s' * (len(parts) > 1)} {', '.join(parts)}" * (len(parts) < len(self.problem.parts))
        return Cause(f"The work{scope} cannot be done{causes.size()}." if is_proved else "")

    def _only_restricts(self, demand: Reason) -> bool:
        """Whether it is a pin, or a rule that permits no shared tool."""
        match demand.path:
            case ("rules", int(index)):
                machine = self.problem.machine
                reads_spindles = machine.fixed_tooling or machine.spindle_spacing is not None
                return not (reads_spindles and self.problem.rules[index].kind == "same_spindle")
        return demand.path[0] == "pins"

    def _find_conflict(self, random: Random) -> Job:
        if is_impossible(self.shared):
            self._unfinished.add(job := self._drop_each_of_conflict(random))
            yield from self._to_its_end(job)

    def _drop_each_of_conflict(self, random: Random) -> Job:
        yield from self._conflict.shrink(random)
        demands, remedies = self._conflict.demands, self._remedies
        yield from remedies.fewer_demands(demands, random)
        if self._conflict.is_minimal and not remedies.sped_up and (slow := self._slowness.holding_back(demands)):
            yield from remedies.first_that_helps([proposals.higher_feeds(self._slowness, slow)], random)

    def _to_its_end(self, job: Job) -> Job:
        yield from job
        self._unfinished.discard(job)


def _summary(cause: str, is_proved: bool) -> str:
    if is_proved:
        return f"{cause} {_PROVED}"
    found = cause if cause.startswith(_NOTHING_FOUND) else f"{cause} {_NOTHING_FOUND} in the time.".lstrip()
    return f"{found} {_NOT_PROVED}"
