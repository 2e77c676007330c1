"""What is proved about a variant, in plain words. Every figure is rounded towards the weaker claim."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

import solver
from designs.common.numbers import HUGE_PERCENT, LARGEST_PERCENT, THOUSANDS, figure


@dataclass(frozen=True)
class Claim:
    """`tone` is a class of the stylesheet."""

    headline: str
    detail: str
    tone: str

    def __str__(self) -> str:
        return f"{self.headline}. {self.detail}"


def claim_about(problem: solver.Problem, solution: solver.Solution) -> Claim:
    cost, bound = solution.cost or 0, solution.lower_bound
    if solution.what_if:
        needed, available = solution.total_time or 0, problem.available_time
        detail = f"It needs {overrun(needed, available)} than the {figure(available)} min available."
        return Claim("What-if: this machine misses the output", f"{detail} It cannot be approved.", "warn")
    pinned = problem.pins.orientations or problem.pins.operations or problem.pins.equipment
    machine = "retrofit" if problem.installed else "machine"
    scope = f"meets this version's output{', rules and pins' if pinned else ' and rules'}"
    if problem.installed and not cost:
        return Claim("No equipment must be bought", f"The installed equipment {scope}.", "good")
    if solution.status == "optimal":
        headline = f"No cheaper {machine} exists" + (" with these pins" if pinned else "")
        return Claim(headline, f"It is proved that none below this cost {scope}.", "good")
    if not bound:
        return Claim("Not proved to be the cheapest", f"A cheaper {machine} may exist: no bound is known.", "info")
    headline = f"At most {percent_above(cost, bound)} above the cheapest possible"
    detail = f"It is proved that no {machine} below a cost of {rounded_down(bound)} {scope}."
    return Claim(headline + (" with these pins" if pinned else ""), detail, "info")


def overrun(needed: float, available: float) -> str:
    """Such as "12.5 min (4.2 %) more"."""
    return f"{_rounded(_excess(needed, available), 1, ROUND_CEILING)} min ({percent_above(needed, available)}) more"


def percent_above(value: float, base: float) -> str:
    percent = 100 * _excess(value, base) / Decimal(repr(base))
    return HUGE_PERCENT if percent > LARGEST_PERCENT else f"{_rounded(percent, 1, ROUND_CEILING)}{THOUSANDS}%"


def rounded_down(bound: float) -> str:
    exact = Decimal(f"{bound:.15g}")
    return _rounded(exact, max(2, 1 - exact.adjusted()), ROUND_FLOOR)


def _excess(value: float, base: float) -> Decimal:
    # Fifteen digits drop the noise of binary sums, which would otherwise be rounded up to a whole step.
    return Decimal(f"{value:.15g}") - Decimal(f"{base:.15g}")


def _rounded(value: Decimal, decimals: int, rounding: str) -> str:
    return figure(float(value.scaleb(decimals).to_integral_value(rounding).scaleb(-decimals)), decimals)
