"""What one stage of a run hands to the next."""

from typing import Literal

from solver.fields import Record, off
from solver.solution import Design, Explanation, Solution, is_cheaper

Stage = Literal["heuristic", "recombination", "proof", "alternatives"]


class StageRecord(Record):
    name: Stage
    seconds: float
    best_cost: float | None


class Progress(Record):
    """Sent when a stage begins, and for each better bound or cheaper design. `found` is that design, checked."""

    stage: Stage
    seconds: float
    """Since the run began, over all its stages."""
    best_cost: float | None
    lower_bound: float | None
    found: Solution | None = None


class SearchState(Record):
    parent: Design | None = None
    """The design to start from and to stay near. It may belong to an earlier version of the problem."""
    population: tuple[Solution, ...] = ()
    """Checked designs, best first."""
    lower_bound: float | None = None
    infeasible: bool = False
    seconds: float = 0
    """How much of the time limit is used."""
    stages: tuple[StageRecord, ...] = ()
    alternatives: tuple[Solution, ...] = ()
    explanation: Explanation | None = None
    warnings: tuple[str, ...] = off(())
    """One sentence for each way in which an engine failed. The others went on."""

    @property
    def best_cost(self) -> float | None:
        return self.population[0].cost if self.population else None

    @property
    def settled(self) -> bool:
        """Whether the best design is proved cheapest, or the problem proved infeasible."""
        if self.best_cost is None or self.lower_bound is None:
            return self.infeasible
        return not is_cheaper(self.lower_bound, self.best_cost)

    def merged(self, other: "SearchState") -> "SearchState":
        """Add the designs and the bound that another search of the same problem found meanwhile."""
        new = [solution for solution in other.population if solution not in self.population]
        bounds = [bound for bound in (self.lower_bound, other.lower_bound) if bound is not None]
        return self.replace(
            population=tuple(sorted([*self.population, *new], key=lambda found: preference(found, self.parent))),
            lower_bound=max(bounds, default=None),
            infeasible=self.infeasible or other.infeasible,
        )


def preference(solution: Solution, parent: Design | None) -> tuple[float, int, float]:
    """Sorts designs: the cheapest first, then the one that moves the fewest operations, then the fastest."""
    design = solution.design
    moved = len(design.moved_from(parent)) if design and parent else 0
    # Finer than `is_cheaper`, so that a dearer design never ties with a cheaper one.
    return float(f"{solution.cost:.12g}"), moved, solution.total_time or 0
