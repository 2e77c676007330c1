"""How a search is run."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from solver.fields import Record

Method = Literal["auto", "heuristic", "recombination", "mip", "exact"]
EFFORT_SECONDS = {"quick": 15.0, "normal": 120.0, "thorough": 600.0}
Count = Annotated[int, Field(ge=1, le=10**9)]


class Settings(Record):
    """Bad values raise `pydantic.ValidationError`, a `ValueError`. Times are in seconds."""

    method: Method = "auto"
    time_limit: Annotated[float, Field(gt=0, le=7 * 24 * 3600)] = EFFORT_SECONDS["normal"]
    seed: Annotated[int, Field(ge=0, lt=2**63)] = 0
    threads: Annotated[int, Field(ge=1, le=256)] | None = None
    """None takes the machine's cores, up to four."""
    starts: Count | None = None
    """Stop the heuristic after this many starts. This makes a run repeatable, so it then uses one thread."""
    alternatives: Annotated[int, Field(ge=0, le=50)] = 3
    """How many different designs, and how many faster ones, to offer beside the best. 0 offers none."""
    alternatives_time_limit: Annotated[float, Field(gt=0)] | None = None
    """None keeps it short: a tenth of the search's time, 0.25 % of the limit, and a little for proofs."""
    explain: bool = True
    """Without a design, look for the conflict and for remedies. The heuristic that does so may yet find a design."""
    what_ifs: bool = False
    """Also look for cheaper machines that miss the output."""

    population_size: Annotated[int, Field(ge=2, le=200)] = 10
    min_released: Count = 15
    """The paper's N_min: the fewest operations that one recombination may move."""
    max_released: Count = 40
    """N_max."""
    mip_time_limit: Annotated[float, Field(gt=0)] = 3.0
    """T_MIP: the time for one recombination."""
    mutation_probability: Annotated[float, Field(ge=0, le=1)] = 0.1
    """P_m."""
    max_trials: Count = 200
    """TR_tot."""
    max_trials_without_improvement: Count = 80
    """TR_nimp."""

    @property
    def repeatable(self) -> bool:
        return self.starts is not None

    def wants_answers(self, has_design: bool, has_parent: bool) -> bool:
        """Whether the last stage has anything to do."""
        return self.what_ifs or (self.alternatives > 0 or has_parent if has_design else self.explain)

    @model_validator(mode="after")
    def _released_range_is_in_order(self) -> Self:
        if self.min_released > self.max_released:
            raise ValueError("min_released must not be above max_released")
        return self
