"""What if volume rises? The extra hours on the present machine, beside what an upgrade or another machine costs."""

from dataclasses import dataclass

from designs.economics.assumptions import newest_basis
from designs.economics.more_output import OutputSearch, search_of
from designs.models import Variant
from designs.versions.draft import Shifts
from solver.appraisal.output_steps import LEAST_PERCENT, MOST_PERCENT

USUAL_RISE, LEAST_RISE, MOST_RISE = 30, LEAST_PERCENT - 100, MOST_PERCENT - 100


@dataclass(frozen=True)
class VolumeChange:
    """`extra_hours` are for one output, beyond the time available. The yearly figures need economic assumptions."""

    percent: int
    capacity: float
    available_hours: float
    extra_hours: float
    extra_shifts: float | None
    extra_hours_per_year: float | None
    extra_running_per_year: float | None
    currency: str
    upgrades: OutputSearch
    machines: OutputSearch


def volume_change(variant: Variant, rise: int) -> VolumeChange:
    upgrades, machines = (search_of(variant, upgrade=upgrade) for upgrade in (True, False))
    percent, budget = 100 + rise, machines.budget
    hours = budget.extra_time(variant.total_time, percent) / 60
    shifts = Shifts.from_json(planned) if (planned := variant.version.planning.get("shifts")) else None
    basis = newest_basis(variant.design_id)
    given = basis.revision.load() if basis else None
    return VolumeChange(
        percent,
        capacity=budget.capacity(variant.total_time),
        available_hours=budget.available / 60,
        extra_hours=hours,
        extra_shifts=hours / (shifts.hours_per_shift * shifts.availability / 100) if shifts else None,
        extra_hours_per_year=hours * given.outputs_per_year if given else None,
        extra_running_per_year=hours * given.outputs_per_year * given.hourly_rate if given else None,
        currency=basis.revision.currency if basis else "",
        upgrades=upgrades,
        machines=machines,
    )
